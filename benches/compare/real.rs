//! Other people's models from the suite: count the reachable states, and check LTL specs and invariants.

use crate::bench::{Bench, Row};
use crate::nusmv::Job;
use crate::table::{rows, text};
use crate::tools::count_and_check;

/// Files that NuSMV finishes sooner measure little but start-up.
const LEAST_PEER_SECONDS: f64 = 0.2;

pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    let folder = suite.join("cases/smv");
    let accepted = rows(&folder.join("expected.tsv")).into_iter().filter(|row| row[5] == "ok");
    let run = |row: Vec<String>| {
        let model = folder.join(&row[0]);
        (row[0].clone(), count_and_check(text(&model)), bench.peer(&model, &Job::COUNT_AND_CHECK))
    };
    let is_light = |row: &Row| row.2.as_ref().is_some_and(|theirs| theirs.cost.seconds <= LEAST_PEER_SECONDS);
    let (light, heavy): (Vec<Row>, Vec<Row>) = accepted.map(run).partition(is_light);
    bench.side_by_side(heavy);
    let wins = |(_, ours, theirs): &Row| {
        ours.as_ref().zip(theirs.as_ref()).is_some_and(|(ours, theirs)| ours.0.seconds <= theirs.cost.seconds)
    };
    let (won, lost): (Vec<Row>, Vec<Row>) = light.into_iter().partition(wins);
    println!("\nOf the lighter files, {} take no longer than in NuSMV. The others:\n", won.len());
    bench.side_by_side(lost);
}
