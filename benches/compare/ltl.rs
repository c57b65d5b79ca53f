//! LTL satisfiability, on the suite's formulas.

use crate::bench::Bench;
use crate::table::rows;
use crate::tools::{CPU_LIMIT, dhs_sym};

pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    let formulas = rows(&suite.join("cases/ltl-sat.tsv"));
    let (mut seconds, mut unanswered) = (0.0, Vec::new());
    for row in &formulas {
        let run = dhs_sym(&["sat", "--logic", "ltl", "--timeout", "10", &row[5]], CPU_LIMIT);
        match run.filter(|(_, report)| report["results"][0]["verdict"] != "unknown") {
            Some((cost, report)) => {
                seconds += cost.seconds;
                bench.expect_same(&row[0], &report["results"][0]["verdict"].as_str(), &Some(row[3].as_str()));
            }
            None => unanswered.push(row[0].as_str()),
        }
    }
    let answered = formulas.len() - unanswered.len();
    println!(
        "{answered} of {} answered within 10 s each, in {seconds:.1} s together. Unanswered: {unanswered:?}.",
        formulas.len()
    );
}
