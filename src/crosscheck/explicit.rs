//! The explicit engine against the lasso evaluator, and its searches on models with known answers.

use itertools::Itertools;
use proptest::prelude::*;

use super::fixture::{FREE_MODEL, Fixture};
use super::formulas::{Grammar, PAPER_FRAGMENT, walks_around_a_binder};
use super::lassos::{self, Letters};
use super::models::{self, ATOMS};
use super::runner::{Outcome, for_all, for_both_verdicts};
use crate::budget::{Budget, StopCode};
use crate::explicit::{find_short_lasso, find_trace, find_violation, has_trace};
use crate::model::{Property, Value};
use crate::syntax::SpecKind::{self, Chl, Dhs, Ltl};
use crate::trace::{Effort, Lasso, evaluate, replay, replay_violation};

const EXPLICIT: Grammar = Grammar { relations: &["A", "L", "B", "Bbar"], rare_forms: true, ..PAPER_FRAGMENT };

/// Whether there is a trace with the wanted value, once one that is found has been replayed.
/// `None` for a formula that is too hard, as a random one can be.
fn decide(Fixture { model, formula, .. }: &Fixture, wanted: bool, budget: &Budget) -> Option<bool> {
    let found = match find_trace(model, formula, wanted, budget) {
        Err(stop) if stop.code == StopCode::Timeout => return None,
        found => found.unwrap(),
    };
    if let Some(lasso) = &found {
        replay(model, lasso, &Budget::default()).unwrap();
        assert_eq!(evaluate(model, formula, lasso, Effort::Full, &Budget::default()), Ok(wanted));
    }
    Some(found.is_some())
}

fn patience() -> Budget {
    Budget::of_checks(2_000)
}

fn exists(fixture: &Fixture, wanted: bool) -> bool {
    decide(fixture, wanted, &Budget::default()).expect("the search should end")
}

fn exactly_one_value_is_found(((logic, formula), letters): ((SpecKind, String), Letters)) -> Outcome {
    let fixture = Fixture::new(&letters.only_trace(), logic, &formula);
    let found = decide(&fixture, true, &patience()).zip(decide(&fixture, false, &patience()));
    prop_assert!(found.is_none_or(|(holds, fails)| holds != fails));
    Ok(found.map(|(holds, _)| holds))
}

#[test]
fn on_one_trace_exactly_one_value_is_found() {
    for_both_verdicts(300, (EXPLICIT.of_any_logic(), lassos::plain(4)), exactly_one_value_is_found);
}

#[test]
fn walks_around_a_binder_on_one_trace() {
    for_both_verdicts(400, (walks_around_a_binder(), lassos::plain(4)), exactly_one_value_is_found);
}

#[test]
fn what_is_settled_at_x_may_need_more_of_the_past() {
    let always_true = [
        (Dhs, "[A]<A><B>{<= 0} (point & <Bbar>{< 2} len <= 2)"),
        (Chl, "bind x. F P (x & F{<= 1} P{<= 1} x)"),
        (Chl, "bind x. F P (x & F{<= 1} P{<= 1} (x & F{<= 2} P{<= 2} x))"),
    ];
    for (logic, formula) in always_true {
        let fixture = Fixture::free(logic, formula);
        assert!(exists(&fixture, true) && !exists(&fixture, false), "{formula}");
    }
}

#[test]
fn no_random_trace_of_a_model_is_missed() {
    let formulas = Grammar { atoms: ATOMS, depth: 2, ..EXPLICIT }.of_any_logic();
    for_both_verdicts(150, (formulas, models::model(), any::<bool>()), |((logic, formula), model, wanted)| {
        let fixture = Fixture::new(&model, logic, &formula);
        let Fixture { model, formula, .. } = &fixture;
        let found = decide(&fixture, wanted, &patience());
        for lasso in if found == Some(false) { models::traces(model, 12, 6) } else { Vec::new() } {
            prop_assert_eq!(evaluate(model, formula, &lasso, Effort::Full, &Budget::default()), Ok(!wanted));
        }
        Ok(found)
    });
}

fn short_lassos(fixture: &Fixture, most: usize) -> Vec<Lasso> {
    let mut offered = Vec::new();
    let mut refuse = |lasso: &Lasso| {
        offered.push(lasso.clone());
        Ok(false)
    };
    assert_eq!(find_short_lasso(&fixture.model, most, &Budget::default(), &mut refuse), Ok(None));
    offered
}

#[test]
fn short_lassos_are_fair_traces() {
    for_all(40, models::model(), |model| {
        let fixture = Fixture::new(&model, Ltl, "G (p | q | i)");
        let offered = short_lassos(&fixture, 20);
        prop_assert!(offered.iter().all(|lasso| replay(&fixture.model, lasso, &Budget::default()).is_ok()));
        prop_assert!(offered.is_empty() || has_trace(&fixture.model, &Budget::default()).unwrap());
        Ok(())
    });
}

#[test]
fn short_lassos_come_once_each_and_shortest_first() {
    let offered = short_lassos(&Fixture::new("MODULE main VAR p : boolean;", Ltl, "p"), 30);
    // Over two letters there are 2, 4 and 12 words whose least lasso has 1, 2 and 3 states.
    let lengths = offered.iter().map(Lasso::length).dedup_with_count().collect_vec();
    assert_eq!(lengths, [(2, 1), (4, 2), (12, 3), (12, 4)]);
}

#[test]
fn a_binder_that_waits_for_ever_is_not_fair() {
    // Some copy is always pending, so only a breakpoint tells these two apart.
    let response = "G bind u. F (q & P{>= 2} u)";
    assert!(exists(&Fixture::free(Chl, response), true));
    assert!(!exists(&Fixture::free(Chl, &format!("({response}) & F G !q")), true));
}

#[test]
fn compassion_finds_the_cycle_that_never_asks() {
    let model =
        "MODULE main VAR s : 0..2; ASSIGN init(s) := 0; next(s) := s = 0 ? 1 : {0, 1}; COMPASSION (s = 0, s = 2)";
    assert!(exists(&Fixture::new(model, Ltl, "F G s = 1"), true));
    assert!(!exists(&Fixture::new(model, Ltl, "F G s = 1"), false));
}

#[test]
fn a_search_that_goes_deep_finds_its_cycle() {
    let model = "MODULE main VAR n : 0..30000; ASSIGN init(n) := 0; next(n) := n < 30000 ? n + 1 : 29998;";
    assert!(exists(&Fixture::new(model, Ltl, "G F n = 29999"), true));
    assert!(!exists(&Fixture::new(model, Ltl, "G F n = 29997"), true));
}

#[test]
fn a_violation_is_found_without_listing_all_successors() {
    let model = "MODULE main VAR busy : array 1..60 of boolean;";
    assert!(exists(&Fixture::new(model, Dhs, "always(busy[60] -> len <= 50)"), false));
}

#[test]
fn a_large_bound_is_one_counter() {
    let model = "MODULE main VAR n : 0..500; ASSIGN init(n) := 0; next(n) := (n + 1) mod 501;";
    for (most, is_violated) in [(499, true), (500, false)] {
        let fixture = Fixture::new(model, Dhs, &format!("always(n > 0 -> len <= {most})"));
        assert_eq!(exists(&fixture, false), is_violated);
    }
}

/// The values of the first variable along the path that breaks the model's first spec.
fn violation(model: &str) -> Option<Vec<Value>> {
    let (model, budget) = (Fixture::new(model, Ltl, "TRUE").model, Budget::default());
    let Property::Invariant(invariant) = model.specs[0].property else { panic!("not an invariant") };
    let path = find_violation(&model, invariant, &budget).unwrap()?;
    replay_violation(&model, invariant, &path, &budget).unwrap();
    Some((0..path.length()).map(|position| path.state(position).unwrap()[0].clone()).collect())
}

#[test]
fn a_broken_invariant_gets_a_shortest_path() {
    let model =
        "MODULE main VAR n : 0..9; IVAR far : boolean; ASSIGN init(n) := 0; next(n) := (n + (far ? 4 : 2)) mod 10;";
    let path = |numbers: &[i64]| Some(numbers.iter().map(|&number| Value::Int(number)).collect_vec());
    assert_eq!(violation(&format!("{model} INVARSPEC n != 8")), path(&[0, 4, 8]));
    assert_eq!(violation(&format!("{model} INVARSPEC next(n) > n")).map(|path| path.len()), Some(4));
    assert_eq!(violation(&format!("{model} INVARSPEC n = 4 -> far")), path(&[0, 4, 6]));
    assert_eq!(violation(&format!("{model} INVARSPEC n != 7")), None);
}

#[test]
fn wide_domains_are_not_enumerated() {
    let model = "MODULE main VAR n : -2000000000..2000000000; w : signed word[64]; u : unsigned word[40]; \
        INIT n > 5 & n <= 6 & w = -0sd64_3 ASSIGN init(u) := 0ud40_9; next(u) := u * 0ud40_3; next(w) := w + 0sd64_2; \
        TRANS next(n) = -n | next(n) >= 1999999999 & n < 0 INVARSPEC n < 2000000000 | w < 0sd64_0";
    assert_eq!(violation(model), Some([6, -6, 2_000_000_000].map(Value::Int).to_vec()));
}

#[test]
fn other_formulas_are_refused_with_the_reason() {
    let fixture = Fixture::new(FREE_MODEL, Dhs, "always(<E> p)");
    let stop = find_trace(&fixture.model, &fixture.formula, true, &Budget::default()).unwrap_err();
    assert!(stop.code == StopCode::Unsupported && stop.reason.contains("the modality E"), "{stop}");
}
