//! The settings of one reading of a log, and its messages.

use super::log::Log;
use crate::check::checker::Checker;
use crate::check::problem::{Problem, Refusal};
use crate::log::{Flaw, Halt, Options, Time};
use crate::model::{Property, Spec};
use crate::monitor::Uses;
use crate::outcome::{Error, Message, Outcome, Unanswered, Verdict};
use crate::syntax::Diagnostic;
use crate::tuning::Tuning;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Only whether the log can be read.
    Rows,
    /// Until the one spec is violated.
    FirstFailure,
    Everything,
}

pub struct Pass<'a> {
    pub checker: &'a Checker,
    pub problem: &'a Problem,
    pub log: &'a Log,
    pub tuning: Tuning,
    pub depth: Depth,
}

impl Pass<'_> {
    pub fn options(&self) -> Options {
        Options { step: self.checker.step.map(|step| step.femtoseconds() as Time), ..self.log.options.clone() }
    }

    pub fn unknown(&self, spec: &Spec, why: Unanswered) -> Outcome {
        match spec.property {
            Property::Temporal(_) | Property::Invariant(_) => {
                Outcome { unanswered: Some(why), ..Outcome::new(self.problem.subject(spec), Verdict::Unknown, None) }
            }
            _ => self.skipped(spec),
        }
    }

    pub fn skipped(&self, spec: &Spec) -> Outcome {
        let subject = self.problem.subject(spec);
        let reason = format!("{} specs are not checked on a log", subject.logic.to_uppercase());
        Outcome {
            unanswered: Some(Unanswered { code: "unsupported", reason }),
            ..Outcome::new(subject, Verdict::Skipped, None)
        }
    }

    pub fn message(&self, flaw: Flaw, uses: Option<&Uses>) -> Message {
        let span = flaw.wanted.and_then(|wanted| uses?.span(&self.problem.model, wanted));
        let place = flaw.line.map_or(String::new(), |line| format!("{}, line {line}: ", self.log.name));
        let diagnostic =
            Diagnostic { warning: flaw.warning, notes: flaw.notes, ..Diagnostic::error(span, place + &flaw.message) };
        let mut message = self.problem.message(diagnostic, None);
        message.place = flaw.line.map(|line| (self.log.name.clone(), line as usize));
        message
    }

    pub fn refusal(&self, halt: Halt, uses: Option<&Uses>) -> Refusal {
        match halt {
            Halt::Stop(stop) => stop.into(),
            Halt::Flaw(flaw) => Error { messages: vec![self.message(*flaw, uses)], exit_code: 2 }.into(),
        }
    }
}
