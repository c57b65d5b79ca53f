//! CTL and `COMPUTE`: the symbolic engine, under random tunings, against labelling on enumerated states.

use std::cell::Cell;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::models;
use super::runner::{Reply, for_all, for_both_verdicts, tally};
use crate::budget::{Budget, Stop, StopCode};
use crate::elaborate::{Request, Universe, load};
use crate::explicit;
use crate::logic::Rooted;
use crate::logic::ctl::{Compute, Ctl};
use crate::model::{Model, Property};
use crate::symbolic::Engine;
use crate::symbolic::ctl::Refutation;
use crate::syntax::Sources;
use crate::trace::branching::{Demonstration, Distance, Measurement, Remark, bears_out};
use crate::trace::{Block, Effort, evaluate, replay};
use crate::tuning::Tuning;

const ATOMS: &[&str] = &["p", "q", "!p", "!q", "x = 0", "x < 2", "x != 1", "p & q", "TRUE", "FALSE"];

/// A random graph on `x`, with deadlocks, an input that picks among its edges, and all kinds of fairness.
fn graph() -> impl Strategy<Value = String> {
    let set = |most| proptest::collection::vec(0..7, 1..=most).prop_map(|set| format!("{{{}}}", set.iter().join(", ")));
    let edges = prop_oneof![
        1 => Just("FALSE".to_owned()),
        8 => set(2).prop_map(|set| format!("next(x) in {set}")),
        5 => (set(2), set(1)).prop_map(|(yes, no)| format!("next(x) in (i ? {yes} : {no})")),
    ];
    let step =
        || (set(4), select(&["", "", " & i", " & !i"][..])).prop_map(|(set, input)| format!("x in {set}{input}"));
    let fairness = prop_oneof![
        step().prop_map(|step| format!("JUSTICE {step}")),
        (step(), step()).prop_map(|(asked, granted)| format!("COMPASSION ({asked}, {granted})")),
    ];
    let parts =
        (set(4), set(3), set(2), proptest::collection::vec(edges, 7), proptest::collection::vec(fairness, 0..3));
    parts.prop_map(|(p, q, initial, edges, fairness)| {
        let cases = edges.iter().zip(0..).map(|(edges, state)| format!("x = {state} : {edges};")).join(" ");
        format!(
            "MODULE main IVAR i : boolean; VAR x : 0..6; DEFINE p := x in {p}; q := x in {q}; \
             INIT x in {initial} TRANS case {cases} esac {}",
            fairness.join(" ")
        )
    })
}

pub fn any_model() -> impl Strategy<Value = String> {
    prop_oneof![4 => graph(), 2 => models::model(), 1 => models::interleaved()]
}

/// Mostly small, but some are so large that only a jump can get there.
fn window() -> impl Strategy<Value = String> {
    let steps = || prop_oneof![12 => 0..4u64, 1 => 1_000_000_000..1_000_000_007u64];
    (steps(), steps()).prop_map(|(from, more)| format!("{from}..{}", from + more))
}

pub fn formula(quantifiers: &'static [&'static str], depth: u32) -> impl Strategy<Value = String> {
    select(ATOMS).prop_map(String::from).prop_recursive(depth, 12, 2, move |inner| {
        let forms = &[
            "?X (a)",
            "?F (a)",
            "?G (a)",
            "?F (a)",
            "?G (a)",
            "?BF w (a)",
            "?BG w (a)",
            "? [(a) U (b)]",
            "? [(a) BU w (b)]",
            "!(a)",
            "(a) & (b)",
            "(a) | (b)",
            "(a) -> (b)",
            "p -> (b)",
            "(a) xor (b)",
        ][..];
        (select(forms), select(quantifiers), window(), inner.clone(), inner).prop_map(|(form, paths, window, a, b)| {
            let form = form.replace('?', paths).replace('w', &window).replace("(a)", "(#a)").replace("(b)", "(#b)");
            form.replace("#a", &a).replace("#b", &b)
        })
    })
}

pub fn loaded(text: &str) -> Model {
    let mut sources = Sources::default();
    let universe = Universe::Model(sources.add("model", text.as_bytes()).unwrap());
    let request = Request::new(universe);
    load(&sources, &request, &Budget::default()).unwrap_or_else(|error| panic!("{text}: {error:?}")).model
}

/// `None` past a limit, which the runner allows only so often. Any other error fails the test.
fn reply<T>(result: Result<T, Stop>) -> Option<T> {
    tally(if result.is_ok() { Reply::Compared } else { Reply::Limit });
    result.inspect_err(|stop| assert!(matches!(stop.code, StopCode::Timeout | StopCode::Limit), "{stop}")).ok()
}

fn check_claims(model: &Model, formula: &Rooted<Ctl>, shown: &Demonstration) -> Result<(), TestCaseError> {
    let (Demonstration { path, claims }, budget) = (shown, Budget::default());
    prop_assert_eq!(replay(model, path, &budget), Ok(()));
    prop_assert_ne!(reply(bears_out(model, &formula.dag, path, claims, &budget)), Some(false), "{:?}", shown);
    // One path shows the failure of a linear formula, however it goes on.
    if let Some(linear) = formula.linear_reading()
        && claims.iter().all(|claim| claim.remark != Some(Remark::TooLong))
    {
        let mut lasso = path.clone();
        lasso.cycle.extend(path.cycle.is_empty().then(|| Block::flat(1, vec![path.state(0).unwrap().to_vec()])));
        prop_assert_ne!(reply(evaluate(model, &linear, &lasso, Effort::Replay, &budget)), Some(true), "{:?}", shown);
    }
    Ok(())
}

/// The verdict, if both engines come to one and the model has a trace.
fn compare((model, formula, bits): (String, String, u64)) -> Result<Option<bool>, TestCaseError> {
    let (model, budget) = (loaded(&format!("{model} CTLSPEC {formula}")), Budget::default());
    let spec = &model.specs[0];
    let Property::Branching(formula) = &spec.property else { panic!("not CTL") };
    let expected = explicit::refute_ctl(&model, formula, &budget).unwrap();
    expected.iter().try_for_each(|shown| check_claims(&model, formula, shown))?;
    // Labelling always ends. The linear engine may find several large bounds too hard.
    let tuning = Tuning::from_bits(bits);
    let mut answers = 0;
    for (linear_ctl, budget) in [(false, Budget::default()), (true, Budget::of_checks(300))] {
        let mut engine = Engine::new(&model, Tuning { linear_ctl, ..tuning });
        let Some(found) = reply(engine.refute_ctl(formula, spec.ctl_invariant, &budget)) else {
            prop_assert!(linear_ctl, "labelling met a limit");
            continue;
        };
        answers += 1;
        prop_assert_eq!(found.is_none(), expected.is_none(), "with linear_ctl {}", linear_ctl);
        match found {
            Some(Refutation::Branching(shown)) => check_claims(&model, formula, &shown)?,
            Some(Refutation::Linear(lasso)) => prop_assert_eq!(replay(&model, &lasso, &Budget::default()), Ok(())),
            None => {}
        }
    }
    Ok((answers == 2 && explicit::has_trace(&model, &budget).unwrap()).then_some(expected.is_none()))
}

/// Most models have a trace: without one, every spec holds.
fn live_model() -> impl Strategy<Value = String> {
    (any_model(), 0..8).prop_filter_map("no trace", |(model, chance)| {
        (chance == 0 || explicit::has_trace(&loaded(&model), &Budget::default()).unwrap()).then_some(model)
    })
}

#[test]
fn the_engines_agree_on_any_formula() {
    for_both_verdicts(400, (live_model(), formula(&["A", "E"], 3), any::<u64>()), compare);
}

#[test]
fn the_engines_agree_where_a_linear_reading_is_likely() {
    let formulas = prop_oneof![
        formula(&["A"], 2).prop_map(|body| format!("AG ({body})")),
        formula(&["E"], 2).prop_map(|body| format!("!EF ({body})")),
        formula(&["A"], 2).prop_map(|body| format!("forall k in 0..2 : AG (x = k -> ({body}))")),
        formula(&["A"], 3),
    ];
    for_both_verdicts(300, (live_model(), formulas, any::<u64>()), compare);
}

fn check_measurement(model: &Model, compute: &Compute, measured: &Measurement) -> Result<(), TestCaseError> {
    let Some(Demonstration { path, claims }) = &measured.shown else { return Ok(()) };
    prop_assert_eq!(replay(model, path, &Budget::default()), Ok(()));
    prop_assert_eq!(bears_out(model, &compute.dag, path, claims, &Budget::default()), Ok(true));
    Ok(())
}

/// Each kind of value must come up: 0, 1, more, infinite and undefined.
fn compare_values(cases: u32, questions: impl Strategy<Value = (String, String, String)>, tuned: fn(Tuning) -> Tuning) {
    let counts = [const { Cell::new(0) }; 5];
    for_all(
        cases,
        (questions, select(&["MIN", "MAX", "MAX"][..]), any::<u64>()),
        |((model, start, end), extreme, bits)| {
            let (model, budget) = (loaded(&format!("{model} COMPUTE {extreme} [{start}, {end}]")), Budget::default());
            let Property::Compute(compute) = &model.specs[0].property else { panic!("not a COMPUTE") };
            let expected = explicit::compute(&model, compute, &budget).unwrap();
            let found = Engine::new(&model, tuned(Tuning::from_bits(bits))).compute(compute, &budget).unwrap();
            prop_assert_eq!((found.distance, found.shown.is_some()), (expected.distance, expected.shown.is_some()));
            check_measurement(&model, compute, &expected)?;
            check_measurement(&model, compute, &found)?;
            let kind = match found.distance {
                Distance::Steps(steps) => steps.min(2) as usize,
                Distance::Infinite => 3,
                Distance::Undefined => 4,
            };
            counts[kind].update(|count| count + 1);
            Ok(())
        },
    );
    assert!(counts.iter().all(|count| 50 * count.get() >= cases), "{counts:?}");
}

#[test]
fn the_engines_compute_the_same_values() {
    let one_state = || (0..3).prop_map(|state| format!("x = {state}"));
    let operand = || prop_oneof![3 => one_state(), 1 => formula(&["A", "E"], 0), 1 => formula(&["A", "E"], 2)];
    // In a random graph, nearly every state is one step from every other.
    let ring = (0..7, select(&["", "JUSTICE i", "COMPASSION (p, q)"][..])).prop_map(|(pause, fairness)| {
        format!(
            "MODULE main IVAR i : boolean; VAR x : 0..6; DEFINE p := x in 2..3; q := x = 5; \
             TRANS next(x) = (x = {pause} & !i ? x : (x + 1) mod 7) {fairness}"
        )
    });
    compare_values(400, (prop_oneof![4 => live_model(), 1 => ring], operand(), operand()), |tuning| tuning);
}

#[test]
fn zones_and_bisection_compute_the_same_values() {
    // A job that may end from `least` on and must at `most`, and is then idle or broken.
    let more = select(&["", "", "JUSTICE s = idle", "JUSTICE s = busy", "TRANS s != broken", "TRANS t != 3"][..]);
    let model =
        (1..5, 5..9, select(&["idle", "{idle, broken}", "busy"][..]), more).prop_map(|(least, most, then, more)| {
            format!(
                "MODULE main VAR s : {{idle, busy, broken}}; t : 0..{most}; IVAR go : boolean;
             DEFINE ends := s = busy & (t = {most} | t >= {least} & go);
             ASSIGN init(s) := idle; init(t) := 0;
             next(s) := case s = idle & go : busy; ends : {then}; TRUE : s; esac;
             next(t) := case s = busy & !ends & t < {most} : t + 1; TRUE : 0; esac; {more}"
            )
        });
    let conditions = &["s = idle", "s = busy", "s != busy", "s = broken", "t = 0", "t = 1", "t = 4", "t >= 2"][..];
    let condition = || select(conditions).prop_map(String::from);
    compare_values(50, (model, condition(), condition()), |tuning| Tuning { zones: true, eager: true, ..tuning });
}
