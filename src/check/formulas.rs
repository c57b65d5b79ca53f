//! The commands that need no model: `sat`, `equiv`, `eval` and `translate`.

use super::combine::difference;
use super::message::{Failure, guarded};
use super::problem::{Problem, Refusal, Texts};
use super::solver::Solver;
use super::{Checker, Error, Finding, Outcome, Report, Source, Target, Verdict, Witness};
use crate::budget::Budget;
use crate::logic::{self, Formula};
use crate::model::{Model, Property, Spec, Universe};
use crate::syntax::Diagnostic;
use crate::trace::{Effort, Lasso, Unreadable, explain, read_json, read_word};

fn formula_of(spec: &Spec) -> &Formula {
    let Property::Temporal(formula) = &spec.property else { unreachable!("a formula on its own is temporal") };
    formula
}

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
                report.add_outcome(self, Outcome::of_search(subject, search, [Verdict::Sat, Verdict::Unsat]));
            },
        )
    }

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
            report.add_outcome(self, Outcome::of_search(subject, search, [Verdict::Different, Verdict::Equivalent]));
        })
    }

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
            Err(Unreadable::Stopped(stop)) => return Ok(Report::new(self, None).unloaded(self, &stop.into())),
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
                report.add_outcome(self, evaluated(problem, spec, &lasso, &budget));
            }
        })
    }

    /// Translates a formula by the paper's constructions. [`Report::output`] has the result.
    ///
    /// ```
    /// use dhs_sym::{Checker, Logic, Source, Target, Verdict};
    ///
    /// let report = Checker::new().translate(&Source::new("formula", "<A>(p & <B> !p)"), Target::Chl)?;
    /// let hybrid = Source::new("translation", report.output().unwrap());
    /// assert_eq!(Checker::new().logic(Logic::Chl).sat(&hybrid)?.outcomes()[0].verdict(), Verdict::Unsat);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn translate(&self, formula: &Source, target: Target) -> Result<Report, Error> {
        let (mut texts, budget) = (Texts::default(), self.budget());
        let request = texts.request(self, Universe::Propositions, [formula])?;
        let problem = texts.load(&request, &[], &budget)?;
        let target = match target {
            Target::Dhs => logic::Target::Dhs,
            Target::Chl => logic::Target::Chl,
            Target::Schl => logic::Target::Schl,
            Target::Chl2 => logic::Target::Chl2,
            Target::Mnf => logic::Target::Mnf,
        };
        budget.phase("translating");
        let text = guarded(|| {
            let translated = logic::translate(formula_of(&problem.specs[0]), target, &budget)?;
            Ok(translated.to_text(&|atom| problem.model.atom(atom).text.clone())?)
        });
        let mut report = Report::new(self, None);
        report.finding = Finding::Text("formula", text.map_err(Failure::into_error)?);
        report.add_messages(self, problem.warnings);
        report.stats = budget.progress().take();
        Ok(report)
    }

    fn without_model(
        &self,
        mut texts: Texts,
        universe: Universe,
        formulas: &[&Source],
        budget: Budget,
        answer: impl FnOnce(&mut Solver, &mut Report, &Budget),
    ) -> Result<Report, Error> {
        let mut report = Report::new(self, None);
        let request = texts.request(self, universe, formulas.iter().copied())?;
        let answered = texts.load(&request, &[], &budget).and_then(|problem| {
            let mut solver = Solver::new(&problem, self.engine);
            solver.validate(&budget)?;
            report.add_messages(self, problem.warnings.iter().cloned());
            answer(&mut solver, &mut report, &budget);
            Ok(())
        });
        report.stats = budget.progress().take();
        Ok(match Refusal::sort(answered)? {
            Ok(()) => report,
            Err(failure) => report.unloaded(self, &failure),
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

impl Report {
    /// The text from [`Checker::translate`] or [`Checker::export_smv`].
    pub fn output(&self) -> Option<&str> {
        let Finding::Text(_, text) = &self.finding else { return None };
        Some(text)
    }
}
