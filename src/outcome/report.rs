//! Everything that one command found.

use std::sync::Arc;

use super::finding::{Edge, Finding, Tightest};
use super::message::Message;
use super::result::Outcome;
use super::review::Fault;
use super::verdict::Verdict;
use crate::budget::PhaseStats;
use crate::syntax::Diagnostic;

/// The results and warnings of one command. [`Report::json`] gives all of it.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) model: Option<String>,
    pub(crate) defines: Vec<(String, i64)>,
    /// The name of each file that was read, with its SHA-256 if that is known.
    pub(crate) inputs: Vec<(String, Option<String>)>,
    pub(crate) finding: Finding,
    /// The phases that belong to no single spec.
    pub(crate) stats: Vec<PhaseStats>,
    pub(crate) order: Option<String>,
    outcomes: Vec<Outcome>,
    /// Under `bound --certify`: the specs at the value found.
    pub(crate) at_bound: Vec<Outcome>,
    warnings: Vec<Message>,
    has_internal_error: bool,
    denies_warnings: bool,
    /// A fault, as in a log, that came after some of the results.
    pub(crate) error: Option<Message>,
    /// How many specs of the files were not selected.
    pub(crate) left_out: usize,
    /// The model has no trace.
    pub(crate) is_inconclusive: bool,
}

impl Report {
    pub(crate) fn new(model: Option<String>, defines: Vec<(String, i64)>) -> Report {
        Report { model, defines, ..Report::default() }
    }

    pub(crate) fn add_outcome(&mut self, outcome: Outcome) {
        self.outcomes.push(outcome);
    }

    /// A message without a code is an internal error.
    pub(crate) fn add_message(&mut self, message: Message) {
        match message.code() {
            Some(_) => self.warnings.push(message),
            None => self.has_internal_error = true,
        }
    }

    /// Names a file that the command read, and its SHA-256 in hexadecimal, for JSON, HTML and JUnit.
    pub fn add_input(&mut self, file: impl Into<String>, sha256: Option<String>) {
        self.inputs.push((file.into(), sha256));
    }

    /// Makes a warning as bad as an `unknown`, for the exit code and for JUnit.
    pub fn deny_warnings(&mut self) {
        self.denies_warnings = true;
    }

    /// Records a fault outside the library, such as a file that cannot be read, unless there is an error already.
    pub fn add_error(&mut self, words: impl Into<String>) {
        self.error.get_or_insert_with(|| Message::new(&Arc::default(), Diagnostic::error(None, words)));
    }

    /// The results, in source order, those of `main` first.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The warnings, in the order found.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// The fault that ended the reading of a log. The outcomes are those of the rows before it.
    pub fn error(&self) -> Option<&Message> {
        self.error.as_ref()
    }

    /// From [`Checker::info`](crate::Checker::info): the exact number of reachable states, in decimal.
    pub fn reachable_states(&self) -> Option<&str> {
        let Finding::Facts(facts) = &self.finding else { return None };
        facts.reachable.as_deref()
    }

    /// The text from [`Checker::translate`](crate::Checker::translate) or [`Checker::export_smv`](crate::Checker::export_smv).
    pub fn output(&self) -> Option<&str> {
        let Finding::Text(_, text) = &self.finding else { return None };
        Some(text)
    }

    /// The value that [`Checker::bound`](crate::Checker::bound) found.
    pub fn tightest(&self) -> Option<i64> {
        let Finding::Bound(tightest) = &self.finding else { return None };
        tightest.together.value
    }

    /// From [`Checker::review`](crate::Checker::review): the name and the text of each CSV log that tests a spec.
    pub fn logs(&self) -> &[(String, String)] {
        if let Finding::Review(review) = &self.finding { &review.logs } else { &[] }
    }

    /// After [`Checker::keep_order`](crate::Checker::keep_order): the text of an order file.
    pub fn order(&self) -> Option<&str> {
        self.order.as_deref()
    }

    /// What the command line exits with: 0 if all is well, 1 if something is refuted, 2 if a log broke off, 3 if something
    /// is unknown or skipped or the model has no trace, and 4 after an internal error.
    pub fn exit_code(&self) -> u8 {
        let (refuted, open) = match &self.finding {
            Finding::Verdicts => (
                self.outcomes.iter().any(|outcome| outcome.verdict.refutes()),
                self.outcomes.iter().any(|outcome| matches!(outcome.verdict, Verdict::Unknown | Verdict::Skipped)),
            ),
            Finding::Facts(facts) => (false, facts.unanswered.is_some()),
            Finding::Bound(Tightest { together: Edge { unanswered, .. }, .. }) => {
                (unanswered.as_ref().is_some_and(|why| why.code == "no-value"), unanswered.is_some())
            }
            Finding::Review(review) => (
                review.remarks.iter().any(|remark| remark.fault.is_failure()),
                review.remarks.iter().any(|remark| matches!(remark.fault, Fault::Unknown { .. })),
            ),
            Finding::Text(..) | Finding::Aiger(_) => (false, false),
        };
        let refuted = refuted || self.outcomes.iter().any(|outcome| outcome.code() == Some(super::INVALID_CERTIFICATE));
        let open = open || self.proved().iter().any(|outcome| outcome.is_certified() == Some(false));
        let is_denied = self.denies_warnings && !self.warnings.is_empty();
        match (self.has_internal_error, refuted, open || self.is_inconclusive || is_denied) {
            (true, _, _) => 4,
            _ if self.error.is_some() => 2,
            (_, true, _) => 1,
            (_, _, true) => 3,
            _ => 0,
        }
    }
}
