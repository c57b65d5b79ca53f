use super::Lasso;
use crate::model::{Model, Variable};
use crate::syntax::{Diagnostic, FileId, Sources};

/// A trace read back, with what `Universe::Trace` needs. Its lasso has a cycle.
#[derive(Clone, Debug)]
pub struct SavedTrace {
    pub variables: Vec<Variable>,
    pub symbols: Vec<String>,
    pub lasso: Lasso,
}

/// Reads a bare trace, or the first in a result file.
pub fn read_json(_: &Sources, _: FileId) -> Result<SavedTrace, Diagnostic> {
    todo!()
}

impl Lasso {
    /// The `trace` object of a result.
    pub fn to_json(&self, _: &Model) -> serde_json::Value {
        todo!()
    }
}
