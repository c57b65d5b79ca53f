//! A `holds` that deserves doubt says so, and one that does not stays quiet.

use serde_json::json;

use crate::support::{FREE, PULSE, run_on};

/// Counts to 2 and stops there, unless it stays at 0.
const DEAD_END: &str = "MODULE main VAR n : 0..2; INIT n = 0 TRANS next(n) = n + 1 | n = 0 & next(n) = 0\n";

/// `wait` lasts one step, or for ever once `stuck`.
const HANG: &str = "MODULE main
VAR s : {idle, brief, stuck};
DEFINE wait := s != idle;
ASSIGN init(s) := idle; next(s) := case s = idle : {idle, brief, stuck}; s = brief : idle; TRUE : stuck; esac;
";

#[test]
fn a_deadlock_is_shown_with_the_way_to_it() {
    let run = run_on(DEAD_END, "check - -f 'always(n = 0)' --json").exits(0).complains("deadlock");
    assert_eq!(run.warnings(), ["deadlock"]);
    let blocks = run.json()["warnings"][0]["trace"]["prefix"].take();
    let states: Vec<_> =
        blocks.as_array().unwrap().iter().flat_map(|block| block["states"].as_array().unwrap()).collect();
    assert_eq!(states, [&json!({"n": 0}), &json!({"n": 1}), &json!({"n": 2})]);
    run_on(DEAD_END, "check - -f 'always(n = 0)' --deny-warnings").exits(3);
    run_on(DEAD_END, "check - -f 'always(n = 1)' --deny-warnings").exits(1);
    assert_eq!(run_on(DEAD_END, "info - --json").json()["deadlock"], true);
}

#[test]
fn a_model_with_no_trace_proves_nothing() {
    for (conflict, code) in [("INIT p INIT !p", "no-initial-state"), ("INVAR p FAIRNESS !p", "no-fair-path")] {
        let model = format!("{FREE}{conflict}\nLTLSPEC G (q -> FALSE) INVARSPEC p");
        for engine in ["symbolic", "explicit"] {
            let run = run_on(&model, &format!("check - --json --engine {engine}")).exits(3);
            assert_eq!(run.verdicts(), ["holds", "holds"]);
            assert_eq!(run.first()["vacuous"], "no-trace");
            assert_eq!(run.warnings(), ["vacuous", code]);
        }
        assert_eq!(run_on(&model, "info - --json").exits(3).warnings(), [code]);
        run_on(&format!("{FREE}{conflict} INVARSPEC p"), "check -").exits(3);
    }
}

#[test]
fn a_premise_that_is_never_true_is_named() {
    let cases = [
        ("DHSSPEC NAME s := always(busy & len > 3 -> right(t = 0))", "busy & len > 3"),
        ("DHSSPEC NAME s := always(busy -> len < 9) & always(t = 0 & len = 2 -> FALSE)", "t = 0 & len = 2"),
        ("DHSSPEC NAME s := always(busy -> [B](t = 4 -> FALSE))", "t = 4"),
        ("DHSSPEC NAME s := forall i in 3..4 : always(busy & t = i -> point)", "busy & t = i"),
        (
            "DHSSPEC NAME s := !sometime(chop(busy, chop(all(!busy) & len < 9, busy)))",
            "chop(busy, chop(all(!busy) & len < 9, busy))",
        ),
        ("DHSSPEC NAME s := always(!(all(busy & t = 4) & dur(busy) > 2))", "all(busy & t = 4) & dur(busy) > 2"),
        ("LTLSPEC NAME s := G (t = 1 & X t = 1 -> F busy)", "t = 1 & X t = 1"),
        ("CHLSPEC NAME s := t = 0 & G{<= 9} (t = 4 & busy -> F busy)", "t = 4 & busy"),
        ("INVARSPEC NAME s := busy & t = 4 -> t = 0", "busy & t = 4"),
    ];
    for (spec, premise) in cases {
        let run = run_on(&format!("{PULSE}{spec}"), "check - --json").exits(0);
        assert_eq!(run.first()["vacuous"], "premise", "{spec}");
        let warning = &run.json()["warnings"][0];
        assert_eq!((&warning["code"], &warning["spec"], &warning["line"]), (&json!("vacuous"), &json!("s"), &json!(5)));
        assert!(warning["message"].as_str().unwrap().contains(&format!("`{premise}`")), "{warning}");
    }
}

#[test]
fn a_premise_that_can_be_true_is_not() {
    let specs = "DHSSPEC always(busy & len = 3 -> right(t = 2))
        DHSSPEC forall i in 2..4 : always(busy & t = i -> point)
        DHSSPEC sometime(t = 4 & busy -> FALSE)
        DHSSPEC !sometime(busy & len > 3)
        DHSSPEC !sometime(busy & t = 4 & len = 1)
        LTLSPEC G (t = 4 -> X busy)
        INVARSPEC t = 1 -> busy";
    let run = run_on(&format!("{PULSE}{specs}"), "check - --json --deny-warnings").exits(0);
    assert_eq!(run.each("results", "vacuous"), [""; 7]);
}

#[test]
fn a_hang_that_passes_a_bound_on_maximal_runs_is_reported() {
    let check = |model: &str, formula: &str| run_on(model, &format!("check - --json -f '{formula}'"));
    assert_eq!(
        check(HANG, "always(maximal(wait) -> len <= 1)").exits(0).complains("all(wait)").warnings(),
        ["endless-run"]
    );
    for formula in ["!sometime(maximal(wait) & len > 1)", "always(maximal(wait) -> dur(wait) <= 1)"] {
        assert_eq!(check(HANG, formula).exits(0).warnings(), ["endless-run"], "{formula}");
    }
    check(HANG, "always(all(wait) -> len <= 1)").exits(1);
    let quiet = [
        (PULSE, "always(maximal(busy) -> len <= 3)"),
        (HANG, "always(maximal(wait) -> len >= 1)"),
        (HANG, "always(maximal(wait) & right_next(s = idle) -> len <= 1)"),
        (HANG, "always(s != stuck) -> always(maximal(wait) -> len <= 1)"),
        (&format!("{HANG} FAIRNESS !wait"), "always(maximal(wait) -> len <= 1)"),
    ];
    for (model, formula) in quiet {
        assert_eq!(check(model, formula).exits(0).err, "", "{formula}");
    }
}

#[test]
fn a_warning_about_a_spec_appears_only_when_that_spec_is_selected() {
    let model = format!("{FREE}DHSSPEC NAME slip := always(maximal(p) -> !q)\nDHSSPEC NAME fine := TRUE");
    assert_eq!(run_on(&model, "check - --json --spec slip").each("warnings", "spec"), ["slip"]);
    run_on(&model, "check - --spec fine --deny-warnings").exits(0);
}
