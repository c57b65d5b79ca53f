//! Why a question has no answer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::message::{Error, Message};
use crate::budget::{Stop, StopCode};
use crate::syntax::Diagnostic;
use crate::trace::ReplayError;

/// Why a question was not answered.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Stopped(Stop),
    /// A panic or a failed replay: a fault of ours.
    Internal(String),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

impl From<ReplayError> for Failure {
    fn from(error: ReplayError) -> Failure {
        match error {
            ReplayError::Stopped(stop) => Failure::Stopped(stop),
            ReplayError::Fault(fault) => Failure::Internal(format!("a trace failed its replay: {fault}")),
        }
    }
}

impl Failure {
    /// The message that an internal error gives, beside any result that it made unknown.
    pub(crate) fn internal_error(&self) -> Option<Message> {
        let Failure::Internal(what) = self else { return None };
        let error = Diagnostic::error(None, format!("internal error: {what}"))
            .with_note("this is a fault in dhs-sym, not in the input: please report it");
        Some(Message::new(&Arc::default(), error))
    }

    /// For a command that has no way to say `unknown`.
    pub(crate) fn into_error(self) -> Error {
        let Failure::Stopped(stop) = self else {
            return Error { messages: self.internal_error().into_iter().collect(), exit_code: 4 };
        };
        let ran_out = matches!(stop.code, StopCode::Timeout | StopCode::Memory | StopCode::Interrupted);
        let refusal = Error::invalid(&Arc::default(), [Diagnostic::error(None, stop.reason)]);
        Error { exit_code: if ran_out { 3 } else { 2 }, ..refusal }
    }
}

/// Turns a panic into an internal error. The caller must discard whatever `work` was changing.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let words = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::Internal(words.unwrap_or("a panic").to_owned()))
    })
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
            StopCode::Untraced => "untraced",
        };
        Unanswered { code, reason: stop.reason.clone() }
    }
}
