//! The larger tier: models with inputs, words, arrays, one-value types and deadlocks, and specs that read `next`.
//!
//! The oracle is built beside the text and never reads it. So unlike the other cross-checks, these do not share the
//! parser or the elaborator with what they test.

pub mod specs;
pub mod system;
mod terms;

use itertools::Itertools;
use proptest::prelude::*;

use self::specs::{Spec, invariants, temporal_specs};
use self::system::{System, systems};
use super::engines::{DEFAULT_BITS, Question, tunings};
use super::fixture::Fixture;
use super::formulas::{DECIDABLE, Grammar};
use super::runner::{Outcome, for_both_verdicts};
use crate::budget::Budget;
use crate::symbolic::Engine;
use crate::syntax::SpecKind;
use crate::tuning::Tuning;
use crate::{Checker, Source, Verdict};

/// The model with its specs, which are named `s0`, `s1` and so on.
pub fn text(system: &System, specs: &[Spec]) -> String {
    let specs = specs.iter().enumerate().map(|(index, spec)| format!("{} NAME s{index} := {spec:?}\n", spec.keyword()));
    format!("{system:?}{}", specs.format(""))
}

/// As a user would ask, from the text to the replayed verdict. The outcome is that of the first spec.
fn agrees_with_the_graph((system, specs): (System, Vec<Spec>)) -> Outcome {
    let report = Checker::new().check(&Source::new("model", text(&system, &specs)));
    let report = report.map_err(|error| TestCaseError::fail(error.to_string()))?;
    let graph = system.graph();
    let expected = specs.iter().map(|spec| spec.is_violated(&system, &graph)).collect_vec();
    for ((outcome, spec), is_violated) in report.outcomes().iter().zip_eq(&specs).zip(&expected) {
        let verdict = is_violated.map(|is_violated| if is_violated { Verdict::Violated } else { Verdict::Holds });
        prop_assert_eq!(outcome.verdict(), verdict.unwrap_or(outcome.verdict()), "{:?}", spec);
    }
    Ok(expected[0])
}

#[test]
fn invariants_agree_with_the_graph() {
    for_both_verdicts(120, (systems(), prop::collection::vec(invariants(), 1..8)), agrees_with_the_graph);
}

#[test]
fn temporal_specs_agree_with_the_graph() {
    for_both_verdicts(80, (systems(), prop::collection::vec(temporal_specs(), 1..4)), agrees_with_the_graph);
}

#[test]
fn state_counts_and_deadlocks_agree_with_the_graph() {
    for_both_verdicts(80, (systems(), tunings()), |(system, bits)| {
        let (model, graph) = (Fixture::new(&format!("{system:?}"), SpecKind::Ltl, "TRUE").model, system.graph());
        let can_deadlock = graph.steps.iter().map(|step| step.now).unique().count() < graph.states.len();
        let (mut engine, budget) = (Engine::new(&model, Tuning::from_bits(bits)), Budget::default());
        prop_assert_eq!(engine.find_deadlock(&budget).map(|path| path.is_some()), Ok(can_deadlock));
        prop_assert_eq!(engine.count_reachable(&budget), Ok(graph.states.len().into()));
        Ok(Some(can_deadlock))
    });
}

/// Here the oracle is the evaluator on each trace, and another tuning.
#[test]
fn deep_formulas_agree_under_two_tunings() {
    const ATOMS: &[&str] =
        &["p", "a[x mod 2]", "w > self.v", "x < two", "pair[0]", "next(x) > x", "signed(w) < 0sd2_0"];
    let formulas = Grammar { atoms: ATOMS, largest_constant: 5, ..DECIDABLE }.of_any_logic();
    for_both_verdicts(
        60,
        (systems(), formulas, any::<bool>(), tunings()),
        |(system, (logic, formula), wanted, bits)| {
            let fixture = Fixture::new(&format!("{system:?}"), logic, &formula);
            let mut question = Question::new(&fixture, wanted);
            [DEFAULT_BITS, bits].into_iter().try_for_each(|bits| question.ask_tuned(bits))?;
            Ok(question.verdict(2))
        },
    );
}
