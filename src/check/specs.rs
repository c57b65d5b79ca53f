//! `check`: the selected specs of a model, on one thread or several.

use std::time::Instant;

use super::checker::{Checker, Source};
use super::decide::{OpenHazards, Solver};
use super::problem::{Problem, Refusal};
use crate::budget::Budget;
use crate::outcome::{Error, Outcome, Report};
use crate::syntax::Diagnostic;

impl Checker {
    /// Checks the selected specs on every trace of an SMV model, and warns of deadlocks and vacuity.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Verdict};
    ///
    /// let model = "MODULE main VAR busy : boolean; DHSSPEC NAME brief := always(busy -> len <= 2)";
    /// let report = Checker::new().check(&Source::new("m.smv", model))?;
    /// let outcome = &report.outcomes()[0];
    /// assert_eq!((outcome.name(), outcome.verdict()), (Some("brief"), Verdict::Violated));
    /// assert_eq!(outcome.interval().map(|(first, last)| last - first + 1), Some(3));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn check(&self, model: &Source) -> Result<Report, Error> {
        let (started, budget) = (Instant::now(), self.budget());
        let mut report = self.report(Some(model));
        let problem = match Refusal::sort(self.load_model(model, &budget))? {
            Ok(problem) => problem,
            Err(failure) => return Ok(self.unloaded(report, &failure)),
        };
        let mut solver = Solver::new(&problem, self);
        let hazards = Refusal::sort(solver.validate_briefly(self.timeout, &budget))?;
        self.require_specs(&problem, model)?;
        report.left_out = problem.left_out;
        report.stats = budget.progress().take();
        self.warn(&mut report, problem.warnings.iter().cloned());
        let hazards = match hazards {
            Ok(hazards) => hazards,
            Err(failure) => return Ok(self.unloaded(report, &failure)),
        };
        self.judge_all(&mut solver, &hazards, &budget, |outcome| self.deliver(&mut report, outcome));
        self.settle_hazards(&mut solver, &hazards, &mut report, started);
        self.examine_model(&mut solver, &mut report, started, problem.specs.len());
        report.order = self.final_order(&mut solver);
        Ok(report)
    }

    pub(super) fn require_specs(&self, problem: &Problem, model: &Source) -> Result<(), Error> {
        if !problem.specs.is_empty() {
            return Ok(());
        }
        let error = Diagnostic::error(None, format!("{} has no spec that can be checked", model.name))
            .with_note("add a DHSSPEC, CHLSPEC, LTLSPEC or INVARSPEC, or give one with -f FORMULA or --specs FILE");
        Err(problem.error(error))
    }

    /// Delivers the outcomes in source order. The first spec gets what loading has left of `first_budget`.
    fn judge_all(
        &self,
        solver: &mut Solver,
        hazards: &OpenHazards,
        first_budget: &Budget,
        mut deliver: impl FnMut(Outcome) + Send,
    ) {
        let specs = &solver.problem.specs;
        let judge = |solver: &mut Solver, index: usize| {
            let budget = if index == 0 { self.watched(first_budget) } else { self.budget() };
            match solver.validate_for(&specs[index], hazards, &budget) {
                Ok(()) => {
                    let outcome = solver.judge(&specs[index], &budget);
                    self.certified(solver, &specs[index], outcome, &budget)
                }
                Err(failure) => Outcome::unknown(solver.problem.subject(&specs[index]), &failure),
            }
        };
        solver.for_each(specs.len(), self.threads(), judge, &mut deliver);
    }
}
