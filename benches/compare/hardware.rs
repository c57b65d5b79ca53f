//! Hardware designs, beside ABC.

use std::process::Command;

use crate::bench::Bench;
use crate::tools::DHS_SYM;

/// The suite's script runs both tools, and prints a row for each design.
pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    let has_abc = Command::new("berkeley-abc").args(["-q", "quit"]).output().is_ok();
    if !has_abc {
        println!("ABC is absent: install berkeley-abc. Its columns are left out.");
    }
    let columns = if has_abc { &["smv", "pdr", "bmc3"][..] } else { &["smv"] };
    let status = Command::new("python3").args(["-B", "hardware.py", DHS_SYM]).args(columns).current_dir(suite).status();
    bench.expect_same("the hardware designs", &status.is_ok_and(|status| status.success()), &true);
}
