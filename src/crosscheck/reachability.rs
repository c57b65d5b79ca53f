//! State counts, deadlocks and invariants under many tunings, against the explicit engine; and models that
//! only one optimisation puts within reach.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::engines::{DEFAULT_BITS, tunings};
use super::fixture::Fixture;
use super::models::{self, ATOMS};
use super::runner::for_both_verdicts;
use crate::budget::Budget;
use crate::explicit;
use crate::model::{Invariant, Model, Property};
use crate::symbolic::Engine;
use crate::syntax::SpecKind::Ltl;
use crate::trace::{replay, replay_violation};
use crate::tuning::Tuning;

fn with_invariant(text: &str) -> (Model, Invariant) {
    let model = Fixture::new(text, Ltl, "TRUE").model;
    let Property::Invariant(invariant) = model.specs[0].property else { panic!("not an invariant") };
    (model, invariant)
}

#[test]
fn every_tuning_reaches_the_same_states() {
    let atoms = proptest::collection::vec(select(ATOMS), 3..14);
    let models = prop_oneof![models::model(), models::interleaved()];
    for_both_verdicts(200, (models, atoms, tunings()), |(model, atoms, bits)| {
        let (model, invariant) = with_invariant(&format!("{model} INVARSPEC !({})", atoms.join(" & ")));
        let budget = Budget::default();
        let shortest = explicit::find_violation(&model, invariant, &budget).unwrap();
        let mut facts = Vec::new();
        for bits in [0, DEFAULT_BITS, bits] {
            let mut engine = Engine::new(&model, Tuning::from_bits(bits));
            let path = engine.find_violation(invariant, &budget).unwrap();
            prop_assert_eq!(path.is_some(), shortest.is_some(), "tuning {}", bits);
            prop_assert!(path.iter().all(|path| replay_violation(&model, invariant, path, &budget).is_ok()));
            if bits == DEFAULT_BITS {
                prop_assert_eq!(path.map(|path| path.length()), shortest.as_ref().map(|path| path.length()));
            }
            let deadlock = engine.find_deadlock(&budget).unwrap();
            prop_assert!(deadlock.iter().all(|path| replay(&model, path, &budget).is_ok()));
            facts.push((deadlock.is_some(), engine.count_reachable(&budget).unwrap()));
        }
        prop_assert!(facts.iter().all_equal(), "{facts:?}");
        Ok(Some(shortest.is_some()))
    });
}

/// Whether the invariant is violated, if a fixed amount of work tells. The path must replay.
fn within_reach(text: &str, tuning: Tuning) -> Option<bool> {
    let (model, invariant) = with_invariant(text);
    let path = Engine::new(&model, tuning).find_violation(invariant, &Budget::of_checks(3_000)).ok()?;
    path.iter().for_each(|path| replay_violation(&model, invariant, path, &Budget::default()).unwrap());
    Some(path.is_some())
}

#[test]
fn an_index_goes_above_its_array() {
    let model = "MODULE main FROZENVAR table : array 0..11 of 0..3; VAR read : 0..3; at : 0..11;
        ASSIGN init(read) := table[0]; next(read) := table[at];
        INVARSPEC (forall i in 0..11 : table[i] < 3) -> read < 3";
    let unsifted = Tuning { reorder: false, ..Tuning::default() };
    assert_eq!(within_reach(model, unsifted), Some(false));
    assert_eq!(within_reach(model, Tuning { dependency_order: false, ..unsifted }), None);
}
