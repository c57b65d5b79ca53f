//! Guessed lemmas, on timers that are too long to take tick by tick. Each bound is proved, and one less is not.

use crate::budget::{Budget, Stop, StopCode};
use crate::circuit::Question;
use crate::crosscheck::fixture::Fixture;
use crate::sat::{Method, Search};
use crate::syntax::SpecKind::Dhs;
use crate::tuning::Tuning;

/// Whether `condition` is proved to last for `most` steps at most.
fn proves(method: Method, model: &str, condition: &str, most: u64, budget: &Budget) -> Result<bool, StopCode> {
    let Fixture { model, formula, .. } = Fixture::new(model, Dhs, &format!("at_most({condition}, {most})"));
    let found = Search::new(method, Tuning::default(), budget).find(&model, Question::Trace(&formula, false));
    found.map(|trace| trace.is_none()).map_err(|Stop { code, .. }| code)
}

fn is_tight(model: &str, condition: &str, most: u64) {
    let replies = [most, most - 1].map(|most| proves(Method::Lemmas, model, condition, most, &Budget::default()));
    assert_eq!(replies, [Ok(true), Err(StopCode::Limit)]);
}

/// Stations take a bus in turn. Each holds it for 900 steps at most, but the last for `last`.
fn bus(last: u64) -> String {
    format!(
        "MODULE station(id, owner, most) IVAR done : boolean; VAR held : 0..2000;
        DEFINE yields := owner = id & (done | held >= most - 1);
        ASSIGN init(held) := 0; next(held) := owner = id & !yields ? min(held + 1, 2000) : 0;
        MODULE main IVAR asker : 0..5; VAR owner : 0..5; s : array i in 1..5 of station(i, owner, i = 5 ? {last} : 900);
        ASSIGN init(owner) := 0; next(owner) := owner = 0 ? asker : (exists i in 1..5 : s[i].yields) ? 0 : owner;"
    )
}

#[test]
fn lemmas_of_three_processes_serve_for_more() {
    is_tight(&bus(900), "owner != 0", 900);
}

#[test]
fn a_process_that_differs_from_the_three_fails_the_last_check() {
    assert_eq!(proves(Method::Lemmas, &bus(901), "owner != 0", 900, &Budget::default()), Err(StopCode::Limit));
}

/// Two ends scramble the same words, one a step after the other. A burst ends only if they agree.
const LINK: &str = "MODULE scrambler(given, taken, cleared) VAR sum : unsigned word[12];
    ASSIGN init(sum) := 0ud12_0; next(sum) := cleared ? 0ud12_0 : taken ? (sum xor given) * 0ud12_2531 : sum;
    MODULE main IVAR start : boolean; data : unsigned word[12];
    VAR phase : {off, burst, flush, compare}; rest : 0..7000; wire : unsigned word[12]; valid : boolean;
      here : scrambler(data, phase = burst, phase = off); there : scrambler(wire, valid, phase = off);
    ASSIGN init(phase) := off; init(valid) := FALSE; init(rest) := 7000;
      next(phase) := case phase = off & start : burst; phase = burst & rest = 0 : flush; phase = flush : compare;
        phase = compare & here.sum = there.sum : off; TRUE : phase; esac;
      next(rest) := phase = burst ? max(rest - 1, 0) : 7000;
      next(wire) := data; next(valid) := phase = burst;";

#[test]
fn a_register_that_repeats_another_is_found_beside_a_timer() {
    is_tight(LINK, "phase != off", 7003);
}

#[test]
fn an_echo_that_breaks_where_no_sample_looked_fails_the_last_check() {
    let faulty = LINK.replace("next(wire) := data;", "next(wire) := data = 0ud12_77 & wire = 0ud12_99 ? wire : data;");
    assert_eq!(proves(Method::Lemmas, &faulty, "phase != off", 7003, &Budget::default()), Err(StopCode::Limit));
}

#[test]
fn unrolling_says_how_many_steps_are_clear() {
    let budget = Budget::of_checks(800);
    assert_eq!(proves(Method::Unrolling, &bus(900), "owner != 0", 899, &budget), Err(StopCode::Timeout));
    assert!((2..900).contains(&budget.progress().clear_steps()));
}
