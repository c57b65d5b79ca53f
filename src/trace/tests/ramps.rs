//! Ramps that are far too long to unroll. `crosscheck` holds short ones against their unrolling.

use crate::budget::{Budget, StopCode};
use crate::crosscheck::fixture::Fixture;
use crate::model::{Value, VarId};
use crate::syntax::SpecKind;
use crate::trace::{Block, Effort, JsonFormat, Lasso, ReplayError, explain, replay};

const MANY: u64 = 1 << 31;

/// The one variable counts from 0, `repeat` times, over and over.
fn sawtooth(zero: Value, repeat: u64) -> Lasso {
    Lasso { prefix: Vec::new(), cycle: vec![Block::ramp(repeat, vec![vec![zero]], vec![(VarId(0), 1)])] }
}

/// Within 2,000 steps.
fn replayed(sections: &str, lasso: &Lasso) -> Result<(), ReplayError> {
    let model = Fixture::new(&format!("MODULE main {sections}"), SpecKind::Ltl, "TRUE").model;
    replay(&model, lasso, &Budget::of_checks(2_000))
}

#[test]
fn timers_replay_however_they_are_spelled() {
    let top = MANY - 1;
    for next in [
        format!("(t + 1) mod {MANY}"),
        format!("t = {top} ? 0 : min(t + 1, {top})"),
        format!("t / {top} = 1 ? 0 : t + 1"),
    ] {
        let sections = format!("VAR t : 0..{top}; ASSIGN next(t) := {next};");
        assert_eq!(replayed(&sections, &sawtooth(Value::Int(0), MANY)), Ok(()), "{next}");
        let early = replayed(&sections, &sawtooth(Value::Int(0), top)).unwrap_err();
        assert_eq!(early.to_string(), format!("a transition constraint fails at position {}", top - 1));
        let late = replayed(&sections, &sawtooth(Value::Int(0), MANY + 1)).unwrap_err();
        assert_eq!(late.to_string(), "`t` leaves its type in the ramp at position 0");
    }
    for next in ["t + 0ud31_1", "resize(extend(t, 1) + resize(word1(TRUE), 32), 31)", "(t - !0ud31_0) & !0ud31_0"] {
        let sections = format!("VAR t : unsigned word[31]; ASSIGN next(t) := {next};");
        assert_eq!(replayed(&sections, &sawtooth(Value::Word(Box::default()), MANY)), Ok(()), "{next}");
    }
}

#[test]
fn one_step_in_the_middle_of_a_ramp_counts() {
    let with = |section: &str| replayed(&format!("VAR t : 0..{MANY}; {section}"), &sawtooth(Value::Int(0), MANY));
    let fault = |section: &str| with(section).unwrap_err().to_string();
    assert_eq!(fault("INVAR 3 * t != 370370367"), "a state constraint fails at position 123456789");
    assert_eq!(with("INVAR 3 * t != 370370368"), Ok(()));
    assert_eq!(
        fault("INVAR t mod 7 != 3 | t mod 11 != 5 | t < 1000000"),
        "a state constraint fails at position 1000037"
    );
    assert_eq!(with("FAIRNESS t = 123456789"), Ok(()));
    assert_eq!(fault("FAIRNESS 2 * t = 123456789"), "the loop never meets fairness condition 1");
    assert!(matches!(with("INVAR t * t != 2"), Err(ReplayError::Stopped(stop)) if stop.code == StopCode::Timeout));
}

#[test]
fn a_ramp_does_not_skip_the_gaps_of_an_enumeration() {
    assert_eq!(replayed("VAR t : {0, 1, 2, 4};", &sawtooth(Value::Int(0), 3)), Ok(()));
    assert!(replayed("VAR t : {0, 1, 2, 4};", &sawtooth(Value::Int(0), 5)).is_err());
    assert!(replayed("VAR t : boolean;", &sawtooth(Value::Bool(false), 2)).is_err());
}

#[test]
fn a_ramp_is_cut_where_an_atom_changes() {
    let fixture = Fixture::new(
        &format!("MODULE main VAR t : 0..{MANY};"),
        SpecKind::Dhs,
        "always(all(t > 70) -> len <= 1000000)",
    );
    let lasso = sawtooth(Value::Int(0), MANY);
    let found = explain(&fixture.model, &fixture.formula, &lasso, Effort::Replay, &Budget::of_checks(50)).unwrap();
    assert_eq!(found.interval, Some((71, 1_000_071)));
}

#[test]
fn only_a_ramp_past_the_limit_needs_the_second_format() {
    assert_eq!(sawtooth(Value::Int(0), 1 << 25).least_format(), JsonFormat::One);
    assert_eq!(sawtooth(Value::Int(0), (1 << 25) + 1).least_format(), JsonFormat::Two);
}
