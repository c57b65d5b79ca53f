//! The value of a column, and the ways in which people write one.

use std::fmt;
use std::rc::Rc;

use super::flaw::quoted;
use super::{Decimal, Flaw, Undefined};

/// A Boolean is the number 0 or 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell {
    /// Why there is no value, as it follows a column's name: "is x or z".
    Undefined(&'static str),
    Number(Decimal),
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

const TRUTHS: [[&str; 2]; 6] =
    [["false", "true"], ["no", "yes"], ["off", "on"], ["low", "high"], ["f", "t"], ["n", "y"]];

/// What loggers write for a value that they do not have.
const GAPS: [&str; 8] = ["x", "z", "nan", "na", "n/a", "#n/a", "null", "none"];

impl Cell {
    pub fn of_truth(value: bool) -> Cell {
        Cell::Number(if value { Decimal::ONE } else { Decimal::ZERO })
    }

    /// What a cell with this text is when it is compared: `"true"` and `"007"` are numbers there.
    pub fn of_word(word: &str) -> Cell {
        let cell = Decimal::parse(word.as_bytes()).map_or_else(|| Cell::Text(word.trim().into()), Cell::Number);
        cell.clone().of_kind(Kind::Any, word).unwrap_or(cell)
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

    /// The cell as a value of this kind. `column` is for the message.
    pub(super) fn of_kind(self, kind: Kind, column: &str) -> Result<Cell, Flaw> {
        let words = if kind == Kind::Boolean { &TRUTHS[..] } else { &TRUTHS[..1] };
        if let Cell::Text(text) = &self
            && let Some(place) = words.iter().flatten().position(|word| word.eq_ignore_ascii_case(text))
        {
            return Ok(Cell::of_truth(place % 2 == 1));
        }
        let fault = |needed| format!("{} is {}, but {needed} is needed", quoted(column), quoted(&self.to_string()));
        match (kind, &self) {
            (Kind::Any, _) | (_, Cell::Undefined(_)) | (Kind::Number, Cell::Number(_)) => Ok(self),
            (_, Cell::Text(text)) if GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(text)) => {
                Ok(Cell::Undefined("is marked as missing"))
            }
            (Kind::Boolean, Cell::Number(number)) if number.is_zero() || *number == Decimal::ONE => Ok(self),
            (Kind::Boolean, _) => Err(Flaw::new(fault("a Boolean"))
                .with("a Boolean is 0 or 1, true or false, yes or no, on or off")
                .with("to read other values, compare the column in the spec, as in `x != 0` or `x = open`")),
            (Kind::Number, _) => Err(Flaw::new(fault("a number"))
                .with("a number is written as `-2.5`, `1e-3` or `0x1F`, and a missing one as `NaN`")
                .with("if the column has words too, compare it with a number in quotes, as in `x = \"1\"`")),
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Undefined(_) => out.write_str("x"),
            Cell::Number(number) => number.fmt(out),
            Cell::Text(text) => out.write_str(text),
        }
    }
}
