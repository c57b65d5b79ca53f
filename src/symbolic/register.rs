//! A number held in bits: a model's variable, or a counter of the tester.

use crate::bdd::{Assignment, Bdd, Bit, Manager, Var};
use crate::bits::{Number, width_of};
use crate::model::{Domain, Value, VarId};
use crate::symbolic::encode::Layout;
use crate::zone::{MAX_VALUE, Span};

#[derive(Clone)]
pub struct Register {
    /// Most significant first.
    pub bits: Vec<Bit>,
    pub domain: Span,
    is_signed: bool,
    /// The value when all bits are clear.
    base: i64,
}

/// The values of a range or a word, unless they are too large for a zone.
pub fn values_of(domain: &Domain) -> Option<Span> {
    let (low, high) = match domain {
        Domain::Range { low, high } => (*low, *high),
        Domain::Word(word) => {
            let (low, high) = word.bounds();
            (low.try_into().ok()?, high.try_into().ok()?)
        }
        Domain::Bool | Domain::Enum(_) => return None,
    };
    (-MAX_VALUE <= low && high <= MAX_VALUE).then_some(Span { low, high })
}

pub fn number_of(value: &Value) -> Option<i64> {
    match value {
        &Value::Int(number) => Some(number),
        Value::Word(number) => i64::try_from(&**number).ok(),
        Value::Bool(_) | Value::Symbol(_) => None,
    }
}

impl Register {
    /// `None` unless it is a number in binary.
    pub fn of_variable(layout: &Layout, variable: VarId) -> Option<Register> {
        let domain = values_of(&layout.model.variable(variable).domain)?;
        let bits = Some(layout.bits(variable)).filter(|bits| bits.len() == width_of(domain.size() - 1))?;
        let (base, is_signed) = match layout.decode(variable, false, &Assignment::default()) {
            Value::Int(base) => (base, false),
            _ => (0, domain.low < 0),
        };
        Some(Register { bits: bits.to_vec(), domain, is_signed, base })
    }

    pub fn unsigned(bits: Vec<Bit>) -> Option<Register> {
        let high = (bits.len() <= MAX_VALUE.ilog2() as usize).then(|| (1 << bits.len()) - 1)?;
        Some(Register { bits, domain: Span { low: 0, high }, is_signed: false, base: 0 })
    }

    /// Least significant first.
    pub fn vars(&self, is_next: bool) -> impl Iterator<Item = Var> {
        self.bits.iter().rev().map(move |&bit| Var { bit, is_next })
    }

    /// The value less the base.
    pub fn code(&self, manager: &Manager, is_next: bool) -> Number {
        let code = Number::unsigned(manager, self.vars(is_next).map(|var| manager.var(var)));
        code.wrapped(self.bits.len(), self.is_signed)
    }

    pub fn code_of(&self, value: i64) -> i64 {
        value - self.base
    }

    pub fn literals(&self, value: i64, is_next: bool) -> impl Iterator<Item = (Var, bool)> {
        let code = self.code_of(value);
        self.vars(is_next).zip(0..).map(move |(var, place)| (var, code >> place & 1 == 1))
    }

    pub fn within(&self, manager: &Manager, span: Span, is_next: bool) -> Bdd {
        if span.is_single() {
            return manager.cube(self.literals(span.low, is_next));
        }
        let code = self.code(manager, is_next);
        code.at_least(self.code_of(span.low).into()).and_not(&code.at_least((self.code_of(span.high) + 1).into()))
    }

    /// The next value is the present one plus `amount`.
    pub fn advances(&self, manager: &Manager, amount: i64) -> Bdd {
        let width = self.bits.len() + 2;
        let sum = self.code(manager, false).add(&Number::constant(manager, amount.into()), width);
        self.code(manager, true).equals(&sum.wrapped(width, true))
    }

    /// How far a value of this register is from the top of its domain, or from the bottom.
    pub fn room(&self, value: i64, upwards: bool) -> u64 {
        value.abs_diff(if upwards { self.domain.high } else { self.domain.low })
    }

    pub fn read(&self, assignment: &Assignment, is_next: bool) -> i64 {
        let code: i64 = self.vars(is_next).zip(0..).map(|(var, place)| i64::from(assignment.get(var)) << place).sum();
        let is_negative = self.is_signed && code >> (self.bits.len() - 1) == 1;
        self.base + code - (i64::from(is_negative) << self.bits.len())
    }

    pub fn write(&self, assignment: &mut Assignment, value: i64, is_next: bool) {
        self.literals(value, is_next).for_each(|(var, is_set)| assignment.set(var, is_set));
    }
}
