//! Other people's models from the suite: count the reachable states, and check the specs.

use crate::bench::Bench;
use crate::nusmv::Job;
use crate::table::{rows, text};
use crate::tools::count_and_check;

/// Files that NuSMV finishes sooner measure little but start-up.
const LEAST_PEER_SECONDS: f64 = 0.1;

pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    let folder = suite.join("cases/smv");
    let accepted = rows(&folder.join("expected.tsv")).into_iter().filter(|row| row[5] == "ok");
    let run = |row: Vec<String>| {
        let model = folder.join(&row[0]);
        (row[0].clone(), count_and_check(text(&model)), bench.peer(&model, &Job::COUNT_AND_CHECK))
    };
    let results = accepted.map(run).collect();
    bench.heavy_then_losses(LEAST_PEER_SECONDS, results);
}
