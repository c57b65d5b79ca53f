//! NuSMV, run with the best of its options.

use std::path::Path;
use std::process::Command;

use itertools::Itertools;

use crate::measure::{Cost, measure};
use crate::table::text;
use crate::tools::{Answer, CPU_LIMIT, rounded};

pub struct NuSmv(String);

/// What NuSMV is asked to do, and the options that it may choose from.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// Arguments of every run.
    pub flags: &'a [&'a str],
    /// Sets of further options. Put the likely best first: the others are stopped once they are slower.
    pub choices: &'a [&'a [&'a str]],
    pub cpu_limit: f64,
    /// Whether a run's output holds all that was asked.
    pub is_whole: fn(&str) -> bool,
}

impl Job<'_> {
    /// LTL specs and invariants, without CTL, PSL and `COMPUTE`.
    pub const CHECK: Job<'static> = Job {
        flags: &["-is", "-ic", "-ips"],
        choices: &[&["-dynamic"], &[], &["-coi"], &["-coi", "-dynamic"]],
        cpu_limit: CPU_LIMIT,
        is_whole: |output| read(output).verdicts != [0, 0],
    };

    /// Every spec but PSL, and the number of reachable states, which NuSMV cannot give under `-coi`.
    pub const COUNT_AND_CHECK: Job<'static> = Job {
        flags: &["-ips", "-r"],
        choices: &[&["-dynamic"], &[]],
        cpu_limit: CPU_LIMIT,
        is_whole: |output| read(output).reachable.is_some(),
    };
}

pub struct Best {
    pub cost: Cost,
    pub options: String,
    pub output: String,
}

impl Best {
    pub fn answer(&self) -> Answer {
        read(&self.output)
    }
}

impl NuSmv {
    /// `None` if the program does not start.
    pub fn at(program: String) -> Option<NuSmv> {
        Command::new(&program).arg("-h").output().is_ok().then_some(NuSmv(program))
    }

    pub fn best(&self, model: &Path, job: &Job) -> Option<Best> {
        let mut best: Option<Best> = None;
        // A short first pass keeps a bad choice from using up the whole limit when a good one exists.
        for limit in [job.cpu_limit / 20.0, job.cpu_limit].into_iter().skip(usize::from(job.cpu_limit < 10.0)) {
            for options in job.choices {
                let limit = best.as_ref().map_or(limit, |best| best.cost.seconds);
                let Some(run) = measure(&self.0, &[options, job.flags, &[text(model)]].concat(), limit) else {
                    continue;
                };
                if (job.is_whole)(&run.output) && best.as_ref().is_none_or(|best| run.cost.seconds < best.cost.seconds)
                {
                    best = Some(Best {
                        cost: run.cost,
                        options: options.iter().filter(|word| word.starts_with('-')).join(" "),
                        output: run.output,
                    });
                }
            }
            if best.is_some() {
                break;
            }
        }
        best
    }
}

fn read(output: &str) -> Answer {
    let count =
        |ending| output.lines().filter(|line| line.starts_with("-- ") && line.trim_end().ends_with(ending)).count();
    let reachable =
        output.lines().find_map(|line| rounded(line.strip_prefix("reachable states: ")?.split(' ').next()?));
    Answer { reachable, verdicts: [count("is true"), count("is false")] }
}
