//! The value of a column.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::{BigInt, Sign};

use super::{Decimal, Undefined};

/// A Boolean is the number 0 or 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell {
    /// Why there is no value, as it follows a column's name: "is x or z".
    Undefined(&'static str),
    Number(Decimal),
    /// A whole number with too many digits for a `Decimal`.
    Wide(Rc<BigInt>),
    Text(Rc<str>),
}

/// What the specs need of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Boolean,
    Number,
    /// It is only compared for equality, and with something that may be a word.
    Any,
}

/// The first pair is a number in any column, and the others only where a Boolean is needed.
const TRUTHS: [[&str; 2]; 6] =
    [["false", "true"], ["no", "yes"], ["off", "on"], ["low", "high"], ["f", "t"], ["n", "y"]];

impl Cell {
    pub fn of_truth(value: bool) -> Cell {
        Cell::Number(if value { Decimal::ONE } else { Decimal::ZERO })
    }

    pub fn of_whole(number: BigInt) -> Cell {
        i128::try_from(&number).ok().and_then(Decimal::whole).map_or_else(|| Cell::Wide(number.into()), Cell::Number)
    }

    /// A whole number of any size, in decimal or after `0x`.
    pub(super) fn of_digits(text: &str) -> Option<Cell> {
        let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
        let (digits, radix) = hex.map_or((text, 10), |digits| (digits, 16));
        BigInt::parse_bytes(digits.as_bytes(), radix).filter(|_| !text.contains('_')).map(Cell::of_whole)
    }

    /// What a cell with this text is when it is compared: `"true"` and `"007"` are numbers there.
    pub fn of_word(word: &str) -> Cell {
        let number = Decimal::parse(word.as_bytes()).map(Cell::Number).or_else(|| Cell::of_digits(word));
        let cell = number.unwrap_or_else(|| Cell::Text(word.trim().into()));
        cell.spelt_truth(Kind::Any).map_or(cell, Cell::of_truth)
    }

    /// The truth that a word stands for in a column of this kind.
    pub fn spelt_truth(&self, kind: Kind) -> Option<bool> {
        let Cell::Text(text) = self else { return None };
        let words = if kind == Kind::Boolean { &TRUTHS[..] } else { &TRUTHS[..1] };
        words.iter().flatten().position(|word| word.eq_ignore_ascii_case(text)).map(|place| place % 2 == 1)
    }

    /// In place: building a cell and moving it here would take as long as parsing the row.
    #[inline]
    pub(super) fn set_truth(&mut self, value: bool) {
        match self {
            Cell::Number(number) => *number = i64::from(value).into(),
            _ => *self = Cell::of_truth(value),
        }
    }

    /// Takes a new value, and tells whether that is a change.
    pub(super) fn assign(&mut self, value: Cell, undefined: Undefined) -> bool {
        let value = match (&value, undefined) {
            (Cell::Undefined(_), Undefined::Held) => return false,
            (Cell::Undefined(_), Undefined::Zero | Undefined::One) => Cell::of_truth(undefined == Undefined::One),
            _ => value,
        };
        std::mem::replace(self, value) != *self
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Cell::Number(number) if !number.is_zero())
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Cell::Number(_) | Cell::Wide(_))
    }

    pub fn as_whole(&self) -> Option<BigInt> {
        match self {
            Cell::Number(number) => number.as_large_whole(),
            Cell::Wide(number) => Some(BigInt::clone(number)),
            _ => None,
        }
    }

    /// The order of two numbers.
    #[inline]
    pub fn compare(&self, other: &Cell) -> Option<Ordering> {
        match (self, other) {
            (Cell::Number(own), Cell::Number(other)) => Some(own.cmp(other)),
            (Cell::Number(_), Cell::Wide(_)) => other.compare(self).map(Ordering::reverse),
            // A fraction is nearer to 0 than any wide number.
            (Cell::Wide(own), _) if other.is_number() => {
                Some(other.as_whole().map_or(own.sign().cmp(&Sign::NoSign), |other| BigInt::cmp(own, &other)))
            }
            _ => None,
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Undefined(_) => out.write_str("x"),
            Cell::Number(number) => number.fmt(out),
            Cell::Wide(number) => number.fmt(out),
            Cell::Text(text) => out.write_str(text),
        }
    }
}
