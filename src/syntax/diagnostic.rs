//! Located errors and warnings.

use unicode_width::UnicodeWidthStr;

use super::{Sources, Span};

/// Of a long source line, this many characters are shown on each side of the place.
const CONTEXT_CHARACTERS: usize = 80;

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

    /// The message with `file:line:column`, the source line, a marker and the notes.
    /// It has no final newline.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let (label, shade) = if self.warning.is_some() { ("warning", 33) } else { ("error", 31) };
        let paint = |text: &str| if colour { format!("\x1b[1;{shade}m{text}\x1b[0m") } else { text.to_string() };
        let mut lines = vec![format!("{}: {}", paint(label), printable(&self.message))];
        let mut gutter = String::from(" ");
        if let Some(span) = self.span {
            let (line, column) = sources.line_and_column(span);
            let (before, marked, after) = excerpt(sources.text(span.file), span);
            gutter = " ".repeat(line.to_string().len());
            lines.push(format!("{gutter}--> {}:{line}:{column}", sources.name(span.file)));
            lines.push(format!("{line} | {before}{marked}{after}"));
            let marker = paint(&"^".repeat(marked.width().max(1)));
            lines.push(format!("{gutter} | {}{marker}", " ".repeat(before.width())));
        }
        lines.extend(self.notes.iter().map(|note| format!("{gutter} = {}", printable(note))));
        lines.join("\n")
    }
}

/// The first line of a span and its surroundings, cropped, since generated files have very long lines.
fn excerpt(text: &str, span: Span) -> (String, String, String) {
    let (head, tail) = text.split_at(span.start as usize);
    let head = head.rsplit('\n').next().unwrap_or_default();
    let tail = tail.split('\n').next().unwrap_or_default();
    let before = match head.char_indices().nth_back(CONTEXT_CHARACTERS) {
        Some((cut, _)) => format!("...{}", &head[cut..]),
        None => head.to_string(),
    };
    let shown = tail.char_indices().nth(2 * CONTEXT_CHARACTERS).map_or(tail.len(), |(cut, _)| cut);
    let (marked, after) = tail[..shown].split_at(shown.min((span.end - span.start) as usize));
    let ellipsis = if shown < tail.len() { "..." } else { "" };
    (printable(&before), printable(marked), printable(after) + ellipsis)
}

/// A file's control characters must not reach the terminal.
fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
