//! A model's expressions, evaluated on one step of a ramp for many rounds at once.
//!
//! Invariant: in each round before its horizon, a course gives the value that `model::Evaluator` gives there.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};
use rustc_hash::FxHashMap;

use super::line::{Horizon, Line};
use crate::budget::deep;
use crate::model::{Arithmetic, Bitwise, Expr, ExprId, Exprs, Shift, Type, Value};

#[derive(Clone, Debug)]
pub enum Course {
    /// A Boolean or a symbol.
    Fixed(Value, Horizon),
    Number(Line),
}

impl Course {
    fn of(value: &Value, moving: impl FnOnce(BigInt) -> Line) -> Course {
        match value {
            Value::Int(number) => Course::Number(moving((*number).into())),
            Value::Word(number) => Course::Number(moving((**number).clone())),
            Value::Bool(_) | Value::Symbol(_) => Course::Fixed(value.clone(), Horizon::NEVER),
        }
    }

    fn truth((holds, horizon): (bool, Horizon)) -> Course {
        Course::Fixed(Value::Bool(holds), horizon)
    }

    pub fn horizon(&self) -> Horizon {
        match self {
            Course::Fixed(_, horizon) | Course::Number(Line { horizon, .. }) => *horizon,
        }
    }

    fn until(self, horizon: Horizon) -> Course {
        match self {
            Course::Fixed(value, own) => Course::Fixed(value, own.nearer(horizon)),
            Course::Number(line) => Course::Number(line.until(horizon)),
        }
    }
}

/// The rounds `0..=last` of an inner piece, and what each adds to each variable.
pub struct Sweep {
    pub last: u64,
    pub slopes: Vec<BigInt>,
}

/// One step, both of whose states move by `slopes` with each round.
pub struct MovingStep<'a> {
    exprs: &'a Exprs,
    now: &'a [Value],
    next: &'a [Value],
    /// One for each variable.
    slopes: &'a [i128],
    sweeps: &'a [Sweep],
    known: FxHashMap<ExprId, Course>,
}

impl<'a> MovingStep<'a> {
    pub fn new(
        exprs: &'a Exprs,
        now: &'a [Value],
        next: &'a [Value],
        slopes: &'a [i128],
        sweeps: &'a [Sweep],
    ) -> MovingStep<'a> {
        MovingStep { exprs, now, next, slopes, sweeps, known: FxHashMap::default() }
    }

    fn variable(&self, state: &[Value], index: usize) -> Course {
        let inner = self.sweeps.iter().map(|sweep| (sweep.slopes[index].clone(), sweep.last));
        Course::of(&state[index], |start| Line {
            inner: inner.collect(),
            ..Line::new(start, self.slopes[index].into())
        })
    }

    pub fn course(&mut self, expr: ExprId) -> Course {
        if let Some(course) = self.known.get(&expr) {
            return course.clone();
        }
        let course = deep(|| self.apply(expr));
        self.known.insert(expr, course.clone());
        course
    }

    fn holds(&mut self, expr: ExprId) -> (bool, Horizon) {
        let course = self.course(expr);
        (matches!(course, Course::Fixed(Value::Bool(true), _)), course.horizon())
    }

    /// A symbol counts as 0.
    fn line(&mut self, expr: ExprId) -> Line {
        match self.course(expr) {
            Course::Number(line) => line,
            Course::Fixed(_, horizon) => Line::constant(BigInt::ZERO).until(horizon),
        }
    }

    fn width(&self, expr: ExprId) -> u32 {
        match self.exprs.type_of(expr) {
            Type::Word(word) => word.width,
            other => unreachable!("a word operator has an operand of type {other:?}"),
        }
    }

    /// A conjunction or a disjunction. One part with the value `decisive` settles it for as long as that lasts.
    fn junction(&mut self, parts: &[ExprId], decisive: bool) -> Course {
        let (mut undecided, mut decided) = (Horizon::NEVER, None::<Horizon>);
        for &part in parts {
            let (holds, horizon) = self.holds(part);
            if holds != decisive {
                undecided = undecided.nearer(horizon);
            } else if horizon.rounds == u64::MAX {
                return Course::truth((decisive, horizon));
            } else if decided.is_none_or(|so_far| so_far.rounds < horizon.rounds) {
                decided = Some(horizon);
            }
        }
        Course::truth(decided.map_or((!decisive, undecided), |horizon| (decisive, horizon)))
    }

    fn equal(&mut self, a: ExprId, b: ExprId) -> (bool, Horizon) {
        match (self.course(a), self.course(b)) {
            (Course::Number(a), Course::Number(b)) => (a - b).is_zero(),
            (Course::Fixed(a, horizon), Course::Fixed(b, other)) => (a == b, horizon.nearer(other)),
            (a, b) => (false, a.horizon().nearer(b.horizon())),
        }
    }

    fn case(&mut self, branches: &[(ExprId, ExprId)], otherwise: ExprId) -> Course {
        let mut same_branch = Horizon::NEVER;
        let taken = branches.iter().find(|&&(condition, _)| {
            let (holds, horizon) = self.holds(condition);
            same_branch = same_branch.nearer(horizon);
            holds
        });
        self.course(taken.map_or(otherwise, |&(_, value)| value)).until(same_branch)
    }

    fn shift(&mut self, direction: Shift, word: ExprId, amount: ExprId) -> Line {
        let (width, amount) = (self.width(word), self.line(amount).frozen());
        let factor = BigInt::one() << amount.start.to_u32().map_or(width, |amount| amount.min(width));
        let word = self.line(word).until(amount.horizon);
        if direction == Shift::Left { word * Line::constant(factor) } else { word.divided_down(&factor).0 }
    }

    fn apply(&mut self, id: ExprId) -> Course {
        let exprs = self.exprs;
        let line = match exprs[id] {
            Expr::Const(ref value) => return Course::of(value, Line::constant),
            Expr::Var(variable) => return self.variable(self.now, variable.index()),
            Expr::Next(variable) => return self.variable(self.next, variable.index()),
            Expr::Not(a) => {
                let (holds, horizon) = self.holds(a);
                return Course::truth((!holds, horizon));
            }
            Expr::And(ref parts) => return self.junction(parts, false),
            Expr::Or(ref parts) => return self.junction(parts, true),
            Expr::Equal(a, b) => return Course::truth(self.equal(a, b)),
            Expr::Less(a, b) => return Course::truth((self.line(a) - self.line(b)).is_negative()),
            Expr::Case { ref branches, otherwise } => return self.case(branches, otherwise),
            Expr::Arithmetic(operator, a, b) => {
                let (a, b) = (self.line(a), self.line(b));
                match operator {
                    Arithmetic::Add => a + b,
                    Arithmetic::Subtract => a - b,
                    Arithmetic::Multiply => a * b,
                    Arithmetic::Divide => a.divided(b).0,
                    Arithmetic::Remainder => a.divided(b).1,
                }
            }
            Expr::Bitwise(operator, a, b) => {
                let (a, b) = (self.line(a), self.line(b));
                let common = a.clone().common_bits(b.clone(), self.width(id));
                match operator {
                    Bitwise::And => common,
                    Bitwise::Or => a + b - common,
                    Bitwise::Xor => a + b - common.clone() - common,
                }
            }
            Expr::Shift(direction, word, amount) => self.shift(direction, word, amount),
            Expr::Concat(high, low) => {
                let width = self.width(low);
                self.line(high) * Line::constant(BigInt::one() << width) + self.line(low).low_bits(width)
            }
            Expr::Convert(a) => self.line(a),
        };
        Course::Number(if let Type::Word(word) = exprs.type_of(id) { line.wrapped(word) } else { line })
    }
}
