//! `eval`: formulas on one given trace.

use super::checker::{Checker, Source};
use super::modelless::formula_of;
use super::problem::Problem;
use super::texts::Texts;
use crate::budget::Budget;
use crate::model::Universe;
use crate::model::{Model, Spec};
use crate::outcome::{Error, Outcome, Report, Verdict, Witness, guarded};
use crate::syntax::Diagnostic;
use crate::trace::{Effort, Lasso, Unreadable, explain, read_json, read_word};

impl Checker {
    /// Evaluates the selected formulas on a word in Spot's syntax.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source};
    ///
    /// let checker = Checker::new().formula(Source::new("formula", "always(p -> len <= 2)"));
    /// let report = checker.eval_word(&Source::new("word", "!p; p; p; p; cycle{!p}"))?;
    /// assert_eq!(report.outcomes()[0].interval(), Some((1, 3)));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn eval_word(&self, word: &Source) -> Result<Report, Error> {
        let (mut texts, budget) = (Texts::default(), self.budget());
        let file = texts.add(word)?;
        let word = read_word(&texts.sources, file).map_err(|error| texts.error(error))?;
        self.eval(texts, Universe::Propositions, budget, |model| word.lasso(model))
    }

    /// Evaluates the selected formulas on a JSON trace: a bare one, or the first in a result file.
    pub fn eval_trace(&self, trace: &Source) -> Result<Report, Error> {
        let (mut texts, budget) = (Texts::default(), self.budget());
        let file = texts.add(trace)?;
        let saved = match read_json(&texts.sources, file, &budget) {
            Ok(saved) => saved,
            Err(Unreadable::Invalid(error)) => return Err(texts.error(error)),
            Err(Unreadable::Stopped(stop)) => return Ok(self.unloaded(self.report(None), &stop.into())),
        };
        let universe = Universe::Trace { variables: saved.variables, symbols: saved.symbols };
        self.eval(texts, universe, budget, |_| saved.lasso)
    }

    fn eval(
        &self,
        texts: Texts,
        universe: Universe,
        budget: Budget,
        lasso: impl FnOnce(&Model) -> Lasso,
    ) -> Result<Report, Error> {
        if self.formulas.is_empty() {
            return Err(texts.error(Diagnostic::error(None, "there is no formula to evaluate")));
        }
        self.without_model(texts, universe, &Vec::from_iter(&self.formulas), budget, |solver, report, first_budget| {
            let problem = solver.problem;
            let lasso = lasso(&problem.model);
            for (index, spec) in problem.specs.iter().enumerate() {
                let budget = if index == 0 { first_budget.clone() } else { self.budget() };
                self.deliver(report, evaluated(problem, spec, &lasso, &budget));
            }
        })
    }
}

fn evaluated(problem: &Problem, spec: &Spec, lasso: &Lasso, budget: &Budget) -> Outcome {
    budget.phase("evaluating");
    let outcome = guarded(|| {
        let explanation = explain(&problem.model, formula_of(spec), lasso, Effort::Full, budget)?;
        let mut witness = Witness::given(problem, lasso.clone());
        witness.add_explanation(problem, formula_of(spec), &explanation);
        let verdict = if explanation.holds { Verdict::Holds } else { Verdict::Violated };
        Ok(Outcome::new(problem.subject(spec), verdict, Some(witness)))
    });
    outcome.unwrap_or_else(|failure| Outcome::unknown(problem.subject(spec), &failure))
}
