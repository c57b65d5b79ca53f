//! The examples in NuSMV's source tree: both tools count the reachable states.
//!
//! NuSMV does not finish many of the large ones, so each of its runs is stopped at 30 times our time, and the ratio
//! is then an upper bound. `NUSMV_SECONDS` gives both tools a fixed limit instead.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::bench::{Bench, Row};
use crate::nusmv::Job;
use crate::table::{cells, heading, text};
use crate::tools::{Answer, dhs_sym, rounded};

/// Files that NuSMV finishes sooner get a row only if it is the faster.
const LEAST_PEER_SECONDS: f64 = 0.2;
const PEER_FACTOR: f64 = 30.0;
/// The least and the most CPU time of one run.
const SECONDS: (f64, f64) = (2.0, 8.0);

pub fn run(bench: &mut Bench) {
    let Some(folder) = std::env::var_os("NUSMV_EXAMPLES").map(PathBuf::from) else {
        return println!("Set NUSMV_EXAMPLES to the `examples` folder of NuSMV's source tree.");
    };
    let fixed = std::env::var("NUSMV_SECONDS").ok().map(|seconds| seconds.parse().expect("NUSMV_SECONDS is a number"));
    let (least, most) = fixed.map_or(SECONDS, |seconds| (seconds, seconds));
    let (mut finished, mut stopped, mut neither): (Vec<Row>, Vec<_>, Vec<_>) = Default::default();
    for model in models(&folder) {
        let name = text(&model.strip_prefix(&folder).expect("it lies in the folder").with_extension("")).to_owned();
        let ours = dhs_sym(&["info", text(&model)], most).and_then(|(cost, info)| {
            Some((cost, Answer { reachable: Some(rounded(info["reachable"].as_str()?)?), ..Answer::default() }))
        });
        let cpu_limit = ours.as_ref().map_or(most, |(cost, _)| (PEER_FACTOR * cost.seconds).clamp(least, most).ceil());
        let order = model.with_extension("ord");
        let choices: [&[&str]; 3] = [&["-dynamic"], &[], &["-i", text(&order)]];
        let choices = &choices[..if order.exists() { 3 } else { 2 }];
        let flags = &["-is", "-ic", "-ips", "-ils", "-ii", "-r"];
        match (ours, bench.peer(&model, &Job { flags, choices, cpu_limit, ..Job::COUNT_AND_CHECK })) {
            (None, None) => neither.push(name),
            (Some((cost, _)), None) => stopped.push((name, cost, cpu_limit)),
            (ours, theirs) => finished.push((name, ours, theirs)),
        }
    }
    bench.heavy_then_losses(LEAST_PEER_SECONDS, finished);
    println!("\nNuSMV gave no count for these:\n");
    heading(&["Model", "dhs-sym s", "MB", "NuSMV s", "Time ratio"]);
    for (name, cost, limit) in stopped {
        println!("| {name} | {} | over {limit} | under {:.3} |", cells(Some(cost)), cost.seconds / limit);
    }
    println!("\nNeither tool gave a count within {most} s: {}.", neither.join(", "));
}

/// Each distinct text once, without those that need the `m4` preprocessor.
fn models(folder: &Path) -> Vec<PathBuf> {
    let entries = |folder: &Path| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut models: Vec<_> = entries(folder).flat_map(|inner| entries(&inner)).collect();
    models.sort();
    let mut seen = HashSet::new();
    models.retain(|model| {
        let is_plain = text(model).ends_with(".smv") && !text(model).ends_with(".m4.smv");
        is_plain && seen.insert(std::fs::read(model).expect("an example can be read"))
    });
    models
}
