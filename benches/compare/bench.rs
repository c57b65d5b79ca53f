//! What the parts share: the peer, the suite, and the count of answers that disagree.

use std::path::{Path, PathBuf};

use crate::measure::Cost;
use crate::nusmv::{Best, Job, NuSmv};
use crate::table::{cells, heading};
use crate::tools::Answer;

/// A model's name, our run and NuSMV's.
pub type Row = (String, Option<(Cost, Answer)>, Option<Best>);

pub struct Bench {
    nusmv: Option<NuSmv>,
    suite: PathBuf,
    disagreements: usize,
}

impl Bench {
    pub fn from_environment() -> Bench {
        let suite = std::env::var_os("DHS_SYM_SUITE").map_or_else(|| "../shared".into(), PathBuf::from);
        let nusmv = std::env::var("NUSMV").ok().and_then(NuSmv::at);
        if nusmv.is_none() {
            println!("NuSMV is absent: set NUSMV to its binary. Its columns are left empty.");
        }
        Bench { nusmv, suite, disagreements: 0 }
    }

    /// The folder with `families.py` and `cases/`. If it is absent, this says so.
    pub fn suite(&self) -> Option<PathBuf> {
        let exists = self.suite.join("families.py").exists();
        if !exists {
            println!("No suite in {}: set DHS_SYM_SUITE.", self.suite.display());
        }
        exists.then(|| self.suite.clone())
    }

    /// NuSMV's fastest run of a job, if NuSMV is there and finishes.
    pub fn peer(&self, model: &Path, job: &Job) -> Option<Best> {
        self.nusmv.as_ref()?.best(model, job)
    }

    pub fn disagreements(&self) -> usize {
        self.disagreements
    }

    pub fn expect_same<T: PartialEq + std::fmt::Debug>(&mut self, what: &str, ours: &T, theirs: &T) {
        if ours != theirs {
            println!("DISAGREEMENT on {what}: {ours:?} against {theirs:?}");
            self.disagreements += 1;
        }
    }

    /// A table of the files that take NuSMV over `least_seconds`, and one of the lighter files on which it is faster.
    pub fn heavy_then_losses(&mut self, least_seconds: f64, results: Vec<Row>) {
        let is_light = |row: &Row| row.2.as_ref().is_some_and(|theirs| theirs.cost.seconds <= least_seconds);
        let (light, heavy): (Vec<Row>, Vec<Row>) = results.into_iter().partition(is_light);
        self.side_by_side(heavy);
        let (mut won, mut lost) = (0, Vec::new());
        for row in light {
            match &row {
                (name, Some((cost, answer)), Some(theirs)) if cost.seconds <= theirs.cost.seconds => {
                    self.expect_same(name, answer, &theirs.answer());
                    won += 1;
                }
                _ => lost.push(row),
            }
        }
        println!("\nOf the lighter files, {won} take no longer than in NuSMV, and {} take longer.\n", lost.len());
        if !lost.is_empty() {
            self.side_by_side(lost);
        }
    }

    /// Prints a table of costs and ratios, and compares the answers.
    pub fn side_by_side(&mut self, results: Vec<Row>) {
        heading(&["Model", "dhs-sym s", "MB", "NuSMV s", "MB", "Options", "Time ratio", "Memory ratio"]);
        let mut ratios = Vec::new();
        for (name, ours, theirs) in results {
            let costs = [ours.as_ref().map(|ours| ours.0), theirs.as_ref().map(|theirs| theirs.cost)];
            print!("| {name} | {} | {} | ", cells(costs[0]), cells(costs[1]));
            let (Some((cost, answer)), Some(peer)) = (ours, theirs) else {
                println!("| - | - |");
                continue;
            };
            let (time, memory) = (cost.seconds / peer.cost.seconds, cost.megabytes / peer.cost.megabytes);
            println!("{} | {time:.3} | {memory:.2} |", peer.options);
            ratios.push((time, memory));
            self.expect_same(&name, &answer, &peer.answer());
        }
        if !ratios.is_empty() {
            let mean = (ratios.iter().map(|ratio| ratio.0.ln()).sum::<f64>() / ratios.len() as f64).exp();
            let (time, memory) =
                ratios.iter().fold((0f64, 0f64), |worst, ratio| (worst.0.max(ratio.0), worst.1.max(ratio.1)));
            println!("\nTime ratio: geometric mean {mean:.3}, worst {time:.3}. Memory ratio: worst {memory:.2}.");
        }
    }
}
