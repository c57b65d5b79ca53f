//! What each way of scanning takes, and what it gives.

use crate::monitor::intervals::Diagonal;
use crate::monitor::signal::Letter;

/// Intervals that are certain to meet a clause, and the step that made the first of them so.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub intervals: Diagonal,
    pub at: i64,
}

/// Steps that are alike, also in what the clause asks of an interval's first step.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub letter: &'a Letter,
    pub from: i64,
    pub steps: i64,
    /// An interval may start at these steps.
    pub opens: bool,
}

impl<'a> Stretch<'a> {
    pub fn last(self) -> i64 {
        self.from + self.steps - 1
    }

    pub fn split(self, steps: i64) -> (Stretch<'a>, Stretch<'a>) {
        (Stretch { steps, ..self }, Stretch { from: self.from + steps, steps: self.steps - steps, ..self })
    }
}

/// What becomes of the intervals that end in a stretch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Excluded,
    Certain,
    /// The next step will tell.
    Tentative,
}
