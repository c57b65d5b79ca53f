//! One spec, from the question to its outcome.

use std::time::Instant;

use super::solver::Solver;
use crate::budget::Budget;
use crate::model::{Property, Spec};
use crate::outcome::{Failure, Outcome, Unanswered, Verdict, Witness};
use crate::portfolio::Question;

impl Solver<'_> {
    /// The verdict with its replayed trace, or with what casts doubt on a `holds`.
    pub fn judge(&mut self, spec: &Spec, budget: &Budget) -> Outcome {
        let started = Instant::now();
        let mut outcome = self.decide(spec, budget);
        if outcome.verdict == Verdict::Holds {
            self.doubt(spec, &mut outcome, started.elapsed(), budget);
        }
        outcome.stats = budget.progress().take();
        outcome
    }

    pub fn decide(&mut self, spec: &Spec, budget: &Budget) -> Outcome {
        if let Property::Compute(compute) = &spec.property {
            return self.compute(spec, compute, budget);
        }
        self.problem.skipped(spec).unwrap_or_else(|| {
            let verdicts = [Verdict::Violated, Verdict::Holds];
            self.search(self.problem.subject(spec), verdicts, |solver| solver.find_counterexample(spec, budget))
        })
    }

    fn find_counterexample(&mut self, spec: &Spec, budget: &Budget) -> Result<Option<Witness>, Failure> {
        let problem = self.problem;
        match &spec.property {
            Property::Temporal(formula) => {
                let found = self.find_trace(formula, false, budget)?;
                found.map(|lasso| Witness::of_formula(problem, formula, false, lasso, budget)).transpose()
            }
            &Property::Invariant(invariant) => {
                let found = self.find(Question::Violation(invariant), budget)?;
                found.map(|path| Witness::of_invariant(problem, invariant, path, budget)).transpose()
            }
            Property::Branching(formula) => self.refute_ctl(formula, spec.ctl_invariant, budget),
            Property::Compute(_) | Property::Unchecked => unreachable!("only a spec can be violated"),
        }
    }
}

impl crate::check::problem::Problem {
    /// The outcome of a spec that is only read.
    pub fn skipped(&self, spec: &Spec) -> Option<Outcome> {
        let Property::Unchecked = spec.property else { return None };
        let subject = self.subject(spec);
        let reason = "PSL specs are read, but not checked".into();
        let unanswered = Some(Unanswered { code: "unsupported", reason });
        Some(Outcome { unanswered, ..Outcome::new(subject, Verdict::Skipped, None) })
    }
}
