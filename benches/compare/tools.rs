//! The two checkers, each reduced to a cost and an answer that can be compared.

use serde_json::Value;

use crate::measure::{Cost, measure};

const DHS_SYM: &str = env!("CARGO_BIN_EXE_dhs-sym");
pub const CPU_LIMIT: f64 = 120.0;

#[derive(Debug, Default, PartialEq)]
pub struct Answer {
    /// To the six digits that NuSMV prints.
    pub reachable: Option<String>,
    /// How many specs hold and how many fail. The two tools list them in different orders.
    pub verdicts: [usize; 2],
}

fn rounded(count: &str) -> Option<String> {
    count.parse::<f64>().ok().map(|count| format!("{count:.5e}"))
}

/// `None` if there is no JSON within the limit.
pub fn dhs_sym(arguments: &[&str], cpu_limit: f64) -> Option<(Cost, Value)> {
    let run = measure(DHS_SYM, &[arguments, &["--json"]].concat(), cpu_limit)?;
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

/// The reachable states, and then the LTL specs and invariants if there are any: two processes.
pub fn count_and_check(model: &str) -> Option<(Cost, Answer)> {
    let (cost, info) = dhs_sym(&["info", model], CPU_LIMIT)?;
    let reachable = rounded(info["reachable"].as_str()?);
    if !info["specs"].as_array()?.iter().any(|spec| spec["logic"] == "ltl" || spec["logic"] == "invar") {
        return Some((cost, Answer { reachable, ..Answer::default() }));
    }
    let (checking, answer) = check(&[model], CPU_LIMIT)?;
    Some((cost.then(checking), Answer { reachable, ..answer }))
}

pub struct Best {
    pub cost: Cost,
    pub options: String,
    pub answer: Answer,
}

/// NuSMV's fastest run, without CTL, PSL and `COMPUTE`. It cannot count states under `-coi`.
pub fn nusmv(program: &str, model: &str, count_states: bool) -> Option<Best> {
    let choices: &[&[&str]] = &[&["-dynamic"], &[], &["-coi"], &["-coi", "-dynamic"]];
    let job: &[&str] = if count_states { &["-is", "-ic", "-ips", "-r"] } else { &["-is", "-ic", "-ips"] };
    let mut best: Option<Best> = None;
    // A short first pass keeps a bad choice from using up the whole limit when a good one exists.
    for limit in [CPU_LIMIT / 20.0, CPU_LIMIT] {
        for options in &choices[..if count_states { 2 } else { 4 }] {
            let limit = best.as_ref().map_or(limit, |best| best.cost.seconds);
            let Some(run) = measure(program, &[options, job, &[model]].concat(), limit) else { continue };
            let answer = read_nusmv(&run.output);
            let is_whole = if count_states { answer.reachable.is_some() } else { answer.verdicts != [0, 0] };
            if is_whole && best.as_ref().is_none_or(|best| run.cost.seconds < best.cost.seconds) {
                best = Some(Best { cost: run.cost, options: options.join(" "), answer });
            }
        }
        if best.is_some() {
            break;
        }
    }
    best
}

fn read_nusmv(output: &str) -> Answer {
    let count =
        |ending| output.lines().filter(|line| line.starts_with("-- ") && line.trim_end().ends_with(ending)).count();
    let reachable =
        output.lines().find_map(|line| rounded(line.strip_prefix("reachable states: ")?.split(' ').next()?));
    Answer { reachable, verdicts: [count("is true"), count("is false")] }
}
