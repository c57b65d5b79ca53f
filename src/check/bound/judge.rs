//! What decides a spec at one value of the parameter: the engines on a model, or a pass over a log.

use std::time::{Duration, Instant};

use super::advice::likely_value;
use super::family::Family;
use crate::budget::Budget;
use crate::check::decide::Solver;
use crate::check::problem::{Problem, Refusal};
use crate::outcome::{Failure, Outcome, Report, Verdict};

/// Each `problem` is the texts with one value, and `spec` an index into its specs.
pub trait Judge {
    /// Refuses a faulty model or log, before any search.
    fn validate(&mut self, problem: &Problem, report: &mut Report, budget: &Budget) -> Result<(), Refusal>;

    /// Where the edge is expected, if that can be told from the first value.
    fn advice(&mut self, _spec: usize, _start: i64, _is_least: bool, _budget: &Budget) -> Result<Option<i64>, Failure> {
        Ok(None)
    }

    fn decide(&mut self, problem: &Problem, spec: usize, budget: &Budget) -> Result<Outcome, Refusal>;

    /// The outcome of a spec that has passed in the time `spent`, with its warnings.
    fn doubt(&mut self, problem: &Problem, spec: usize, spent: Duration, budget: &Budget) -> Result<Outcome, Refusal>;

    /// Adds the warnings that are due after so many searches.
    fn conclude(&mut self, _report: &mut Report, _started: Instant, _searches: usize) {}
}

pub struct ModelJudge<'a> {
    pub family: &'a Family<'a>,
    /// For the first value.
    pub solver: Solver<'a>,
}

impl Judge for ModelJudge<'_> {
    fn validate(&mut self, _: &Problem, _: &mut Report, budget: &Budget) -> Result<(), Refusal> {
        self.solver.validate(budget)
    }

    fn advice(&mut self, spec: usize, start: i64, is_least: bool, budget: &Budget) -> Result<Option<i64>, Failure> {
        likely_value(self.family, &mut self.solver, spec, start, is_least, budget)
    }

    fn decide(&mut self, problem: &Problem, spec: usize, budget: &Budget) -> Result<Outcome, Refusal> {
        self.family.with_solver(&mut self.solver, problem, budget, |solver| solver.decide(&problem.specs[spec], budget))
    }

    fn doubt(&mut self, problem: &Problem, spec: usize, spent: Duration, budget: &Budget) -> Result<Outcome, Refusal> {
        let spec = &problem.specs[spec];
        let mut outcome = Outcome::new(problem.subject(spec), Verdict::Holds, None);
        let doubt = |solver: &mut Solver| solver.doubt(spec, &mut outcome, spent, budget);
        self.family.with_solver(&mut self.solver, problem, budget, doubt)?;
        Ok(outcome)
    }

    fn conclude(&mut self, report: &mut Report, started: Instant, searches: usize) {
        self.family.checker.examine_model(&mut self.solver, report, started, searches);
    }
}
