//! What can be wrong with a log.

use std::io;

use crate::budget::Stop;

/// A message quotes at most this many characters of a log's text.
const MAX_QUOTED: usize = 60;

#[derive(Clone, Debug, Default, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Flaw {
    /// `None` for an error. For a doubt, its JSON `code`.
    pub warning: Option<&'static str>,
    pub message: String,
    pub notes: Vec<String>,
    pub line: Option<u64>,
    /// The wanted name that is to blame, by its index.
    pub wanted: Option<usize>,
    /// It shows that the rows before it may have been misread, so no verdict counts that rests on the name to
    /// blame, or without one on any.
    pub is_voiding: bool,
}

impl Flaw {
    pub fn new(message: impl Into<String>) -> Flaw {
        Flaw { message: message.into(), ..Flaw::default() }
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Flaw {
        Flaw { warning: Some(code), ..Flaw::new(message) }
    }

    pub fn with(mut self, note: impl Into<String>) -> Flaw {
        self.notes.push(note.into());
        self
    }

    /// Line 0 is that of a format without lines.
    pub fn at(self, line: u64) -> Flaw {
        Flaw { line: Some(line).filter(|&line| line > 0), ..self }
    }

    pub fn voiding(self) -> Flaw {
        Flaw { is_voiding: true, ..self }
    }
}

/// Why reading ended early.
#[derive(Clone, Debug)]
pub enum Halt {
    Flaw(Box<Flaw>),
    Stop(Stop),
}

impl Halt {
    pub(super) fn at(self, line: u64) -> Halt {
        self.map(|flaw| flaw.at(line))
    }

    pub(super) fn map(self, change: impl FnOnce(Flaw) -> Flaw) -> Halt {
        match self {
            Halt::Flaw(flaw) => change(*flaw).into(),
            stop => stop,
        }
    }
}

impl From<Flaw> for Halt {
    fn from(flaw: Flaw) -> Halt {
        Halt::Flaw(Box::new(flaw))
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

/// The readers of `input` send their own stops and flaws through the parsers as I/O errors.
impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Halt {
        let other = |error: io::Error| Flaw::new(format!("the log cannot be read: {error}"));
        error.downcast::<Stop>().map_or_else(|error| error.downcast().unwrap_or_else(other).into(), Halt::Stop)
    }
}

impl From<csv::Error> for Halt {
    fn from(error: csv::Error) -> Halt {
        let message = error.to_string();
        match error.into_kind() {
            csv::ErrorKind::Io(error) => error.into(),
            _ => Flaw::new(message).into(),
        }
    }
}

/// A piece of a log, in backquotes and on one line.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(MAX_QUOTED).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(MAX_QUOTED).is_some() { "..." } else { "" })
}
