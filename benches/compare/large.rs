//! The suite's models that are too wide for their reachable states, as written and with larger constants or sizes.

use std::path::Path;

use crate::bench::Bench;
use crate::families::python;
use crate::table::{cells, heading, text};
use crate::tools::check;

const BOREHOLE: &str = include_str!("../../bench-models/borehole.smv");
const CPU_LIMIT: f64 = 40.0;

/// The first of each group is the one that the others are compared with.
const GROUPS: &[&[&str]] = &[
    &["fischer(1000, 24)", "fischer(100_000, 24)", "fischer(1000, 48)"],
    &["conveyor(1000, 40)", "conveyor(100_000, 40)", "conveyor(1000, 400)"],
    &["analog(1000, 16)", "analog(100_000, 16)"],
    &["crc_link(1500, 32)", "crc_link(150_000, 32)"],
    &["scan_cycle(600_000)", "scan_cycle(60_000_000)"],
    &["backoff(1000, 8)", "backoff(100_000, 8)"],
    &["lease(600)", "lease(60_000)"],
    &["crossing(10_000)", "crossing(1_000_000)"],
    &["uneven_tasks(10_000)", "uneven_tasks(1_000_000)"],
];

pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("model.smv");
    heading(&["Model", "Prove: s", "MB", "Growth", "Refute: s", "MB", "Growth"]);
    for group in GROUPS {
        let mut firsts = [None; 2];
        for call in *group {
            let script = format!(
                "import large, sys\n\
                 case = large.{call}\n\
                 open(sys.argv[1], 'w').write(f'{{case.model}} DEFINE K := {{case.tightest}} - less; DHSSPEC {{case.formula}}')"
            );
            python(&suite, &["-c", &script, text(&file)]);
            let [proof, refutation] =
                [0, 1].map(|less| row(bench, &[text(&file), "-D", &format!("less={less}")], less, &mut firsts[less]));
            println!("| `{call}` | {proof} | {refutation} |");
        }
    }
    windows(bench, &file);
}

/// Windows of an hour over nine timers, at a scan of 10 ms and of 100 us.
fn windows(bench: &mut Bench, file: &Path) {
    for (pattern, most) in [("duty", None), ("starts", Some(12))] {
        let mut firsts = [None; 2];
        for scale in [1, 100] {
            std::fs::write(file, BOREHOLE.replace("SEC := 100;", &format!("SEC := {};", 100 * scale)))
                .expect("the model can be written");
            let [proof, refutation] = [0, 1].map(|less| {
                let formula = format!("{pattern}(star, {}, 1h)", most.unwrap_or(7_200 * scale) - less);
                let step = format!("{}us", 10_000 / scale);
                row(bench, &[text(file), "-f", &formula, "--step", &step], less, &mut firsts[less])
            });
            println!("| `borehole.smv`, `{pattern}`, times {scale} | {proof} | {refutation} |");
        }
    }
}

/// The cost at `less` than the tightest bound, and its growth since the `first`.
fn row(bench: &mut Bench, arguments: &[&str], less: usize, first: &mut Option<f64>) -> String {
    let arguments = [arguments, &["--json-format", "2"]].concat();
    let Some((cost, answer)) = check(&arguments, CPU_LIMIT) else { return "- | - | -".into() };
    bench.expect_same(&arguments.join(" "), &answer.verdicts, &[1 - less, less]);
    let seconds = cost.seconds.max(0.1);
    format!("{} | {:.1}", cells(Some(cost)), seconds / *first.get_or_insert(seconds))
}
