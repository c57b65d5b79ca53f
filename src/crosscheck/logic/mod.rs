//! What `logic` makes of a formula, against the parser and the lasso evaluator.

mod fragments;
mod full_dhs;
mod linear;
mod printing;
mod translations;

use super::fixture::Fixture;
use super::lassos::Letters;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::syntax::SpecKind;
use crate::trace::{Effort, evaluate};

/// The value of a formula over the fixture's atoms, if the evaluator can tell.
fn value(fixture: &Fixture, formula: &Formula, letters: &Letters) -> Option<bool> {
    evaluate(&fixture.model, formula, &letters.lasso(), Effort::Replay, &Budget::default()).ok()
}

fn text(fixture: &Fixture, formula: &Formula) -> Result<String, Stop> {
    formula.to_text(&|atom| fixture.model.atom(atom).text.clone())
}

fn logic_of(formula: &Formula) -> SpecKind {
    match formula {
        Formula::Dhs(_) => SpecKind::Dhs,
        Formula::Hybrid(_) => SpecKind::Chl,
        Formula::Ltl(_) => SpecKind::Ltl,
    }
}
