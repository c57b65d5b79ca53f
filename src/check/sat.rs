//! `sat` and `valid`: is there a trace on which one formula has a given value?

use super::checker::{Checker, Source};
use super::modelless::formula_of;
use crate::outcome::{Error, Report, Verdict, Witness};

impl Checker {
    /// Looks for a trace that satisfies the formula, whose names are free propositions, or else
    /// variables or specs of [`Checker::specs`].
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Verdict};
    ///
    /// let report = Checker::new().sat(&Source::new("formula", "sometime(p & some(!p))"))?;
    /// assert_eq!(report.outcomes()[0].verdict(), Verdict::Unsat);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn sat(&self, formula: &Source) -> Result<Report, Error> {
        self.search(formula, true, [Verdict::Sat, Verdict::Unsat])
    }

    /// Decides whether every trace satisfies the formula: it holds, or is violated by the trace given.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Verdict};
    ///
    /// let report = Checker::new().valid(&Source::new("formula", "always(all(p) -> left(p))"))?;
    /// assert_eq!(report.outcomes()[0].verdict(), Verdict::Holds);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn valid(&self, formula: &Source) -> Result<Report, Error> {
        self.search(formula, false, [Verdict::Violated, Verdict::Holds])
    }

    fn search(&self, formula: &Source, wanted: bool, verdicts: [Verdict; 2]) -> Result<Report, Error> {
        self.without_model(&[formula], |solver, report, budget| {
            let problem = solver.problem;
            let formula = formula_of(&problem.specs[0]);
            let mut outcome = solver.search(problem.subject(&problem.specs[0]), verdicts, |solver| {
                let found = solver.find_trace(formula, wanted, budget)?;
                found.map(|lasso| Witness::of_formula(problem, formula, wanted, lasso, budget)).transpose()
            });
            self.certify_absence(solver, formula, wanted, &mut outcome, budget);
            self.deliver(report, outcome);
        })
    }
}
