//! NuSMV reads and decides what `export` writes. These tests need the path of its binary in `NUSMV`.

use std::process::Command;

use itertools::Itertools;
use proptest::prelude::*;

use super::formulas::{DECIDABLE, Grammar};
use super::larger::specs::{invariants, temporal_specs};
use super::larger::system::systems;
use super::larger::text;
use super::models::{self, ATOMS};
use super::runner::{Outcome, for_both_verdicts};
use crate::syntax::SpecKind;
use crate::{Checker, Source, Verdict};

/// Whether each of the named specs is violated, by NuSMV.
fn violations(model: &str, names: &[&str]) -> Result<Vec<bool>, TestCaseError> {
    let nusmv = std::env::var("NUSMV").expect("NUSMV is the path of NuSMV 2.7");
    let folder = tempfile::tempdir().unwrap();
    let checks = names.iter().map(|name| format!("check_property -P \"{name}\"\n")).join("");
    std::fs::write(folder.path().join("model.smv"), model).unwrap();
    std::fs::write(folder.path().join("script"), format!("set on_failure_script_quits\ngo\n{checks}quit\n")).unwrap();
    let run = Command::new(&nusmv).args(["-dcx", "-source", "script", "model.smv"]).current_dir(&folder).output();
    let run = run.unwrap_or_else(|error| panic!("NUSMV={nusmv}: {error}"));
    let [out, err] = [&run.stdout, &run.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let verdicts = out.lines().filter(|line| line.starts_with("-- specification") || line.starts_with("-- invariant"));
    let verdicts = verdicts.map(|line| line.trim_end().ends_with("is false")).collect_vec();
    prop_assert_eq!(verdicts.len(), names.len(), "NuSMV says\n{}\nof\n{}", err, model);
    Ok(verdicts)
}

/// `names` are those of the specs in the export, in the order of their results. The outcome is that of the first.
fn keeps_verdicts(model: &str, names: &[&str]) -> Outcome {
    let (checker, source) = (Checker::new(), Source::new("model", model));
    let failure = |error: crate::Error| TestCaseError::fail(error.to_string());
    let verdicts = checker.check(&source).map_err(failure)?.outcomes().iter().map(|it| it.verdict()).collect_vec();
    let exported = checker.export_smv(&source).map_err(failure)?;
    let theirs = violations(exported.output().unwrap(), names)?;
    let theirs = theirs.iter().map(|&is_violated| if is_violated { Verdict::Violated } else { Verdict::Holds });
    prop_assert_eq!(&verdicts, &theirs.collect_vec(), "ours and NuSMV's, on\n{}", exported.output().unwrap());
    Ok(Some(verdicts[0] == Verdict::Violated))
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_decides_the_export_of_larger_models() {
    for_both_verdicts(60, (systems(), temporal_specs(), invariants(), invariants()), |(system, a, b, c)| {
        keeps_verdicts(&text(&system, &[a, b, c]), &["s0", "s1", "s2"])
    });
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_decides_the_export_of_every_logic() {
    // NuSMV can miss a counterexample under compassion in a model with inputs.
    let models = prop_oneof![models::model(), models::interleaved()];
    let models = models.prop_filter("compassion", |model| !model.contains("COMPASSION"));
    let formulas = Grammar { atoms: ATOMS, depth: 1, ..DECIDABLE }.of_any_logic();
    for_both_verdicts(60, (models, formulas), |(model, (logic, formula))| {
        let keyword = match logic {
            SpecKind::Dhs => "DHSSPEC",
            SpecKind::Chl => "CHLSPEC",
            _ => "LTLSPEC",
        };
        keeps_verdicts(&format!("{model} {keyword} NAME s := {formula}"), &["s"])
    });
}

#[test]
#[ignore = "needs NuSMV"]
fn nusmv_decides_the_export_of_awkward_models() {
    let clashing_names = "MODULE cell VAR on : boolean; ASSIGN init(on) := TRUE; next(on) := on; INVARSPEC NAME n := on
        MODULE main VAR i : cell; INVARSPEC NAME i_n := !i.on";
    let process_named_main = "MODULE blink VAR on : boolean; ASSIGN next(on) := !on; FAIRNESS running
        MODULE main VAR main : process blink; other : process blink; LTLSPEC NAME s := G F other.on";
    let wide_index = "MODULE main VAR at : unsigned word[40]; cell : array 0..1 of boolean;
        ASSIGN init(at) := 0ud40_0; next(at) := at; init(cell[0]) := TRUE;
        DHSSPEC NAME s := cell[at & 0ud40_1]";
    let cases = [(clashing_names, &["i_n", "i_n_2"][..]), (process_named_main, &["s"]), (wide_index, &["s"])];
    for (model, names) in cases {
        keeps_verdicts(model, names).unwrap_or_else(|failure| panic!("{failure}"));
    }
}

/// The larger tier's oracle is to have NuSMV's meaning, so NuSMV gets those models as they are.
#[test]
#[ignore = "needs NuSMV"]
fn nusmv_agrees_with_the_larger_tier() {
    let linear = temporal_specs().prop_filter("DHS", |spec| spec.keyword() == "LTLSPEC");
    for_both_verdicts(100, (systems(), linear, invariants(), invariants()), |(system, a, b, c)| {
        let (specs, graph) = ([a, b, c], system.graph());
        let theirs = violations(&text(&system, &specs), &["s0", "s1", "s2"])?;
        for (spec, &is_violated) in specs.iter().zip(&theirs) {
            prop_assert_ne!(spec.is_violated(&system, &graph), Some(!is_violated), "{:?}", spec);
        }
        Ok(Some(theirs[0]))
    });
}
