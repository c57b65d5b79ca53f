//! The result for one spec or formula.

use std::fmt;

use super::message::Failure;
use super::{Message, PhaseStats, Witness};
use crate::budget::StopCode;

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
    /// The spec is in a logic that is read and not checked.
    Skipped,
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
        })
    }
}

/// What a result is about.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    pub name: Option<String>,
    pub instance: String,
    /// The file and line of a spec section. A formula that is given on its own has none.
    pub place: Option<(String, usize)>,
    pub logic: &'static str,
    pub formula: String,
}

/// The `code` and `reason` of a result that has no answer.
#[derive(Clone, Debug)]
pub(crate) struct Unanswered {
    pub code: &'static str,
    pub reason: String,
}

impl From<&Failure> for Unanswered {
    fn from(failure: &Failure) -> Unanswered {
        let stop = match failure {
            Failure::Stopped(stop) => stop,
            Failure::Internal(what) => return Unanswered { code: "internal", reason: what.clone() },
        };
        let code = match stop.code {
            StopCode::Timeout => "timeout",
            StopCode::Memory => "memory",
            StopCode::Interrupted => "interrupted",
            StopCode::Limit => "limit",
            StopCode::Undecidable => "undecidable",
            StopCode::Unsupported => "unsupported",
        };
        Unanswered { code, reason: stop.reason.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vacuity {
    NoTrace,
    Premise,
    /// The search for a vacuous premise or an endless run did not finish.
    Unchecked,
}

/// A verdict, with what supports it.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) subject: Subject,
    pub(super) verdict: Verdict,
    pub(crate) unanswered: Option<Unanswered>,
    pub(crate) vacuity: Option<Vacuity>,
    pub(crate) witness: Option<Witness>,
    pub(crate) stats: Vec<PhaseStats>,
    /// Warnings and internal errors, until the report takes them.
    pub(super) messages: Vec<Message>,
}

impl Outcome {
    pub(super) fn new(subject: Subject, verdict: Verdict, witness: Option<Witness>) -> Outcome {
        Outcome { subject, verdict, unanswered: None, vacuity: None, witness, stats: Vec::new(), messages: Vec::new() }
    }

    pub(super) fn unknown(subject: Subject, failure: &Failure) -> Outcome {
        let messages = failure.internal_error().into_iter().collect();
        Outcome { unanswered: Some(failure.into()), messages, ..Outcome::new(subject, Verdict::Unknown, None) }
    }

    /// The verdict is `found` if the search gave a trace, and `none` if it proved that there is none.
    pub(super) fn of_search(
        subject: Subject,
        search: Result<Option<Witness>, Failure>,
        [found, none]: [Verdict; 2],
    ) -> Outcome {
        match search {
            Ok(witness) => Outcome::new(subject, if witness.is_some() { found } else { none }, witness),
            Err(failure) => Outcome::unknown(subject, &failure),
        }
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The spec's `NAME`.
    pub fn name(&self) -> Option<&str> {
        self.subject.name.as_deref()
    }

    /// The module instance that the spec belongs to: `main`, or a path such as `p[1]`.
    pub fn instance(&self) -> &str {
        &self.subject.instance
    }

    /// Why the verdict is unknown or skipped, in words, which may change between releases.
    pub fn reason(&self) -> Option<&str> {
        self.unanswered.as_ref().map(|unanswered| unanswered.reason.as_str())
    }

    /// Why the verdict is unknown or skipped, as a code such as `timeout`.
    pub fn code(&self) -> Option<&str> {
        self.unanswered.as_ref().map(|unanswered| unanswered.code)
    }

    /// The first and last step of the interval that the formula's leading modalities pick on the trace.
    pub fn interval(&self) -> Option<(u64, u64)> {
        self.witness.as_ref()?.interval
    }

    /// Whether the spec holds only because the model has no trace, or a premise is never true.
    pub fn is_vacuous(&self) -> bool {
        matches!(self.vacuity, Some(Vacuity::NoTrace | Vacuity::Premise))
    }
}
