//! What `--certify` adds to the proof of each timer family, and how its witness grows with the scale.

use std::fs;

use crate::bench::Bench;
use crate::table::{heading, text};
use crate::timers::{CPU_LIMIT, Case, SCALES, cases, seconds};
use crate::tools::dhs_sym;

pub fn run(bench: &mut Bench) {
    let (Some(suite), folder) = (bench.suite(), tempfile::tempdir().expect("a temporary folder")) else { return };
    let (cases, proofs) = (cases(&suite, folder.path()), folder.path().join("proofs"));
    let mut ratios = Vec::new();
    let mut measure = |case: &Case| {
        let bound = format!("K={}", case.tightest);
        let arguments = ["check", &case.model, "-f", &case.formula, "-D", &bound];
        let plain = dhs_sym(&arguments, CPU_LIMIT).map(|(cost, _)| cost);
        let certified = dhs_sym(&[&arguments[..], &["--certificate", text(&proofs)]].concat(), CPU_LIMIT);
        let certified = certified.filter(|(_, report)| report["results"][0]["certified"] == true).map(|(cost, _)| cost);
        let spent = certified.map_or(CPU_LIMIT, |cost| cost.seconds);
        ratios.extend(plain.map(|plain| spent / (3.0 * plain.seconds + 1.0)));
        (plain, certified, certified.and_then(|_| fs::metadata(proofs.join("1-spec.witness.aig")).ok()))
    };
    println!("At the scales {SCALES:?}.\n");
    heading(&["Family", "Prove", "With `--certify`", "Witness, kB"]);
    for family in cases.chunk_by(|a, b| a.name == b.name) {
        let (plain, certified, files): (Vec<_>, Vec<_>, Vec<_>) =
            family.iter().filter(|case| SCALES.contains(&case.scale)).map(&mut measure).collect();
        let size =
            |file: Option<fs::Metadata>| file.map_or("-".into(), |file| format!("{:.1}", file.len() as f64 / 1e3));
        let sizes = files.into_iter().map(size).collect::<Vec<_>>().join(" / ");
        println!("| {} | {} | {} | {sizes} |", family[0].name, seconds(&plain), seconds(&certified));
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("\nThe time with `--certify`, over three times that without plus 1 s: geometric mean {mean:.2}.");
    println!("A missing certificate counts as {CPU_LIMIT} s.");
}
