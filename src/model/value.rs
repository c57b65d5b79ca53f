//! Values, and the domains of variables.

use num_bigint::BigInt;
use num_traits::One;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A symbolic constant. It indexes `Model::symbols`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Symbol(Symbol),
    /// The number that the word stands for: negative only if the word is signed.
    Word(Box<BigInt>),
}

/// One value for each variable, indexed by `VarId`. An input has the value that leads out of the state.
pub type State = Vec<Value>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WordType {
    pub width: u32,
    pub signed: bool,
}

/// Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    Bool,
    Range {
        low: i64,
        high: i64,
    },
    /// Distinct integers and symbols, in the order declared.
    Enum(Vec<Value>),
    Word(WordType),
}

impl WordType {
    /// The least and the greatest number that such a word stands for.
    pub fn bounds(self) -> (BigInt, BigInt) {
        let count = BigInt::one() << self.width;
        let low = if self.signed { -(&count >> 1_u32) } else { BigInt::ZERO };
        (low.clone(), low + count - 1)
    }

    /// The word that equals `number` modulo 2^width.
    pub fn wrap(self, number: BigInt) -> Value {
        let count = BigInt::one() << self.width;
        let bits: BigInt = number & (&count - 1);
        let is_negative = self.signed && bits.bit(u64::from(self.width) - 1);
        Value::Word(Box::new(if is_negative { bits - count } else { bits }))
    }
}

impl std::fmt::Display for WordType {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} word[{}]", if self.signed { "signed" } else { "unsigned" }, self.width)
    }
}

impl Domain {
    pub fn contains(&self, value: &Value) -> bool {
        match (self, value) {
            (Domain::Bool, Value::Bool(_)) => true,
            (Domain::Range { low, high }, Value::Int(number)) => (low..=high).contains(&number),
            (Domain::Enum(values), _) => values.contains(value),
            (Domain::Word(word), Value::Word(number)) => word.wrap((**number).clone()) == *value,
            _ => false,
        }
    }

    /// Some value of the domain.
    pub fn any_value(&self) -> Value {
        match self {
            Domain::Bool => Value::Bool(false),
            Domain::Range { low, .. } => Value::Int(*low),
            Domain::Enum(values) => values[0].clone(),
            Domain::Word(_) => Value::Word(Box::default()),
        }
    }
}
