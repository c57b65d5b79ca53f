//! The cheap proofs: against the forward search on random models, and on models that are too deep for it.

use proptest::prelude::*;
use proptest::sample::select;

use super::fixture::Fixture;
use super::models::{self, ATOMS};
use super::runner::for_both_verdicts;
use crate::budget::Budget;
use crate::model::Property;
use crate::symbolic::Engine;
use crate::syntax::SpecKind::{self, Dhs, Ltl};
use crate::tuning::Tuning;

/// Whether each question finds a path, if a fixed amount of work tells: the model's first invariant, the negation of the
/// formula, a deadlock and a trace. Each gets a fresh engine, since reachable states at hand would spare it the proof.
fn answers(model: &str, logic: SpecKind, formula: &str, tuning: Tuning) -> [Option<bool>; 4] {
    let Fixture { model, formula, .. } = Fixture::new(model, logic, formula);
    let Property::Invariant(invariant) = model.specs[0].property else { panic!("not an invariant") };
    let (engine, budget) = (|| Engine::new(&model, tuning), || Budget::of_checks(300));
    [
        engine().find_violation(invariant, &budget()).map(|path| path.is_some()),
        engine().find_trace(&formula, false, &budget()).map(|trace| trace.is_some()),
        engine().find_deadlock(&budget()).map(|path| path.is_some()),
        engine().has_trace(&budget()),
    ]
    .map(Result::ok)
}

/// A breadth-first search, and no other way to explore a deep model.
fn forward_only() -> Tuning {
    Tuning { rewrite: true, guess_once: true, dependency_order: true, ..Tuning::from_bits(0) }
}

#[test]
fn cheap_proofs_agree_with_the_forward_search() {
    let frames = select(&["G !(#)", "G (p -> X !(#))", "G (# -> Y q)", "G (# -> F z)", "G (x <= 2 & !(#))"][..]);
    let cases = (models::model(), prop::collection::vec(select(ATOMS), 3..12), frames);
    for_both_verdicts(150, cases, |(model, atoms, frame)| {
        let bad = atoms.join(" & ");
        let (model, formula) = (format!("{model} INVARSPEC !({bad})"), frame.replace('#', &bad));
        let expected = answers(&model, Ltl, &formula, forward_only());
        prop_assert_eq!(
            answers(&model, Ltl, &formula, Tuning { eager: true, zones: false, ..Tuning::default() }),
            expected
        );
        Ok(expected[1].filter(|_| !expected.contains(&None)))
    });
}

fn is_proved_only_cheaply(model: &str, logic: SpecKind, formula: &str) {
    let cheaply = Tuning { induction: true, ..forward_only() };
    assert_eq!(answers(model, logic, formula, cheaply), [false, false, false, true].map(Some), "{formula}");
    assert_eq!(answers(model, logic, formula, forward_only())[..2], [None, None], "{formula}");
}

#[test]
fn what_is_true_by_type_needs_no_search() {
    let model = "MODULE main IVAR up : boolean; VAR total : signed word[32];
        ASSIGN init(total) := 0sd32_0; next(total) := up ? total + 0sd32_1 : total;
        INVARSPEC total <= 0sd32_2147483647";
    for tuning in [Tuning::default(), Tuning { induction: true, ..forward_only() }] {
        assert_eq!(answers(model, Ltl, "G total <= 0sd32_2147483647", tuning), [false, false, false, true].map(Some));
    }
    assert_eq!(answers(model, Ltl, "TRUE", forward_only())[0], None);
}

#[test]
fn a_down_counter_stays_below_its_load() {
    let declared = "MODULE main IVAR load : boolean; VAR x : 0..4294967295;";
    let assigned = "ASSIGN init(x) := 0; next(x) := load ? 999999999 : x > 0 ? x - 1 : 0;";
    // This one is stuck at 4,000,000,000, which takes a backward step to rule out.
    let constrained =
        "INIT x = 0 TRANS x != 4000000000 & next(x) = (load ? 999999999 : x > 0 & x < 2000000000 ? x - 1 : 0)";
    for behaviour in [assigned, constrained] {
        let model = format!("{declared} {behaviour} INVARSPEC x < 1000000000");
        is_proved_only_cheaply(&model, Dhs, "always(x < 1000000000)");
        is_proved_only_cheaply(&model, Ltl, "G x < 1000000000");
        is_proved_only_cheaply(&model, Ltl, "G (load -> X x > 5)");
    }
}

#[test]
fn an_invariant_that_is_not_inductive_takes_a_few_steps_back() {
    let model = "MODULE main IVAR load : boolean; VAR x : 0..4294967295; copy : 0..4294967295; late : boolean;
        ASSIGN init(x) := 0; next(x) := load ? 999999999 : x > 0 ? x - 1 : 0;
        init(copy) := 0; next(copy) := x; init(late) := FALSE; next(late) := copy >= 1000000000;
        INVARSPEC !late";
    is_proved_only_cheaply(model, Dhs, "always(!late)");
}
