//! A JSON text as a tree, read within a budget.

use std::io::{self, BufReader, Read};

use serde_json::Value as Json;

use crate::budget::{Budget, Stop};
use crate::syntax::{Diagnostic, FileId, Span};

pub const SHAPE: &str =
    r#"a trace looks like {"prefix": [], "loop": [{"repeat": 1, "states": [{"p": true, "x": 3}]}]}"#;

#[derive(Clone, Debug)]
pub enum Unreadable {
    Invalid(Diagnostic),
    Stopped(Stop),
}

impl From<Diagnostic> for Unreadable {
    fn from(error: Diagnostic) -> Unreadable {
        Unreadable::Invalid(error)
    }
}

/// Bytes that end in an error when the budget does, which is the only way to stop the JSON parser.
struct Metered<'a> {
    rest: &'a [u8],
    budget: &'a Budget,
    stop: Option<Stop>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stop = self.stop.take().or_else(|| self.budget.check().err());
        if self.stop.is_some() { Err(io::ErrorKind::Other.into()) } else { self.rest.read(buffer) }
    }
}

pub fn parse(text: &str, file: FileId, budget: &Budget) -> Result<Json, Unreadable> {
    budget.phase("reading the trace");
    let mut bytes = Metered { rest: text.as_bytes(), budget, stop: None };
    serde_json::from_reader(BufReader::new(&mut bytes))
        .map_err(|error| bytes.stop.map_or_else(|| syntax_error(text, file, &error).into(), Unreadable::Stopped))
}

fn syntax_error(text: &str, file: FileId, error: &serde_json::Error) -> Diagnostic {
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let start = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
    let span = Span { file, start: start as u32, end: text.ceil_char_boundary((start + 1).min(text.len())) as u32 };
    let message = error.to_string();
    let what = message.rsplit_once(" at line ").map_or(message.as_str(), |(what, _)| what);
    let what = if error.is_eof() { "the text ends too early" } else { what };
    Diagnostic::error(span, format!("the trace is not valid JSON: {what}")).with_note(SHAPE)
}
