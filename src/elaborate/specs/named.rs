//! The checks on `FORMULA`s that do not wait for a use.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::formula::Builder;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::expressions::Expressions;
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::{NamedFormula, PlaceId, Scope, Scopes};
use crate::elaborate::vocabulary::function_names;
use crate::logic::Dhs;
use crate::syntax::ast::Term;
use crate::syntax::{Diagnostic, SpecKind};

fn all_formulas<'a>(scopes: &Scopes<'a>) -> Vec<(PlaceId, NamedFormula<'a>)> {
    scopes.places.ids().filter_map(|place| Some((place, scopes.formula_at(place)?))).collect()
}

/// Refuses a `FORMULA` that uses itself.
pub fn check_recursion(scopes: &Scopes) -> Lowered<()> {
    let (diag, ast, formulas) = (scopes.diag, scopes.diag.ast, all_formulas(scopes));
    let mut uses = DiGraph::<PlaceId, ()>::new();
    let vertices: FxHashMap<_, _> = formulas.iter().map(|&(place, _)| (place, uses.add_node(place))).collect();
    for (place, NamedFormula { parameters, body, home }) in formulas {
        for term in ast.below(body) {
            diag.step(ast.span(term))?;
            if let Term::Name(name) = ast[term]
                && !parameters.iter().any(|parameter| parameter.text == name)
                && let Some(&used) = scopes.local(name, home).and_then(|place| vertices.get(&place))
            {
                uses.add_edge(vertices[&place], used, ());
            }
        }
    }
    let recursive =
        kosaraju_scc(&uses).into_iter().filter(|group| group.len() > 1 || uses.contains_edge(group[0], group[0]));
    let refusals = diag.each(recursive.flat_map(|group| group.into_iter().min()), |vertex| {
        let message = format!(
            "the FORMULA `{}` uses itself, and recursion is not allowed",
            scopes.places.full_name(uses[vertex])
        );
        Err::<(), _>(diag.report(Diagnostic::error(scopes[uses[vertex]].declared_at, message)))
    });
    refusals.map(drop)
}

/// Checks the name and the parameters of each `FORMULA`, and the body of one without parameters.
pub fn check_formulas(lower: &mut Expressions) {
    for (place, formula) in all_formulas(&lower.scopes) {
        lower.diag.attempt(|| check_formula(lower, place, formula));
    }
}

fn check_formula(
    lower: &mut Expressions,
    place: PlaceId,
    NamedFormula { parameters, body, home }: NamedFormula,
) -> Lowered<()> {
    let (diag, ast) = (lower.diag, lower.ast);
    // A `FORMULA` that no specification needs still counts as a use of the `-D` names in it.
    for part in ast.below(body) {
        if let Term::Name(name) = ast[part] {
            lower.scopes.note_use(name);
        }
    }
    if let Some(span) = lower.scopes[place].declared_at
        && let Some(name) = function_names().find(|&name| name == diag.sources.slice(span))
    {
        return diag.fail(span, format!("`{name}` is a function of DHS, so a FORMULA needs another name"));
    }
    if let Some(twice) = parameters.iter().duplicates_by(|parameter| parameter.text).next() {
        return diag.fail(twice.span, format!("there are two parameters named `{}`", twice.text));
    }
    // Without a model, reading a formula would declare its propositions.
    if parameters.is_empty() && matches!(lower.request.universe, Universe::Model(_)) {
        Builder::<Dhs>::new(lower, None, body).formula(body, Scope { logic: Some(SpecKind::Dhs), ..home })?;
    }
    Ok(())
}
