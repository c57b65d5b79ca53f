//! `simulate`.

use serde_json::Value;

use crate::support::{FREE, PULSE, SCHEDULER, Scratch, run, run_on};

fn steps(blocks: &Value) -> u64 {
    let length = |block: &Value| block["repeat"].as_u64().unwrap() * block["states"].as_array().unwrap().len() as u64;
    blocks.as_array().unwrap().iter().map(length).sum()
}

#[test]
fn a_seed_picks_the_run() {
    let trace = |seed: u32| run(&format!("simulate {SCHEDULER} --json --seed {seed}")).exits(0).first()["trace"].take();
    assert_eq!(trace(1), trace(1));
    assert_ne!(trace(1), trace(2));
}

#[test]
fn the_run_has_its_steps_before_the_loop() {
    for (model, wish) in [(PULSE, ""), (FREE, ""), (FREE, "-f 'always(p)'")] {
        let result = run_on(model, &format!("simulate - --json --steps 333 {wish}")).exits(0).first();
        assert_eq!((&result["verdict"], &result["replayed"]), (&"sat".into(), &true.into()));
        assert!(steps(&result["trace"]["prefix"]) >= 333 && steps(&result["trace"]["loop"]) > 0, "{result}");
    }
}

#[test]
fn formulas_all_hold_on_the_run() {
    let (scratch, wishes) = (Scratch::new(), "-f 'sometime(maximal(p) & len = 5)' -f 'always(point & p -> !q)'");
    let saved = scratch.write("run.json", run_on(FREE, &format!("simulate - --json {wishes}")).exits(0).out);
    assert_eq!(run(&format!("eval --json --trace {saved} {wishes}")).verdicts(), ["holds", "holds"]);
    assert_eq!(run_on(PULSE, "simulate - --json -f 'sometime(busy & len = 4)'").exits(1).verdicts(), ["unsat"]);
}

#[test]
fn a_model_with_no_trace_has_no_run() {
    let run = run_on(&format!("{PULSE} TRANS t != 4"), "simulate - --json").exits(1);
    assert_eq!((run.verdicts(), run.warnings()), (vec!["unsat".into()], vec!["no-fair-path".into()]));
}

#[test]
fn what_one_run_cannot_show_is_refused() {
    run_on(FREE, "simulate - --logic ctl -f 'EF p'").exits(2).complains("about one run");
    run_on(FREE, "simulate - --steps 1000001").exits(2).complains("limit of 1000000");
}
