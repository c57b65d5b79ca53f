//! `equiv` and `implies`: is there a trace on which two formulas differ?

use super::checker::{Checker, Source};
use super::modelless::formula_of;
use crate::logic::difference;
use crate::outcome::{Error, Failure, Report, Verdict, Witness};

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
        self.compare(first, second, true)
    }

    /// Decides whether the second formula holds on every trace of the first: that holds, or is violated by the trace
    /// given.
    ///
    /// ```
    /// use dhs_sym::{Checker, Logic, Source, Verdict};
    ///
    /// let first = Source::new("first", "always(p -> len <= 2)");
    /// let second = Source::new("second", "G F !p").logic(Logic::Ltl);
    /// assert_eq!(Checker::new().implies(&first, &second)?.outcomes()[0].verdict(), Verdict::Holds);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn implies(&self, first: &Source, second: &Source) -> Result<Report, Error> {
        self.compare(first, second, false)
    }

    fn compare(&self, first: &Source, second: &Source, both_ways: bool) -> Result<Report, Error> {
        let (connective, verdicts) = match both_ways {
            true => ("<->", [Verdict::Different, Verdict::Equivalent]),
            false => ("->", [Verdict::Violated, Verdict::Holds]),
        };
        self.without_model(&[first, second], |solver, report, budget| {
            let problem = solver.problem;
            let [first, second] = [0, 1].map(|index| formula_of(&problem.specs[index]));
            let [mut subject, other] = [0, 1].map(|index| problem.subject(&problem.specs[index]));
            subject.reads_only_step_0 &= other.reads_only_step_0;
            subject.formula = format!("({}) {connective} ({})", subject.formula, other.formula);
            let outcome = solver.search(subject, verdicts, |solver| {
                let found = solver.find_trace(&difference(first, second, both_ways, budget)?, true, budget)?;
                let Some(lasso) = found else { return Ok(None) };
                let mut witness = Witness::of_model(problem, lasso, budget)?;
                let first = witness.replay_formula(problem, first, budget)?;
                // The first formula's interval is no place where anything fails.
                witness.interval.take_if(|_| !both_ways);
                let second = witness.replay_formula(problem, second, budget)?;
                let agree = first.is_some() && first == second;
                if agree || !both_ways && (first == Some(false) || second == Some(true)) {
                    return Err(Failure::Internal(
                        "a trace failed its replay: it does not tell the formulas apart".into(),
                    ));
                }
                Ok(Some(witness))
            });
            self.deliver(report, outcome);
        })
    }
}
