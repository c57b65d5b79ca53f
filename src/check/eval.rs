//! `eval`: formulas on one given trace.

use itertools::Itertools;

use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::{Problem, Refusal};
use super::texts::Texts;
use crate::budget::{Budget, Stop, StopCode};
use crate::elaborate::Universe;
use crate::model::{Property, Spec};
use crate::outcome::{Error, Message, Outcome, Report, Verdict, Witness, guarded};
use crate::syntax::Diagnostic;
use crate::trace::{Effort, Lasso, ReplayError, Unreadable, Word};
use crate::trace::{explain, first_failure, read_json, read_json_for, read_word, replay, variables_read};

/// A warning names at most this many propositions.
const MAX_NAMES: usize = 5;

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
        self.eval(texts, Universe::Propositions, None, &budget, |problem| {
            Ok((word.lasso(&problem.model), absent_propositions(problem, &word)))
        })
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
        self.eval(texts, universe, None, &budget, |_| Ok((saved.lasso, None)))
    }

    /// As [`Checker::eval_trace`], with the names of a model, such as its `DEFINE`s. Without a formula or a
    /// selected spec, it evaluates the model's own. A trace that is not a fair path of the model draws a warning.
    pub fn eval_trace_on(&self, model: &Source, trace: &Source) -> Result<Report, Error> {
        let (mut texts, budget) = (Texts::default(), self.budget());
        let (universe, file) = (Universe::Model(texts.add(model)?), texts.add(trace)?);
        self.eval(texts, universe, Some(model), &budget, |problem| {
            let needs_loop = problem.specs.iter().any(|spec| matches!(spec.property, Property::Temporal(_)));
            let lasso = match read_json_for(&problem.model, needs_loop, &problem.sources, file, &budget) {
                Ok(lasso) => lasso,
                Err(Unreadable::Invalid(error)) => return Err(problem.error(error).into()),
                Err(Unreadable::Stopped(stop)) => return Err(stop.into()),
            };
            let Err(ReplayError::Fault(fault)) = replay(&problem.model, &lasso, &budget) else {
                return Ok((lasso, None));
            };
            let message = format!("the trace is not a run of the model: {fault}");
            Ok((lasso, Some(problem.message(Diagnostic::warning("not-a-run", fault.span, message), None))))
        })
    }

    /// `read` gives the trace over the problem's variables, and what is odd about it.
    fn eval(
        &self,
        mut texts: Texts,
        universe: Universe,
        model: Option<&Source>,
        budget: &Budget,
        read: impl FnOnce(&Problem) -> Result<(Lasso, Option<Message>), Refusal>,
    ) -> Result<Report, Error> {
        let mut report = self.report(model);
        let request = texts.request(self, universe, &self.formulas)?;
        let answered = texts.load(&request, &self.names, budget).and_then(|problem| {
            if problem.specs.iter().all(|spec| matches!(spec.property, Property::Unchecked)) {
                return Err(problem.error(Diagnostic::error(None, "there is no formula to evaluate")).into());
            }
            report.left_out = problem.left_out;
            let (lasso, warning) = read(&problem)?;
            Solver::new(&problem, self).validate(budget)?;
            self.warn(&mut report, problem.warnings.iter().cloned().chain(warning));
            for (index, spec) in problem.specs.iter().enumerate() {
                let budget = if index == 0 { budget.clone() } else { self.budget() };
                let outcome = problem.skipped(spec).unwrap_or_else(|| evaluated(&problem, spec, &lasso, &budget));
                self.deliver(&mut report, outcome);
            }
            Ok(())
        });
        report.stats = budget.progress().take();
        Ok(match Refusal::sort(answered)? {
            Ok(()) => report,
            Err(failure) => self.unloaded(report, &failure),
        })
    }
}

/// A proposition that no letter mentions is false throughout, which is right but most often a slip of the pen.
fn absent_propositions(problem: &Problem, word: &Word) -> Option<Message> {
    let model = &*problem.model;
    let roots = problem.specs.iter().flat_map(|spec| match &spec.property {
        Property::Temporal(formula) => formula.atoms().into_iter().map(|atom| model.atom(atom).expr).collect(),
        Property::Invariant(invariant) => vec![invariant.expr],
        _ => Vec::new(),
    });
    let names = variables_read(model, roots).map(|variable| model.variable(variable).name.as_str());
    let absent = names.filter(|name| word.index(name).is_none()).collect_vec();
    let (first, named) = (*absent.first()?, absent.iter().take(MAX_NAMES).map(|name| format!("`{name}`")).join(", "));
    let message = match absent.len() {
        1 => format!("the word never mentions {named}, so it is false at every step"),
        ..=MAX_NAMES => format!("the word never mentions {named}, so they are false at every step"),
        all => format!("the word never mentions {named} and {} more, so they are false at every step", all - MAX_NAMES),
    };
    let distance = |known: &&String| strsim::osa_distance(&known.to_lowercase(), &first.to_lowercase());
    let nearest = word.propositions.iter().min_by_key(distance).filter(|known| 3 * distance(known) <= first.len());
    let note = match nearest {
        Some(known) => format!("for `{first}`, did you mean `{known}`?"),
        None => format!("if that is meant, write `!{first}` in some letter"),
    };
    Some(problem.message(Diagnostic::warning("absent-proposition", None, message).with_note(note), None))
}

fn evaluated(problem: &Problem, spec: &Spec, lasso: &Lasso, budget: &Budget) -> Outcome {
    budget.phase("evaluating");
    let outcome = guarded(|| {
        let (holds, witness) = match &spec.property {
            Property::Temporal(formula) => {
                let explanation = explain(&problem.model, formula, lasso, Effort::Full, budget)?;
                let mut witness = Witness::given(problem, lasso.clone());
                witness.add_explanation(problem, formula, &explanation);
                (explanation.holds, witness)
            }
            &Property::Invariant(invariant) => {
                let failure = first_failure(&problem.model, invariant, lasso, budget)?;
                (failure.is_none(), Witness::about_invariant(problem, invariant, lasso.clone(), failure))
            }
            _ => {
                let reason = "CTL is about the branches of a model, and a trace has none";
                let unknown = Outcome::unknown(problem.subject(spec), &Stop::new(StopCode::Unsupported, reason).into());
                return Ok(Outcome { verdict: Verdict::Skipped, ..unknown });
            }
        };
        Ok(Outcome::new(problem.subject(spec), if holds { Verdict::Holds } else { Verdict::Violated }, Some(witness)))
    });
    outcome.unwrap_or_else(|failure| Outcome::unknown(problem.subject(spec), &failure))
}
