//! `review`.

use std::fs;

use dhs_sym::{Checker, Engine, Source, Style, Verdict};
use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::random::samples;
use crate::support::{Run, Scratch, run, run_on};

const CROSSING: &str = "bench-models/level-crossing.smv --step 100ms";

/// The specs are named R1, R2 and so on. One that does not start with its keyword is DHS.
fn specs(formulas: &[impl AsRef<str>]) -> String {
    let section = |(formula, number): (&str, usize)| {
        let (keyword, formula) = formula.split_once("SPEC ").unwrap_or(("DHS", formula));
        format!("{keyword}SPEC NAME R{number} := {formula}\n")
    };
    formulas.iter().map(AsRef::as_ref).zip(1..).map(section).collect()
}

fn review(formulas: &[&str], flags: &str) -> Run {
    run_on(&specs(formulas), &format!("review - --json {flags}"))
}

/// Each finding as `kind subject: specs`.
fn findings(report: &Value) -> Vec<String> {
    let line = |finding: &Value| {
        let words = ["kind", "spec", "input", "value"].into_iter().filter_map(|key| finding.get(key)).join(" ");
        format!("{words}: {}", finding["specs"].as_array().unwrap().iter().join(" ")).replace('"', "")
    };
    report["findings"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn a_conflict_is_minimal_and_says_which_bound_to_move() {
    let formulas = ["recurs(p, 1h)", "at_most(q, 3s)", "at_most(p, 10min)", "at_least(p, 1s)", "apart(p, GAP)"];
    let report = review(&formulas, "--step 1ms -D GAP=90min").exits(1).json();
    assert_eq!(findings(&report), ["conflict: R1 R3 R5"]);
    let finding = &report["findings"][0];
    let changes = json!([
        {"spec": "R1", "constant": "1h", "value": 5_400_001, "formula": "recurs(p, 5400.001s)"},
        {"spec": "R5", "constant": "GAP", "value": 3_599_999, "formula": "apart(p, 3599999)"},
    ]);
    assert_eq!((&finding["changes"], &finding["timeline"]["replayed"]), (&changes, &json!(true)));
}

#[test]
fn symbols_must_be_declared_and_a_spec_of_step_0_is_named() {
    let rules = specs(&["answered(cold, mode = heat, 0)", "answered(cold, mode = off, 0)"]);
    run_on(&rules, "review -").exits(2).complains("declare `VAR mode : {heat, off};`");
    run_on(&format!("VAR mode : {{heat, off}}; {rules}"), "review -").exits(1).prints("never-triggered");
    for command in ["sat", "valid", "equiv TRUE", "implies TRUE"] {
        run(&format!("{command} 'mode = heat & off = mode'")).exits(2).complains("declare `VAR mode : {heat, off};`");
    }
    run("sat '(mode <-> heat) & (off <-> mode)'").exits(0);
    assert_eq!(run("eval --word 'cycle{p & q & r}' -f 'p = q & p = r' --json").exits(0).warnings(), [""; 0]);
    assert_eq!(review(&["always(all(p = q))", "recurs(q != p | r, 9)"], "").exits(0).warnings(), [""; 0]);
    assert_eq!(review(&["req -> ack"], "").exits(0).warnings(), ["only-step-0"]);
    run("export --to c -f 'temp < 80'").exits(0).complains("reads only step 0");
}

#[test]
fn the_level_crossing_cannot_let_a_train_stay() {
    let report = run(&format!("review {CROSSING} --input train --input fault --json")).exits(1).json();
    let expected = ["forces-input train true: closes reopens road_time", "redundant proceed_time: reopens protected"];
    assert_eq!(findings(&report), expected);
    run(&format!("review {CROSSING}")).exits(0).prints("14 specs: 1 redundant");
    run(&format!("review {CROSSING} --input trian")).exits(2).complains("the nearest is `train`");
}

#[test]
fn all_logics_and_typed_variables_go_together() {
    let formulas = [
        "answered(level > 900, mode = vent, 50000)",
        "INVARSPEC mode = vent -> open",
        "LTLSPEC G (open -> level < 100 & mode != vent)",
        "CHLSPEC F ready",
        "LTLSPEC G F ready",
        "CTLSPEC AG ready",
    ];
    let text = format!("VAR level : 0..1000; mode : {{idle, vent}};\n{}", specs(&formulas));
    let report = run_on(&text, "review - --json --input mode").exits(1).json();
    let expected = [
        "never-triggered R1: R2 R3",
        "never-triggered R2: R3",
        "forces-input mode vent: R2 R3",
        "redundant R4: R5",
        "unknown R6: ",
    ];
    assert_eq!(findings(&report), expected);
}

#[test]
fn observers_and_fairness_count() {
    let declarations = "VAR seen : boolean; ASSIGN init(seen) := FALSE; next(seen) := seen | p; FAIRNESS q\n";
    let ask = |formulas| findings(&run_on(&(declarations.to_owned() + &specs(formulas)), "review - --json").json());
    assert_eq!(ask(&["recurs(p, 4)", "at_most(r, 2)", "at_most(seen, 3)"][..]), ["conflict: R1 R3"]);
    assert_eq!(ask(&["LTLSPEC F q", "at_most(q, 2)"]), ["redundant R1: "]);
}

#[test]
fn a_long_window_is_settled_by_runs_and_gaps() {
    let [brief, rare, duty] = ["at_most(p, 5min)", "apart(p, 30min)", "duty(p, 20min, 1h)"];
    let ask = |formulas: &[&str]| findings(&review(formulas, "--step 100ms").json());
    assert_eq!(ask(&[brief, rare, duty]), ["redundant R3: R1 R2"]);
    assert_eq!(ask(&[duty, "recurs(p, 3min)", "at_least(p, 2min)"]), ["conflict: R1 R2 R3"]);
    assert_eq!(ask(&[duty, "duty(p, 40min, 2h)"]), ["redundant R2: R1"]);
}

#[test]
fn an_undecided_question_leaves_the_other_findings() {
    let formulas = ["sometime(chop(p, <Ebar> some(!p)))", "LTLSPEC G q", "LTLSPEC F q"];
    let run = review(&formulas, "--engine explicit").exits(3);
    assert_eq!(findings(&run.json()), ["redundant R3: R2", "unknown: R1"]);
}

#[test]
fn each_log_just_passes_or_just_fails() {
    let scratch = Scratch::new();
    let folder = scratch.path("");
    let names = run(&format!("review {CROSSING} --tests {folder} --json")).exits(0).each("specs", "name");
    let (file, step) = CROSSING.split_once(' ').unwrap();
    for (name, ending) in names.iter().cartesian_product(["passes", "fails"]) {
        let log = format!("{name}-{ending}.csv");
        if log == "proceed_time-fails.csv" {
            assert!(!scratch.at(&log).exists());
            continue;
        }
        let judged = run(&format!("monitor {} --specs {file} {step} --time time --json", scratch.path(&log)));
        let violated =
            names.iter().zip(judged.verdicts()).filter(|(_, verdict)| verdict == "violated" || verdict == "unknown");
        assert_eq!(
            violated.map(|(name, _)| name).collect_vec(),
            Vec::from_iter((ending == "fails").then_some(name)),
            "{log}"
        );
        assert!(name == "neighbours" || scratch.read(&log).lines().count() < 20, "{log}");
    }
    for (log, formula, worst) in [
        ("reopens-passes", "at_most(down, K)", 3000),
        ("reopens-fails", "at_most(down, K)", 3001),
        ("closes-passes", "answered(train, down, K)", 200),
        ("road_time-passes", "apart(down, K)", 300),
        ("road_time-fails", "apart(down, K)", 299),
        ("proceed_time-passes", "at_most(proceed, K)", 3000),
    ] {
        let flags =
            format!("--log {} {step} --time time --param K -f '{formula}'", scratch.path(&format!("{log}.csv")));
        assert_eq!(run(&format!("bound {flags} --json")).json()["value"], worst, "{log}");
    }
}

#[test]
fn logs_replace_only_earlier_ones() {
    let scratch = Scratch::new();
    let flags = format!("--tests {}", scratch.path(""));
    review(&["at_most(p, 2)", "LTLSPEC G F q"], &flags).exits(0);
    assert!(scratch.read("R1-fails.csv").contains("1,") && !scratch.at("R2-fails.csv").exists());
    review(&["at_most(p, 1)"], &flags).exits(0);
    assert_eq!(scratch.read("R1-passes.csv"), "p\n1\n0\n");
    assert!(!scratch.at("R2-passes.csv").exists());
    fs::write(scratch.at("R1-fails.csv"), "mine").unwrap();
    review(&["at_most(p, 1)"], &flags).exits(2).complains("did not write");
    assert_eq!(scratch.read("R1-fails.csv"), "mine");
}

#[test]
fn the_findings_are_in_every_report() {
    let text = specs(&["answered(a < 2, b, 3)", "INVARSPEC !b", "at_most(c, 4)"]) + "VAR a : 0..3;";
    let xml = run_on(&text, "review - --junit -").exits(1).prints(r#"tests="3""#).prints(r#"failures="1""#);
    xml.prints(r#"type="never-triggered""#);
    run_on(&text, "review - --html -").exits(1).prints("never-triggered").prints("a &lt; 2").prints("<table>");
    run_on(&text, "review - --vcd -").exits(1).prints("$enddefinitions");
    run_on("DEFINE K := 1;", "review -").exits(2).complains("no spec to review");
}

/// Every form that the clocks read, and some that they do not.
fn requirement() -> impl Strategy<Value = String> {
    let forms = &[
        "answered(#a, #b, #k)",
        "at_most(#a, #k)",
        "at_least(#a, #k)",
        "apart(#a, #k)",
        "recurs(#a, #k + 1)",
        "duty(#a, #k, 6)",
        "starts(#a, 1, #k)",
        "always(len = 5 -> dur(#a) >= #k)",
        "always(maximal(#a) & left(#b) -> len = #k)",
        "always(maximal(#a) & right(#b) -> len <= #k)",
        "always(left(#a) & right(#b) & len > 1 -> len >= #k + 2)",
        "always(left(#a) & len = #k -> some(#b))",
        "always(left(#a) & right(#b) -> len <= #k)",
        "always(point & #a -> <Bbar>{<= #k} right(#b))",
        "always(falls(#a) -> [A](len <= #k -> right(#b)))",
        "sometime(all(#a) & len > #k)",
        "at_most(#a, #k) -> recurs(#b, 3)",
        "LTLSPEC G (#a -> F #b)",
        "LTLSPEC G (#a -> F [1, #k + 1] #b)",
        "LTLSPEC G (#a & Z #b -> G [0, #k] #b)",
        "LTLSPEC G (#a -> X #b) & !#a",
        "LTLSPEC F G #a",
        "LTLSPEC #a U #b",
        "INVARSPEC #a -> #b",
    ][..];
    let condition = || select(&["p", "p", "!p", "q", "!q", "(p & q)", "(p xor q)"][..]);
    (select(forms), condition(), condition(), 0..5_u8)
        .prop_map(|(form, a, b, k)| form.replace("#a", a).replace("#b", b).replace("#k", &k.to_string()))
}

#[test]
fn the_clocks_agree_with_the_engines() {
    let mut kinds = Vec::new();
    for formulas in samples(proptest::collection::vec(requirement(), 2..=4), 60) {
        let text = specs(&formulas);
        let (source, checker) = (Source::new("specs", text.as_str()), Checker::new().jobs(1));
        let [clocks, engines] = [Engine::Auto, Engine::Symbolic].map(|engine| {
            let report = checker.clone().engine(engine).review(&source, &["*"], false).unwrap();
            findings(&serde_json::from_str(&report.json(&Style::new())).unwrap())
        });
        // Of several minimal lists, either may be given.
        let subjects =
            |all: &[String]| all.iter().map(|line| line.split(':').next().unwrap().to_owned()).dedup().collect_vec();
        assert_eq!(subjects(&clocks), subjects(&engines), "{text}");
        for names in clocks.iter().filter_map(|line| line.strip_prefix("conflict: ")) {
            for subset in names.split(' ').powerset().skip(1) {
                let report = checker.clone().specs(source.clone()).sat(&Source::new("subset", subset.join(" & ")));
                assert_eq!(
                    report.unwrap().outcomes()[0].verdict() == Verdict::Unsat,
                    subset.join(" ") == names,
                    "{text}"
                );
            }
        }
        kinds.extend(clocks.iter().map(|line| line.split([' ', ':']).next().unwrap().to_owned()));
    }
    let counts = kinds.iter().counts();
    assert!(counts.len() == 4 && counts.values().all(|&count| count >= 3), "{counts:?}");
}
