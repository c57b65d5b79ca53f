//! `export`.

use dhs_sym::{Checker, Source, Verdict};

use crate::random::{formula, model, samples, verdicts};
use crate::support::{FREE, PULSE, SCHEDULER, run, run_on};

#[test]
fn an_export_is_plain_smv_that_keeps_names_and_verdicts() {
    let text = run(&format!("export {SCHEDULER} --to smv")).exits(0).out;
    let code: String = text.lines().map(|line| line.split("--").next().unwrap()).collect();
    assert!(!code.contains("DHSSPEC") && !code.contains("forall"));
    let back = run_on(&text, "check - --json").exits(1);
    assert_eq!(back.each("results", "name"), ["patience", "handover"]);
    assert_eq!(back.verdicts(), ["violated", "holds"]);
}

#[test]
fn every_kind_of_spec_keeps_its_verdict() {
    let model = "MODULE cell(go) VAR on : boolean; ASSIGN init(on) := FALSE; next(on) := go;
        INVARSPEC NAME off := !on
        MODULE main IVAR go : boolean; VAR a : cell(go); b : cell(FALSE);
        LTLSPEC G (go -> X a.on) CHLSPEC go | G !a.on INVARSPEC go -> next(a.on) SPEC AG a.on
        DHSSPEC always(go & len = 2 -> right(a.on))";
    let back = run_on(&run_on(model, "export - --to smv").exits(0).out, "check - --json");
    assert_eq!(back.verdicts(), ["holds", "violated", "holds", "holds", "violated", "holds"]);
}

#[test]
fn what_has_no_tester_is_refused() {
    run_on(PULSE, "export - --to smv -f '[A]<A>{= 0} busy'").exits(2).complains("undecidable");
    run_on(&format!("{FREE} SPEC NAME c := AG p"), "export - --to smv --spec c").exits(2).complains("CTL");
    run_on(PULSE, "export - --to smv -f '[A][A](point -> <A>{<= 5} right(busy))'").exits(0);
}

#[test]
fn random_specs_read_back_with_their_verdicts() {
    let mut all = Vec::new();
    for (model, first, second) in samples((model(), formula(&["1", "2", "3"]), formula(&["2", "4"])), 40) {
        let model = format!("{model}DHSSPEC {first}\nDHSSPEC {second}\n");
        let exported = Checker::new().export_smv(&Source::new("model", model.as_str())).unwrap();
        let expected = verdicts(&Checker::new(), &model);
        assert_eq!(verdicts(&Checker::new(), exported.output().unwrap()), expected, "{model}");
        all.extend(expected);
    }
    for verdict in [Verdict::Holds, Verdict::Violated] {
        assert!(all.iter().filter(|&&found| found == verdict).count() >= 15, "too few are {verdict}");
    }
}

#[test]
fn an_invariant_over_steps_still_ignores_a_dead_end() {
    let model =
        "MODULE main VAR n : 0..2; INIT n = 0 TRANS next(n) = n + 1 INVARSPEC n < 2 | next(n) > 2 INVARSPEC n < 2";
    assert_eq!(run_on(&run_on(model, "export - --to smv").out, "check - --json").verdicts(), ["holds", "violated"]);
}
