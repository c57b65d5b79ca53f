//! What an expression stands for while it is lowered: a scalar, a declared place, or a compound.

use crate::elaborate::scopes::PlaceId;
use crate::model::{ExprId, Fault, Type, WordType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scalar {
    pub expr: ExprId,
    pub fault: Option<Fault>,
    /// SMV's type for the text, which constant folding does not change.
    pub sort: Sort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Symbol,
    /// An integer or a symbol.
    Mixed,
    Word(WordType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Scalar(Scalar),
    /// A name, and whether it stands inside `next()`.
    Place(PlaceId, bool),
    /// It indexes `Values::compounds`.
    Compound(usize),
}

#[derive(Debug)]
pub enum Compound {
    Range(i64, i64),
    /// Of scalars and sets.
    Union(Sort, Vec<Item>),
    /// Indexed from 0.
    Array(Vec<Item>),
    /// A `case` whose values are sets, if it has a sort, or else arrays or instances.
    /// Where no condition holds, it is its last value and has the fault `gap`.
    Choice {
        sort: Option<Sort>,
        branches: Vec<(Scalar, Item)>,
        gap: Option<Fault>,
    },
}

impl Scalar {
    pub fn new(expr: ExprId, sort: Sort) -> Scalar {
        Scalar { expr, fault: None, sort }
    }
}

impl Sort {
    pub fn of(of_type: Type, is_mixed: bool) -> Sort {
        match of_type {
            Type::Bool => Sort::Bool,
            Type::Int { .. } => Sort::Int,
            Type::Enum if is_mixed => Sort::Mixed,
            Type::Enum => Sort::Symbol,
            Type::Word(word) => Sort::Word(word),
        }
    }

    /// The sort that holds the values of both.
    pub fn join(self, other: Sort) -> Option<Sort> {
        let is_enumerable = |sort| matches!(sort, Sort::Int | Sort::Symbol | Sort::Mixed);
        if self == other { Some(self) } else { (is_enumerable(self) && is_enumerable(other)).then_some(Sort::Mixed) }
    }

    /// How to get from one sort to the other.
    pub fn conversion(self, other: Sort) -> Option<String> {
        Some(match (self, other) {
            (Sort::Bool, Sort::Int) | (Sort::Int, Sort::Bool) => {
                "0 and 1 are not Booleans: write FALSE and TRUE, or convert with `bool(n)` or `toint(b)`".into()
            }
            (Sort::Word(word), Sort::Int) | (Sort::Int, Sort::Word(word)) => {
                let sign = if word.signed { 's' } else { 'u' };
                format!("write a word constant such as `0{sign}d{}_1`, or convert with `toint(w)`", word.width)
            }
            (Sort::Word(_), Sort::Bool) | (Sort::Bool, Sort::Word(_)) => "convert with `bool(w)` or `word1(b)`".into(),
            (Sort::Word(_), Sort::Word(_)) if self != other => {
                "convert with `resize`, `extend`, `signed` or `unsigned`".into()
            }
            _ => return None,
        })
    }

    pub fn accepts(self, other: Sort) -> bool {
        self.join(other) == Some(self)
    }

    pub fn is_comparable(self, other: Sort) -> bool {
        self.accepts(other) || other.accepts(self)
    }
}

impl std::fmt::Display for Sort {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Sort::Bool => out.write_str("a Boolean"),
            Sort::Int => out.write_str("an integer"),
            Sort::Symbol => out.write_str("a symbolic constant"),
            Sort::Mixed => out.write_str("a mixed enumeration"),
            Sort::Word(word) => write!(out, "{} {word}", if word.signed { "a" } else { "an" }),
        }
    }
}
