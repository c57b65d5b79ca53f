//! The values that stand only between two steps, and are lost.

use super::flaw::quoted;
use super::timeline::{Style, Time};
use super::{Cell, Flaw};

/// A column's value as of the last time that has ended.
#[derive(Clone)]
pub struct Standing {
    pub cell: Cell,
    /// The time and line of a value that no step has had yet.
    pub unsampled: Option<(Time, u64)>,
    lost: u64,
    first_lost: Option<(Cell, Time, u64)>,
}

impl Standing {
    pub fn new() -> Standing {
        Standing { cell: Cell::Undefined("has no value yet"), unsampled: None, lost: 0, first_lost: None }
    }

    pub fn lose(&mut self) {
        if let Some((time, line)) = self.unsampled.take().filter(|_| !matches!(self.cell, Cell::Undefined(_))) {
            self.lost += 1;
            self.first_lost.get_or_insert_with(|| (self.cell.clone(), time, line));
        }
    }

    pub fn warning(&self, name: &str, style: Style) -> Option<Flaw> {
        let (cell, time, line) = self.first_lost.as_ref()?;
        let (name, value, time) = (quoted(name), quoted(&cell.to_string()), style.show(*time)?);
        let message = format!("{name} is {value} at {time}, but at no step, so that value is lost");
        let count = if self.lost > 1 { format!("{} of its values are lost: ", self.lost) } else { String::new() };
        Some(
            Flaw::warning("undersampled", message)
                .at(*line)
                .with(count + "give a shorter `--step`, which costs no time"),
        )
    }
}
