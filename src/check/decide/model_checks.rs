//! What would make a `holds` false comfort: a deadlock, no initial state, or no fair path.

use std::time::{Duration, Instant};

use super::hazards::OpenHazards;
use super::solver::Solver;
use crate::budget::{Budget, Stop, StopCode};
use crate::check::checker::Checker;
use crate::check::problem::Refusal;
use crate::outcome::{Failure, Message, Report, Unanswered, Verdict, Witness};
use crate::portfolio::Question;
use crate::syntax::Diagnostic;

/// What these checks get when the specs have used up their time.
const LAST_MOMENT: Duration = Duration::from_millis(250);

/// What the assumptions of a design get, beside a share of the time of its assertions.
const SHORT_LOOK: Duration = Duration::from_millis(20);

/// The time for a check of the model as a whole, after work that took `spent`.
pub(in crate::check) fn model_check_time(spent: Duration) -> Duration {
    (2 * spent).max(Duration::from_secs(10))
}

impl Checker {
    fn left_over(&self, started: Instant, specs: usize) -> Budget {
        let allowed = self.timeout.unwrap_or(Duration::MAX).saturating_mul(specs.try_into().unwrap_or(u32::MAX));
        let time = allowed.saturating_sub(started.elapsed()).clamp(LAST_MOMENT, model_check_time(started.elapsed()));
        self.open_budget().within(time)
    }

    /// Decides the hazards that no spec has needed. Until that is done, the model is not known to be valid.
    pub(in crate::check) fn settle_hazards(
        &self,
        solver: &mut Solver,
        open: &OpenHazards,
        report: &mut Report,
        started: Instant,
    ) {
        match solver.validate_rest(open, &self.left_over(started, solver.problem.specs.len())) {
            Ok(()) => {}
            Err(Refusal::Invalid(error)) => report.error = error.messages().first().cloned(),
            Err(Refusal::Failed(failure)) => {
                report.is_inconclusive = true;
                self.warn(report, [solver.unchecked("keeps to its ranges, and never divides by 0", &failure)]);
            }
        }
    }

    /// Adds the warnings about the model, in the time that `specs` specs have left over since `started`.
    pub(in crate::check) fn examine_model(
        &self,
        solver: &mut Solver,
        report: &mut Report,
        started: Instant,
        specs: usize,
    ) {
        let budget = self.left_over(started, specs);
        if solver.problem.is_hardware_safety() {
            return self.examine_assumptions(solver, report, &budget.within(started.elapsed() / 8 + SHORT_LOOK));
        }
        let no_trace = solver.no_trace_warning(&budget);
        let deadlock = solver.deadlock_warning(&budget);
        report.is_inconclusive |= matches!(no_trace, Ok(Some(_)));
        for (question, answer) in [("has a trace", no_trace), ("can deadlock", deadlock)] {
            let message = answer.unwrap_or_else(|failure| Some(solver.unchecked(question, &failure)));
            self.warn(report, message);
        }
        report.stats.extend(budget.progress().take());
    }

    /// Assertions are about finite paths, so a path may end. But assumptions that end every path are a slip.
    fn examine_assumptions(&self, solver: &mut Solver, report: &mut Report, budget: &Budget) {
        let is_doubted = !solver.problem.model.has_no_dead_end()
            && report.outcomes().iter().any(|outcome| outcome.verdict == Verdict::Holds);
        let warning =
            is_doubted.then(|| solver.no_trace_warning(budget).unwrap_or_else(|failure| failure.internal_error()));
        self.warn(report, warning.flatten());
        report.stats.extend(budget.progress().take());
    }
}

impl Solver<'_> {
    pub fn deadlock_warning(&mut self, budget: &Budget) -> Result<Option<Message>, Failure> {
        self.guarded(|solver| {
            let witness = match solver.find(Question::Deadlock, budget) {
                Ok(None) => return Ok(None),
                Ok(Some(path)) => Some(Box::new(Witness::of_model(solver.problem, path, budget)?)),
                Err(Stop { code: StopCode::Untraced, .. }) => None,
                Err(stop) => return Err(stop.into()),
            };
            let state = witness.as_ref().map(|witness| format!("state at step {}", witness.lasso.length() - 1));
            let text =
                format!("the model can deadlock: a {} has no successor", state.as_deref().unwrap_or("reachable state"));
            let note = "paths that end there are not traces, so temporal specs say nothing about them";
            let mut message = solver.problem.message(Diagnostic::warning("deadlock", None, text).with_note(note), None);
            message.witness = witness;
            Ok(Some(message))
        })
    }

    pub fn no_trace_warning(&mut self, budget: &Budget) -> Result<Option<Message>, Failure> {
        self.guarded(|solver| {
            if solver.has_trace(budget)? {
                return Ok(None);
            }
            let model = &solver.problem.model;
            let warning = if solver.portfolio.diagrams().has_initial_state(budget) == Ok(false) {
                Diagnostic::warning("no-initial-state", None, "the model has no initial state, so every spec holds")
                    .with_note("all INIT and INVAR sections and initial assignments apply together, and they conflict")
            } else {
                let cause = match model.justice.is_empty() && model.compassion.is_empty() {
                    true => "every path ends in a deadlock",
                    false => "every path ends in a deadlock or breaks a fairness constraint",
                };
                let text = "the model has no infinite fair path, so every temporal spec holds";
                Diagnostic::warning("no-fair-path", None, text).with_note(cause)
            };
            Ok(Some(solver.problem.message(warning, None)))
        })
    }

    /// Says that it is not known whether the model does as `question` says.
    fn unchecked(&self, question: &str, failure: &Failure) -> Message {
        failure.internal_error().unwrap_or_else(|| {
            let text = format!("it is not known whether the model {question}: {}", Unanswered::from(failure).reason);
            let warning = Diagnostic::warning("unchecked", None, text).with_note("`dhs-sym info` gives this more time");
            self.problem.message(warning, None)
        })
    }
}
