//! Explanations, timelines, pages and waveforms.

mod views;
mod waveforms;

use serde_json::json;

use crate::support::{PULSE, SCHEDULER, Scratch, run, run_on};

#[test]
fn a_failure_is_explained_in_the_users_text() {
    let check = format!("check {SCHEDULER} --spec patience");
    run(&check).prints("It fails on the interval [1,9]").prints("len <= M  -- the length is 9 and M is 8");
    let steps = run(&format!("{check} --json")).first()["explanation"].take();
    let step = |formula: &str| steps.as_array().unwrap().iter().find(|step| step["formula"] == formula).unwrap();
    for (formula, holds) in [("maximal(p[1].state = request)", true), ("len <= M", false)] {
        assert_eq!((&step(formula)["interval"], &step(formula)["holds"]), (&json!([1, 9]), &json!(holds)));
    }
    run("eval --word 'p; p; !p; cycle{p}' -f 'always(len = 4 -> dur(p) < K)' -D K=3")
        .prints("the duration is 3 and K is 3");
}

#[test]
fn an_instance_of_a_quantifier_is_shown_with_its_own_values() {
    let formula = "forall i in 1..2 : always(all(a[3 - i]) -> all(a[i]))";
    let text = run(&format!("eval --word 'cycle{{a[1]}}' -f '{formula}'")).prints("for i = 2").out;
    assert_eq!(text.matches("i]").count(), 4, "only the whole formula has the variable:\n{text}");
}

#[test]
fn a_timeline_folds_runs_and_marks_the_interval_and_the_loop() {
    let table = "
  step      0      1..3   4      5
  p         FALSE  TRUE   FALSE  .
  q         FALSE  .      .      TRUE
  interval         [===]
  loop                    <---------->
";
    run("eval --word '!p; p; p; p; cycle{!p; q}' -f 'always(p | q -> len < 3)'").prints(table);
}

#[test]
fn a_wide_model_and_a_million_steps_fit_on_a_screen() {
    let text =
        run(&format!("check {SCHEDULER} --spec patience -D N=40 -D M=1000000")).exits(1).prints("[1,1000001]").out;
    assert!(text.lines().count() < 50 && text.lines().all(|line| line.len() <= 130), "{text}");
    assert!(!text.contains('\x1b') && !text.contains("p[30]"));
    run(&format!("check {SCHEDULER} --spec patience -D N=40 --full-trace")).prints("p[30].state = idle");
}

#[test]
fn a_large_duration_is_counted_exactly() {
    // `busy` holds on the first three steps of every five, so the last of 3n + 1 busy steps is step 5n.
    let result = run_on(PULSE, "check - -f 'always(dur(busy) <= 3000000000)' --json").exits(1).first();
    assert_eq!(result["interval"], serde_json::json!([0, 5_000_000_000u64]));
    let never = |count: u64| format!("check - -f '[A] !(dur(busy) = {count} & right(t = 4))'");
    run_on(PULSE, &never(3_000_000_000)).exits(1);
    run_on(PULSE, &never(3_000_000_001)).exits(0);
}

#[test]
fn a_long_trace_keeps_its_ends_unless_all_is_asked_for() {
    let model = "MODULE main VAR n : 0..200; ASSIGN init(n) := 0; next(n) := min(n + 1, 200); INVARSPEC n < 200";
    assert!(!run_on(model, "check -").prints("are left out").prints(" 200\n").out.contains(" 100 "));
    run_on(model, "check - --full-trace").prints("n = 100\n");
}

#[test]
fn the_page_is_self_contained_and_keeps_names_as_text() {
    let scratch = Scratch::new();
    let model =
        scratch.write("a&b.smv", "MODULE main VAR \"<b>on</b>\" : boolean; DHSSPEC always(\"<b>on</b>\" -> !<B> TRUE)");
    run(&format!("check {model} --html {}", scratch.path("r.html"))).exits(1);
    let page = scratch.read("r.html");
    for part in ["a&amp;b.smv", "&lt;b&gt;on&lt;/b&gt;", "&lt;B&gt; TRUE", "violated", "class=\"reason\"", "bar loop"] {
        assert!(page.contains(part), "{part}");
    }
    for part in ["<b>", "<B>", "src=", "href=", "url(", "@import"] {
        assert!(!page.contains(part), "{part}");
    }
}

#[test]
fn a_file_that_cannot_be_written_is_an_error_that_loses_no_result() {
    let path = Scratch::new().path("gone/r.html");
    run(&format!("check {SCHEDULER} --html {path}")).exits(2).complains("cannot write").prints("violated");
}

#[test]
fn stats_give_each_phase() {
    run(&format!("check {SCHEDULER} --stats")).prints("peak nodes").prints("reading");
    let phases = run(&format!("check {SCHEDULER} --stats --json")).first()["stats"].take();
    assert!(phases.as_array().unwrap().iter().any(|phase| phase["peak_nodes"].as_u64() > Some(0)), "{phases}");
    assert_eq!(run(&format!("check {SCHEDULER} --json")).first().get("stats"), None);
}

#[test]
fn the_process_that_stands_out_gets_a_row() {
    let model = "MODULE main VAR on : boolean; a : array 1..60 of boolean; ASSIGN init(on) := FALSE; next(on) := !on;
        INVAR forall i in 1..60 : (a[i] = (i = 47 ? !on : on))";
    run_on(model, "check - -f 'always(!on | exists i in 1..60 : !a[i] & i != 47)'").exits(1).prints("\n  a[47] ");
}

#[test]
fn an_output_never_replaces_an_input_or_the_other_output() {
    let scratch = Scratch::new();
    let (model, formula, fresh) = (scratch.write("m.smv", PULSE), scratch.write("f", "busy"), scratch.path("out"));
    let same_model = scratch.path("./m.smv");
    for flags in [format!("--html {same_model}"), format!("--vcd {formula}"), format!("--html {fresh} --vcd {fresh}")] {
        run(&format!("check {model} -f @{formula} {flags}")).exits(2).complains("would overwrite");
    }
    assert_eq!((scratch.read("m.smv").as_str(), scratch.read("f").as_str()), (PULSE, "busy"));
}

/// Twelve wide rows, all of which change all the time.
const BUSY: &str = "MODULE cell(n)
VAR phase : {waiting_for_the_bus, holding_the_bus};
ASSIGN phase := n mod 5 < 2 ? waiting_for_the_bus : holding_the_bus;
MODULE main
VAR t : 0..100; c : array i in 1..15 of cell(t + i);
ASSIGN init(t) := 0; next(t) := min(t + 1, 100);
DHSSPEC always(all(t < 100) -> len <= 81)
";

#[test]
fn a_busy_table_gives_up_columns_to_stay_short() {
    let text = run_on(BUSY, "check -").exits(1).prints("[0,81]").out;
    let table = text.lines().skip_while(|line| !line.starts_with("  step")).take_while(|line| !line.contains("--full"));
    assert!(table.count() <= 48, "{text}");
}

#[test]
fn a_value_that_leaves_and_comes_back_is_not_shown_as_its_ends() {
    let model = "MODULE main VAR t : 0..101; odd : boolean;
        ASSIGN init(t) := 0; next(t) := min(t + 1, 101); odd := t mod 2 = 1; DHSSPEC always(point -> t <= 100)";
    let text = run_on(model, "check -").exits(1).out;
    let cells = text.lines().filter(|line| line.starts_with("  odd")).flat_map(str::split_whitespace);
    assert_eq!(cells.filter(|cell| cell.contains('~')).collect::<Vec<_>>(), ["~"], "{text}");
}

#[test]
fn what_changes_is_about_the_failing_interval() {
    let model = "MODULE main VAR t : 0..200; a : array 1..20 of 0..30; ASSIGN init(t) := 0; next(t) := min(t + 1, 200);
        INVAR forall i in 1..20 : a[i] = t mod (i + 1) DHSSPEC always(all(t >= 100) -> len <= 5)";
    let text = run_on(model, "check -").exits(1).prints("[100,105]").out;
    let changes = text.split_once("what changes").unwrap().1;
    assert!((100..=105).all(|step| changes.contains(&format!("t = {step},"))), "{text}");
}
