//! What the commands without verdicts find.

use super::failure::Unanswered;
use super::result::{Subject, Vacuity};
use super::review::Review;

/// What a command gives besides outcomes.
#[derive(Clone, Debug, Default)]
pub(crate) enum Finding {
    #[default]
    Verdicts,
    Facts(Facts),
    Bound(Tightest),
    Review(Review),
    /// Text that reads back, with its key in JSON.
    Text(&'static str, String),
    /// A binary AIGER file.
    Aiger(Vec<u8>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// The numbers of state variables and of inputs.
    pub variables: Option<(usize, usize)>,
    /// In decimal. If it is known, so is `deadlock`.
    pub reachable: Option<String>,
    pub deadlock: Option<bool>,
    pub has_trace: Option<bool>,
    /// The name of each timer, and what it does.
    pub timers: Vec<(String, String)>,
    /// The name of each large counter that is no timer, and why not.
    pub other_counters: Vec<(String, String)>,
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
    /// For all the specs at once. The report's one outcome is the violation at its `broken_at`.
    pub together: Edge,
    /// For each spec that depends on the parameter.
    pub each: Vec<(Subject, Edge)>,
}

/// Where a spec turns from violated to holding.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edge {
    pub limit: i64,
    /// Whether larger values are the looser ones.
    pub is_least: Option<bool>,
    pub value: Option<i64>,
    /// The loosest value that is known to be violated.
    pub broken_at: Option<i64>,
    pub vacuity: Option<Vacuity>,
    /// Why there is no value.
    pub unanswered: Option<Unanswered>,
}

impl Edge {
    pub fn direction(&self) -> Option<&'static str> {
        self.is_least.map(|is_least| if is_least { "least" } else { "greatest" })
    }
}
