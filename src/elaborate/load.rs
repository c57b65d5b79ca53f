//! From texts to a flat model.

use super::request::{LoadError, Loaded, Request, Universe};
use super::{Program, flatten};
use crate::budget::Budget;
use crate::syntax::ast::Ast;
use crate::syntax::{Diagnostic, MAX_ERRORS, Sources, parse_formula, parse_items};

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
