//! The techniques for many processes: on small random systems against the plain search, and on large ones that they
//! make far cheaper.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::engines::{Question, bits_of, tunings};
use super::fixture::Fixture;
use super::runner::for_both_verdicts;
use crate::budget::{Budget, Stop, StopCode};
use crate::model::{Model, Property};
use crate::symbolic::{Engine, VariableOrder};
use crate::syntax::SpecKind::{Dhs, Ltl};
use crate::trace::{replay, replay_violation};
use crate::tuning::Tuning;

const SCHEDULER: &str = include_str!("../../bench-models/scheduler.smv");

/// How `who` gets its values.
const INDICES: &[&str] = &[
    "IVAR who : 1..3;",
    "IVAR who : 0..3; FAIRNESS who = 2",
    "VAR who : 1..3; ASSIGN init(who) := 1; next(who) := who mod 3 + 1;",
    "VAR who : 1..3; ASSIGN init(who) := 2; next(who) := {who, 4 - who};",
    "VAR who : 0..3; INIT who = 0 TRANS who != 0 -> next(who) in {0, who}",
    "VAR who : -1..3; ASSIGN next(who) := who < 3 ? who + 1 : -1;",
    "VAR who : {3, 1, 2}; last : 1..3; ASSIGN next(last) := who; TRANS next(who) != last",
    "VAR who : 1..3; INVAR forall i in 1..3 : (c[i].n = 2 -> who = i)",
];
const MOVES: &[&str] = &[
    "moves ? (n + 1) mod 3 : n",
    "moves & n < 2 ? n + 1 : n",
    "moves & other.n = 0 ? {0, 1, 2} : n",
    "moves ? {n, (n + 1) mod 3} : 0",
    "moves ? other.n : {n, 1}",
];
const EXTRAS: &[&str] = &[
    "",
    "FAIRNESS c[1].n = 0",
    "INVAR c[1].n + c[2].n + c[3].n <= 3",
    "TRANS count(c[1].n = 2, c[2].n = 2, c[3].n = 2) > 0 -> next(c[1].n) != 1 & next(c[2].n) != 2",
];
const ATOMS: &[&str] = &[
    "who = i",
    "who != i",
    "who < i",
    "c[i].n = 0",
    "c[i].n != 2",
    "c[i].n = 1",
    "c[i mod 3 + 1].n = 0",
    "c[1].n < 2",
];
const SPECS: &[&str] = &[
    "always(all(%1) -> len <= 3)",
    "always(point & %1 -> %2)",
    "always(maximal(%1) -> right_next(%2))",
    "always(point & %1 -> <Bbar>{<= 3} right(%2))",
    "always(point & %1 -> <Bbar> right(%2))",
    "always(point & %1 -> <Ebar> left(%2))",
    "always(len <= 4 -> dur(%1) <= 3)",
    "sometime(%1 & len = 2)",
];

fn system() -> impl Strategy<Value = String> {
    (select(INDICES), select(MOVES), select(EXTRAS)).prop_map(|(index, moves, extra)| {
        format!(
            "MODULE cell(moves, other) VAR n : 0..2; ASSIGN init(n) := 0; next(n) := {moves};
             MODULE main VAR c : array i in 1..3 of cell(who = i, c[i mod 3 + 1]); {index} {extra}"
        )
    })
}

/// Every technique of this file at once, with none of the other engines in its way.
fn forced() -> Tuning {
    Tuning { eager: true, weights: false, zones: false, ..Tuning::default() }
}

fn plain() -> Tuning {
    let (one_hot, join_cases, saturation, bounded_sums, split_guards, eager) = Default::default();
    Tuning { one_hot, join_cases, saturation, bounded_sums, split_guards, eager, ..forced() }
}

#[test]
fn quantified_specs_of_small_systems_get_the_plain_verdict() {
    let specs = (select(&["forall", "exists"][..]), select(SPECS), select(ATOMS), select(ATOMS));
    for_both_verdicts(60, (system(), specs, tunings()), |(model, (quantifier, spec, a, b), bits)| {
        let spec = spec.replace("%1", &format!("({a})")).replace("%2", &format!("({b})"));
        let fixture = Fixture::new(&model, Dhs, &format!("{quantifier} i in 1..3 : {spec}"));
        let mut question = Question::new(&fixture, quantifier == "exists");
        for bits in [bits_of(plain()), bits_of(forced()), bits] {
            question.ask_tuned(bits)?;
        }
        Ok(question.verdict(3))
    });
}

#[test]
fn small_systems_have_the_plain_states_and_deadlocks_in_any_order() {
    let names = Just(vec!["who", "c[1].n.0", "c[2].n", "c[3].n.1", "c[1].n.1", "c[3].n.0"]).prop_shuffle();
    for_both_verdicts(60, (system(), names), |(model, names)| {
        let model = Fixture::new(&format!("{model} TRANS c[1].n != 2 | c[2].n != 1"), Ltl, "TRUE").model;
        let (budget, mut facts) = (Budget::default(), Vec::new());
        let order = VariableOrder::read(&names.join("\n"), &model).0;
        let ordered = Engine::new(&model, forced()).with_order(order);
        for mut engine in [Engine::new(&model, plain()), Engine::new(&model, forced()), ordered] {
            let (count, deadlock) = (engine.count_reachable(&budget).unwrap(), engine.find_deadlock(&budget).unwrap());
            prop_assert!(deadlock.iter().all(|path| replay(&model, path, &budget).is_ok()));
            facts.push((deadlock.is_some(), count, engine.has_trace(&budget).unwrap()));
        }
        let unexplored = Engine::new(&model, plain()).has_trace(&budget).unwrap();
        prop_assert!(facts.iter().all_equal() && facts[0].2 == unexplored, "{facts:?}");
        Ok(Some(facts[0].0))
    });
}

#[test]
fn an_order_is_written_as_it_was_read() {
    let model =
        Fixture::new("MODULE main VAR a : 0..7; b : boolean; w : unsigned word[2]; z : boolean;", Ltl, "TRUE").model;
    let (order, ignored) = VariableOrder::read("-- note\r\nw\r\n\r\n a.0 -- low\r\nb\r\nw\r\na.3\r\na\r\nc", &model);
    assert_eq!(ignored.iter().map(|name| name.message.split('`').nth(1).unwrap()).collect_vec(), ["w", "a.3", "c"]);
    let adopted = Engine::new(&model, Tuning::default()).with_order(order).order(&Budget::default()).unwrap();
    assert_eq!(adopted.text(&model), "w\na.0\nb\na.2\na.1\nz\n");
}

fn unaided() -> Tuning {
    Tuning { eager: false, ..forced() }
}

/// The answer with every technique, which takes less than a third of the work that `without` needs.
fn far_cheaper(
    model: &Model,
    without: Tuning,
    is_violated: impl Fn(&mut Engine, &Budget) -> Result<bool, Stop>,
) -> bool {
    let checks = Arc::new(AtomicU32::new(0));
    let counter = Arc::clone(&checks);
    let metered = Budget::default().metered(move || {
        counter.fetch_add(1, Relaxed);
        Ok(())
    });
    let answer = is_violated(&mut Engine::new(model, unaided()), &metered).unwrap();
    let slower = is_violated(&mut Engine::new(model, without), &Budget::of_checks(3 * checks.load(Relaxed)));
    assert_eq!(slower.map_err(|stop| stop.code), Err(StopCode::Timeout));
    answer
}

fn spec_is_violated(model: &str, spec: &str, without: Tuning) -> bool {
    let Fixture { model, formula, .. } = Fixture::new(model, Dhs, spec);
    far_cheaper(&model, without, |engine, budget| Ok(engine.find_trace(&formula, false, budget)?.is_some()))
}

/// The path must replay.
fn invariant_is_violated(text: &str, without: Tuning) -> bool {
    let model = Fixture::new(text, Ltl, "TRUE").model;
    let Property::Invariant(invariant) = model.specs[0].property else { panic!("not an invariant") };
    far_cheaper(&model, without, |engine, budget| {
        let path = engine.find_violation(invariant, budget)?;
        Ok(path.inspect(|path| replay_violation(&model, invariant, path, &Budget::default()).unwrap()).is_some())
    })
}

fn scheduler(clients: usize) -> String {
    SCHEDULER.replace("N := 2;", &format!("N := {clients};")).split("DHSSPEC").next().unwrap().into()
}

fn handover(client: &str) -> String {
    format!("always(maximal(p[{client}].state = use) -> right_next(owner = 0))")
}

#[test]
fn an_index_with_one_bit_for_each_value_keeps_many_processes_linear() {
    assert!(!spec_is_violated(&scheduler(200), &handover("1"), Tuning { one_hot: false, ..unaided() }));
}

#[test]
fn all_instances_of_a_quantifier_share_one_search() {
    let spec = format!("forall i in 1..N : {}", handover("i"));
    assert!(!spec_is_violated(&scheduler(150), &spec, Tuning { join_cases: false, ..unaided() }));
}

#[test]
fn earlier_specs_leave_later_ones_their_order() {
    let specs = (1..=12).map(|client| format!("DHSSPEC {}", handover(&client.to_string()))).join("\n");
    let model = Fixture::new(&(scheduler(64) + &specs), Ltl, "TRUE").model;
    let mut engine = Engine::new(&model, Tuning { one_hot: false, ..unaided() });
    for spec in &model.specs {
        let Property::Temporal(formula) = &spec.property else { panic!("the specs are temporal") };
        assert!(engine.find_trace(formula, false, &Budget::of_checks(100)).unwrap().is_none());
    }
}

#[test]
fn saturation_finds_a_far_state_of_components_that_take_turns() {
    let model = "MODULE cell(moves) VAR n : 0..3; ASSIGN init(n) := 0; next(n) := moves & n < 3 ? n + 1 : n;
        MODULE main IVAR who : 1..80; VAR c : array i in 1..80 of cell(who = i);
        INVARSPEC exists i in 1..80 : c[i].n < 3";
    assert!(invariant_is_violated(model, Tuning { saturation: false, ..unaided() }));
}

#[test]
fn a_long_count_needs_no_adders() {
    let terms = (1..=300).map(|i| format!("b[{i}]")).join(", ");
    let model = format!("MODULE main VAR b : array 1..300 of boolean; INVARSPEC count({terms}) <= 2");
    assert!(invariant_is_violated(&model, Tuning { bounded_sums: false, ..unaided() }));
}
