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
    #[serde(flatten)]
    report: Map<String, Value>,
    #[serde(flatten)]
    first: Located,
    errors: Vec<Located>,
}

/// The errors, with the fields of the report's JSON: all if standard output has no other room for them, and otherwise
/// those that say what was run.
pub fn json_line(report: &str, is_whole: bool, errors: impl IntoIterator<Item = impl Into<Located>>) -> String {
    let mut report: Map<String, Value> = serde_json::from_str(report).expect("a report is a JSON object");
    report.retain(|key, _| is_whole || ["format", "version", "step", "inputs"].contains(&key.as_str()));
    let errors: Vec<Located> = errors.into_iter().map(Into::into).collect();
    let failed = Failed { report, first: errors.first().cloned().unwrap_or_default(), errors };
    serde_json::to_string(&failed).expect("strings and numbers always serialise") + "\n"
}
