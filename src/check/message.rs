//! Warnings and errors, with the texts that they point into.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use itertools::Itertools;

use super::Witness;
use crate::budget::{Stop, StopCode};
use crate::syntax::{Diagnostic, Sources};
use crate::trace::ReplayError;

/// A located warning or error. It displays as its words, without the place.
#[derive(Clone, Debug)]
pub struct Message {
    pub(super) diagnostic: Diagnostic,
    sources: Arc<Sources>,
    /// The name of the spec that it is about.
    pub(crate) spec: Option<String>,
    /// The way to a deadlock.
    pub(crate) witness: Option<Box<Witness>>,
}

impl Message {
    pub(super) fn new(sources: &Arc<Sources>, diagnostic: Diagnostic) -> Message {
        Message { diagnostic, sources: Arc::clone(sources), spec: None, witness: None }
    }

    /// A warning's code, such as `deadlock`. An error has none.
    pub fn code(&self) -> Option<&str> {
        self.diagnostic.warning
    }

    /// The line that it points at, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.diagnostic.span.map(|span| self.sources.line_and_column(span).0)
    }

    pub(crate) fn file(&self) -> Option<&str> {
        self.diagnostic.span.map(|span| self.sources.name(span.file))
    }

    /// With the place, the source line and the notes, ending in one line break.
    pub(crate) fn located(&self, colour: bool) -> String {
        format!("{}\n", self.diagnostic.render(&self.sources, colour).trim_end())
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", [&self.diagnostic.message].into_iter().chain(&self.diagnostic.notes).format("; "))
    }
}

/// Why a command has no report: nearly always, bad input. It displays as located messages.
///
/// ```
/// use dhs_sym::{Checker, Source};
///
/// let error = Checker::new().check(&Source::new("m.smv", "MODULE main\nINIT x")).unwrap_err();
/// assert_eq!((error.exit_code(), error.messages()[0].line()), (2, Some(2)));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    messages: Vec<Message>,
    exit_code: u8,
}

impl Error {
    pub(super) fn invalid(sources: &Arc<Sources>, errors: impl IntoIterator<Item = Diagnostic>) -> Error {
        Error { messages: errors.into_iter().map(|error| Message::new(sources, error)).collect(), exit_code: 2 }
    }

    /// The same error, with `new` for `old` in its words.
    pub(super) fn reworded(mut self, old: &str, new: &str) -> Error {
        for Message { diagnostic, .. } in &mut self.messages {
            diagnostic.message = diagnostic.message.replace(old, new);
        }
        self
    }

    /// At least one.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// What the command line exits with: 2 for bad input, 3 if time or memory ran out, 4 for an internal error.
    pub fn exit_code(&self) -> u8 {
        self.exit_code
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.messages.iter().map(|message| message.located(false)).join("\n").trim_end())
    }
}

impl std::error::Error for Error {}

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
    pub(super) fn internal_error(&self) -> Option<Message> {
        let Failure::Internal(what) = self else { return None };
        let error = Diagnostic::error(None, format!("internal error: {what}"))
            .with_note("this is a fault in dhs-sym, not in the input: please report it");
        Some(Message::new(&Arc::default(), error))
    }

    /// For a command that has no way to say `unknown`.
    pub(super) fn into_error(self) -> Error {
        let Failure::Stopped(stop) = self else {
            return Error { messages: self.internal_error().into_iter().collect(), exit_code: 4 };
        };
        let ran_out = matches!(stop.code, StopCode::Timeout | StopCode::Memory | StopCode::Interrupted);
        let refusal = Error::invalid(&Arc::default(), [Diagnostic::error(None, stop.reason)]);
        Error { exit_code: if ran_out { 3 } else { 2 }, ..refusal }
    }
}

/// Turns a panic into an internal error. The caller must discard whatever `work` was changing.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let words = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::Internal(words.unwrap_or("a panic").to_owned()))
    })
}
