//! Constructors of expressions that fold constants and work out the bounds of integers.
//! The caller has checked the operands' types.

use itertools::Itertools;
use num_bigint::BigInt;

use super::{Arithmetic, Evaluator, Expr, ExprId, Exprs, Symbol, Type, Value, WordType};

impl Exprs {
    pub fn truth(&mut self, value: bool) -> ExprId {
        self.add(Expr::Const(Value::Bool(value)), Type::Bool)
    }

    pub fn integer(&mut self, number: i64) -> ExprId {
        self.add(Expr::Const(Value::Int(number)), Type::Int { low: number, high: number })
    }

    pub fn symbol(&mut self, symbol: Symbol) -> ExprId {
        self.add(Expr::Const(Value::Symbol(symbol)), Type::Enum)
    }

    /// The word that equals `number` modulo 2^width.
    pub fn word(&mut self, number: impl Into<BigInt>, word: WordType) -> ExprId {
        self.add(Expr::Const(word.wrap(number.into())), Type::Word(word))
    }

    /// `of_type` matters only for a word.
    pub fn constant(&mut self, value: Value, of_type: Type) -> ExprId {
        match value {
            Value::Bool(value) => self.truth(value),
            Value::Int(number) => self.integer(number),
            Value::Symbol(symbol) => self.symbol(symbol),
            Value::Word(_) => self.add(Expr::Const(value), of_type),
        }
    }

    pub fn as_constant(&self, id: ExprId) -> Option<&Value> {
        if let Expr::Const(value) = &self[id] { Some(value) } else { None }
    }

    pub fn as_truth(&self, id: ExprId) -> Option<bool> {
        if let Some(&Value::Bool(value)) = self.as_constant(id) { Some(value) } else { None }
    }

    pub fn as_integer(&self, id: ExprId) -> Option<i64> {
        if let Some(&Value::Int(number)) = self.as_constant(id) { Some(number) } else { None }
    }

    pub fn bounds(&self, id: ExprId) -> Option<(i64, i64)> {
        if let Type::Int { low, high } = self.type_of(id) { Some((low, high)) } else { None }
    }

    /// An operator, or its value if all its operands are constants.
    pub fn folded(&mut self, expr: Expr, of_type: Type) -> ExprId {
        if expr.children().iter().all(|&child| self.as_constant(child).is_some()) {
            let value = Evaluator::fold(self, &expr, of_type);
            return self.constant(value, of_type);
        }
        self.add(expr, of_type)
    }

    pub fn not(&mut self, a: ExprId) -> ExprId {
        match self[a] {
            Expr::Not(inner) => inner,
            _ => self.folded(Expr::Not(a), Type::Bool),
        }
    }

    pub fn and(&mut self, all: impl IntoIterator<Item = ExprId>) -> ExprId {
        self.junction(true, all)
    }

    pub fn or(&mut self, all: impl IntoIterator<Item = ExprId>) -> ExprId {
        self.junction(false, all)
    }

    /// A conjunction, or else a disjunction. Nested ones stay nested, so that sharing is kept.
    pub fn junction(&mut self, is_and: bool, all: impl IntoIterator<Item = ExprId>) -> ExprId {
        let mut seen = rustc_hash::FxHashSet::default();
        let kept = all.into_iter().filter(|&a| self.as_truth(a) != Some(is_and) && seen.insert(a)).collect_vec();
        match kept[..] {
            [] => self.truth(is_and),
            [only] => only,
            _ if kept.iter().any(|&a| self.as_truth(a).is_some()) => self.truth(!is_and),
            _ => self.add(if is_and { Expr::And(kept) } else { Expr::Or(kept) }, Type::Bool),
        }
    }

    pub fn equal(&mut self, a: ExprId, b: ExprId) -> ExprId {
        if a == b {
            return self.truth(true);
        }
        let apart = self.bounds(a).zip(self.bounds(b)).is_some_and(|(a, b)| a.1 < b.0 || b.1 < a.0);
        match (self.as_truth(a), self.as_truth(b)) {
            _ if apart => self.truth(false),
            (Some(true), _) => b,
            (_, Some(true)) => a,
            (Some(false), _) => self.not(b),
            (_, Some(false)) => self.not(a),
            _ if self.as_constant(a).is_some() => self.folded(Expr::Equal(b, a), Type::Bool),
            _ => self.add(Expr::Equal(a, b), Type::Bool),
        }
    }

    /// Whether `a` equals one of these integers and symbols.
    pub fn is_one_of<'v>(&mut self, a: ExprId, options: impl IntoIterator<Item = &'v Value>) -> ExprId {
        let equalities = options.into_iter().map(|option| {
            let option = self.constant(option.clone(), Type::Enum);
            self.equal(a, option)
        });
        let equalities = equalities.collect_vec();
        self.or(equalities)
    }

    pub fn less(&mut self, a: ExprId, b: ExprId) -> ExprId {
        match self.bounds(a).zip(self.bounds(b)) {
            Some((a, b)) if a.1 < b.0 => self.truth(true),
            Some((a, b)) if a.0 >= b.1 => self.truth(false),
            _ if a == b => self.truth(false),
            _ => self.folded(Expr::Less(a, b), Type::Bool),
        }
    }

    pub fn at_most(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let greater = self.less(b, a);
        self.not(greater)
    }

    /// Whether an integer lies in `low..=high`.
    pub fn within(&mut self, a: ExprId, low: i64, high: i64) -> ExprId {
        let (low_end, high_end) = (self.integer(low), self.integer(high));
        if low == high {
            return self.equal(a, low_end);
        }
        let parts = [self.at_most(low_end, a), self.at_most(a, high_end)];
        self.and(parts)
    }

    pub fn case(&mut self, all: impl IntoIterator<Item = (ExprId, ExprId)>, mut otherwise: ExprId) -> ExprId {
        let mut branches = Vec::new();
        for (condition, value) in all {
            match self.as_truth(condition) {
                Some(false) => {}
                Some(true) => {
                    otherwise = value;
                    break;
                }
                None => branches.push((condition, value)),
            }
        }
        while branches.pop_if(|&mut (_, value)| value == otherwise).is_some() {}
        let of_type = branches.iter().map(|&(_, value)| self.type_of(value)).fold(self.type_of(otherwise), Type::join);
        let all_are = |wanted: bool| branches.iter().all(|&(_, value)| self.as_truth(value) == Some(wanted));
        match self.as_truth(otherwise) {
            _ if branches.is_empty() => otherwise,
            Some(default) if all_are(!default) => {
                let some_branch = self.or(branches.into_iter().map(|(condition, _)| condition));
                if default { self.not(some_branch) } else { some_branch }
            }
            _ => self.add(Expr::Case { branches, otherwise }, of_type),
        }
    }

    /// `None` if the result's bounds pass `i64`.
    pub fn arithmetic(&mut self, operator: Arithmetic, a: ExprId, b: ExprId) -> Option<ExprId> {
        let Some((a_bounds, b_bounds)) = self.bounds(a).zip(self.bounds(b)) else {
            return Some(self.folded(Expr::Arithmetic(operator, a, b), self.type_of(a)));
        };
        let widen = |(low, high): (i64, i64)| (i128::from(low), i128::from(high));
        let (low, high) = result_bounds(operator, widen(a_bounds), widen(b_bounds));
        let (low, high) = (i64::try_from(low).ok()?, i64::try_from(high).ok()?);
        Some(match (operator, self.as_integer(a), self.as_integer(b)) {
            _ if low == high => self.integer(low),
            (Arithmetic::Add | Arithmetic::Subtract, _, Some(0)) => a,
            (Arithmetic::Multiply | Arithmetic::Divide, _, Some(1)) => a,
            (Arithmetic::Add, Some(0), _) | (Arithmetic::Multiply, Some(1), _) => b,
            (Arithmetic::Remainder, _, Some(modulus)) if a_bounds.0 >= 0 && a_bounds.1 < modulus => a,
            _ => self.folded(Expr::Arithmetic(operator, a, b), Type::Int { low, high }),
        })
    }

    /// An expression over one state, read in the next. `known` has those that were primed before.
    pub fn primed(&mut self, a: ExprId, known: &mut rustc_hash::FxHashMap<ExprId, ExprId>) -> ExprId {
        if let Some(&later) = known.get(&a) {
            return later;
        }
        let later = match self[a].clone() {
            Expr::Var(variable) => Expr::Next(variable),
            other => other.with_children(|operand| crate::budget::deep(|| self.primed(operand, known))),
        };
        let later = self.add(later, self.type_of(a));
        known.insert(a, later);
        later
    }

    /// The same number as another type; see `Expr::Convert`.
    pub fn convert(&mut self, a: ExprId, of_type: Type) -> ExprId {
        if self.type_of(a) == of_type { a } else { self.folded(Expr::Convert(a), of_type) }
    }
}

fn result_bounds(operator: Arithmetic, a: (i128, i128), b: (i128, i128)) -> (i128, i128) {
    let extremes = |values: Vec<i128>| values.into_iter().minmax().into_option().unwrap_or_default();
    match operator {
        Arithmetic::Add => (a.0 + b.0, a.1 + b.1),
        Arithmetic::Subtract => (a.0 - b.1, a.1 - b.0),
        Arithmetic::Multiply => extremes(vec![a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1]),
        Arithmetic::Divide => {
            // A quotient is extreme at the divisor's ends, or where the divisor is nearest to 0.
            let divisors = [b.0, b.1, -1, 0, 1].into_iter().filter(|divisor| (b.0..=b.1).contains(divisor));
            extremes(divisors.flat_map(|divisor| [a.0, a.1].map(|n| n.checked_div(divisor).unwrap_or(0))).collect())
        }
        Arithmetic::Remainder => {
            let largest = (b.0.abs().max(b.1.abs()) - 1).max(0);
            (a.0.clamp(-largest, 0), a.1.clamp(0, largest))
        }
    }
}
