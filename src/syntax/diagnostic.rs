//! Located errors and warnings.

use super::Span;

/// One run reports at most this many errors.
pub const MAX_ERRORS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// `None` for an error. For a warning, its JSON `code`.
    pub warning: Option<&'static str>,
    pub message: String,
    pub span: Option<Span>,
    /// Further lines: a likely fix, or a valuation that shows the fault.
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Diagnostic {
        Diagnostic { warning: None, message: message.into(), span: span.into(), notes: Vec::new() }
    }

    pub fn warning(code: &'static str, span: impl Into<Option<Span>>, message: impl Into<String>) -> Diagnostic {
        Diagnostic { warning: Some(code), ..Diagnostic::error(span, message) }
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }
}
