//! Everything that one command found.

use super::message::Failure;
use super::{Checker, Event, Facts, Message, Outcome, PhaseStats, Source, Tightest, Verdict};

/// What a command gives besides outcomes.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Verdicts,
    Facts(Facts),
    Bound(Tightest),
    /// Text that reads back, with its key in JSON.
    Text(&'static str, String),
}

/// The results and warnings of one command. [`Report::json`] gives all of it.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) model: Option<String>,
    pub(crate) defines: Vec<(String, i64)>,
    pub(crate) finding: Finding,
    /// The phases that belong to no single spec.
    pub(crate) stats: Vec<PhaseStats>,
    outcomes: Vec<Outcome>,
    warnings: Vec<Message>,
    has_internal_error: bool,
    /// The model has no trace, or a spec that was asked for by name is skipped.
    pub(super) is_inconclusive: bool,
}

impl Report {
    pub(super) fn new(checker: &Checker, model: Option<&Source>) -> Report {
        Report {
            model: model.map(|model| model.name.clone()),
            defines: checker.defines.clone(),
            finding: Finding::Verdicts,
            stats: Vec::new(),
            outcomes: Vec::new(),
            warnings: Vec::new(),
            has_internal_error: false,
            is_inconclusive: false,
        }
    }

    pub(super) fn add_outcome(&mut self, checker: &Checker, mut outcome: Outcome) {
        let messages = std::mem::take(&mut outcome.messages);
        checker.announce(Event::Outcome(&outcome));
        self.outcomes.push(outcome);
        self.add_messages(checker, messages);
    }

    /// Adds an outcome that only supports the finding, and so is not announced.
    pub(super) fn keep_outcome(&mut self, outcome: Outcome) {
        self.outcomes.push(outcome);
    }

    pub(super) fn add_messages(&mut self, checker: &Checker, messages: impl IntoIterator<Item = Message>) {
        for message in messages {
            checker.announce(Event::Message(&message));
            match message.code() {
                Some(_) => self.warnings.push(message),
                None => self.has_internal_error = true,
            }
        }
    }

    /// The report of a command that stopped before it knew its specs.
    pub(super) fn unloaded(mut self, checker: &Checker, failure: &Failure) -> Report {
        self.add_outcome(checker, Outcome::unknown(checker.unread_subject(), failure));
        self
    }

    /// The results, in source order, those of `main` first.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The warnings, in the order found.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// What the command line exits with: 0 if all is well, 1 if something is refuted, 3 if something
    /// is unknown or the model has no trace, and 4 after an internal error.
    pub fn exit_code(&self) -> u8 {
        let (refuted, open) = match &self.finding {
            Finding::Verdicts => (
                self.outcomes.iter().any(|outcome| outcome.verdict.refutes()),
                self.outcomes.iter().any(|outcome| outcome.verdict == Verdict::Unknown),
            ),
            Finding::Facts(facts) => (false, facts.unanswered.is_some()),
            Finding::Bound(Tightest { unanswered, .. }) => {
                (unanswered.as_ref().is_some_and(|why| why.code == "no-value"), unanswered.is_some())
            }
            Finding::Text(..) => (false, false),
        };
        match (self.has_internal_error, refuted, open || self.is_inconclusive) {
            (true, _, _) => 4,
            (_, true, _) => 1,
            (_, _, true) => 3,
            _ => 0,
        }
    }
}
