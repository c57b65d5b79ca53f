//! The suite's models that are too wide for their reachable states, as written and with larger constants or sizes.

use crate::bench::Bench;
use crate::families::python;
use crate::table::{cells, heading, text};
use crate::tools::check;

const CPU_LIMIT: f64 = 40.0;

/// The first of each group is the one that the others are compared with.
const GROUPS: &[&[&str]] = &[
    &["fischer(1000, 24)", "fischer(100_000, 24)", "fischer(1000, 48)"],
    &["conveyor(1000, 40)", "conveyor(100_000, 40)", "conveyor(1000, 400)"],
    &["analog(1000, 16)", "analog(100_000, 16)"],
    &["crc_link(1500, 32)", "crc_link(150_000, 32)"],
    &["scan_cycle(600_000)", "scan_cycle(60_000_000)"],
    &["backoff(1000, 8)", "backoff(100_000, 8)"],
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
            let [proof, refutation] = [0, 1].map(|less| {
                let arguments = [text(&file), "-D", &format!("less={less}"), "--json-format", "2"];
                let Some((cost, answer)) = check(&arguments, CPU_LIMIT) else { return "- | - | -".into() };
                bench.expect_same(call, &answer.verdicts, &[1 - less, less]);
                let seconds = cost.seconds.max(0.1);
                format!("{} | {:.1}", cells(Some(cost)), seconds / *firsts[less].get_or_insert(seconds))
            });
            println!("| `{call}` | {proof} | {refutation} |");
        }
    }
}
