//! `--certify`, `verify` and `export --to aiger`.

use std::fs;
use std::process::Command;

use dhs_sym::{Checker, Source, Verdict};

use crate::support::{PULSE, Scratch, command, run, run_on};

/// The door stays open for `TICKS` steps after the last push.
const DOOR: &str = "MODULE main
DEFINE TICKS := 10; K := TICKS;
IVAR push : boolean;
VAR left : 0..TICKS;
ASSIGN init(left) := 0; next(left) := push & left = 0 ? TICKS : max(left - 1, 0);
DHSSPEC NAME closes := at_most(left > 0, K)
";

/// Safety, an invariant over steps, liveness under justice and compassion, and a spec whose bad states are dead ends.
const KINDS: &str = "MODULE main
IVAR go : boolean;
VAR n : 0..5; lost : boolean; served : boolean; doom : 0..3;
ASSIGN init(n) := 0; next(n) := go ? (n + 1) mod 5 : n; init(lost) := FALSE;
ASSIGN init(doom) := 0; next(doom) := lost | doom > 0 ? min(doom + 1, 3) : 0;
TRANS doom < 3
JUSTICE go
COMPASSION (n = 2, served)
DHSSPEC NAME short := always(len = 2 -> !(left(n = 0) & right(n = 2)))
INVARSPEC NAME steady := !go -> next(n) = n
LTLSPEC NAME wraps := G F (n = 4 & next(n) = 0)
LTLSPEC NAME answers := G (n = 1 -> F served)
DHSSPEC NAME found := always(!lost)
";

#[test]
fn every_kind_of_spec_is_certified_by_either_engine_and_verified() {
    let scratch = Scratch::new();
    let (model, folder) = (scratch.write("m.smv", KINDS), scratch.path("proofs"));
    for engine in ["symbolic", "sat"] {
        let checked = run(&format!("check {model} --engine {engine} --certificate {folder} --json")).exits(0);
        assert!(checked.json()["results"].as_array().unwrap().iter().all(|result| result["certified"] == true));
        assert_eq!(run(&format!("verify {model} {folder} --json")).exits(0).verdicts(), ["holds"; 5]);
    }
    run(&format!("verify {model} {folder} --spec wraps")).exits(0).prints("certified");
    let exported = |flags: &str| command(&format!("export {model} --to aiger {flags}")).output().unwrap().stdout;
    let saved = |name: &str| fs::read(scratch.at(&format!("proofs/{name}.model.aig"))).unwrap();
    assert_eq!(exported("--spec short"), saved("1-short"));
    assert_eq!(exported("--spec wraps"), saved("3-wraps"));
    assert_eq!(exported("--spec found --justice"), saved("5-found"));
    assert_ne!(exported("--spec found"), saved("5-found"));
    run(&format!("export {model} --to aiger")).exits(2).complains("takes one spec");
}

#[test]
fn an_exported_circuit_has_the_verdict_of_its_spec() {
    for (formula, verdict) in [
        ("at_most(busy, 3)", Verdict::Holds),
        ("at_most(busy, 2)", Verdict::Violated),
        ("answered(busy, !busy, 3)", Verdict::Holds),
        ("answered(busy, !busy, 2)", Verdict::Violated),
        ("always(<A> right(t = 4))", Verdict::Holds),
        ("always(<A> right(t = 4 & busy))", Verdict::Violated),
    ] {
        for justice in [false, true] {
            let exported =
                Checker::new().formula(Source::new("f", formula)).export_aiger(&Source::new("m.smv", PULSE), justice);
            let checked = Checker::new().check(&Source::new("m.aig", exported.unwrap().aiger().unwrap())).unwrap();
            assert_eq!(checked.outcomes()[0].verdict(), verdict, "{formula}");
        }
    }
}

#[test]
fn a_witness_for_a_timer_hardly_grows_with_it() {
    let size = |ticks| {
        let report = Checker::new().certify(true).jobs(1).define("TICKS", ticks).check(&Source::new("m.smv", DOOR));
        report.unwrap().outcomes()[0].certificate().unwrap().1.len()
    };
    assert!(size(1_000_000) < 4 * size(1_000));
}

#[test]
fn a_certificate_is_for_one_model_and_one_bound() {
    let scratch = Scratch::new();
    let (model, folder) = (scratch.write("m.smv", DOOR), scratch.path("proofs"));
    let bound = run(&format!("bound {model} --param K --certificate {folder} --json")).exits(0).json();
    assert_eq!((&bound["value"], &bound["certified"]), (&10.into(), &true.into()));
    run(&format!("verify {model} {folder} -D K=10")).exits(0);
    let other = scratch.write("other.smv", DOOR.replace("push & left = 0", "push"));
    let others = [format!("{model} {folder} -D K=9"), format!("{other} {folder}")];
    others.iter().for_each(|other| drop(run(&format!("verify {other}")).exits(1).prints("made for another")));
    // Without the model's file, the witness itself must fail.
    fs::remove_file(scratch.at("proofs/1-closes.model.aig")).unwrap();
    others.iter().for_each(|other| drop(run(&format!("verify {other}")).exits(1).prints("invalid-certificate")));
    run(&format!("verify {model} {folder}")).exits(0);
    run(&format!("verify {model} {folder} -f 'left = 0'")).exits(3).prints("no-certificate");
    // A spec that fails now keeps no certificate from before.
    run(&format!("check {model} -D K=9 --certificate {folder}")).exits(1);
    run(&format!("verify {model} {folder}")).exits(3);
    scratch.write("proofs/1-closes.model.aig", "aag 0 0 0 0 0\n");
    run(&format!("check {model} --certificate {folder}")).exits(2).prints("holds").complains("dhs-sym did not write");
}

#[test]
fn what_has_no_certificate_says_why() {
    for spec in ["--logic ctl -f 'AG EF busy'", "-f 'always(len >= 10 -> 2 * dur(!busy) <= len)'"] {
        let result = run_on(PULSE, &format!("check - {spec} --certify --json")).exits(3).first();
        assert_eq!((&result["verdict"], &result["certified"]), (&"holds".into(), &false.into()));
        assert!(result["reason"].as_str().unwrap().contains("no circuit"));
    }
    assert!(run_on(PULSE, "check - -f 'always(busy)' --certify --json").exits(1).first().get("certified").is_none());
    assert_eq!(run("valid 'always(all(p) -> left(p))' --certify --json").exits(0).first()["certified"], true);
    assert_eq!(run("sat --logic ltl 'G F p & F G !p' --certify --json").exits(1).first()["certified"], true);
}

#[test]
#[ignore = "needs berkeley-abc"]
fn abc_agrees_on_an_exported_circuit() {
    let scratch = Scratch::new();
    let model = scratch.write("m.smv", DOOR);
    for (bound, words) in [(10, "Property proved"), (9, "was asserted")] {
        scratch.write("m.aig", command(&format!("export {model} --to aiger -D K={bound}")).output().unwrap().stdout);
        let script = "read m.aig; logic; undc; strash; zero; fold; pdr";
        let output = Command::new("berkeley-abc").args(["-c", script]).current_dir(scratch.at("")).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(words));
    }
}
