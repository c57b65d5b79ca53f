//! Warnings and errors, with the texts that they point into.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use super::witness::Witness;
use crate::syntax::{Diagnostic, Sources};

/// A located warning or error. It displays as its words, without the place.
#[derive(Clone, Debug)]
pub struct Message {
    pub(crate) diagnostic: Diagnostic,
    sources: Arc<Sources>,
    /// The name of the spec that it is about.
    pub(crate) spec: Option<String>,
    /// A log and a line of it. The words give them too.
    pub(crate) place: Option<(String, usize)>,
    /// The way to a deadlock.
    pub(crate) witness: Option<Box<Witness>>,
}

impl Message {
    pub(crate) fn new(sources: &Arc<Sources>, diagnostic: Diagnostic) -> Message {
        Message { diagnostic, sources: Arc::clone(sources), spec: None, place: None, witness: None }
    }

    /// A warning's code, such as `deadlock`. An error has none.
    pub fn code(&self) -> Option<&str> {
        self.diagnostic.warning
    }

    /// The line that it points at, counting from 1.
    pub fn line(&self) -> Option<usize> {
        let in_log = self.place.as_ref().map(|(_, line)| *line);
        in_log.or(self.diagnostic.span.map(|span| self.sources.line_and_column(span).0))
    }

    /// The column that it points at, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.diagnostic.span.map(|span| self.sources.line_and_column(span).1)
    }

    /// The name of the text that it points into.
    pub fn file(&self) -> Option<&str> {
        let log = self.place.as_ref().map(|(name, _)| name.as_str());
        log.or(self.diagnostic.span.map(|span| self.sources.name(span.file)))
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
    pub(crate) messages: Vec<Message>,
    pub(crate) exit_code: u8,
}

impl Error {
    pub(crate) fn invalid(sources: &Arc<Sources>, errors: impl IntoIterator<Item = Diagnostic>) -> Error {
        Error { messages: errors.into_iter().map(|error| Message::new(sources, error)).collect(), exit_code: 2 }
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
