//! The result for one spec or formula.

use super::failure::{Failure, Unanswered};
use super::message::Message;
use super::monitor::Observed;
use super::verdict::{Steps, Verdict};
use super::witness::Witness;
use crate::budget::PhaseStats;

/// What a result is about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Subject {
    pub name: Option<String>,
    pub instance: String,
    /// The file and line of a spec section. A formula that is given on its own has none.
    pub place: Option<(String, usize)>,
    pub logic: &'static str,
    pub formula: String,
    /// As `x < 2` does, where `always(all(x < 2))` may have been meant.
    pub reads_only_step_0: bool,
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
    pub(crate) verdict: Verdict,
    pub(crate) engine: Option<&'static str>,
    /// For the verdict `Computed`.
    pub(crate) value: Option<Steps>,
    pub(crate) unanswered: Option<Unanswered>,
    pub(crate) vacuity: Option<Vacuity>,
    pub(crate) certification: Option<super::certification::Certification>,
    pub(crate) witness: Option<Witness>,
    /// From a log. The witness is then a part of it, which JSON leaves out.
    pub(crate) log: Option<Box<Observed>>,
    pub(crate) stats: Vec<PhaseStats>,
    /// Warnings and internal errors, until the report takes them.
    pub(crate) messages: Vec<Message>,
}

impl Outcome {
    pub(crate) fn new(subject: Subject, verdict: Verdict, witness: Option<Witness>) -> Outcome {
        Outcome {
            subject,
            verdict,
            engine: None,
            value: None,
            unanswered: None,
            vacuity: None,
            certification: None,
            witness,
            log: None,
            stats: Vec::new(),
            messages: Vec::new(),
        }
    }

    pub(crate) fn unknown(subject: Subject, failure: &Failure) -> Outcome {
        let messages = failure.internal_error().into_iter().collect();
        Outcome { unanswered: Some(failure.into()), messages, ..Outcome::new(subject, Verdict::Unknown, None) }
    }

    /// The verdict is `found` if the search gave a trace, and `none` if it proved that there is none.
    pub(crate) fn of_search(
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

    /// The strategy that decided it, such as `bdd` or `zones`.
    pub fn engine(&self) -> Option<&str> {
        self.engine
    }

    /// The spec's `NAME`.
    pub fn name(&self) -> Option<&str> {
        self.subject.name.as_deref()
    }

    /// The module instance that the spec belongs to: `main`, or a path such as `p[1]`.
    pub fn instance(&self) -> &str {
        &self.subject.instance
    }

    /// Why the verdict is unknown or skipped, or lacks its trace, in words, which may change between releases.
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

    /// Whether a trace comes with the verdict.
    pub fn has_trace(&self) -> bool {
        self.witness.is_some()
    }

    /// Whether the spec holds only because the model has no trace, or a premise is never true.
    pub fn is_vacuous(&self) -> bool {
        matches!(self.vacuity, Some(Vacuity::NoTrace | Vacuity::Premise))
    }

    /// From a log: the first step after which the spec was violated, or held.
    pub fn decided_at(&self) -> Option<u64> {
        self.log.as_ref()?.decided_at
    }

    /// From a log: the first and last step of each failure of a spec with `always`.
    pub fn violations(&self) -> &[(u64, u64)] {
        self.log.as_ref().and_then(|log| log.lists.as_ref()).map_or(&[], |[violations, _]| violations)
    }

    /// From a log: the same for what later steps may still make fail.
    pub fn pending(&self) -> &[(u64, u64)] {
        self.log.as_ref().and_then(|log| log.lists.as_ref()).map_or(&[], |[_, pending]| pending)
    }
}
