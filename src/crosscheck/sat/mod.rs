//! Each method of the SAT engine alone, under random tunings, against the explicit engine and the BDDs.

mod lemmas;

use proptest::prelude::*;
use proptest::sample::select;

use super::engines::{self, DEFAULT_BITS, tunings};
use super::fixture::Fixture;
use super::formulas::{DECIDABLE, Grammar, PAPER_FRAGMENT};
use super::larger::specs::invariants;
use super::larger::system::systems;
use super::larger::text;
use super::models::{self, ATOMS};
use super::runner::{Outcome, for_both_verdicts};
use crate::budget::{Budget, Stop, StopCode};
use crate::circuit::{ModelCircuit, Question};
use crate::model::{Evaluator, Model};
use crate::sat::{self, Answer, Method, Search};
use crate::syntax::SpecKind::{self, Chl, Dhs, Ltl};
use crate::trace::{Lasso, replay, replay_violation};
use crate::tuning::Tuning;
use crate::{explicit, symbolic};

const METHODS: [Method; 5] = [Method::Unrolling, Method::Ic3, Method::KLiveness, Method::Lemmas, Method::Random];

/// `None` if it runs out of work, as a method may that is not complete. Plain IC3 is.
fn ask(model: &Model, question: Question, method: Method, bits: u64) -> Option<Result<Option<Lasso>, Stop>> {
    let budget = Budget::of_checks(if method == Method::Ic3 { 9_000 } else { 120 });
    let reply = Search::new(method, Tuning::from_bits(bits), &budget).find(model, question);
    Some(reply).filter(|reply| {
        method == Method::Ic3 || !matches!(reply, Err(Stop { code: StopCode::Timeout | StopCode::Limit, .. }))
    })
}

fn on_a_model(
    ((logic, formula), model, wanted, bits): ((SpecKind, String), String, bool, u64),
    is_explicit: bool,
) -> Outcome {
    let fixture = Fixture::new(&model, logic, &formula);
    let mut question = engines::Question::new(&fixture, wanted);
    if is_explicit {
        question.ask_explicit()?
    } else {
        question.ask_tuned(DEFAULT_BITS)?
    }
    for method in METHODS {
        let reply = ask(&fixture.model, Question::Trace(&fixture.formula, wanted), method, bits);
        reply.map(|reply| question.hear(format!("{method:?}"), reply)).transpose()?;
    }
    Ok(question.verdict(2))
}

#[test]
fn traces_agree_with_the_explicit_engine() {
    let grammar = Grammar { atoms: ATOMS, depth: 2, ..PAPER_FRAGMENT };
    let formulas = prop_oneof![grammar.of(Dhs), grammar.of(Chl)];
    for_both_verdicts(80, (formulas, models::model(), any::<bool>(), tunings()), |case| on_a_model(case, true));
}

#[test]
fn every_logic_agrees_with_the_bdds() {
    let grammar = Grammar { atoms: ATOMS, depth: 2, ..DECIDABLE };
    let formulas = prop_oneof![grammar.of_any_logic(), Grammar { largest_constant: 8, ..grammar }.requirements()];
    let models = prop_oneof![models::model(), models::interleaved()];
    for_both_verdicts(80, (formulas, models, any::<bool>(), tunings()), |case| on_a_model(case, false));
}

/// Every method that answers finds a path iff one `exists`, and that path replays.
fn agree(model: &Model, question: Question, bits: u64, exists: bool) -> Result<(), TestCaseError> {
    for method in METHODS {
        let Some(reply) = ask(model, question, method, bits) else { continue };
        let path = reply.map_err(|stop| TestCaseError::fail(format!("{method:?}: {stop}")))?;
        prop_assert_eq!(path.is_some(), exists, "{:?}", method);
        let replayed = path.map_or(Ok(()), |path| match question {
            Question::Violation(invariant) => replay_violation(model, invariant, &path, &Budget::default()),
            _ => replay(model, &path, &Budget::default()),
        });
        prop_assert_eq!(replayed, Ok(()), "{:?}", method);
    }
    Ok(())
}

/// The first invariant, a deadlock and a fair path. The outcome is that of the invariant.
fn model_questions_agree(text: &str, bits: u64) -> Outcome {
    let (model, budget) = (&Fixture::new(text, Ltl, "TRUE").model, &Budget::default());
    let invariant = model.specs[0].invariant().unwrap();
    let is_violated = explicit::find_violation(model, invariant, budget).unwrap().is_some();
    agree(model, Question::Violation(invariant), bits, is_violated)?;
    agree(model, Question::Deadlock, bits, explicit::find_deadlock(model, budget).unwrap().is_some())?;
    agree(model, Question::FairPath, bits, explicit::has_trace(model, budget).unwrap())?;
    Ok(Some(is_violated))
}

#[test]
fn invariants_deadlocks_and_fair_paths_agree_with_the_explicit_engine() {
    let bad = prop::collection::vec(select(ATOMS), 3..9);
    for_both_verdicts(100, (models::model(), bad, tunings()), |(model, bad, bits)| {
        model_questions_agree(&format!("{model} INVARSPEC !({})", bad.join(" & ")), bits)
    });
    for_both_verdicts(40, (systems(), invariants(), tunings()), |(system, spec, bits)| {
        model_questions_agree(&text(&system, &[spec]), bits)
    });
}

/// Each form that an assignment can take must become a function with just its values.
#[test]
fn assignments_agree_with_the_explicit_engine() {
    let any = |texts: &'static [&'static str]| select(texts);
    let sections = vec![
        any(&["", "init(n) := -1;", "init(n) := 0..2;", "init(n) := e = a ? 3 : {-2, 1};"]),
        any(&["next(n) := n;", "next(n) := i ? -2..0 : n;", "next(n) := {n, 3};", "next(n) := min(n + 1, 3);", ""]),
        any(&["init(e) := a;", "init(e) := {b, 7};", ""]),
        any(&["next(e) := case e = a : {a, b}; n = 3 : 7; TRUE : e; esac;", "next(e) := next(n) > 0 ? b : e;", ""]),
        any(&["k := n > 0 ? 5 : {2, 9};", "k := e = b ? 2 : 9;", "init(k) := 2; next(k) := k = 2 ? 2..2 : 5;", ""]),
        any(&["init(m) := 5; next(m) := i ? 5..6 : m;", "m := n < 0 ? 5..7 : 6;", "init(m) := 7;", "next(m) := m;"]),
        any(&["", "", "TRANS next(k) != k | i", "TRANS next(m) >= m", "INIT n = 1 & m != 6", "INVAR k != 5 | n < 3"]),
    ];
    let atoms =
        ["n = 3", "n < 0", "n = 1", "e = 7", "e = b", "k = 5", "k = 9", "m = 7", "m = 5", "next(m) < m", "next(k) = 2"];
    let bad = prop::collection::vec(select(atoms.to_vec()), 2..4);
    for_both_verdicts(100, (sections, bad, tunings()), |(sections, bad, bits)| {
        let declared = "MODULE main IVAR i : boolean; VAR n : -2..3; e : {a, b, 7}; k : {9, 2, 5}; m : 5..7; ASSIGN";
        model_questions_agree(&format!("{declared} {} INVARSPEC !({})", sections.join(" "), bad.join(" & ")), bits)
    });
}

#[test]
fn hazards_agree_with_the_bdds() {
    let guards = select(&["x < 5", "x < 4", "y != 0", "y > 0", "x + y < 5", "next(y) = 1", "x = y"][..]);
    let values = select(&["x + 1", "x / y", "x + y", "x mod (y + 1)", "x - next(y)", "y * y", "x"][..]);
    for_both_verdicts(60, (guards, values, tunings()), |(guard, value, bits)| {
        let text = format!("MODULE main VAR x : 0..5; y : 0..2; ASSIGN next(x) := {guard} ? {value} : 0;");
        let (model, budget) = (&Fixture::new(&text, Ltl, "TRUE").model, &Budget::default());
        let found = sat::hazards(model, Tuning::from_bits(bits), budget).unwrap();
        let expected = symbolic::Engine::new(model, Tuning::default()).hazards(budget).unwrap();
        prop_assert!(found.iter().map(|found| found.0).eq(expected.iter().map(|found| found.0)));
        for (index, valuation) in &found {
            let [now, next] = [&valuation.now, &valuation.next].map(|given| {
                let mut state: Vec<_> = model.variables.iter().map(|variable| variable.domain.any_value()).collect();
                given.iter().for_each(|(variable, value)| state[variable.index()] = value.clone());
                state
            });
            prop_assert!(Evaluator::new(model, &now, &next).holds(model.hazards[*index].occurs));
        }
        Ok(Some(found.is_empty()))
    });
}

#[test]
fn a_proof_that_lacks_its_lemmas_or_is_for_a_false_claim_fails_its_check() {
    let text = "MODULE main VAR x : 0..7; late : boolean;
        ASSIGN init(x) := 0; next(x) := x = 2 ? 0 : (x + 1) mod 8; init(late) := FALSE; next(late) := x = 6;
        INVARSPEC !late";
    let (model, budget, tuning) = (&Fixture::new(text, Ltl, "TRUE").model, &Budget::default(), Tuning::default());
    let question = Question::Violation(model.specs[0].invariant().unwrap());
    let built = ModelCircuit::new(model, question, tuning, budget).unwrap();
    let proof = || match Search::new(Method::Ic3, tuning, budget).decide(model, &built) {
        Ok(Answer::Proof(proof)) => proof,
        _ => panic!("the invariant holds"),
    };
    let late = built.circuit.bad;
    let [mut whole, mut empty, mut not_inductive, mut not_initial] = [(); 4].map(|()| proof());
    (empty.lemmas, empty.merges) = Default::default();
    (not_inductive.lemmas, not_inductive.merges) = (vec![!late], Default::default());
    not_initial.lemmas.push(late);
    let is_valid =
        [&mut whole, &mut empty, &mut not_inductive, &mut not_initial].map(|proof| proof.is_valid(tuning, budget));
    assert_eq!(is_valid, [true, false, false, false].map(Ok));
}
