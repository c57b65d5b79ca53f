//! Runs of dhs-sym, each reduced to a cost and an answer that can be compared.

use serde_json::Value;

use crate::baseline;
use crate::measure::{Cost, measure};

pub const DHS_SYM: &str = env!("CARGO_BIN_EXE_dhs-sym");
pub const SCHEDULER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/bench-models/scheduler.smv");
pub const ROUND_ROBIN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/bench-models/round-robin.smv");
pub const CPU_LIMIT: f64 = 120.0;

#[derive(Debug, Default, PartialEq)]
pub struct Answer {
    /// To the six digits that NuSMV prints.
    pub reachable: Option<String>,
    /// How many specs hold and how many fail. The two tools list them in different orders.
    pub verdicts: [usize; 2],
}

pub fn rounded(count: &str) -> Option<String> {
    count.parse::<f64>().ok().map(|count| format!("{count:.5e}"))
}

/// `None` if there is no JSON within the limit.
pub fn dhs_sym(arguments: &[&str], cpu_limit: f64) -> Option<(Cost, Value)> {
    let arguments = [arguments, &["--json"]].concat();
    let run = measure(DHS_SYM, &arguments, cpu_limit);
    baseline::compare(&arguments, run.as_ref().map(|run| run.cost), cpu_limit);
    let run = run?;
    Some((run.cost, serde_json::from_str(&run.output).ok()?))
}

/// `None` if any spec is left unknown.
pub fn check(arguments: &[&str], cpu_limit: f64) -> Option<(Cost, Answer)> {
    let (cost, report) = dhs_sym(&[&["check"], arguments].concat(), cpu_limit)?;
    let count = |verdict: &str| {
        report["results"].as_array().into_iter().flatten().filter(|result| result["verdict"] == verdict).count()
    };
    (count("unknown") == 0).then(|| (cost, Answer { reachable: None, verdicts: [count("holds"), count("violated")] }))
}

/// The reachable states, and then the specs if there are any: two processes.
pub fn count_and_check(model: &str) -> Option<(Cost, Answer)> {
    let (cost, info) = dhs_sym(&["info", model], CPU_LIMIT)?;
    let reachable = rounded(info["reachable"].as_str()?);
    if !info["specs"].as_array()?.iter().any(|spec| spec["logic"] != "psl") {
        return Some((cost, Answer { reachable, ..Answer::default() }));
    }
    let (checking, answer) = check(&[model, "--all"], CPU_LIMIT)?;
    Some((cost.then(checking), Answer { reachable, ..answer }))
}

pub fn patience(clients: u64, longest: u64) -> Option<(Cost, Answer)> {
    check(&[SCHEDULER, "--spec", "patience", "-D", &format!("N={clients}"), "-D", &format!("M={longest}")], CPU_LIMIT)
}
