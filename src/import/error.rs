//! Why a design is not read, and the sizes past which it is refused. `docs/limits.md` lists them.

use crate::budget::Stop;
use crate::syntax::{Diagnostic, FileId, Sources, Span};

pub const MAX_VARIABLES: usize = crate::circuit::aiger::MAX_VARIABLES;
pub const MAX_EXPRESSIONS: usize = 20_000_000;
pub const MAX_WIDTH: u32 = 65_536;
pub const MAX_MEMORY_WORDS: u64 = 65_536;

#[derive(Clone, Debug)]
pub enum ImportError {
    Invalid(Diagnostic),
    Stopped(Stop),
}

pub type Read<T> = Result<T, ImportError>;

impl From<Stop> for ImportError {
    fn from(stop: Stop) -> ImportError {
        ImportError::Stopped(stop)
    }
}

impl From<Diagnostic> for ImportError {
    fn from(error: Diagnostic) -> ImportError {
        ImportError::Invalid(error)
    }
}

impl ImportError {
    pub fn new(message: impl Into<String>) -> ImportError {
        Diagnostic::error(None, message).into()
    }

    pub fn with_note(self, note: impl Into<String>) -> ImportError {
        self.changed(|error| error.with_note(note))
    }

    /// Gives it this place, unless it has one.
    pub fn at(self, span: impl Into<Option<Span>>) -> ImportError {
        self.changed(|error| Diagnostic { span: error.span.or(span.into()), ..error })
    }

    fn changed(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> ImportError {
        if let ImportError::Invalid(error) = self { change(error).into() } else { self }
    }
}

/// The lines of a text, each without the space around it.
pub fn lines(sources: &Sources, file: FileId) -> impl Iterator<Item = Span> {
    sources.text(file).split('\n').scan(0, move |next, line| {
        let start = std::mem::replace(next, *next + line.len() + 1) + line.len() - line.trim_start().len();
        Some(Span { file, start: start as u32, end: (start + line.trim().len()) as u32 })
    })
}

/// A line by its number, from 1.
pub fn line(sources: &Sources, file: FileId, number: usize) -> Option<Span> {
    lines(sources, file).nth(number.checked_sub(1)?)
}
