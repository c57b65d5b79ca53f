//! `equiv`.

use super::checker::{Checker, Source};
use super::modelless::formula_of;
use super::texts::Texts;
use crate::logic::difference;
use crate::model::Universe;
use crate::outcome::{Error, Failure, Outcome, Report, Verdict, Witness};

impl Checker {
    /// Decides whether two formulas hold on the same traces.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Verdict};
    ///
    /// let (first, second) = (Source::new("first", "always(p)"), Source::new("second", "[A] right(p)"));
    /// assert_eq!(Checker::new().equiv(&first, &second)?.outcomes()[0].verdict(), Verdict::Equivalent);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn equiv(&self, first: &Source, second: &Source) -> Result<Report, Error> {
        let (texts, budget) = (Texts::default(), self.budget());
        self.without_model(texts, Universe::Propositions, &[first, second], budget, |solver, report, budget| {
            let problem = solver.problem;
            let [first, second] = [0, 1].map(|index| formula_of(&problem.specs[index]));
            let search = solver.guarded(|solver| {
                let Some(lasso) = solver.find_trace(&difference(first, second), true, budget)? else { return Ok(None) };
                let mut witness = Witness::of_model(problem, lasso, budget)?;
                let value = witness.replay_formula(problem, first, budget)?;
                if witness.replay_formula(problem, second, budget)?.is_some_and(|other| value == Some(other)) {
                    return Err(Failure::Internal("a trace failed its replay: the formulas agree on it".into()));
                }
                Ok(Some(witness))
            });
            let [mut subject, other] = [0, 1].map(|index| problem.subject(&problem.specs[index]));
            subject.formula = format!("({}) <-> ({})", subject.formula, other.formula);
            self.deliver(report, Outcome::of_search(subject, search, [Verdict::Different, Verdict::Equivalent]));
        })
    }
}
