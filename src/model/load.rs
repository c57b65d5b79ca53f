//! From texts to a flat model.

use super::flatten::{Program, flatten};
use super::{Model, Spec, Variable};
use crate::budget::{Budget, Stop};
use crate::syntax::ast::Ast;
use crate::syntax::{Diagnostic, FileId, MAX_ERRORS, Sources, SpecKind, parse_formula, parse_items};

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
    /// The integer constants of `main` and the names given with `-D`, with the values in effect.
    pub constants: Vec<(String, i64)>,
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

pub fn load(sources: &Sources, request: &Request, budget: &Budget) -> Result<Loaded, LoadError> {
    budget.phase("reading the input");
    let mut ast = Ast::default();
    let mut program = Program::default();
    let mut errors = Vec::new();
    if let Universe::Model(file) = request.universe {
        keep(parse_items(sources, file, &mut ast, budget)?, &mut program.model, &mut errors);
    }
    for &file in &request.spec_files {
        keep(parse_items(sources, file, &mut ast, budget)?, &mut program.appended, &mut errors);
    }
    for &(file, kind) in &request.formulas {
        let parsed = parse_formula(sources, file, kind, &mut ast, budget)?;
        keep(parsed.map(|formula| vec![formula]), &mut program.formulas, &mut errors);
    }
    // A declaration lost to a syntax error would make every use of its name a second, false error.
    if !errors.is_empty() {
        errors.truncate(MAX_ERRORS);
        return Err(LoadError::Invalid(errors));
    }
    flatten(sources, &ast, &program, request, budget)
}

fn keep<T>(parsed: Result<Vec<T>, Vec<Diagnostic>>, items: &mut Vec<T>, errors: &mut Vec<Diagnostic>) {
    match parsed {
        Ok(more) => items.extend(more),
        Err(more) => errors.extend(more),
    }
}
