//! Finds a value in the text of a valid JSON document, for an error message.

use std::ops::Range;

use serde_json::{Deserializer, Value as Json};

/// One step from a value to a part of it.
#[derive(Clone, Copy, Debug)]
pub enum Key<'a> {
    Field(&'a str),
    Index(usize),
}

/// The value that starts at `start`, and where it ends.
fn value_at(text: &str, start: usize) -> Option<(Json, usize)> {
    let mut values = Deserializer::from_str(&text[start..]).into_iter::<Json>();
    let value = values.next()?.ok()?;
    Some((value, start + values.byte_offset()))
}

fn skip_separators(text: &str, from: usize) -> usize {
    text.len() - text[from..].trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == ':').len()
}

/// Where a part of the array or object at `start` begins.
fn part(text: &str, start: usize, key: Key) -> Option<usize> {
    let mut next = skip_separators(text, start + 1);
    let mut pass = || {
        let (value, end) = value_at(text, next)?;
        next = skip_separators(text, end);
        Some(value)
    };
    match key {
        Key::Index(index) => (0..index).try_for_each(|_| pass().map(drop))?,
        Key::Field(name) => {
            while pass()? != name {
                pass()?;
            }
        }
    }
    Some(next)
}

/// The bytes of the value at `path`, or of its opening bracket if it has parts.
pub fn locate(text: &str, path: &[Key]) -> Range<usize> {
    let mut start = skip_separators(text, 0);
    for &key in path {
        match part(text, start, key).filter(|_| text[start..].starts_with(['[', '{'])) {
            Some(inner) => start = inner,
            None => break,
        }
    }
    let has_parts = text[start..].starts_with(['[', '{']);
    start..if has_parts { start + 1 } else { value_at(text, start).map_or(start, |(_, end)| end) }
}
