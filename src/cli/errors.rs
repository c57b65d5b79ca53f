//! Errors as one JSON object, for `--error-format json`.

use dhs_sym::Message;
use serde::Serialize;
use serde_json::{Map, Value};

#[derive(Clone, Default, Serialize)]
pub struct Located {
    message: String,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
}

impl From<&Message> for Located {
    fn from(message: &Message) -> Located {
        let file = message.file().map(str::to_owned);
        Located { message: message.to_string(), file, line: message.line(), column: message.column() }
    }
}

impl From<String> for Located {
    fn from(message: String) -> Located {
        Located { message, ..Located::default() }
    }
}

#[derive(Serialize)]
struct Failed {
    format: u8,
    version: &'static str,
    #[serde(flatten)]
    first: Located,
    errors: Vec<Located>,
}

pub fn json_line(errors: impl IntoIterator<Item = impl Into<Located>>) -> String {
    let errors: Vec<Located> = errors.into_iter().map(Into::into).collect();
    let first = errors.first().cloned().unwrap_or_default();
    let failed = Failed { format: 1, version: env!("CARGO_PKG_VERSION"), first, errors };
    serde_json::to_string(&failed).expect("strings and numbers always serialise") + "\n"
}

/// A report's JSON with the fields of `json_line` too, since standard output has room for one object.
pub fn with_error(report: &str, error: &Message) -> String {
    let fields = |json: &str| serde_json::from_str::<Map<String, Value>>(json).expect("both are JSON objects");
    Value::from_iter(fields(report).into_iter().chain(fields(&json_line([error])))).to_string() + "\n"
}
