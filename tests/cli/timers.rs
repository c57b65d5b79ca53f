//! Timers far too long for a search that takes each tick. Zones decide each of these at once.

use crate::support::{Run, Scratch, run, run_on};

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

/// `busy` has this longest run in each of these models, by `check` and by `bound`, and always ends.
fn all_last(timers: &[(&str, u64)]) {
    for &(timer, longest) in timers {
        let model = job(timer);
        is_tight(&model, "at_most(busy, K)", longest);
        let found = run_on(&model, &format!("bound - --param K -f 'at_most(busy, K)' {FLAGS}"));
        found.exits(0).prints(&format!("\"value\":{longest}"));
        assert_eq!(
            run_on(&model, &format!("check - --logic ltl -f 'G F !busy' {FLAGS}")).verdicts(),
            ["holds"],
            "{model}"
        );
    }
}

#[test]
fn a_step_may_vary_and_a_preset_may_come_from_an_input_or_double() {
    all_last(&[
        (
            "IVAR scan : 7..90; wanted : 0..7000000; VAR preset : 0..7000000; t : 0..7000000; DEFINE done := t >= preset;
            ASSIGN next(preset) := busy ? preset : wanted; next(t) := busy ? min(t + scan, preset) : 0;",
            1_000_001,
        ),
        (
            "FROZENVAR first : 10..50000; VAR t : 0..800000; limit : 0..800000; round : 0..3;
            DEFINE over := t >= limit; done := over & round = 3;
            ASSIGN next(t) := busy & !over ? min(t + 1, 800000) : 0; next(round) := !busy ? 0 : over ? min(round + 1, 3) : round;
              next(limit) := !busy ? first : over ? min(limit * 2, 800000) : limit;",
            750_004,
        ),
        (
            "FROZENVAR preset : 5..9000000; VAR t : 0..9000000; left : 0..9000000; DEFINE done := left = 0;
            ASSIGN next(t) := busy ? min(t + 1, 9000000) : 0; left := max(preset - t, 0);",
            9_000_001,
        ),
    ]);
}

#[test]
fn a_time_stamp_is_a_timer_across_the_wrap() {
    all_last(&[
        (
            "VAR now : unsigned word[32]; since : unsigned word[32]; DEFINE done := now - since >= 0ud32_9000000;
            ASSIGN next(now) := now + 0ud32_1; next(since) := busy ? since : now;",
            9_000_000,
        ),
        (
            "VAR now : unsigned word[32]; due : unsigned word[32]; DEFINE done := signed(now - due) >= 0sd32_0;
            ASSIGN next(now) := now + 0ud32_1; next(due) := busy ? due : now + 0ud32_9000000;",
            9_000_000,
        ),
    ]);
}

#[test]
fn cascades_and_dividers_are_jumped_over_level_by_level() {
    all_last(&[
        (
            "VAR cycle : 0..47999; centi : 0..99; t : 0..20; DEFINE second := cycle = 47999 & centi = 99; done := t = 20;
            ASSIGN next(cycle) := (cycle + 1) mod 48000; next(centi) := cycle = 47999 ? (centi + 1) mod 100 : centi;
              next(t) := !busy ? 0 : second ? min(t + 1, 20) : t;",
            96_000_001,
        ),
        (
            "VAR ticks : unsigned word[32]; t : 0..100; DEFINE done := t = 100;
            ASSIGN next(ticks) := ticks + 0ud32_1; next(t) := !busy ? 0 : ticks[15:0] = 0ud16_0 ? min(t + 1, 100) : t;",
            6_553_601,
        ),
    ]);
}

#[test]
fn a_watchdog_may_choose_its_tap() {
    let model = "MODULE main FROZENVAR tap : 0..2; VAR pre : unsigned word[10]; left : 0..4095; kick : boolean;
        DEFINE tick := case tap = 0 : pre[3:0] = 0ud4_15; tap = 1 : pre[5:0] = 0ud6_63; TRUE : pre[7:0] = 0ud8_255; esac;
        ASSIGN init(pre) := 0ud10_0; next(pre) := pre + 0ud10_1;
            init(left) := 4095; next(left) := case kick : 4095; tick & left > 0 : left - 1; TRUE : left; esac;";
    is_tight(model, "at_most(!kick & left > 0, K)", 256 * 4095);
}

#[test]
fn a_loop_that_rests_lets_an_uneven_clock_come_back() {
    let model = "MODULE main IVAR delay : unsigned word[4];
        VAR now : unsigned word[32]; start : unsigned word[32]; state : {idle, heat, cool}; go : boolean;
        DEFINE is_hot := state = heat & now - start >= 0ud32_90000;
        ASSIGN next(now) := now + 0ud32_1 + extend(delay, 28); next(start) := state = idle | is_hot ? now : start;
            init(state) := idle;
            next(state) := case
                state = idle & go : heat; is_hot : cool; state = cool & now - start >= 0ud32_30000 : idle; TRUE : state;
            esac;";
    is_tight(model, "at_most(state = heat, K)", 90_000);
}

#[test]
fn the_trace_of_a_cascade_is_nested_and_reads_back() {
    let model = "MODULE main VAR a : 0..99999; b : 0..99999; c : 0..99;
        ASSIGN init(a) := 0; init(b) := 0; init(c) := 0; next(a) := (a + 1) mod 100000;
          next(b) := a = 99999 ? (b + 1) mod 100000 : b; next(c) := a = 99999 & b = 99999 ? (c + 1) mod 100 : c;";
    let run = run_on(model, &format!("check - -f 'at_most(c < 99, 989999999999)' {FLAGS}")).exits(1);
    assert_eq!((&run.json()["format"], &run.first()["replayed"]), (&3.into(), &true.into()));
    let (scratch, trace) = (Scratch::new(), run.first()["trace"].to_string());
    assert!(trace.len() < 100_000);
    let saved = scratch.write("trace.json", &trace);
    crate::support::run(&format!("eval --trace {saved} -f 'at_most(c < 99, 990000000000)'")).exits(0);
}

#[test]
fn timers_that_run_together_are_labelled_and_counted() {
    let model = job("VAR t : 0..9000000; u : 0..9000000; DEFINE done := t = 9000000;
        ASSIGN init(t) := 0; init(u) := 0; next(t) := busy & !done ? t + 1 : 0; next(u) := busy & !done ? min(u + 1, 9000000) : 0;");
    assert_eq!(
        run_on(&format!("{model} CTLSPEC AG EF (t = 77 & u = 77)"), &format!("check - {FLAGS}")).verdicts(),
        ["holds"]
    );
    run_on(&model, "info - --timeout 120").exits(0).prints("9000002");
}

#[test]
fn long_windows_and_bounds_need_no_model() {
    let sat = |formula| run(&format!("sat '{formula}' {FLAGS}")).verdicts();
    let duty = "duty(down, 12000, 36000) & sometime(maximal(down))";
    assert_eq!(sat(format!("{duty} & at_least(down, 9000) & recurs(down, 50000)")), ["sat"]);
    assert_eq!(sat(format!("{duty} & at_least(down, 12001)")), ["unsat"]);
    assert_eq!(sat("at_least(a, 70000) & at_most(a, 69999) & sometime(maximal(a))".into()), ["unsat"]);
}
