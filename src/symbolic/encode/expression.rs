//! Expressions as BDDs, on bits throughout. Where a variable's bits stand for no value of its
//! domain the result means nothing: every use is under the domain constraints.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::layout::{Layout, range_base};
use super::one_hot::Tables;
use super::reading::reading;
use super::sums::{BoundedSum, bounded_sum};
use crate::bdd::{Bdd, Manager};
use crate::bits::{Number, width_of};
use crate::budget::deep;
use crate::model::{Arithmetic, Bitwise, Domain, Expr, ExprId, Shift, Type, Value, VarId};

/// A value that is no Boolean: a number, or the index of a symbol.
#[derive(Clone)]
struct Scalar {
    is_symbol: Bdd,
    number: Number,
}

/// Remembers what it has encoded, until it is told to forget.
pub struct Encoder<'a> {
    pub layout: Layout<'a>,
    booleans: FxHashMap<ExprId, Bdd>,
    scalars: FxHashMap<ExprId, Rc<Scalar>>,
    tables: Tables,
}

impl<'a> Encoder<'a> {
    pub fn new(layout: Layout<'a>) -> Encoder<'a> {
        Encoder { layout, booleans: FxHashMap::default(), scalars: FxHashMap::default(), tables: Tables::default() }
    }

    pub fn manager(&self) -> &Manager {
        &self.layout.manager
    }

    /// Frees the subexpressions, which would also distract reordering.
    pub fn forget(&mut self) {
        self.booleans = FxHashMap::default();
        self.scalars = FxHashMap::default();
    }

    /// From now on these indices have one bit for each value, and all other variables are binary.
    pub fn use_one_hot(&mut self, variables: &[VarId]) {
        if self.layout.one_hot() != variables {
            self.forget();
            self.tables = Tables::default();
            self.layout.set_one_hot(variables);
        }
    }

    pub fn boolean(&mut self, id: ExprId) -> Bdd {
        if let Some(known) = self.booleans.get(&id) {
            return known.clone();
        }
        let manager = self.manager().clone();
        manager.poll();
        let exprs = &self.layout.model.exprs;
        let encoded = deep(|| match exprs[id] {
            Expr::Const(ref value) => manager.constant(*value == Value::Bool(true)),
            Expr::Var(variable) => manager.var(self.layout.bits(variable)[0].now()),
            Expr::Next(variable) => manager.var(self.layout.bits(variable)[0].next()),
            Expr::Not(a) => self.boolean(a).not(),
            Expr::And(ref parts) => manager.all(parts.iter().map(|&part| self.boolean(part))),
            Expr::Or(ref parts) => manager.any(parts.iter().map(|&part| self.boolean(part))),
            Expr::Equal(a, b) if exprs.type_of(a) == Type::Bool => self.boolean(a).iff(&self.boolean(b)),
            Expr::Equal(..) | Expr::Less(..) if let Some(direct) = self.without_numbers(id) => direct,
            Expr::Equal(a, b) => {
                let (a, b) = (self.scalar(a), self.scalar(b));
                a.number.equals(&b.number).and(&a.is_symbol.iff(&b.is_symbol))
            }
            Expr::Less(a, b) => self.scalar(a).number.less(&self.scalar(b).number),
            Expr::Case { ref branches, otherwise } => self.case(branches, otherwise, Encoder::boolean, Bdd::choose),
            _ => unreachable!("the expression is Boolean"),
        });
        self.booleans.insert(id, encoded.clone());
        encoded
    }

    /// A comparison that has a cheaper encoding than that of its operands as numbers.
    fn without_numbers(&mut self, id: ExprId) -> Option<Bdd> {
        let (exprs, tuning) = (&self.layout.model.exprs, self.layout.tuning);
        if let Some(direct) = self.tables.comparison(&self.layout, id) {
            return Some(direct);
        }
        if let Expr::Equal(a, b) = exprs[id]
            && let Some(direct) =
                self.is_constant(a, b).or_else(|| self.is_constant(b, a)).or_else(|| self.is_copy(a, b))
        {
            return Some(direct);
        }
        let BoundedSum { terms, least, most } = tuning.bounded_sums.then(|| bounded_sum(exprs, id, tuning.eager))??;
        let mut weighted = Vec::new();
        for term in terms {
            let (number, width) = (&self.scalar(term).number, shape(exprs.type_of(term)).0);
            weighted.extend((0..width).map(|i| (number.bit(i).clone(), 1 << i)).filter(|(bit, _)| !bit.is_false()));
        }
        Some(self.manager().sum_within(&weighted, least, most))
    }

    /// Two variables with one domain are equal if their codes are.
    fn is_copy(&self, a: ExprId, b: ExprId) -> Option<Bdd> {
        let (layout, model) = (&self.layout, self.layout.model);
        let (a, b) = (reading(model, a)?, reading(model, b)?);
        (model.variable(a.0).domain == model.variable(b.0).domain)
            .then(|| layout.code(a.0, a.1).equals(&layout.code(b.0, b.1)))
    }

    /// `variable = constant`, the commonest atom, as one cube.
    fn is_constant(&self, variable: ExprId, constant: ExprId) -> Option<Bdd> {
        let model = self.layout.model;
        let (&(Expr::Var(id) | Expr::Next(id)), Expr::Const(value)) = (&model.exprs[variable], &model.exprs[constant])
        else {
            return None;
        };
        let code = match (&model.variable(id).domain, value) {
            (&Domain::Range { low, high }, Value::Int(number)) => {
                (low..=high).contains(number).then(|| number.abs_diff(range_base(low, high)))
            }
            (Domain::Enum(values), _) => values.iter().position(|known| known == value).map(|code| code as u64),
            _ => return None,
        };
        let is_next = matches!(model.exprs[variable], Expr::Next(_));
        Some(code.map_or_else(|| self.manager().constant(false), |code| self.layout.has_code(id, is_next, code)))
    }

    /// A long `case` is merged in halves, since each operation copies its result.
    fn case<T>(
        &mut self,
        branches: &[(ExprId, ExprId)],
        otherwise: ExprId,
        encode: fn(&mut Self, ExprId) -> T,
        choose: impl Fn(&Bdd, &T, &T) -> T,
    ) -> T {
        const RUN: usize = 16;
        let mut runs = Vec::new();
        let mut branches =
            branches.iter().map(|&(condition, value)| (self.boolean(condition), encode(self, value))).collect_vec();
        let last = branches.split_off(branches.len().saturating_sub(RUN));
        runs.extend(
            branches.into_iter().tree_reduce(|(first, a), (second, b)| (first.or(&second), choose(&first, &a, &b))),
        );
        runs.into_iter()
            .chain(last)
            .rfold(encode(self, otherwise), |rest, (condition, value)| choose(&condition, &value, &rest))
    }

    fn scalar(&mut self, id: ExprId) -> Rc<Scalar> {
        if let Some(known) = self.scalars.get(&id) {
            return known.clone();
        }
        self.manager().poll();
        let encoded = deep(|| match self.layout.model.exprs[id] {
            Expr::Const(ref value) => Rc::new(self.constant(value)),
            Expr::Var(variable) => Rc::new(self.variable(variable, false)),
            Expr::Next(variable) => Rc::new(self.variable(variable, true)),
            Expr::Case { ref branches, otherwise } => {
                self.case(branches, otherwise, Encoder::scalar, |condition, yes, no| {
                    let number = Number::choose(condition, &yes.number, &no.number);
                    Rc::new(Scalar { is_symbol: condition.choose(&yes.is_symbol, &no.is_symbol), number })
                })
            }
            _ => {
                let (width, signed) = shape(self.layout.model.exprs.type_of(id));
                let number = self.operation(id, width).wrapped(width, signed);
                Rc::new(self.plain(number))
            }
        });
        self.scalars.insert(id, encoded.clone());
        encoded
    }

    fn plain(&self, number: Number) -> Scalar {
        Scalar { is_symbol: self.manager().constant(false), number }
    }

    fn constant(&self, value: &Value) -> Scalar {
        let manager = self.manager();
        match value {
            Value::Bool(_) => unreachable!("the expression is not Boolean"),
            Value::Int(number) => self.plain(Number::constant(manager, (*number).into())),
            Value::Symbol(symbol) => {
                Scalar { is_symbol: manager.constant(true), number: Number::constant(manager, symbol.0.into()) }
            }
            Value::Word(number) => {
                let bits = (0..=number.bits()).map(|i| manager.constant(number.bit(i)));
                self.plain(Number::unsigned(manager, bits).wrapped(number.bits() as usize + 1, true))
            }
        }
    }

    fn variable(&self, variable: VarId, is_next: bool) -> Scalar {
        let (code, manager) = (self.layout.code(variable, is_next), self.manager());
        match self.layout.model.variable(variable).domain {
            Domain::Bool => unreachable!("the expression is not Boolean"),
            Domain::Word(word) => self.plain(code.wrapped(word.width as usize, word.signed)),
            Domain::Range { low, high } => {
                let (width, signed) = shape(Type::Int { low, high });
                self.plain(
                    code.add(&Number::constant(manager, range_base(low, high).into()), width).wrapped(width, signed),
                )
            }
            Domain::Enum(ref values) => {
                let one = |(value, code)| {
                    let (constant, has) = (self.constant(value), self.layout.has_code(variable, is_next, code));
                    Scalar { is_symbol: constant.is_symbol.and(&has), number: constant.number.when(&has) }
                };
                let join = |a: Scalar, b: Scalar| Scalar {
                    is_symbol: a.is_symbol.or(&b.is_symbol),
                    number: a.number.zip(&b.number, Bdd::or),
                };
                values.iter().zip(0..).map(one).tree_reduce(join).expect("a domain is never empty")
            }
        }
    }

    /// A number whose low `width` bits are those of the operation's result.
    fn operation(&mut self, id: ExprId, width: usize) -> Number {
        let exprs = &self.layout.model.exprs;
        let operands = exprs[id].children().into_iter().map(|operand| self.scalar(operand)).collect_vec();
        let (a, b) = (&operands[0].number, &operands[operands.len() - 1].number);
        match exprs[id] {
            Expr::Convert(_) => a.clone(),
            Expr::Arithmetic(Arithmetic::Add, ..) => a.add(b, width),
            Expr::Arithmetic(Arithmetic::Subtract, ..) => a.subtract(b, width),
            Expr::Arithmetic(Arithmetic::Multiply, ..) => a.multiply(b, width),
            Expr::Arithmetic(Arithmetic::Divide, ..) => a.divide(b, width).0,
            Expr::Arithmetic(Arithmetic::Remainder, ..) => a.divide(b, width).1,
            Expr::Bitwise(Bitwise::And, ..) => a.zip(b, Bdd::and),
            Expr::Bitwise(Bitwise::Or, ..) => a.zip(b, Bdd::or),
            Expr::Bitwise(Bitwise::Xor, ..) => a.zip(b, Bdd::xor),
            Expr::Concat(_, low) => {
                let low_width = shape(exprs.type_of(low)).0;
                a.shifted_left(low_width).zip(&b.wrapped(low_width, false), Bdd::or)
            }
            Expr::Shift(direction, ..) => {
                let by = |number: &Number, amount| match direction {
                    Shift::Left => number.shifted_left(amount).wrapped(width, false),
                    Shift::Right => number.shifted_right(amount),
                };
                let stages = 0..width_of(width as u64);
                let shifted =
                    stages.fold(a.clone(), |so_far, i| Number::choose(b.bit(i), &by(&so_far, 1 << i), &so_far));
                Number::choose(&b.at_least(0).and_not(&b.at_least(width as i128)), &shifted, &by(a, width))
            }
            _ => unreachable!("the expression is an operation on numbers"),
        }
    }
}

/// The width that holds every value of a numeric type, and whether its top bit is a sign.
fn shape(of_type: Type) -> (usize, bool) {
    match of_type {
        Type::Word(word) => (word.width as usize, word.signed),
        Type::Int { low, high } if low >= 0 => (width_of(high as u64), false),
        Type::Int { low, high } => (width_of((!low).max(high) as u64) + 1, true),
        Type::Bool | Type::Enum => unreachable!("the expression is a number"),
    }
}
