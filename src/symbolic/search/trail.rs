//! A path that is being traced backwards through the sets that a search left behind.

use super::system::System;
use crate::bdd::{Assignment, Bdd};

/// `steps`, `repeat` times over.
#[derive(Clone)]
pub struct Run {
    pub repeat: u64,
    pub steps: Vec<Assignment>,
}

/// The path from some position on. Its first step is left open as long as possible, so that the
/// next stage can choose the one that is quickest to reach.
pub struct Trail {
    /// The possible first steps. Never empty.
    pub candidates: Bdd,
    /// The first step is chosen near this, so that little changes from step to step.
    pub like: Assignment,
    /// The rest of the path, last run first.
    runs: Vec<Run>,
}

impl Trail {
    pub fn new(candidates: Bdd, like: Assignment, rest: Vec<Assignment>) -> Trail {
        Trail {
            candidates,
            like,
            runs: rest.into_iter().rev().map(|step| Run { repeat: 1, steps: vec![step] }).collect(),
        }
    }

    /// Fixes the first step, which `like` then is, and opens one before it among `steps`.
    pub fn retreat(&mut self, system: &System, steps: &Bdd) {
        self.fix();
        self.candidates = system.steps_to(steps, &self.like);
        system.manager.report(1);
    }

    fn fix(&mut self) {
        self.candidates.adjust(&mut self.like);
        self.runs.push(Run { repeat: 1, steps: vec![self.like.clone()] });
    }

    /// How many runs are fixed. A step that is not folded is one.
    pub fn fixed(&self) -> usize {
        self.runs.len()
    }

    /// Folds the first `period` fixed steps into a run that is taken `extra` more times.
    pub fn repeat_front(&mut self, period: usize, extra: u64) {
        let steps = self.runs.drain(self.runs.len() - period..).rev().flat_map(|run| run.steps).collect();
        self.runs.push(Run { repeat: 1 + extra, steps });
    }

    pub fn into_runs(mut self) -> Vec<Run> {
        self.fix();
        self.runs.reverse();
        self.runs
    }

    /// The steps of a trail with nothing folded.
    pub fn into_steps(self) -> Vec<Assignment> {
        self.into_runs().into_iter().flat_map(|run| run.steps).collect()
    }
}
