//! Zones, forced on for small constants, against the plain search, the explicit engine and the evaluator.

pub mod models;

use proptest::prelude::*;
use proptest::sample::select;

use super::fixture::Fixture;
use super::formulas::{DECIDABLE, Grammar};
use super::runner::{Outcome, for_all, for_both_verdicts};
use crate::budget::{Budget, Stop, StopCode};
use crate::elaborate::testing::load_model;
use crate::explicit;
use crate::model::{Invariant, Model, Property, Spec};
use crate::symbolic::Engine;
use crate::syntax::SpecKind;
use crate::trace::{Effort, Lasso, evaluate, replay, replay_violation};
use crate::tuning::Tuning;

fn patience() -> Budget {
    Budget::of_checks(9_000)
}

fn plain(model: &Model) -> Engine<'_> {
    Engine::new(model, Tuning { zones: false, ..Tuning::default() })
}

/// Zones for every counter. Each of their techniques is off in a quarter of the cases.
fn tunings() -> impl Strategy<Value = Tuning> {
    prop::array::uniform9(prop::bool::weighted(0.75)).prop_map(|on| {
        let [
            zone_jumps,
            zone_laps,
            zone_merging,
            zone_hull,
            difference_bounds,
            cone_of_influence,
            guess_once,
            stand_ins,
            zone_leaning,
        ] = on;
        let eager = Tuning { eager: true, reorder: false, ..Tuning::default() };
        Tuning {
            zone_jumps,
            zone_laps,
            zone_merging,
            zone_hull,
            difference_bounds,
            cone_of_influence,
            guess_once,
            stand_ins,
            zone_leaning,
            ..eager
        }
    })
}

/// `None` past a limit, or outside an engine's fragment.
fn reply<T>(reply: Result<T, Stop>) -> Result<Option<T>, TestCaseError> {
    match reply {
        Err(Stop { code: StopCode::Timeout | StopCode::Limit | StopCode::Unsupported, .. }) => Ok(None),
        reply => reply.map(Some).map_err(|stop| TestCaseError::fail(stop.reason)),
    }
}

fn invariant_of(spec: &Spec) -> Invariant {
    let Property::Invariant(invariant) = spec.property else { panic!("the spec is an invariant") };
    invariant
}

fn requirement() -> impl Strategy<Value = (SpecKind, String)> {
    let dhs = ["at_most(p, K)", "at_least(p, K)", "answered(p, q, K)", "apart(p, K)", "recurs(p, K)", "duty(p, 4, K)"];
    let ltl = ["G F p", "F G p", "G (p -> F q)", "G (p -> F [0,K] q)", "G F p -> G F q", "G (p -> O [0,K] q)"];
    let pattern = |logic, texts: [&'static str; 6]| {
        (select(texts.to_vec()), 1..20u32).prop_map(move |(text, k)| (logic, text.replace('K', &k.to_string())))
    };
    prop_oneof![pattern(SpecKind::Dhs, dhs), pattern(SpecKind::Ltl, ltl)]
}

fn compare_traces((text, (logic, formula), tuning): (String, (SpecKind, String), Tuning)) -> Outcome {
    let Fixture { model, formula, .. } = &Fixture::new(&text, logic, &formula);
    let mut engine = Engine::new(model, tuning);
    let found = engine.by_zones(&engine.roots(formula), &patience(), |timed| timed.find_trace(formula, false));
    let Some(found) = reply(found)?.flatten() else { return Ok(None) };
    if let Some(lasso) = &found {
        prop_assert!(!lasso.cycle.is_empty());
        prop_assert_eq!(replay(model, lasso, &Budget::default()), Ok(()));
        prop_assert_ne!(reply(evaluate(model, formula, lasso, Effort::Full, &patience()))?, Some(true));
        return Ok(Some(true));
    }
    let others = [
        plain(model).find_trace(formula, false, &patience()),
        explicit::find_trace(model, formula, false, &Budget::of_checks(30)),
    ];
    let others: Vec<Option<Lasso>> =
        others.into_iter().filter_map(|other| reply(other).transpose()).collect::<Result<_, _>>()?;
    prop_assert!(others.iter().all(Option::is_none), "zones miss {others:?}");
    Ok((!others.is_empty()).then_some(false))
}

#[test]
fn requirements_have_the_same_verdicts_with_zones() {
    for_both_verdicts(100, (models::model(), requirement(), tunings()), compare_traces);
}

#[test]
fn any_formulas_have_the_same_verdicts_with_zones() {
    let formulas = Grammar { depth: 2, largest_constant: 6, ..DECIDABLE }.of_any_logic();
    for_both_verdicts(40, (models::model(), formulas, tunings()), compare_traces);
}

#[test]
fn invariants_have_the_same_verdicts_with_zones() {
    let invariants =
        select(vec!["p | q | mode != c", "p -> q | flag", "p & go -> next(q | mode = a)", "!p | mode != b"]);
    for_both_verdicts(60, (models::model(), invariants, tunings()), |(text, invariant, tuning)| {
        let loaded = load_model(&text, SpecKind::Invar, &[invariant]);
        let (model, invariant) = (&loaded.model, invariant_of(&loaded.formulas[0]));
        let found = Engine::new(model, tuning)
            .by_zones(&[invariant.expr], &patience(), |timed| timed.find_violation(invariant));
        let Some(found) = reply(found)?.flatten() else { return Ok(None) };
        match &found {
            Some(path) => prop_assert_eq!(replay_violation(model, invariant, path, &Budget::default()), Ok(())),
            None => prop_assert_eq!(plain(model).find_violation(invariant, &Budget::default()), Ok(None)),
        }
        Ok(Some(found.is_some()))
    });
}

#[test]
fn deadlocks_and_fair_paths_are_the_same_with_zones() {
    let blocked = select(vec!["TRANS p -> q | go", "TRANS p & q -> next(p)", "TRANS !(p & q & mode = b)", "TRANS p"]);
    // Zones leave the deadlocks of a model with links open.
    for_both_verdicts(40, (models::without_links(), blocked, tunings()), |(text, blocked, tuning)| {
        let model = &load_model(&(text + blocked), SpecKind::Invar, &[]).model;
        let (mut engine, mut plain) = (Engine::new(model, Tuning { cone_of_influence: false, ..tuning }), plain(model));
        if let Some(has_trace) = reply(engine.by_zones(&[], &patience(), |timed| timed.has_trace()))?.flatten() {
            prop_assert_eq!(plain.has_trace(&Budget::default()), Ok(has_trace));
        }
        let Some(found) = reply(engine.by_zones(&[], &patience(), |timed| timed.find_deadlock()))?.flatten() else {
            return Ok(None);
        };
        prop_assert_eq!(plain.find_deadlock(&Budget::default()).map(|path| path.is_some()), Ok(found.is_some()));
        prop_assert!(found.iter().all(|path| replay(model, path, &Budget::default()).is_ok()));
        Ok(Some(found.is_some()))
    });
}

#[test]
fn a_distance_is_the_bound_at_which_the_plain_verdict_turns() {
    let compared = std::cell::Cell::new(0);
    let is_open =
        |text: &String| !["JUSTICE", "COMPASSION", "TRANS", "INVAR"].iter().any(|section| text.contains(section));
    let models = models::model().prop_filter("zones measure only where every path goes on", is_open);
    for_all(40, (models, any::<bool>(), tunings()), |(text, is_greatest, tuning)| {
        let loaded = load_model(&text, SpecKind::Invar, &["p", "q"]);
        let [from, to] = [0, 1].map(|index| invariant_of(&loaded.formulas[index]).expr);
        let distance =
            Engine::new(&loaded.model, tuning).timed_distance(is_greatest, from, to, &Budget::of_checks(900));
        let Some(distance) = reply(distance)?.flatten() else { return Ok(()) };
        prop_assert_eq!(replay(&loaded.model, &distance.path, &Budget::default()), Ok(()));
        for steps in distance.steps.saturating_sub(1)..=distance.steps {
            let formula = format!("G (p -> {}F [0,{steps}] q)", if is_greatest { "" } else { "!" });
            let Fixture { model, formula, .. } = &Fixture::new(&text, SpecKind::Ltl, &formula);
            let holds = plain(model).find_trace(formula, false, &Budget::default()).map(|trace| trace.is_none());
            prop_assert_eq!(holds, Ok(is_greatest == (steps == distance.steps)));
        }
        compared.update(|count| count + 1);
        Ok(())
    });
    assert!(compared.get() >= 14, "only {compared:?} distances were compared");
}

#[test]
fn final_zones_are_closed_under_the_plain_image() {
    let (compared, exact) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_all(80, (models::without_links(), select(vec![0, 0, 0, 0, 1, 2]), tunings()), |(text, hulls, tuning)| {
        let model = &load_model(&text, SpecKind::Invar, &[]).model;
        let mut engine = Engine::new(model, Tuning { cone_of_influence: false, ..tuning });
        let Some(closure) = reply(engine.by_zones(&[], &patience(), |timed| timed.closure(hulls)))?.flatten() else {
            return Ok(());
        };
        let must_be_exact = tuning.difference_bounds && hulls == 0 && !closure.is_uneven;
        prop_assert!(closure.is_closed && (closure.is_exact || !must_be_exact), "{closure:?}");
        compared.update(|count| count + 1);
        exact.update(|count| count + u32::from(must_be_exact));
        Ok(())
    });
    assert!(
        compared.get() >= 64 && exact.get() >= 16,
        "only {compared:?} were compared, and {exact:?} had to be exact"
    );
}

#[test]
fn the_count_of_states_is_the_same_with_timers_interleaved() {
    for_all(20, models::model(), |text| {
        let (model, budget) = (&load_model(&text, SpecKind::Invar, &[]).model, &Budget::default());
        let order = Engine::new(model, Tuning { eager: true, ..Tuning::default() }).order_for_timers(budget).unwrap();
        prop_assert_eq!(plain(model).with_order(order).count_reachable(budget), plain(model).count_reachable(budget));
        Ok(())
    });
}

/// `None` if the timers that stand for the patterns leave it open.
fn compare_assuming(text: &str) -> Outcome {
    let Fixture { model, formula, .. } =
        &Fixture::new("MODULE main VAR p : boolean; q : boolean;", SpecKind::Dhs, text);
    let engine = Engine::new(model, Tuning { eager: true, reorder: false, ..Tuning::default() });
    prop_assert!(engine.assumes_patterns(formula, true));
    let Some(found) = reply(engine.find_assuming(formula, true, &patience()))?.flatten() else { return Ok(None) };
    match &found {
        Some(lasso) => prop_assert_eq!(evaluate(model, formula, lasso, Effort::Full, &patience()), Ok(true)),
        None => prop_assert_eq!(plain(model).find_trace(formula, true, &Budget::default()), Ok(None)),
    }
    Ok(Some(found.is_some()))
}

#[test]
fn a_window_that_is_assumed_has_the_verdict_of_its_tester() {
    let windows =
        ["duty(p, K, W)", "always(len = W -> dur(p) >= K)", "always(len < W -> dur(p | q) <= K)", "starts(p, 1, W)"];
    let others = [
        "at_least(p, N) & sometime(maximal(p))",
        "recurs(p, N) & at_least(p, 2)",
        "sometime(len = N & p)",
        "recurs(p, N)",
    ];
    let cases = (select(windows.to_vec()), select(others.to_vec()), 2..4u32, 5..8u32, 2..6u32);
    for_both_verdicts(40, cases, |(window, other, k, w, n)| {
        let text = format!("{window} & {other}").replace('K', &k.to_string()).replace('W', &w.to_string());
        compare_assuming(&text.replace('N', &n.to_string()))
    });
}

#[test]
fn a_pattern_has_the_traces_of_its_observer() {
    let patterns = [
        "at_most(p, K)",
        "at_least(p, K)",
        "apart(p, K)",
        "recurs(p, K + 1)",
        "answered(p, q, K)",
        "apart(rises(p), K)",
    ];
    let runs = ["p", "!p", "p & !q", "!p & !q", "!p & q"].map(|run| format!("all({run}) & len = N"));
    let run = || (select(runs.to_vec()), 1..6u32).prop_map(|(run, length)| run.replace('N', &length.to_string()));
    let cases = (select(patterns.to_vec()), 2..5u32, [run(), run(), run()], select(vec!["<Bbar>", "sometime"]));
    for_both_verdicts(80, cases, |(pattern, k, [a, b, c], place)| {
        let runs = format!("chop({a}, chop(len = 2, chop({b}, chop(len = 2, {c}))))");
        compare_assuming(&format!("{} & {place}({runs})", pattern.replace('K', &k.to_string())))
    });
}
