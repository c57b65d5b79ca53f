//! Windows with two large constants, and linear comparisons of durations.

use crate::support::{FREE, PULSE, run, run_on};

/// Leaks of at most 2 steps, at least 30 steps apart.
const BURNER: &str = "MODULE main VAR leak : boolean; age : 1..30;
ASSIGN init(leak) := FALSE; init(age) := 1;
  next(leak) := leak & age = 2 | !leak & age < 30 ? FALSE : {FALSE, TRUE};
  next(age) := next(leak) != leak ? 1 : min(age + 1, 30);
";

fn verdict(model: &str, spec: &str) -> String {
    run_on(model, &format!("check - --json -f '{spec}'")).verdicts().remove(0)
}

fn tightest(model: &str, spec: &str) -> serde_json::Value {
    run_on(model, &format!("bound - --json --param K -f '{spec}'")).exits(0).json()["value"].take()
}

#[test]
fn a_window_of_a_billion_steps_has_its_tightest_bounds() {
    assert_eq!(tightest(PULSE, "always(len <= 1000000002 -> dur(busy) <= K)"), 600_000_002);
    assert_eq!(tightest(PULSE, "always(len = 1000000003 -> dur(busy) >= K)"), 600_000_001);
    assert_eq!(tightest(PULSE, "always(len <= 1000000002 & left(t = 3) -> dur(busy) <= K)"), 600_000_000);
    assert_eq!(tightest(PULSE, "forall n in 1..2 : always(len <= 1000000000 -> dur(t < n) <= K)"), 400_000_000);
}

#[test]
fn a_broken_window_has_a_folded_trace_that_is_replayed() {
    let result = run_on(PULSE, "check - --json -f 'always(len <= 60000000 -> dur(busy) < 36000000)'").exits(1).first();
    assert_eq!((&result["replayed"], &result["interval"]), (&true.into(), &serde_json::json!([0, 59_999_997])));
    assert!(result["trace"].to_string().len() < 2_000);
}

/// Three leaks of 2 steps fit in 66, which is a ratio of 11.
#[test]
fn the_burner_leaks_for_at_most_an_eleventh_of_a_long_interval() {
    let spec = "always(len >= 60 -> K * dur(leak) <= len)";
    assert_eq!(tightest(BURNER, spec), 11);
    let result = run_on(BURNER, &format!("check - --json -D K=12 -f '{spec}'")).exits(1).first();
    assert_eq!(result["replayed"], true);
}

#[test]
fn a_cycle_of_positive_weight_is_pumped() {
    let result = run_on(PULSE, "check - --json -f 'always(dur(busy) - dur(!busy) <= 1000000)'").exits(1).first();
    assert_eq!((&result["replayed"], &result["interval"]), (&true.into(), &serde_json::json!([0, 4_999_992])));
    assert_eq!(verdict(PULSE, "always(2 * dur(busy) - 3 * dur(!busy) <= 6)"), "holds");
    assert_eq!(verdict(PULSE, "always(2 * dur(busy) - 3 * dur(!busy) <= 5)"), "violated");
}

#[test]
fn only_intervals_of_fair_traces_count() {
    let trap = "MODULE main VAR s : 0..1; ASSIGN init(s) := 0; next(s) := s = 0 ? {0, 1} : 1;";
    let spec = "always(len >= 4 -> 2 * dur(s = 1) <= len)";
    assert_eq!(verdict(trap, spec), "violated");
    assert_eq!(verdict(&format!("{trap} FAIRNESS s = 0"), spec), "holds");
}

#[test]
fn equations_are_decided_where_the_cycles_allow() {
    assert_eq!(verdict(PULSE, "always(left(t = 0) & right(t = 4) -> 5 * dur(busy) = 3 * len)"), "holds");
    assert_eq!(verdict(PULSE, "always(left(t = 0) -> 5 * dur(busy) = 3 * len)"), "violated");
    assert_eq!(verdict(PULSE, "always(left(t = 0) & right(t = 4) -> 2 * dur(busy) != len + 40)"), "violated");
    assert_eq!(verdict(PULSE, "always(left(t = 0) & right(t = 4) -> 3 * dur(busy) != len + 41)"), "holds");
    assert_eq!(verdict(FREE, "always(2 * dur(p) - 4 * dur(q) != 7)"), "holds");
}

#[test]
fn satisfiability_takes_ratios() {
    run("sat 'sometime(len >= 1000 & all(p -> q) & 3 * dur(p) > 2 * len)'").exits(0);
    run("sat 'sometime(all(p -> q) & dur(p) > dur(q))'").exits(1);
    run("sat 'always(len >= 60 -> 20 * dur(leak) <= len)'").exits(0);
    run("sat 'always(2 * dur(p) <= len) & sometime(p)'").exits(1);
}

#[test]
fn a_ratio_as_an_assumption_is_never_guessed() {
    let ratio = "always(len >= 60 -> 20 * dur(p) <= len)";
    let result =
        run_on(FREE, &format!("check - --json -f '{ratio} -> always(len = 100 -> dur(p) <= 5)'")).exits(3).first();
    assert_eq!(result["code"], "unsupported");
}

#[test]
fn a_ratio_has_no_tester_to_export() {
    run_on(FREE, "export - --to smv -f 'always(2 * dur(p) <= len)'").exits(2).complains("linear comparison");
}
