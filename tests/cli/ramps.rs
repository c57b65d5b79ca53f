//! Traces with ramps: read, evaluated, written and drawn without being unrolled.

use crate::support::{Scratch, run};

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
