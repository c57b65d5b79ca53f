//! The answers that a question can have.

use std::fmt;

/// The answer to one question. It displays as in JSON: `holds`, `violated` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Every trace satisfies the spec.
    Holds,
    /// Some trace breaks the spec.
    Violated,
    /// Some trace satisfies the formula.
    Sat,
    /// No trace satisfies the formula.
    Unsat,
    /// The formulas hold on the same traces.
    Equivalent,
    /// One formula holds on a trace where the other does not.
    Different,
    /// Nothing was proved.
    Unknown,
    /// The spec was read and not checked.
    Skipped,
    /// A `COMPUTE` has its value.
    Computed,
    /// Nothing in a log breaks the spec, and what follows the log still may.
    Open,
}

impl Verdict {
    pub(crate) fn refutes(self) -> bool {
        matches!(self, Verdict::Violated | Verdict::Unsat | Verdict::Different)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Verdict::Holds => "holds",
            Verdict::Violated => "violated",
            Verdict::Sat => "sat",
            Verdict::Unsat => "unsat",
            Verdict::Equivalent => "equivalent",
            Verdict::Different => "different",
            Verdict::Unknown => "unknown",
            Verdict::Skipped => "skipped",
            Verdict::Computed => "computed",
            Verdict::Open => "open",
        })
    }
}

/// The value of a `COMPUTE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steps {
    Finite(u64),
    Infinity,
    Undefined,
}

impl fmt::Display for Steps {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Steps::Finite(steps) => write!(out, "{steps}"),
            Steps::Infinity => out.write_str("infinity"),
            Steps::Undefined => out.write_str("undefined"),
        }
    }
}
