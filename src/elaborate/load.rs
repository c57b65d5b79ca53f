//! From texts to a flat model: the parts of elaboration, each in its turn.

use super::diagnostics::{Diagnostics, Lowered};
use super::expansion::check_expansion;
use super::expressions::Expressions;
use super::influence::Influence;
use super::request::{LoadError, Loaded, Request, Universe};
use super::scopes::Scopes;
use super::specs::{Specs, check_recursion};
use super::system::{Constants, Declarations, SystemBuilder, adopt};
use super::values::Values;
use crate::budget::Budget;
use crate::model::Model;
use crate::syntax::ast::{Ast, Item, SpecItem};
use crate::syntax::{Diagnostic, FileId, MAX_ERRORS, Sources, parse_formula, parse_items};

/// The parsed texts of a request.
#[derive(Default)]
struct Program<'a> {
    model: Vec<Item<'a>>,
    /// The items of `--specs` files.
    appended: Vec<Item<'a>>,
    formulas: Vec<SpecItem>,
    patterns: Vec<Item<'a>>,
}

pub fn load(sources: &Sources, request: &Request, budget: &Budget) -> Result<Loaded, LoadError> {
    budget.phase("reading the input");
    let mut ast = Ast::default();
    let program = parse(sources, request, &mut ast, budget)?;
    let diag = Diagnostics::new(sources, &ast, budget);
    let outcome = elaborate(&program, request, &diag);
    diag.finish(outcome).map(|(loaded, warnings)| Loaded { warnings, ..loaded })
}

fn parse<'a>(
    sources: &'a Sources,
    request: &Request,
    ast: &mut Ast<'a>,
    budget: &Budget,
) -> Result<Program<'a>, LoadError> {
    let (mut program, mut errors) = (Program::default(), Vec::new());
    keep(parse_items(sources, FileId::PATTERNS, ast, budget)?, &mut program.patterns, &mut errors);
    if let (Universe::Model(file), None) = (&request.universe, &request.design) {
        keep(parse_items(sources, *file, ast, budget)?, &mut program.model, &mut errors);
    }
    for &file in &request.spec_files {
        keep(parse_items(sources, file, ast, budget)?, &mut program.appended, &mut errors);
    }
    for &(file, kind) in &request.formulas {
        let parsed = parse_formula(sources, file, kind, ast, budget)?;
        keep(parsed.map(|formula| vec![formula]), &mut program.formulas, &mut errors);
    }
    // A declaration lost to a syntax error would make every use of its name a second, false error.
    errors.truncate(MAX_ERRORS);
    if errors.is_empty() { Ok(program) } else { Err(LoadError::Invalid(errors)) }
}

fn keep<T>(parsed: Result<Vec<T>, Vec<Diagnostic>>, items: &mut Vec<T>, errors: &mut Vec<Diagnostic>) {
    match parsed {
        Ok(more) => items.extend(more),
        Err(more) => errors.extend(more),
    }
}

fn elaborate<'a>(program: &'a Program<'a>, request: &'a Request, diag: &'a Diagnostics<'a>) -> Lowered<Loaded> {
    let scopes = Scopes::new(diag, request, &program.patterns);
    let values = Values::new(diag, matches!(request.universe, Universe::Log));
    let mut lower = Expressions::new(request, scopes, values);
    let mut defines = request.design.as_deref().map(|design| adopt(design, &mut lower)).unwrap_or_default();
    Declarations::new(&mut lower).declare_program(&program.model, &program.appended)?;
    let no_recursion = check_recursion(&lower.scopes);
    if no_recursion.is_ok() {
        diag.attempt(|| check_expansion(&mut lower, &program.formulas));
    }
    defines.extend(Constants::new(&mut lower).check_definitions());
    let system = SystemBuilder::new(&mut lower).build();
    no_recursion?;
    let (mut specs, mut formulas, atoms) = Specs::new(&mut lower, &defines).lower_all(&program.formulas);
    let constants = Constants::new(&mut lower).finish(request.parameter.as_deref());
    let mut shaped_at = None;
    if let Some(parameter) = request.parameter.as_deref().filter(|_| diag.is_clean()) {
        let roots = specs.iter().chain(&formulas).map(|&(_, root)| root).collect::<Vec<_>>();
        let (on_model, trends) = Influence::new(&mut lower, parameter).trace(&roots)?;
        specs.iter_mut().chain(&mut formulas).zip(trends).for_each(|((spec, _), trend)| spec.trend = trend);
        shaped_at = on_model;
    }
    let [specs, formulas] = [specs, formulas].map(|list| list.into_iter().map(|(spec, _)| spec).collect());
    let defines = defines.into_values().collect();
    let mut model = Model { atoms, defines, ..system.install(lower.values.model) };
    let claims = request.design.iter().flat_map(|design| &design.claims);
    model.specs = claims.map(|claim| claim.spec(&mut model)).chain::<Vec<_>>(specs).collect();
    Ok(Loaded { model, formulas, warnings: Vec::new(), constants, shaped_at })
}
