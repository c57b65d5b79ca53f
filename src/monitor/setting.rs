//! What is asked of a watch, and what it can answer.

use crate::budget::{Budget, Stop};
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The verdict and the failures.
    Everything,
    Verdict,
    /// Whether anything in the log tells against the formula.
    Evidence,
}

#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub purpose: Purpose,
    /// The value of each atom that reads no column.
    pub constants: &'a [Option<bool>],
    pub tuning: Tuning,
    pub budget: &'a Budget,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// `at` is the first step after which it was so, if that is known.
    Decided {
        holds: bool,
        at: Option<u64>,
    },
    Open,
    Unknown(Stop),
}
