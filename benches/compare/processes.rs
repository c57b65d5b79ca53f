//! Many processes: ten times as many, all of them in one spec, and each in a spec of its own.

use std::path::Path;

use crate::bench::Bench;
use crate::families::member;
use crate::measure::Cost;
use crate::nusmv::Job;
use crate::table::{cells, growth_row, heading, text};
use crate::tools::{ROUND_ROBIN, SCHEDULER, check, patience};

const PHILOSOPHERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/bench-models/philosophers.smv");
const SIZES: [u32; 2] = [200, 2_000];
const LIMIT: f64 = 20.0;

pub fn run(bench: &mut Bench) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let suite = bench.suite();
    let peer = suite.as_ref().and_then(|suite| {
        let job = Job { choices: &[&["-coi"], &[], &["-dynamic"], &["-coi", "-dynamic"]], ..Job::CHECK };
        bench.peer(&member(suite, "scheduler(128, 100)", folder.path())[1], &job)
    });
    bench.side_by_side(vec![("Scheduler of 10,000, against NuSMV's of 128".into(), patience(10_000, 100), peer)]);

    println!();
    heading(&["Model", "N = 200: s", "MB", "N = 2,000: s", "MB", "Growth"]);
    let families = [("scheduler", ", 100", [0, 1]), ("round_robin", ", 32", [1, 0]), ("philosophers", "", [0, 1])];
    for (suite, (family, constant, verdicts)) in itertools::iproduct!(&suite, families) {
        let file = |size| member(suite, &format!("{family}({size}{constant})"), folder.path());
        let costs = SIZES.map(|size| checked(bench, &[text(&file(size)[0])], verdicts));
        growth_row(&format!("Suite: `{family}`"), costs);
    }
    let own = [
        (SCHEDULER, "patience", [0, 1]),
        (SCHEDULER, "handover", [1, 0]),
        (ROUND_ROBIN, "slice", [1, 0]),
        (ROUND_ROBIN, "short_wait", [0, 1]),
        (PHILOSOPHERS, "forks_are_exclusive", [1, 0]),
        (PHILOSOPHERS, "meals_are_apart", [1, 0]),
    ];
    for (model, spec, verdicts) in own {
        let costs = SIZES.map(|size| checked(bench, &[model, "--spec", spec, "-D", &format!("N={size}")], verdicts));
        growth_row(&format!("`{}`: `{spec}`", Path::new(model).file_name().unwrap_or_default().display()), costs);
    }
    println!();
    every_client(bench);
}

fn checked(bench: &mut Bench, arguments: &[&str], verdicts: [usize; 2]) -> Option<Cost> {
    let (cost, answer) = check(arguments, LIMIT)?;
    bench.expect_same(&arguments.join(" "), &answer.verdicts, &verdicts);
    Some(cost)
}

fn every_client(bench: &mut Bench) {
    let handover = |client: &str| format!("always(maximal(p[{client}].state = use) -> right_next(owner = 0))");
    let mut run = |clients: u32, specs: &[String]| {
        let size = format!("N={clients}");
        let specs = specs.iter().flat_map(|spec| ["-f", spec]);
        let arguments: Vec<_> = [SCHEDULER, "-D", &size].into_iter().chain(specs.clone()).collect();
        checked(bench, &arguments, [specs.count() / 2, 0])
    };
    let row = |name: &str, all: Option<Cost>, against: &str, base: Option<Cost>| {
        let ratio = all.zip(base).map_or("-".into(), |(all, base)| format!("{:.2}", all.seconds / base.seconds));
        println!("| {name} | {} | {against} | {} | {ratio} |", cells(all), cells(base));
    };
    heading(&["Scheduler", "s", "MB", "Against", "s", "MB", "Time ratio"]);
    for clients in [1_024, 10_000] {
        let all = run(clients, &[format!("forall i in 1..N : {}", handover("i"))]);
        row(&format!("`forall i`, N = {clients}"), all, "one client", run(clients, &[handover("1")]));
    }
    let specs: Vec<_> = (1..=64).map(|client| handover(&client.to_string())).collect();
    let singles: Option<Vec<_>> = specs.chunks(1).map(|spec| run(64, spec)).collect();
    let sum = singles.and_then(|singles| singles.into_iter().reduce(Cost::then));
    row("64 specs in one run, N = 64", run(64, &specs), "64 runs", sum);
}
