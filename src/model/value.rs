//! Values, and the domains of variables.

use num_bigint::BigInt;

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
