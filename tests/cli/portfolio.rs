//! Strategies side by side: who answers, what each may spend, and models that need a smaller one.

use crate::support::run_on;

/// A row of pumps, each with a dry-run timer of its own. One that trips stops all before it, a step at a time.
fn pumps(count: u32) -> String {
    let pump = |n: u32| {
        let downstream = if n < count { format!("p{}.stopped", n + 1) } else { "FALSE".into() };
        format!("p{n} : pump({}, {downstream});", 40_000 + 7 * n)
    };
    format!(
        "MODULE pump(patience, downstream)
        VAR dry : boolean; stopped : boolean; waited : 0..patience;
        ASSIGN init(waited) := 0; next(waited) := dry ? min(waited + 1, patience) : 0;
            init(stopped) := FALSE; next(stopped) := stopped | downstream | waited = patience;
        MODULE main VAR {}",
        (1..=count).map(pump).collect::<String>()
    )
}

#[test]
fn timers_that_do_not_matter_are_cut_away() {
    let check = |bound: u32| {
        let spec = format!("-f 'at_most(p20.dry & !p1.stopped, {bound})'");
        run_on(&pumps(20), &format!("check - --engine symbolic --jobs 1 --json --json-format 2 {spec}"))
    };
    assert_eq!(check(40_160).exits(0).first()["engine"], "cut");
    assert_eq!(check(40_159).exits(1).first()["replayed"], true);
}

#[test]
fn a_deep_trace_is_found_with_wide_data_pinned() {
    let model = "MODULE main VAR volts : unsigned word[24]; amps : unsigned word[24]; power : unsigned word[24];
            hot : 0..90000;
        DEFINE overloaded := power > 0ud24_0;
        ASSIGN init(power) := 0ud24_0; next(power) := volts * amps;
            init(hot) := 0; next(hot) := overloaded ? min(hot + 1, 90000) : 0;
        INVARSPEC hot < 90000";
    let result = run_on(model, "check - --engine symbolic --jobs 1 --json --json-format 2").exits(1).first();
    assert_eq!((&result["engine"], &result["replayed"]), (&"pinned".into(), &true.into()));
}

#[test]
fn a_queue_that_overflows_only_when_it_is_full_is_filled_at_random() {
    let model = "MODULE main IVAR push : boolean; pop : boolean; data : unsigned word[32];
        VAR fill : unsigned word[10]; sum : unsigned word[32];
        ASSIGN init(fill) := 0ud10_0; next(fill) := fill + extend(word1(push), 9) - extend(word1(pop), 9);
            next(sum) := (sum << 1) xor data;
        TRANS pop -> fill != 0ud10_0
        INVARSPEC fill < 0ud10_900 | sum < 0ud32_1000000";
    let result = run_on(model, "check - --engine sat --jobs 1 --json --timeout 120").exits(1).first();
    assert_eq!((&result["engine"], &result["replayed"]), (&"random".into(), &true.into()));
}

#[test]
fn a_setting_is_taken_value_by_value() {
    let model = |allowed: &str| {
        format!(
            "MODULE main FROZENVAR divisor : 1..16; VAR phase : 0..15; ticks : 0..50000; on : boolean;
            DEFINE tick := phase >= divisor - 1 | phase = 15;
            ASSIGN init(divisor) := {allowed}; init(phase) := 0; next(phase) := tick ? 0 : min(phase + 1, 15);
                init(ticks) := 0; next(ticks) := case !on : 0; tick : min(ticks + 1, 50000); TRUE : ticks; esac;
            DHSSPEC at_most(on & ticks < 50000, 750000)"
        )
    };
    let check = |allowed| run_on(&model(allowed), "check - --engine symbolic --json --json-format 3 --timeout 120");
    check("1..15").exits(0);
    assert_eq!(check("1..16").exits(1).first()["replayed"], true);
}

#[test]
fn what_is_inductive_needs_no_reachable_states() {
    let model = "MODULE main IVAR load : boolean; VAR x : 0..4294967295; copy : 0..4294967295; late : boolean;
            total : signed word[32];
        INIT x = 0 TRANS x != 4000000000 & next(x) = (load ? 999999999 : x > 0 & x < 2000000000 ? x - 1 : 0)
        ASSIGN init(copy) := 0; next(copy) := x; init(late) := FALSE; next(late) := copy >= 1000000000;
            init(total) := 0sd32_0; next(total) := load ? total + 0sd32_1 : total;
        INVARSPEC !late DHSSPEC always(x < 1000000000) LTLSPEC G (load -> X x > 5)
        LTLSPEC G total <= 0sd32_2147483647";
    let run = run_on(model, "check - --json --timeout 120").exits(0);
    assert_eq!((run.verdicts(), run.warnings()), (vec!["holds".to_owned(); 4], vec![]));
}

/// No strategy can show that `level` is never given 2.
const HARD_HAZARD: &str = "MODULE main VAR p : boolean; a : unsigned word[32]; b : unsigned word[32]; level : 0..1;
    ASSIGN next(p) := !p; next(level) := a * b = b * (a + 0ud32_1) - b ? 0 : 2;
    INVARSPEC NAME apart := p | !p
    INVARSPEC NAME inside := level != 1";

#[test]
fn a_hard_hazard_holds_up_only_the_specs_that_read_it() {
    let run = run_on(HARD_HAZARD, "check - --json --timeout 2").exits(3);
    assert_eq!(run.verdicts(), ["holds", "unknown"]);
    assert!(run.each("warnings", "message")[0].contains("keeps to its ranges"));
}

#[test]
fn a_spec_waits_for_its_own_hazard_and_the_error_is_printed() {
    let own = "VAR x : 0..3; y : boolean; go : boolean; stuck : boolean;
        ASSIGN init(x) := 0; next(x) := case go : x + 1; y | !go : x; esac;
            init(stuck) := FALSE; next(stuck) := x = 3 & go;
        INVARSPEC NAME moving := !stuck";
    let run = run_on(&format!("{HARD_HAZARD} {own}"), "check - --timeout 4 --spec moving").exits(2);
    assert!(!run.out.contains("holds") && run.err.contains("cannot assign the value 4 to `x`"), "{}", run.err);
}

#[test]
fn a_wide_model_with_no_initial_state_is_no_pass() {
    let model = "MODULE main VAR w : unsigned word[300]; p : boolean; INIT p INVAR !p INVARSPEC w = 0ud300_1";
    assert_eq!(run_on(model, "check - --json").exits(3).each("warnings", "code"), ["no-initial-state"]);
}

#[test]
fn one_job_repeats_exactly_and_says_who_did_the_work() {
    let command = "check - --jobs 1 --json --json-format 2 -f 'at_most(p6.dry & !p1.stopped, 40000)'";
    assert_eq!(run_on(&pumps(6), command).exits(1).out, run_on(&pumps(6), command).out);
    let stats = run_on(&pumps(6), &command.replace("--json ", "--stats ")).out;
    assert!(
        stats.lines().any(|line| line.contains("shares of the time") && line.contains("zones") && line.contains("bdd"))
    );
}
