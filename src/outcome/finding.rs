//! What the commands without verdicts find.

use super::failure::Unanswered;
use super::result::{Subject, Vacuity};

/// What a command gives besides outcomes.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Verdicts,
    Facts(Facts),
    Bound(Tightest),
    /// Text that reads back, with its key in JSON.
    Text(&'static str, String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// The numbers of state variables and of inputs.
    pub variables: Option<(usize, usize)>,
    /// In decimal. If it is known, so is `deadlock`.
    pub reachable: Option<String>,
    pub deadlock: Option<bool>,
    pub has_trace: Option<bool>,
    pub specs: Vec<Classified>,
    /// Why `reachable` is not known.
    pub unanswered: Option<Unanswered>,
}

#[derive(Clone, Debug)]
pub(crate) struct Classified {
    pub subject: Subject,
    pub fragment: String,
    pub complexity: Option<&'static str>,
    pub engines: Vec<&'static str>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tightest {
    pub parameter: String,
    pub limit: i64,
    /// Whether larger values are the looser ones.
    pub is_least: Option<bool>,
    pub value: Option<i64>,
    /// The value at which the report's one outcome is violated.
    pub broken_at: Option<i64>,
    pub vacuity: Option<Vacuity>,
    /// Why there is no value.
    pub unanswered: Option<Unanswered>,
}
