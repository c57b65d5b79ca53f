//! A diagnostic as text, with the line that it points into.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Sources};

/// In columns. The renderer crops a longer line around the place.
const WIDTH: usize = 200;
/// In bytes. Generated files have very long lines, and the renderer needs only this much after the place.
const LONGEST_TAIL: usize = 1_000;

/// A file's control characters must not reach the terminal, and the renderer takes them only out of source lines.
fn harmless(text: &str) -> String {
    text.replace(|symbol: char| symbol.is_control() && symbol != '\n', "\u{fffd}")
}

impl Diagnostic {
    /// The message with `file:line:column`, the source line, a marker and the notes. It has no final newline.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = if self.warning.is_some() { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(harmless(&self.message)));
        if let Some(span) = self.span {
            let (head, tail) = sources.text(span.file).split_at(span.start as usize);
            let start = head.rfind('\n').map_or(0, |at| at + 1);
            let tail = &tail[..tail.floor_char_boundary(LONGEST_TAIL)];
            let end = head.len() + tail.find('\n').unwrap_or(tail.len());
            let marked = AnnotationKind::Primary.span(head.len() - start..end.min(span.end as usize) - start);
            let line =
                Snippet::source(&sources.text(span.file)[start..end]).line_start(sources.line_and_column(span).0);
            group = group.element(line.path(harmless(sources.name(span.file))).annotation(marked));
        }
        let notes = self.notes.iter().map(|note| harmless(note));
        let group = group.elements(notes.map(|note| Level::NOTE.no_name().message(note)));
        if colour { Renderer::styled() } else { Renderer::plain() }.term_width(WIDTH).render(&[group])
    }
}
