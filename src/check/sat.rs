//! `sat`.

use super::checker::{Checker, Source};
use super::modelless::formula_of;
use super::texts::Texts;
use crate::model::Universe;
use crate::outcome::{Error, Outcome, Report, Verdict, Witness};

impl Checker {
    /// Looks for a trace that satisfies the formula, whose names are free propositions.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Verdict};
    ///
    /// let report = Checker::new().sat(&Source::new("formula", "sometime(p & some(!p))"))?;
    /// assert_eq!(report.outcomes()[0].verdict(), Verdict::Unsat);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn sat(&self, formula: &Source) -> Result<Report, Error> {
        self.without_model(
            Texts::default(),
            Universe::Propositions,
            &[formula],
            self.budget(),
            |solver, report, budget| {
                let problem = solver.problem;
                let formula = formula_of(&problem.specs[0]);
                let search = solver.guarded(|solver| {
                    let found = solver.find_trace(formula, true, budget)?;
                    found.map(|lasso| Witness::of_formula(problem, formula, true, lasso, budget)).transpose()
                });
                let subject = problem.subject(&problem.specs[0]);
                self.deliver(report, Outcome::of_search(subject, search, [Verdict::Sat, Verdict::Unsat]));
            },
        )
    }
}
