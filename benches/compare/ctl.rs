//! Every spec of NuSMV's own examples, CTL and `COMPUTE` too, and `COMPUTE MAX` on timers as their constants grow.
//!
//! `NUSMV_EXAMPLES` names the folder `examples` of NuSMV's source. Without it, the suite's copies are used.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::bench::Bench;
use crate::measure::Cost;
use crate::nusmv::Job;
use crate::table::{cells, heading, text};
use crate::tools::dhs_sym;

/// Files that NuSMV finishes sooner measure little but start-up.
const LEAST_PEER_SECONDS: f64 = 0.2;
/// A shorter time counts as this, when two are compared for growth.
const LEAST_SECONDS: f64 = 0.1;

const EVERYTHING: Job = Job {
    flags: &["-ips"],
    choices: &[&["-dynamic"], &[], &["-coi", "-dynamic"], &["-coi"], &["-df", "-dynamic"], &["-df", "-coi"]],
    cpu_limit: 60.0,
    is_whole: |output| !peer_answers(output).is_empty(),
};

pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    examples(bench, &std::env::var_os("NUSMV_EXAMPLES").map_or_else(|| suite.join("cases/smv"), PathBuf::from));
    println!();
    timers(bench, &suite);
}

fn examples(bench: &mut Bench, folder: &Path) {
    heading(&["Model", "Results", "dhs-sym s", "MB", "NuSMV s", "MB", "Options", "Time ratio"]);
    let (mut ratios, mut light) = (Vec::new(), 0);
    for model in models_in(folder) {
        let name = text(model.strip_prefix(folder).expect("it was found there"));
        // NuSMV would run to its limit under each option, so it is spared the files that we do not finish either.
        let Some((cost, answers)) = our_answers(&[text(&model), "--all"], 20.0) else {
            println!("| {name} | not all | - | - | not run | | | - |");
            continue;
        };
        if answers.is_empty() {
            continue;
        }
        let order = model.with_extension("ord");
        let ordered = [&["-df", "-coi", "-i", text(&order)][..], &["-i", text(&order)]];
        let choices = [&ordered[..2 * usize::from(order.exists())], EVERYTHING.choices].concat();
        let Some(peer) = bench.peer(&model, &Job { choices: &choices, ..EVERYTHING }) else {
            println!("| {name} | {} | {} | - | - | | - |", answers.len(), cells(Some(cost)));
            continue;
        };
        bench.expect_same(name, &answers, &peer_answers(&peer.output));
        if peer.cost.seconds <= LEAST_PEER_SECONDS {
            light += 1;
            continue;
        }
        let (ratio, costs) = (cost.seconds / peer.cost.seconds, [cost, peer.cost].map(|cost| cells(Some(cost))));
        println!("| {name} | {} | {} | {} | {ratio:.3} |", answers.len(), costs.join(" | "), peer.options);
        ratios.push(ratio);
    }
    if !ratios.is_empty() {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let worst = ratios.iter().copied().fold(0.0, f64::max);
        println!("\nTime ratio: geometric mean {mean:.3}, worst {worst:.3}. {light} lighter files were compared too.");
    }
}

fn models_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let models =
        |path: PathBuf| if path.extension().is_some_and(|end| end == "smv") { vec![path] } else { models_in(&path) };
    paths.into_iter().flat_map(models).collect()
}

/// The verdicts and values, sorted, since the two tools list them in different orders. `None` if one is unknown.
fn our_answers(arguments: &[&str], cpu_limit: f64) -> Option<(Cost, Vec<String>)> {
    let (cost, report) = dhs_sym(&[&["check", "--error-format", "json"], arguments].concat(), cpu_limit)?;
    let answer = |result: &Value| match result["verdict"].as_str()? {
        "holds" => Some("true".to_owned()),
        "violated" => Some("false".to_owned()),
        "computed" => Some(result["value"].to_string().replace('"', "")),
        _ => None,
    };
    let results = report["results"].as_array().into_iter().flatten().filter(|result| result["logic"] != "psl");
    let mut answers = results.map(answer).collect::<Option<Vec<_>>>()?;
    answers.sort();
    Some((cost, answers))
}

fn peer_answers(output: &str) -> Vec<String> {
    let is_result =
        |line: &&str| ["-- specification", "-- invariant", "-- the result"].iter().any(|s| line.starts_with(s));
    let mut answers: Vec<_> = output
        .lines()
        .filter(is_result)
        .filter_map(|line| Some(line.trim_end().rsplit_once(" is ")?.1.into()))
        .collect();
    answers.sort();
    answers
}

fn timers(bench: &mut Bench, suite: &Path) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let script = "import sys, timed\n\
                  for name, make in timed.SUITE.items():\n\
                  \x20for scale in (10, 1000):\n\
                  \x20 case = make(scale)\n\
                  \x20 if case.lasting:\n\
                  \x20  spec = f'COMPUTE MAX [{case.lasting}, !({case.lasting})]'\n\
                  \x20  open(f'{sys.argv[1]}/{name}-{scale}.smv', 'w').write(case.model + spec)\n\
                  \x20  print(name, scale, case.tightest)";
    let written = Command::new("python3").args(["-B", "-c", script, text(folder.path())]).current_dir(suite).output();
    let listing = String::from_utf8(written.expect("python3 writes the models").stdout).expect("it prints text");
    heading(&["`COMPUTE MAX`", "Scale 10: s", "MB", "Scale 1,000: s", "MB", "Growth"]);
    let cases: Vec<Vec<_>> = listing.lines().map(|line| line.split(' ').collect()).collect();
    for scales in cases.chunks(2) {
        let [small, large] = [&scales[0], &scales[1]].map(|case| {
            let model = folder.path().join(format!("{}-{}.smv", case[0], case[1]));
            let (cost, answers) = our_answers(&[text(&model), "--json-format", "2"], 20.0)?;
            bench.expect_same(case[0], &answers, &vec![case[2].to_owned()]);
            Some(cost)
        });
        let growth = |(small, large): (Cost, Cost)| {
            format!("{:.2}", large.seconds.max(LEAST_SECONDS) / small.seconds.max(LEAST_SECONDS))
        };
        let growth = small.zip(large).map_or("-".into(), growth);
        println!("| {} | {} | {} | {growth} |", scales[0][0], cells(small), cells(large));
    }
}
