//! What would make a `holds` false comfort: a deadlock, no initial state, or no fair path.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::hazards::OpenHazards;
use super::solver::Solver;
use crate::bits::width;
use crate::budget::{Budget, Stop, StopCode};
use crate::check::checker::{Checker, Event};
use crate::check::problem::Refusal;
use crate::model::{Invariant, Model};
use crate::outcome::{Failure, Message, Report, Unanswered, Witness};
use crate::portfolio::{Portfolio, Question};
use crate::syntax::Diagnostic;

/// What these checks get when the specs have used up their time.
const LAST_MOMENT: Duration = Duration::from_millis(250);

/// An invariant covers the paths that end, so beside invariants these checks are only a service. On a model of so
/// many bits they can be far harder than the specs, and get a short look: this much work, or a share of the time.
const WIDE: usize = 256;
const SHORT_LOOK: (u64, u32) = (400, 8);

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
            Err(Refusal::Invalid(error)) => {
                error.messages().iter().for_each(|message| self.announce(Event::Message(message)));
                report.error = error.messages().first().cloned();
            }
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
        let problem = solver.problem;
        let bits: usize = problem.model.variables.iter().map(|variable| width(&variable.domain)).sum();
        let is_service = bits >= WIDE && problem.specs.iter().all(|spec| spec.invariant().is_some());
        let look = || {
            if is_service { budget.at_least(SHORT_LOOK.0, started.elapsed() / SHORT_LOOK.1) } else { budget.clone() }
        };
        // With no initial state, invariants hold for no reason too.
        let is_void =
            is_service && solver.guarded(|solver| Ok(solver.has_initial_state(&budget)?)).is_ok_and(|has| !has);
        let no_trace = if is_void { Ok(Some(solver.no_initial_state())) } else { solver.no_trace_warning(&look()) };
        // A design's assumptions may end a path. But if they end every path, that is a slip.
        let is_design = problem.is_hardware_safety();
        let deadlock = if is_design { Ok(None) } else { solver.deadlock_warning(&look()) };
        report.is_inconclusive |= is_void || !is_design && matches!(no_trace, Ok(Some(_)));
        for (question, answer) in [("has a trace", no_trace), ("can deadlock", deadlock)] {
            let unchecked = |failure| {
                if is_design { Failure::internal_error(&failure) } else { Some(solver.unchecked(question, &failure)) }
            };
            self.warn(report, answer.unwrap_or_else(unchecked));
        }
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
            if solver.has_initial_state(budget) == Ok(false) {
                return Ok(Some(solver.no_initial_state()));
            }
            let cause = match solver.problem.model.fairness().next() {
                None => "every path ends in a deadlock",
                Some(_) => "every path ends in a deadlock or breaks a fairness constraint",
            };
            let text = "the model has no infinite fair path, so every temporal spec holds";
            Ok(Some(solver.problem.message(Diagnostic::warning("no-fair-path", None, text).with_note(cause), None)))
        })
    }

    fn has_initial_state(&mut self, budget: &Budget) -> Result<bool, Stop> {
        if self.problem.model.surely_starts() {
            return Ok(true);
        }
        // With no steps to encode, the invariant FALSE is broken by just the initial states.
        let mut model = Model { trans: Vec::new(), ..Model::clone(&self.problem.model) };
        let never = Invariant { expr: model.exprs.truth(false), over_steps: false };
        Portfolio::new(&Arc::new(model), None, self.cores.clone()).exists(Question::Violation(never), budget)
    }

    fn no_initial_state(&self) -> Message {
        let warning =
            Diagnostic::warning("no-initial-state", None, "the model has no initial state, so every spec holds")
                .with_note("all INIT and INVAR sections and initial assignments apply together, and they conflict");
        self.problem.message(warning, None)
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
