//! The symbolic engine against the explicit one, on a spec that holds, so that neither can stop early.

use crate::bench::Bench;
use crate::table::{cells, heading};
use crate::tools::{SCHEDULER, check};

pub fn run(bench: &mut Bench) {
    const SPEC: &str = "[A][A](p[1].state = use -> [Bbar]{<= 1} right(owner <= 1))";
    heading(&["N", "explicit s", "MB", "symbolic s", "MB", "Speed-up"]);
    for clients in 6.. {
        let run = |engine| check(&[SCHEDULER, "-f", SPEC, "-D", &format!("N={clients}"), "--engine", engine], 20.0);
        let (Some(explicit), Some(symbolic)) = (run("explicit"), run("symbolic")) else {
            return println!("| {clients} | over 20 | | | | |");
        };
        let speed_up = explicit.0.seconds / symbolic.0.seconds;
        println!("| {clients} | {} | {} | {speed_up:.0} |", cells(Some(explicit.0)), cells(Some(symbolic.0)));
        bench.expect_same("the two engines", &symbolic.1, &explicit.1);
    }
}
