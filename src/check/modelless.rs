//! What the commands without a model share.

use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::Refusal;
use super::texts::Texts;
use crate::budget::Budget;
use crate::elaborate::Universe;
use crate::logic::Formula;
use crate::model::{Property, Spec};
use crate::outcome::{Error, Report};

pub(super) fn formula_of(spec: &Spec) -> &Formula {
    let Property::Temporal(formula) = &spec.property else { unreachable!("a formula on its own is temporal") };
    formula
}

impl Checker {
    pub(super) fn without_model(
        &self,
        formulas: &[&Source],
        answer: impl FnOnce(&mut Solver, &mut Report, &Budget),
    ) -> Result<Report, Error> {
        let (mut report, mut texts, budget) = (self.report(None), Texts::default(), self.budget());
        let request = texts.request(self, Universe::Requirements, formulas.iter().copied())?;
        let answered = texts.load(&request, &[], &budget).and_then(|problem| {
            let mut solver = Solver::new(&problem, self);
            solver.validate(&budget)?;
            self.warn(&mut report, problem.warnings.iter().cloned());
            answer(&mut solver, &mut report, &budget);
            Ok(())
        });
        report.stats = budget.progress().take();
        Ok(match Refusal::sort(answered)? {
            Ok(()) => report,
            Err(failure) => self.unloaded(report, &failure),
        })
    }
}
