//! Expressions evaluated on concrete states. This is the definition of each operator.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::{Arithmetic, Bitwise, Expr, ExprId, Exprs, Model, Shift, Type, Value, WordType};
use crate::budget::deep;

/// Evaluates expressions on one step, each shared subexpression once.
pub struct Evaluator<'a> {
    exprs: &'a Exprs,
    now: &'a [Value],
    next: &'a [Value],
    known: FxHashMap<ExprId, Value>,
}

impl<'a> Evaluator<'a> {
    /// `next` may be empty if no expression reads the next state.
    pub fn new(model: &'a Model, now: &'a [Value], next: &'a [Value]) -> Evaluator<'a> {
        Evaluator { exprs: &model.exprs, now, next, known: FxHashMap::default() }
    }

    /// The value of an operator whose operands are constants.
    pub(super) fn fold(exprs: &Exprs, expr: &Expr, of_type: Type) -> Value {
        Evaluator { exprs, now: &[], next: &[], known: FxHashMap::default() }.apply(expr, of_type)
    }

    pub fn value(&mut self, expr: ExprId) -> Value {
        let (node, of_type) = (&self.exprs[expr], self.exprs.type_of(expr));
        if matches!(node, Expr::Const(_) | Expr::Var(_) | Expr::Next(_)) {
            return self.apply(node, of_type);
        }
        if let Some(value) = self.known.get(&expr) {
            return value.clone();
        }
        let value = deep(|| match node {
            Expr::Case { branches, otherwise } if let Some(table) = self.exprs.tables.get(&expr) => {
                let skipped = table.skipped(&self.value(table.subject));
                self.first_of(&branches[skipped..], *otherwise)
            }
            _ => self.apply(node, of_type),
        });
        self.known.insert(expr, value.clone());
        value
    }

    pub fn holds(&mut self, expr: ExprId) -> bool {
        self.value(expr) == Value::Bool(true)
    }

    fn first_of(&mut self, branches: &[(ExprId, ExprId)], otherwise: ExprId) -> Value {
        let taken = branches.iter().find(|&&(condition, _)| self.holds(condition));
        self.value(taken.map_or(otherwise, |&(_, value)| value))
    }

    /// The number of an integer or a word. A symbol counts as 0.
    fn number(&mut self, expr: ExprId) -> BigInt {
        match self.value(expr) {
            Value::Int(number) => number.into(),
            Value::Word(number) => *number,
            Value::Bool(_) | Value::Symbol(_) => BigInt::ZERO,
        }
    }

    fn width(&self, expr: ExprId) -> u32 {
        match self.exprs.type_of(expr) {
            Type::Word(word) => word.width,
            other => unreachable!("a word operator has an operand of type {other:?}"),
        }
    }

    fn apply(&mut self, expr: &Expr, of_type: Type) -> Value {
        let number = match *expr {
            Expr::Const(ref value) => return value.clone(),
            Expr::Var(variable) => return self.now[variable.index()].clone(),
            Expr::Next(variable) => return self.next[variable.index()].clone(),
            Expr::Not(a) => return Value::Bool(!self.holds(a)),
            Expr::And(ref all) => return Value::Bool(all.iter().all(|&a| self.holds(a))),
            Expr::Or(ref all) => return Value::Bool(all.iter().any(|&a| self.holds(a))),
            Expr::Equal(a, b) => return Value::Bool(self.value(a) == self.value(b)),
            Expr::Less(a, b) => return Value::Bool(self.value(a) < self.value(b)),
            Expr::Case { ref branches, otherwise } => return self.first_of(branches, otherwise),
            Expr::Arithmetic(operator, a, b) => match (self.value(a), self.value(b)) {
                (Value::Int(a), Value::Int(b)) => return Value::Int(arithmetic(operator, a as i128, b as i128) as i64),
                _ => arithmetic(operator, self.number(a), self.number(b)),
            },
            Expr::Bitwise(Bitwise::And, a, b) => self.number(a) & self.number(b),
            Expr::Bitwise(Bitwise::Or, a, b) => self.number(a) | self.number(b),
            Expr::Bitwise(Bitwise::Xor, a, b) => self.number(a) ^ self.number(b),
            Expr::Shift(direction, a, amount) => {
                let width = self.width(a);
                let amount = self.number(amount).to_u32().map_or(width, |amount| amount.min(width));
                if direction == Shift::Left { self.number(a) << amount } else { self.number(a) >> amount }
            }
            Expr::Concat(high, low) => {
                let width = self.width(low);
                let (_, mask) = WordType { width, signed: false }.bounds();
                (self.number(high) << width) | (self.number(low) & mask)
            }
            Expr::Convert(a) => self.number(a),
        };
        match of_type {
            Type::Word(word) => word.wrap(number),
            _ => Value::Int(number.to_i64().expect("an integer expression stays within its bounds")),
        }
    }
}

fn arithmetic<N: num_traits::Num>(operator: Arithmetic, a: N, b: N) -> N {
    match operator {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide | Arithmetic::Remainder if Zero::is_zero(&b) => b,
        Arithmetic::Divide => a / b,
        Arithmetic::Remainder => a % b,
    }
}
