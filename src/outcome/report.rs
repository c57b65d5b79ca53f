//! Everything that one command found.

use super::finding::{Edge, Finding, Tightest};
use super::message::Message;
use super::result::Outcome;
use super::verdict::Verdict;
use crate::budget::PhaseStats;

/// The results and warnings of one command. [`Report::json`] gives all of it.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) model: Option<String>,
    pub(crate) defines: Vec<(String, i64)>,
    pub(crate) finding: Finding,
    /// The phases that belong to no single spec.
    pub(crate) stats: Vec<PhaseStats>,
    pub(crate) order: Option<String>,
    outcomes: Vec<Outcome>,
    warnings: Vec<Message>,
    has_internal_error: bool,
    /// A fault in a log that came after some of the results.
    pub(crate) error: Option<Message>,
    /// How many specs of the files were not selected.
    pub(crate) left_out: usize,
    /// The model has no trace.
    pub(crate) is_inconclusive: bool,
}

impl Report {
    pub(crate) fn new(model: Option<String>, defines: Vec<(String, i64)>) -> Report {
        Report {
            model,
            defines,
            finding: Finding::Verdicts,
            stats: Vec::new(),
            order: None,
            outcomes: Vec::new(),
            warnings: Vec::new(),
            has_internal_error: false,
            error: None,
            left_out: 0,
            is_inconclusive: false,
        }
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
            Finding::Text(..) => (false, false),
        };
        match (self.has_internal_error, refuted, open || self.is_inconclusive) {
            (true, _, _) => 4,
            _ if self.error.is_some() => 2,
            (_, true, _) => 1,
            (_, _, true) => 3,
            _ => 0,
        }
    }
}
