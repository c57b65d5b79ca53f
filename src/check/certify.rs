//! `--certify`, and `export --to aiger`: a spec as a circuit, and a checked witness that it holds.

use std::sync::Arc;

use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::Problem;
use crate::budget::{Budget, Stop, StopCode};
use crate::circuit::aiger::Form;
use crate::logic::Formula;
use crate::logic::weighted::has_linear_comparison;
use crate::model::{Property, Spec};
use crate::outcome::{Error, Failure, Finding, Outcome, Report, Unanswered, Verdict, guarded};
use crate::portfolio::Question;
use crate::syntax::Diagnostic;
use crate::tuning::Tuning;

impl Checker {
    /// Gives each proof of `check`, `bound`, `sat` and `valid` a certificate, and checks that.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source};
    ///
    /// let model = Source::new("m.smv", "MODULE main VAR p : boolean; ASSIGN next(p) := !p; DHSSPEC at_most(p, 1)");
    /// assert_eq!(Checker::new().certify(true).check(&model)?.outcomes()[0].is_certified(), Some(true));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    #[must_use]
    pub fn certify(mut self, certifies: bool) -> Checker {
        self.certifies = certifies;
        self
    }

    /// Writes the model with the one selected spec in binary AIGER, for [`Report::aiger`]. The property is a bad
    /// state if a finite path can refute the spec, unless `justice` is asked for.
    pub fn export_aiger(&self, model: &Source, justice: bool) -> Result<Report, Error> {
        let (mut report, budget) = (self.report(Some(model)), self.budget());
        let problem = self.load_model(model, &budget)?;
        Solver::new(&problem, self).validate(&budget)?;
        self.require_specs(&problem, model)?;
        let [spec] = &problem.specs[..] else {
            let error =
                Diagnostic::error(None, format!("an AIGER file takes one spec, and there are {}", problem.specs.len()));
            return Err(problem.error(error.with_note("choose one with --spec NAME, or give one with -f FORMULA")));
        };
        if justice && spec.invariant().is_some() {
            return Err(problem
                .error(Diagnostic::error(spec.span, "an invariant is about finite paths, so it has no justice form")));
        }
        let file = guarded(|| {
            let built = problem.refutation(spec, &budget)?.circuit(&problem.model, Tuning::default(), &budget)?;
            Ok(built.file(&problem.model, if justice { Form::Justice } else { built.form()? }))
        });
        report.finding = Finding::Aiger(file.map_err(Failure::into_error)?);
        self.warn(&mut report, problem.warnings);
        report.stats = budget.progress().take();
        Ok(report)
    }

    /// For an outcome that says that a spec has no counterexample.
    pub(super) fn certified(&self, solver: &mut Solver, spec: &Spec, mut outcome: Outcome, budget: &Budget) -> Outcome {
        if self.certifies && matches!(outcome.verdict, Verdict::Holds | Verdict::Computed) {
            let question = solver.problem.refutation(spec, budget);
            solver.certify(question, &mut outcome, budget);
        }
        outcome
    }

    /// Proves the specs of `bound` once more, at the value that it has found.
    pub(super) fn certify_bound(&self, at_value: &Problem, report: &mut Report) {
        let mut solver = Solver::new(at_value, self);
        for spec in &at_value.specs {
            let (budget, blank) = (self.budget(), Outcome::new(at_value.subject(spec), Verdict::Holds, None));
            // This tells which strategy suits it.
            let engine = solver.decide(spec, &budget).engine;
            let mut outcome = self.certified(&mut solver, spec, Outcome { engine, ..blank }, &budget);
            self.warn(report, outcome.messages.drain(..));
            report.at_bound.push(outcome);
        }
    }

    /// For an outcome that says that no trace gives the formula this value.
    pub(super) fn certify_absence(
        &self,
        solver: &mut Solver,
        formula: &Formula,
        wanted: bool,
        outcome: &mut Outcome,
        budget: &Budget,
    ) {
        if self.certifies && matches!(outcome.verdict, Verdict::Holds | Verdict::Unsat) {
            let question = solver.problem.trace_question(formula, wanted, budget);
            solver.certify(question, outcome, budget);
        }
    }
}

impl Report {
    /// The file from [`Checker::export_aiger`].
    pub fn aiger(&self) -> Option<&[u8]> {
        if let Finding::Aiger(file) = &self.finding { Some(file) } else { None }
    }
}

impl Problem {
    /// The question whose answer would be a counterexample, if it has a circuit.
    pub(super) fn refutation(&self, spec: &Spec, budget: &Budget) -> Result<Question, Stop> {
        match &spec.property {
            Property::Temporal(formula) => self.trace_question(formula, false, budget),
            &Property::Invariant(invariant) => Ok(Question::Violation(invariant)),
            _ => Err(Stop::new(StopCode::Unsupported, "CTL, COMPUTE and PSL specs have no circuit")),
        }
    }

    fn trace_question(&self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Question, Stop> {
        if has_linear_comparison(formula) {
            return Err(Stop::new(StopCode::Unsupported, "a ratio of durations has no circuit"));
        }
        Ok(Question::Trace(self.decidable(formula, budget)?, wanted))
    }
}

impl Solver<'_> {
    fn certify(&mut self, question: Result<Question, Stop>, outcome: &mut Outcome, budget: &Budget) {
        let found = self.guarded(|solver| {
            let certificate = solver.portfolio.certify(&question?, outcome.engine, budget)?;
            certificate
                .ok_or_else(|| Failure::Internal("a spec that was proved has a counterexample on its circuit".into()))
        });
        outcome.messages.extend(found.as_ref().err().and_then(Failure::internal_error));
        outcome.certification = Some(found.map(Arc::new).map_err(|failure| Unanswered::from(&failure).reason));
        outcome.stats.extend(budget.progress().take());
    }
}
