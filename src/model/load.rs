//! From texts to a flat model.

use super::{Model, Spec, Variable};
use crate::budget::Budget;
use crate::syntax::{Diagnostic, FileId, Sources, SpecKind};

/// What the names in formulas refer to.
#[derive(Clone, Debug)]
pub enum Universe {
    /// An SMV file.
    Model(FileId),
    /// No model: every name is a free Boolean proposition, declared in order of first use.
    Propositions,
    /// The variables of a saved trace, with the symbols that their domains index. They keep their ids.
    /// A name that is compared with an enumeration is a symbol, even if the trace never shows it.
    Trace { variables: Vec<Variable>, symbols: Vec<String> },
}

#[derive(Clone, Debug)]
pub struct Request {
    pub universe: Universe,
    /// `--specs`.
    pub spec_files: Vec<FileId>,
    /// `-D`.
    pub defines: Vec<(String, i64)>,
    /// Texts that hold one formula each, read in `main`. The kind is `Dhs`, `Chl` or `Ltl`.
    pub formulas: Vec<(FileId, SpecKind)>,
}

#[derive(Clone, Debug)]
pub struct Loaded {
    pub model: Model,
    /// One for each of the request's formulas.
    pub formulas: Vec<Spec>,
    /// One whose span lies inside a spec's span is about that spec.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub enum LoadError {
    Invalid(Vec<Diagnostic>),
    Stopped(crate::budget::Stop),
}

pub fn load(_sources: &Sources, _request: &Request, _budget: &Budget) -> Result<Loaded, LoadError> {
    todo!()
}
