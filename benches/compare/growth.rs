//! How time and memory grow with the size of a model and of a constant.

use crate::bench::Bench;
use crate::table::{cells, heading};
use crate::tools::{CPU_LIMIT, ROUND_ROBIN, check, patience};

pub fn run(bench: &mut Bench) {
    heading(&["N", "M", "s", "MB"]);
    let sizes = [16, 64, 256, 512, 1024].map(|clients| (clients, 100));
    let bounds = [100, 10_000, 1_000_000, 1_000_000_000].map(|longest| (48, longest));
    for (clients, longest) in sizes.into_iter().chain(bounds) {
        let run = patience(clients, longest);
        println!("| {clients} | {longest} | {} |", cells(run.as_ref().map(|run| run.0)));
        run.inspect(|(_, answer)| bench.expect_same("patience", &answer.verdicts, &[0, 1]));
    }
    println!();
    duty_cycle(bench);
}

/// Two large constants, of which the outer clock can count only one.
fn duty_cycle(bench: &mut Bench) {
    heading(&["W", "K", "s", "MB"]);
    for window in [1_000, 10_000, 100_000] {
        let budget = window / 2 + 2;
        let spec = format!("always(len <= {window} -> dur(turn = 1) <= {budget})");
        let run = check(&[ROUND_ROBIN, "-f", &spec], CPU_LIMIT);
        println!("| {window} | {budget} | {} |", cells(run.as_ref().map(|run| run.0)));
        run.inspect(|(_, answer)| bench.expect_same(&spec, &answer.verdicts, &[1, 0]));
    }
}
