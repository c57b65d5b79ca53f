//! What is asked of loading, and what it gives.

use std::sync::Arc;

use crate::budget::Stop;
use crate::import::Design;
use crate::model::{Model, Spec, Variable};
use crate::syntax::duration::Period;
use crate::syntax::{Diagnostic, FileId, Span, SpecKind};

/// What the names in formulas refer to.
#[derive(Clone, Debug)]
pub enum Universe {
    /// An SMV file.
    Model(FileId),
    /// No model: every name is a free Boolean proposition, declared in order of first use.
    Propositions,
    /// As `Propositions`, but the spec files may declare variables, an invariant is a formula about traces, and in the
    /// request's formulas the name of a spec stands for it.
    Requirements,
    /// The variables of a saved trace, with the symbols that their domains index. They keep their ids.
    /// A name that is compared with an enumeration is a symbol, even if the trace never shows it.
    Trace { variables: Vec<Variable>, symbols: Vec<String> },
    /// A log, whose columns and types are not known yet. `Model::readings` says what each variable stands for.
    Log,
}

#[derive(Clone, Debug)]
pub struct Request {
    pub universe: Universe,
    /// What the universe's file holds, if that is no SMV.
    pub design: Option<Arc<Design>>,
    /// `--specs`.
    pub spec_files: Vec<FileId>,
    /// `-D`.
    pub defines: Vec<(String, i64)>,
    /// Texts that hold one formula each, read in `main`. The kind is `Dhs`, `Chl`, `Ltl` or `Ctl`.
    pub formulas: Vec<(FileId, SpecKind)>,
    /// `--step`: the time that one step stands for.
    pub step: Option<Period>,
    /// `--param`: the one of `defines` whose influence is to be traced.
    pub parameter: Option<String>,
}

impl Request {
    pub fn new(universe: Universe) -> Request {
        Request {
            universe,
            design: None,
            spec_files: Vec::new(),
            defines: Vec::new(),
            formulas: Vec::new(),
            step: None,
            parameter: None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Loaded {
    pub model: Model,
    /// One for each of the request's formulas.
    pub formulas: Vec<Spec>,
    /// One whose span lies inside a spec's span is about that spec.
    pub warnings: Vec<Diagnostic>,
    /// The integer constants of `main` and the names given with `-D`, with the values in effect.
    pub constants: Vec<(String, i64)>,
    /// A type, assignment or constraint that depends on the request's parameter.
    pub shaped_at: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum LoadError {
    Invalid(Vec<Diagnostic>),
    Stopped(Stop),
}

impl From<Stop> for LoadError {
    fn from(stop: Stop) -> LoadError {
        LoadError::Stopped(stop)
    }
}
