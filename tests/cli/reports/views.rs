//! Traces in the user's terms: `DEFINE`s, chosen signals and steps, times, and a model's names.

use crate::support::{PULSE, Scratch, run, run_on};

const TANK: &str = "MODULE gauge(t)
DEFINE level := 10 * t; rising := next(t) > t;
MODULE main
VAR t : 0..4; g : gauge(t);
DEFINE spare := 4 - t;
ASSIGN init(t) := 0; next(t) := (t + 1) mod 5;
";

/// The labels of the table's rows.
fn labels(text: &str) -> Vec<&str> {
    let table = text.lines().skip_while(|line| !line.starts_with("  step"));
    table.filter_map(|line| line.trim_start().split_once("  ")).map(|(label, _)| label).collect()
}

#[test]
fn a_trace_shows_the_defines_that_its_spec_reads() {
    let text = run_on(TANK, "check - -f 'always(g.level < 30)'").exits(1).out;
    assert!(labels(&text).contains(&"g.level") && !labels(&text).contains(&"spare"), "{text}");
    run_on(&format!("{TANK} INVARSPEC spare > 1"), "check -").exits(1).prints("  spare     4   3   2   1\n");
}

#[test]
fn patterns_choose_the_rows() {
    let shown = |flags: &str| run_on(TANK, &format!("check - -f 'always(t < 3)' {flags}")).exits(1);
    assert_eq!(labels(&shown("--show 'sp*' --show g").out), ["step", "spare", "g.level", "interval", "loop"]);
    shown("--show t --show sprae").prints("`sprae` matches no variable");
}

#[test]
fn a_window_may_lie_in_any_round_of_the_loop() {
    let table = "
  step      1000000002  1000000003..1000000004  1000000005
  time      10000000.02s";
    let text = run_on(PULSE, "check - -f 'always(busy)' --show busy --from 1000000002 --to 1000000005 --step 10ms").out;
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words(&text).contains(&words(table)) && words(&text).contains("busy TRUE FALSE TRUE"), "{text}");
    run_on(&format!("{PULSE} INVARSPEC busy"), "check - --from 9").exits(1).prints("they go from 0 to 3");
}

#[test]
fn a_proposition_that_the_word_lacks_draws_a_warning() {
    let slip = run("eval --word 'req; cycle{ack}' -f 'always(point & rqe -> <A> right(ack))'").exits(0);
    slip.complains("never mentions `rqe`").complains("did you mean `req`?");
    assert_eq!(run("eval --word 'req & !ack; cycle{1}' -f 'req | ack'").exits(0).err, "");
}

#[test]
fn a_saved_trace_is_questioned_with_the_names_of_its_model() {
    let scratch = Scratch::new();
    let model = scratch.write("m.smv", format!("{TANK} INVARSPEC NAME low := g.level < 40"));
    let saved = run(&format!("check {model} -f 'always(t < 3)' --json")).exits(1).out;
    let ask = |trace: &str, flags: &str| run_on(trace, &format!("eval --trace - --model {model} {flags}"));
    assert_eq!(ask(&saved, "-f 'always(all(g.rising) -> len <= 4)'").exits(0).err, "");
    ask(&saved, "-f 'always(all(spare > 1) -> len < 3)'").exits(1).prints("[0,2]");
    ask(&saved, "").exits(1).prints("violated  low").prints("It fails at step 4");

    ask(r#"{"prefix": [{"repeat": 4, "slope": {"t": 1}, "states": [{"t": 0}]}]}"#, "--spec low").exits(0);
    ask(r#"{"prefix": [{"states": [{"t": 0}]}]}"#, "-f 't = 0'").exits(2).complains("has no loop");
    ask(r#"{"loop": [{"states": [{"t": 0}]}]}"#, "-f 'spare = 4'").exits(0).complains("not a run of the model");
    ask(r#"{"loop": [{"states": [{"t": 9}]}]}"#, "").exits(2).complains("outside its stated type, 0..4");
    ask(r#"{"loop": [{"states": [{"t": 0, "u": 1}]}]}"#, "").exits(2).complains("the model has no `u`");
    ask(r#"{"loop": [{"states": [{}]}]}"#, "").exits(2).complains("this state has no `t`");
}
