//! Traces with ramps: read, evaluated, written and drawn without being unrolled.

use crate::support::{Scratch, run, run_on};

/// `t` counts to a billion while `on` holds. Then `left` runs down in threes while `on` flickers.
const LONG: &str = r#"{
  "prefix": [
    {"repeat": 1000000000, "slope": {"t": 1}, "states": [{"on": true, "t": 0, "left": 0}]},
    {"repeat": 1000, "slope": {"left": -3},
     "states": [{"on": false, "t": 0, "left": 3000}, {"on": true, "t": 0, "left": 2999}]}],
  "loop": [{"repeat": 1, "states": [{"on": false, "t": 0, "left": 0}]}]}"#;

#[test]
fn a_ramp_is_one_column_of_the_table() {
    let scratch = Scratch::new();
    let trace = scratch.write("t.json", LONG);
    let page = scratch.path("t.html");
    run(&format!("eval --trace {trace} -f 'always(all(on & t >= 5) -> len <= 1000000)' --html {page}"))
        .exits(1)
        .prints("It fails on the interval [5,1000005]")
        .prints("  t         0..4  5..1000005  1000006..999999999  0 ")
        .prints("a value a..b counts from a to b in equal steps")
        .prints("with left counting on");
    assert!(scratch.read("t.html").contains("<div class=\"value rises\"><span>5..1000005</span>"));
}

#[test]
fn a_waveform_samples_a_long_ramp_and_says_so() {
    let scratch = Scratch::new();
    let (trace, vcd) = (scratch.write("t.json", LONG), scratch.path("t.vcd"));
    run(&format!("eval --trace {trace} -f 'always(t < 999999999)' --vcd {vcd}")).exits(1);
    let dump = scratch.read("t.vcd");
    assert!(dump.len() < 200_000 && dump.contains(" sampled $end"));
    assert!(dump.contains(&format!("\nb{:b} ", 999_999_999)) && dump.contains("\n#999999999\n"));
}

#[test]
fn a_variable_that_follows_a_timer_outside_the_cone_turns_with_it() {
    let model = "MODULE main VAR t : 0..1000; late : boolean;
        ASSIGN init(t) := 0; next(t) := min(t + 1, 1000); late := t > 500; INVARSPEC t < 1000";
    assert_eq!(run_on(model, "check - --json").exits(1).first()["replayed"], true);
}

#[test]
fn a_day_of_milliseconds_is_read_and_drawn_as_nested_blocks() {
    let scratch = Scratch::new();
    let day = r#"{"loop": [{"repeat": 24, "slope": {"h": 1}, "blocks": [
        {"repeat": 3600, "slope": {"s": 1}, "blocks": [
          {"repeat": 1000, "slope": {"ms": 1}, "states": [{"h": 0, "s": 0, "ms": 0}]}]}]}]}"#;
    let (trace, page, vcd) = (scratch.write("t.json", day), scratch.path("t.html"), scratch.path("t.vcd"));
    run(&format!("eval --trace {trace} -f 'at_most(h = 7, 3600000)'")).exits(0);
    run(&format!("eval --trace {trace} -f 'at_most(h = 7, 3599999)' --html {page} --vcd {vcd}"))
        .exits(1)
        .prints("It fails on the interval [25200000,28799999]")
        .prints("with h counting on");
    assert!(scratch.read("t.html").len() < 200_000 && scratch.read("t.vcd").contains(" sampled $end"));
}
