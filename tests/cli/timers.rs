//! Timers far too long for a search that takes each tick. Zones decide each of these at once.

use crate::support::{Run, run, run_on};

const FLAGS: &str = "--engine symbolic --timeout 120 --json --json-format 2";

/// `formula` holds with K at `tightest`, and has a replayed counterexample one below.
fn is_tight(model: &str, formula: &str, tightest: u64) -> Run {
    let check = |bound| run_on(model, &format!("check - -f '{formula}' -D K={bound} {FLAGS}"));
    assert_eq!(check(tightest).exits(0).verdicts(), ["holds"], "{model}");
    let below = check(tightest - 1).exits(1);
    assert_eq!(below.first()["replayed"], true, "{model}");
    below
}

/// `busy` begins at any time, and lasts until the timer `t` is `done`.
fn job(timer: &str) -> String {
    format!(
        "MODULE main VAR busy : boolean; IVAR go : boolean;
        ASSIGN init(busy) := FALSE; next(busy) := busy ? !done : go;\n{timer}"
    )
}

#[test]
fn a_timer_is_found_however_it_is_spelled() {
    let spellings = [
        "VAR t : 0..9000000; DEFINE done := t >= 9000000; ASSIGN init(t) := 0; next(t) := busy ? min(t + 1, 9000000) : 0;",
        "VAR t : 0..9000000; DEFINE done := t = 9000000; ASSIGN init(t) := 0; next(t) := busy ? (t + 1) mod 9000001 : 0;",
        "VAR t : 0..9000000; DEFINE done := t = 0; ASSIGN next(t) := busy ? max(t - 1, 0) : 5..9000000;",
        "VAR t : 0..90000000; DEFINE done := t > 89999995; ASSIGN next(t) := busy ? min(t + 10, 90000000) : 0;",
        "VAR t : signed word[32]; DEFINE done := t = 0sd32_1000000;
         ASSIGN next(t) := busy ? t + 0sd32_1 : -0sd32_8000000;",
        "VAR t : unsigned word[24]; DEFINE _1 := resize(t, 32) + 0ud32_1; _2 := word1(_1 > 0ud32_9000000); done := bool(_2);
         ASSIGN next(t) := bool(word1(busy) & !_2) ? _1[23:0] : 0ud24_0;",
        "FROZENVAR preset : 100..9000000; VAR t : 0..9000000; DEFINE done := t >= preset;
         ASSIGN next(t) := busy ? min(t + 1, preset) : 0;",
        "FROZENVAR preset : 100..9000000; VAR t : 0..9000000; DEFINE done := t = 0;
         ASSIGN next(t) := busy ? max(t - 1, 0) : preset;",
        "VAR t : 0..9000001; DEFINE done := t = 9000000; TRANS busy & next(t) - t = 1 | !busy & next(t) = 0",
    ];
    for timer in spellings {
        is_tight(&job(timer), "at_most(busy, K)", 9_000_001);
    }
}

#[test]
fn a_counterexample_is_a_few_ramps_also_for_timers_outside_the_cone() {
    let model = job("VAR t : 0..9000000; uptime : 0..4000000000; beat : 0..2999999;
        DEFINE done := t = 9000000;
        ASSIGN next(t) := busy & !done ? t + 1 : 0;
          init(uptime) := 0; next(uptime) := min(uptime + 1, 7000000);
          init(beat) := 0; next(beat) := (beat + 1) mod 3000000;");
    let trace = is_tight(&model, "answered(busy, !busy, K)", 9_000_001).first()["trace"].clone();
    let blocks: Vec<_> = ["prefix", "loop"].iter().flat_map(|part| trace[part].as_array().unwrap()).collect();
    let states: usize = blocks.iter().map(|block| block["states"].as_array().unwrap().len()).sum();
    assert!(states < 60, "{trace}");
    assert!(
        blocks.iter().any(|block| block["slope"] == serde_json::json!({"t": 1, "uptime": 1, "beat": 1})),
        "{trace}"
    );
}

#[test]
fn a_prescaler_and_a_clock_signal_are_jumped_over() {
    let prescaled = "VAR divider : 0..9; t : 0..900000; DEFINE done := t = 900000;
        ASSIGN next(divider) := (divider + 1) mod 10; next(t) := case !busy : 0; divider = 9 & !done : t + 1; TRUE : t; esac;";
    is_tight(&job(prescaled), "at_most(busy, K)", 9_000_001);
    let clocked =
        "VAR clock : boolean; t : 0..9000000; DEFINE done := t = 9000000 & clock; INVAR busy & t = 0 -> !clock
        ASSIGN next(clock) := !clock; next(t) := busy ? min(t + 1, 9000000) : 0;";
    is_tight(&job(clocked), "at_most(busy, K)", 9_000_002);
}

#[test]
fn a_timer_that_drifts_against_a_period_is_bounded_by_a_hull() {
    let model = job("VAR phase : 0..699999; t : 0..2000001; DEFINE done := t = 2000001;
        ASSIGN init(phase) := 0; next(phase) := (phase + 1) mod 700000; init(t) := 0; next(t) := busy & !done ? t + 1 : 0;
        TRANS go = (phase != 5)");
    assert_eq!(run_on(&model, &format!("check - -f 'at_most(busy, 2000002)' {FLAGS}")).verdicts(), ["holds"]);
    // Only a job that may wait for its phase has a loop of fewer than 700,000 turns.
    is_tight(&model.replace("go = (", "go -> ("), "at_most(busy, K)", 2_000_002);
}

#[test]
fn a_duration_in_a_window_is_counted_exactly() {
    let burner = "MODULE main VAR leak : boolean; age : 1..3000000;
        ASSIGN init(leak) := FALSE; init(age) := 1;
          next(leak) := case leak & age = 100000 : FALSE; !leak & age < 3000000 : FALSE; TRUE : {FALSE, TRUE}; esac;
          next(age) := next(leak) != leak ? 1 : min(age + 1, 3000000);";
    is_tight(burner, "duty(leak, K, 6250000)", 250_000);
}

#[test]
fn waiting_is_no_fair_loop() {
    let model = job("VAR t : 0..9000000; DEFINE done := t = 9000000;
        ASSIGN next(t) := case !busy : 0; go & !done : t + 1; TRUE : t; esac;");
    let specs = "check - --logic ltl -f 'G F !busy' -f 'F G !busy'";
    assert_eq!(run_on(&model, &format!("{specs} {FLAGS}")).verdicts(), ["violated", "violated"]);
    assert_eq!(run_on(&format!("{model} JUSTICE go"), &format!("{specs} {FLAGS}")).verdicts(), ["holds", "violated"]);
}

#[test]
fn a_lossy_link_delivers_under_compassion() {
    let model = "MODULE link(put) VAR busy : boolean; age : 0..400000; lose : boolean;
        DEFINE out := busy & age = 400000;
        ASSIGN init(busy) := FALSE; next(busy) := busy ? !out : put & !lose;
          init(age) := 0; next(age) := busy & !out ? age + 1 : 0;
        COMPASSION (put, put & !lose)
        MODULE main VAR t : 0..9000000; data : link(t = 0); ack : link(data.out);
        ASSIGN init(t) := 0; next(t) := ack.out | t = 9000000 ? 0 : t + 1;";
    let specs = format!("check - --logic ltl -f 'G F ack.out' -f 'G t < 9000000' {FLAGS}");
    assert_eq!(run_on(model, &specs).verdicts(), ["holds", "violated"]);
    let unfair = model.replace("COMPASSION (put, put & !lose)", "");
    assert_eq!(run_on(&unfair, &specs).verdicts(), ["violated", "violated"]);
}

#[test]
fn a_deadlock_and_a_broken_invariant_are_found_after_millions_of_steps() {
    let model = "MODULE main VAR t : 0..9000000; INIT t = 0 TRANS next(t) = t + 1 INVARSPEC t < 8000000";
    let run = run_on(model, &format!("check - {FLAGS}")).exits(1);
    assert_eq!(run.first()["trace"]["prefix"][0]["slope"]["t"], 1);
    assert_eq!(run.warnings(), ["no-fair-path", "deadlock"]);
    run.prints("a state at step 9000000 has no successor");
}

#[test]
fn the_plc_program_and_the_task_set_do_as_their_comments_say() {
    let check = |arguments| run(&format!("check bench-models/{arguments} {FLAGS}")).verdicts();
    assert_eq!(check("plc-mixer.smv"), ["holds", "holds", "holds", "violated"]);
    assert_eq!(check("task-set.smv"), ["holds", "holds", "violated"]);
    assert_eq!(check("task-set.smv --spec logger_responds -D RESPONSE=19799"), ["violated"]);
}
