//! `review` on the level crossing, and on generated sets of 200 requirements over 100 signals.

use itertools::Itertools;
use oorandom::Rand32;

use crate::bench::Bench;
use crate::table::{cells, heading, text};
use crate::tools::{CPU_LIMIT, dhs_sym};

const CROSSING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/bench-models/level-crossing.smv");
const SIGNALS: u32 = 100;

/// A trace on which each signal is true for one step in 50,000 satisfies them all. The three `planted` ones clash.
fn generated(seed: u64, has_conflict: bool) -> String {
    let mut random = Rand32::new(seed);
    let mut formulas = (0..if has_conflict { 197 } else { 200 })
        .map(|index| {
            let (own, other) = (index % SIGNALS, random.rand_range(0..SIGNALS));
            let (short, long) = (random.rand_range(2..20_000), random.rand_range(50_000..100_001));
            match random.rand_range(0..5) {
                0 => format!("at_most(s{own}, {short})"),
                1 => format!("apart(s{own}, {short})"),
                2 => format!("recurs(s{own}, {long})"),
                3 => format!("duty(s{own}, {short}, {long})"),
                _ => format!("answered(s{own}, s{other}, {short})"),
            }
        })
        .enumerate()
        .map(|(index, formula)| format!("DHSSPEC NAME r{index} := {formula}\n"))
        .collect_vec();
    let planted = ["recurs(s7, 60000)", "answered(s7, spare, 90000)", "at_most(spare, 0)"];
    for (index, formula) in planted.iter().enumerate().filter(|_| has_conflict) {
        formulas.insert(40 + 60 * index, format!("DHSSPEC NAME planted{index} := {formula}\n"));
    }
    formulas.concat()
}

pub fn run(bench: &mut Bench) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (specs, logs) = (folder.path().join("specs.smv"), folder.path().join("logs"));
    heading(&["Requirements", "Findings", "s", "MB"]);
    let crossing = [CROSSING, "--step", "100ms", "--input", "train"];
    let clash = ["closes", "reopens", "road_time"];
    row(bench, "level crossing", &crossing, "forces-input", &clash);
    row(
        bench,
        "level crossing, with `--tests`",
        &[&crossing[..], &["--tests", text(&logs)]].concat(),
        "forces-input",
        &clash,
    );
    for (seed, has_conflict) in (1..=2).cartesian_product([true, false]) {
        std::fs::write(&specs, generated(seed, has_conflict)).expect("the specs can be written");
        // Others may take the place of the first.
        let conflicts: &[_] = if has_conflict { &["planted1", "planted2"] } else { &[] };
        row(bench, &format!("200 over {SIGNALS} signals, seed {seed}"), &[text(&specs)], "conflict", conflicts);
    }
}

/// The findings of this kind must name the `expected` specs, and there must be none if none are.
fn row(bench: &mut Bench, name: &str, arguments: &[&str], kind: &str, expected: &[&str]) {
    let (cost, report) = dhs_sym(&[&["review"], arguments].concat(), CPU_LIMIT).unzip();
    let findings = report.as_ref().and_then(|report| report["findings"].as_array()).map_or(&[][..], Vec::as_slice);
    if cost.is_some() {
        let first = findings.iter().find(|finding| finding["kind"] == kind);
        let specs = first.and_then(|finding| finding["specs"].as_array());
        let names_all = specs.map(|specs| expected.iter().all(|&name| specs.contains(&name.into())));
        bench.expect_same(name, &names_all, &(!expected.is_empty()).then_some(true));
    }
    let kinds = findings.iter().filter_map(|finding| finding["kind"].as_str()).dedup_with_count();
    println!("| {name} | {} | {} |", kinds.map(|(count, kind)| format!("{count} {kind}")).join(", "), cells(cost));
}
