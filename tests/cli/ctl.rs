//! CTL and `COMPUTE`: when they are taken, what they mean, and how a failure is told.

use serde_json::{Value, json};

use crate::support::{FREE, PULSE, Run, run_on};

/// From `idle`, a request is served after one step or two, or the server breaks for good.
const SERVER: &str = "MODULE main
VAR s : {idle, asked, slow, served, broken};
ASSIGN init(s) := idle;
  next(s) := case s = idle : {idle, asked}; s = asked : {slow, served}; s = slow : {served, broken};
    s = served : idle; TRUE : broken; esac;
";

/// The same answer from each engine.
fn on_both(model: &str, field: &str) -> Value {
    let [symbolic, explicit] = ["symbolic", "explicit"].map(|engine| {
        let results = run_on(model, &format!("check - --json --engine {engine}")).json()["results"].take();
        results.as_array().unwrap().iter().map(|result| result[field].clone()).collect::<Value>()
    });
    assert_eq!(symbolic, explicit, "{model}");
    symbolic
}

fn ctl(model: &str, formula: &str) -> Run {
    run_on(model, &format!("check - --logic ctl -f '{formula}'"))
}

#[test]
fn they_are_checked_beside_other_specs() {
    let model = format!("{PULSE} INVARSPEC t < 5 CTLSPEC NAME idle := AG !busy COMPUTE MAX [busy, !busy]");
    assert_eq!(run_on(&model, "check - --json").exits(1).verdicts(), ["holds", "violated", "computed"]);
    assert_eq!(run_on(&model, "check - --json --spec idle").exits(1).verdicts(), ["violated"]);
    assert_eq!(run_on(&format!("{PULSE} SPEC AG EF busy"), "check - --json").exits(0).verdicts(), ["holds"]);
}

#[test]
fn only_states_on_a_fair_path_count() {
    let specs = "SPEC AG s != broken SPEC AG (s = asked -> AF s = served) SPEC AG EF s = idle SPEC EF s = broken";
    let verdicts = |more: &str| on_both(&format!("{SERVER} {more} {specs}"), "verdict");
    assert_eq!(verdicts(""), json!(["violated", "violated", "violated", "holds"]));
    for more in ["JUSTICE s = idle", "TRANS s != broken", "COMPASSION (s = broken, s = idle)"] {
        assert_eq!(verdicts(more), json!(["holds", "holds", "holds", "violated"]), "{more}");
    }
}

#[test]
fn compassion_is_stronger_than_justice() {
    let model =
        "MODULE main VAR s : 0..2; ASSIGN init(s) := 0; next(s) := case s = 0 : 1; s = 1 : {0, 2}; TRUE : 2; esac;
        SPEC AF AG s = 2 SPEC EG s < 2";
    assert_eq!(on_both(&format!("{model} JUSTICE s != 1"), "verdict"), json!(["violated", "holds"]));
    assert_eq!(on_both(&format!("{model} COMPASSION (s = 1, s = 2)"), "verdict"), json!(["holds", "violated"]));
}

#[test]
fn a_failure_names_the_subformula_and_the_state() {
    let run = ctl(SERVER, "AG (s != idle -> EF s = idle)").exits(1).prints("It fails at step 3");
    run.prints("[3,3]  false").prints("EF s = idle  -- on no path from step 3").prints("broken");
    ctl(SERVER, "EX s = slow").exits(1).prints("no single trace shows it").prints("idle");
    ctl(SERVER, "AX s = idle | AF s = served").exits(1).prints("AF s = served  -- another path from step 0 shows it");
    ctl(SERVER, "EF s = slow -> AF s = asked").exits(1).prints("[2,2]  true");
    ctl(SERVER, "AF AG s = idle").exits(1).prints("and at every later step").prints("loop");
}

#[test]
fn a_broken_invariant_needs_no_loop() {
    let counter = "MODULE main VAR n : unsigned word[48]; ASSIGN init(n) := 0ud48_0; next(n) := n + 0ud48_1;";
    let result = run_on(counter, "check - --json --logic ctl -f 'AG n < 0ud48_3'").exits(1).first();
    assert_eq!((&result["trace"]["loop"], &result["interval"]), (&json!([]), &json!([3, 3])));
    assert_eq!(result["replayed"], true);
}

#[test]
fn large_bounds_jump() {
    let specs = "SPEC EBF 1000000000002..1000000000002 AX !busy SPEC EBF 1000000000001..1000000000001 AX !busy";
    assert_eq!(on_both(&format!("{PULSE} {specs}"), "verdict"), json!(["holds", "violated"]));
    let result = run_on(FREE, "check - --json --engine symbolic --logic ctl -f 'ABF 0..1000000000 AX p'").first();
    let repeats = result["trace"]["prefix"].as_array().unwrap().iter().map(|block| block["repeat"].as_u64().unwrap());
    assert_eq!((repeats.sum::<u64>(), &result["replayed"]), (1_000_000_001, &json!(true)));
}

#[test]
fn a_vacuous_spec_is_flagged() {
    for formula in ["AG (t = 4 & busy -> AF busy)", "AG (busy -> AX (t = 0 -> EF busy))", "AG (busy & t > 2 -> t = 0)"]
    {
        let run = run_on(PULSE, &format!("check - --json --logic ctl -f '{formula}'")).exits(0);
        assert_eq!((run.first()["vacuous"].take(), run.warnings()), (json!("premise"), vec!["vacuous".into()]));
    }
    let run = run_on(&format!("{PULSE} JUSTICE t > 4 SPEC EF FALSE"), "check - --json").exits(3);
    assert_eq!(run.first()["vacuous"], "no-trace");
}

#[test]
fn compute_has_nusmvs_values() {
    let pairs = ["MIN [s = asked, s = idle]", "MAX [s = asked, s = served | s = broken]", "MAX [s = idle, s = asked]"];
    let more = ["MIN [s = broken, s = idle]", "MAX [s = idle & s = slow, s = idle]", "MAX [s = slow, AX s = idle]"];
    let specs = pairs.iter().chain(&more).map(|pair| format!("COMPUTE {pair}\n")).collect::<String>();
    let values = json!([2, 2, "infinity", "infinity", "undefined", "infinity"]);
    assert_eq!(on_both(&format!("{SERVER} {specs}"), "value"), values);
    // A loop that fairness must leave still has no bound.
    let fair =
        format!("{SERVER} JUSTICE s = served COMPUTE MAX [s = idle, s = asked] COMPUTE MAX [s = asked, s = idle]");
    assert_eq!(on_both(&fair, "value"), json!(["infinity", 3]));
}

#[test]
fn compute_shows_a_path_that_attains_its_value() {
    let model = format!("{PULSE} COMPUTE MAX [t = 3 | t = 4, t = 2]");
    let result = run_on(&model, "check - --json").exits(0).first();
    assert_eq!((&result["value"], &result["interval"], &result["replayed"]), (&json!(4), &json!([3, 7]), &json!(true)));
    run_on(&model, "check -").prints("[3,6]  false  t = 2");
}
