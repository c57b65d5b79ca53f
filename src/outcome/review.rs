//! What `review` finds in a set of specs. Each spec is known by its index.

use super::failure::Failure;
use super::result::{Outcome, Subject};
use crate::model::Value;

#[derive(Clone, Debug)]
pub(crate) struct Review {
    pub specs: Vec<Subject>,
    pub remarks: Vec<Remark>,
    /// The name and the text of each CSV file.
    pub logs: Vec<(String, String)>,
}

impl Review {
    /// A spec without a name is known by its place.
    pub fn name(&self, spec: usize) -> String {
        let Subject { name, place, .. } = &self.specs[spec];
        name.clone().or_else(|| place.as_ref().map(|(file, line)| format!("{file}:{line}"))).unwrap_or_default()
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Conflict,
    NeverTriggered { premise: String },
    ForcesInput { input: String, value: Value, shown: String },
    Redundant,
    Unknown { question: String, failure: Failure },
}

impl Fault {
    pub fn kind(&self) -> &'static str {
        match self {
            Fault::Conflict => "conflict",
            Fault::NeverTriggered { .. } => "never-triggered",
            Fault::ForcesInput { .. } => "forces-input",
            Fault::Redundant => "redundant",
            Fault::Unknown { .. } => "unknown",
        }
    }

    pub fn is_failure(&self) -> bool {
        !matches!(self, Fault::Redundant | Fault::Unknown { .. })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Remark {
    pub fault: Fault,
    /// The one that it is about, if there is one.
    pub spec: Option<usize>,
    /// The others that cause it, in source order.
    pub specs: Vec<usize>,
    /// Each of those was shown to be needed.
    pub is_minimal: bool,
    /// One of the specs, and how it fails where the rest is true.
    pub timeline: Option<(usize, Outcome)>,
    /// Each of them alone ends this clash.
    pub changes: Vec<Change>,
}

impl Remark {
    pub fn new(fault: Fault, spec: Option<usize>, specs: Vec<usize>) -> Remark {
        Remark { fault, spec, specs, is_minimal: true, timeline: None, changes: Vec::new() }
    }
}

/// A new value for one constant of a spec.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub spec: usize,
    pub from: String,
    pub to: String,
    pub steps: i64,
    /// The spec with it.
    pub formula: String,
}
