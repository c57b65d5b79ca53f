//! The suite's models with timers, at growing scales, and beside NuSMV at the largest scale that it finishes.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::bench::{Bench, Row};
use crate::measure::Cost;
use crate::nusmv::{Best, Job};
use crate::table::{heading, text};
use crate::tools::{check, dhs_sym};

pub const SCALES: [u64; 3] = [10, 1_000, 100_000];
const PEER_SCALES: [u64; 3] = [1, 10, 100];
const LIVENESS_SCALE: u64 = 1_000;
pub const CPU_LIMIT: f64 = 60.0;

/// Writes each family's bare model and NuSMV's file at each scale, and prints what is asked of them.
const SCRIPT: &str = "import json, sys, timed
rows = []
for name, make in timed.SUITE.items():
    for scale in map(int, sys.argv[2:]):
        case, path = make(scale), f'{sys.argv[1]}/{name}-{scale}.smv'
        open(path, 'w').write(case.model)
        if case.lasting:
            open(path + '.peer', 'w').write(case.peer(case.tightest))
        rows.append(dict(case._asdict(), model=path, name=name, scale=scale))
print(json.dumps(rows))";

pub struct Case {
    pub name: String,
    pub scale: u64,
    pub model: String,
    pub formula: String,
    pub tightest: i64,
    lasting: Option<String>,
}

pub fn cases(suite: &Path, folder: &Path) -> Vec<Case> {
    let mut scales = [&PEER_SCALES[..], &SCALES].concat();
    scales.sort_unstable();
    scales.dedup();
    let mut python = Command::new("python3");
    python.args(["-B", "-c", SCRIPT, text(folder)]).args(scales.iter().map(u64::to_string)).current_dir(suite);
    let rows: Vec<Value> =
        serde_json::from_slice(&python.output().expect("python3 runs").stdout).expect("it lists the cases");
    let case = |row: &Value| {
        let field = |name: &str| row[name].as_str().map(String::from);
        let (scale, tightest) = (row["scale"].as_u64()?, row["tightest"].as_i64()?);
        Some(Case {
            name: field("name")?,
            scale,
            model: field("model")?,
            formula: field("formula")?,
            tightest,
            lasting: field("lasting"),
        })
    };
    rows.iter().map(|row| case(row).expect("a case has every field")).collect()
}

impl Case {
    /// The cost of a check that comes to the verdict, with a replayed trace if that is `violated`.
    fn verdict(&self, bench: &mut Bench, arguments: &[&str], wanted: &str) -> Option<Cost> {
        let (cost, report) = dhs_sym(&[&["check", &self.model, "--json-format", "2"], arguments].concat(), CPU_LIMIT)?;
        let result = Some(&report["results"][0]).filter(|result| result["verdict"] != "unknown")?;
        let found = (result["verdict"].as_str(), result["replayed"] == true);
        bench.expect_same(
            &format!("{} at scale {}", self.name, self.scale),
            &found,
            &(Some(wanted), wanted == "violated"),
        );
        Some(cost)
    }

    fn at_bound(&self, bench: &mut Bench, bound: i64, wanted: &str) -> Option<Cost> {
        self.verdict(bench, &["-f", &self.formula, "-D", &format!("K={bound}")], wanted)
    }

    fn bound(&self, bench: &mut Bench) -> Option<Cost> {
        let (cost, report) =
            dhs_sym(&["bound", &self.model, "--param", "K", "-f", &self.formula, "--json-format", "2"], CPU_LIMIT)?;
        bench.expect_same(
            &format!("the bound of {} at scale {}", self.name, self.scale),
            &report["value"].as_i64()?,
            &self.tightest,
        );
        Some(cost)
    }
}

pub fn seconds(costs: &[Option<Cost>]) -> String {
    costs
        .iter()
        .map(|cost| cost.map_or("-".into(), |cost| format!("{:.2}", cost.seconds)))
        .collect::<Vec<_>>()
        .join(" / ")
}

pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let cases = cases(&suite, folder.path());
    let families: Vec<_> = cases.chunk_by(|a, b| a.name == b.name).collect();
    println!("Seconds at the scales {SCALES:?}. Liveness is `G F` and `F G`, at scale {LIVENESS_SCALE}.\n");
    heading(&["Family", "Prove", "Refute", "`bound`", "Liveness", "Most MB"]);
    for family in &families {
        let scaled = || family.iter().filter(|case| SCALES.contains(&case.scale));
        let proofs: Vec<_> = scaled().map(|case| case.at_bound(bench, case.tightest, "holds")).collect();
        let refutations: Vec<_> = scaled().map(|case| case.at_bound(bench, case.tightest - 1, "violated")).collect();
        let bounds = scaled().map(|case| case.bound(bench)).collect();
        let mut liveness = Vec::new();
        for case in family.iter().filter(|case| case.scale == LIVENESS_SCALE) {
            let Some(lasting) = &case.lasting else { continue };
            for (operators, wanted) in [("G F", "holds"), ("F G", "violated")] {
                liveness.push(case.verdict(
                    bench,
                    &["--logic", "ltl", "-f", &format!("{operators} !({lasting})")],
                    wanted,
                ));
            }
        }
        let columns = [proofs, refutations, bounds, liveness];
        let memory = columns.iter().flatten().flatten().map(|cost| cost.megabytes).fold(0.0, f64::max);
        println!("| {} | {} | {memory:.0} |", family[0].name, columns.map(|costs| seconds(&costs)).join(" | "));
    }
    println!();
    let rows = families.iter().filter_map(|family| against_peer(bench, family)).collect();
    bench.side_by_side(rows);
}

/// At the largest scale that NuSMV finishes. Its time grows at least as the scale does, so a hopeless one is not tried.
fn against_peer(bench: &Bench, family: &[Case]) -> Option<Row> {
    let mut largest: Option<(&Case, Best)> = None;
    for case in family.iter().filter(|case| case.lasting.is_some() && PEER_SCALES.contains(&case.scale)) {
        if largest.as_ref().is_some_and(|(last, best)| best.cost.seconds * (case.scale / last.scale) as f64 > CPU_LIMIT)
        {
            break;
        }
        let job = Job { choices: &[&[], &["-dynamic"]], cpu_limit: CPU_LIMIT, ..Job::CHECK };
        let Some(best) = bench.peer(Path::new(&format!("{}.peer", case.model)), &job) else { break };
        largest = Some((case, best));
    }
    let (case, best) = largest?;
    let ours = check(&[&case.model, "-f", &case.formula, "-D", &format!("K={}", case.tightest)], CPU_LIMIT);
    Some((format!("{} at scale {}", case.name, case.scale), ours, Some(best)))
}
