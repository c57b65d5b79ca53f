//! The specs, checked at one value of the parameter after another.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::Family;
use super::search::edge;
use crate::check::decide::Solver;
use crate::check::problem::{Problem, Refusal};
use crate::model::{ExprId, Spec};
use crate::outcome::{Error, Outcome, Report, Tightest, Unanswered, Verdict};

pub struct Search<'s, 'a> {
    family: &'s Family<'s>,
    /// That of the first value. Its encoding and reachable states serve the others too.
    solver: &'s mut Solver<'a>,
    /// The indices of the specs that depend on the parameter.
    chosen: Vec<usize>,
    /// The loosest value known to break a spec.
    broken: Option<(i64, Outcome)>,
    /// The tightest value known to hold, with the time that this took.
    holding: Option<(i64, Problem, Duration)>,
    /// The error at each value for which the texts are not valid.
    refusals: FxHashMap<i64, Error>,
}

/// Whether the specs of `problem` mean the same when their atoms and expressions are looked up in `base`.
fn reads_the_same(problem: &Problem, base_problem: &Problem) -> bool {
    let (model, base) = (&problem.model, &base_problem.model);
    let invariants = problem.specs.iter().filter_map(Spec::invariant).map(|invariant| invariant.expr);
    let invariants = invariants.chain(problem.negated_premises.values().copied());
    let atoms = || model.atoms.iter().map(|atom| atom.expr);
    let hazards = || model.hazards.iter().map(|hazard| hazard.occurs);
    let is_same = |id: ExprId| {
        id.index() < base.exprs.size()
            && (&model.exprs[id], model.exprs.type_of(id)) == (&base.exprs[id], base.exprs.type_of(id))
    };
    problem.negated_premises == base_problem.negated_premises
        && atoms().eq(base.atoms.iter().map(|atom| atom.expr))
        && hazards().eq(base.hazards.iter().map(|hazard| hazard.occurs))
        && model.symbols == base.symbols
        && model.exprs.below(atoms().chain(hazards()).chain(invariants)).into_iter().all(is_same)
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(family: &'s Family<'s>, solver: &'s mut Solver<'a>, chosen: Vec<usize>) -> Self {
        Search { family, solver, chosen, broken: None, holding: None, refusals: FxHashMap::default() }
    }

    /// Fills in the value and the trace, or why there is none. `start` must be a value that loads.
    pub fn run(mut self, start: i64, is_least: bool, tightest: &mut Tightest, report: &mut Report) {
        let (Family { checker, parameter, budget, .. }, sign) = (self.family, if is_least { 1 } else { -1 });
        // The values that load, such as those that keep a window in order, are one range around the start.
        let found = edge(sign * start, tightest.limit, |looseness| {
            let holds = self.holds_at(sign * looseness, report).map_err(|why| (sign * looseness, why))?;
            Ok(holds.unwrap_or(looseness > sign * start))
        });
        let (looser, tighter) = if is_least { ("up", "down") } else { ("down", "up") };
        let broken =
            self.broken.as_ref().map(|(value, _)| format!("violated for every {parameter} {looser} to {value}"));
        let holding =
            self.holding.as_ref().map(|(value, ..)| format!("holds for every {parameter} {tighter} to {value}"));
        tightest.unanswered = match (found, holding) {
            (Err((value, Unanswered { code, reason })), holding) => {
                let known = broken.into_iter().chain(holding).map(|known| format!("; {known}")).collect::<String>();
                Some(Unanswered { code, reason: format!("at {parameter} = {value}: {reason}{known}") })
            }
            (Ok((_, past)), None) => {
                broken.map(|broken| Unanswered { code: "no-value", reason: broken + &self.search_end(past, sign) })
            }
            // Only a violation shows that the next value is too tight. A refused one may be past a limit of ours.
            (Ok((before, past)), Some(holding)) => {
                let refused = before.into_iter().chain(past).find(|at| self.refusals.contains_key(&(sign * at)));
                (refused.is_some() || before.is_none())
                    .then(|| Unanswered { code: "limit", reason: holding + &self.search_end(refused, sign) })
            }
        };
        if let Some((value, outcome)) = self.broken.take() {
            tightest.broken_at = Some(value);
            report.add_outcome(outcome);
        }
        let Some((value, problem, spent)) = self.holding.take() else { return };
        tightest.value = tightest.unanswered.is_none().then_some(value);
        let outcomes = self.with_solver(&problem, |solver, chosen, _| {
            let doubted = |&index: &usize| {
                let mut outcome = Outcome::new(problem.subject(&problem.specs[index]), Verdict::Holds, None);
                solver.doubt(&problem.specs[index], &mut outcome, spent, budget);
                outcome
            };
            chosen.iter().map(doubted).collect::<Vec<_>>()
        });
        for outcome in outcomes {
            tightest.vacuity = tightest.vacuity.or(outcome.vacuity);
            checker.warn(report, outcome.messages);
        }
    }

    /// Why the search stopped short of the looseness `beyond`.
    fn search_end(&self, beyond: Option<i64>, sign: i64) -> String {
        match beyond.and_then(|looseness| self.refusals.get_key_value(&(sign * looseness))) {
            Some((value, error)) => {
                format!("; {} = {value} is refused: {}", self.family.parameter, error.messages()[0])
            }
            None => ", where the search ends".into(),
        }
    }

    /// `None` if the texts are not valid with this value.
    fn holds_at(&mut self, value: i64, report: &mut Report) -> Result<Option<bool>, Unanswered> {
        let (started, Family { checker, budget, .. }) = (Instant::now(), self.family);
        let checked = self.family.load(value).and_then(|problem| {
            let failing = self.with_solver(&problem, |solver, chosen, is_fresh| {
                if is_fresh {
                    solver.validate(budget)?;
                }
                let mut outcomes = chosen.iter().map(|&index| solver.decide(&problem.specs[index], budget));
                Ok::<_, Refusal>(outcomes.find(|outcome| outcome.verdict() != Verdict::Holds))
            })?;
            Ok((problem, failing))
        });
        let (problem, failing) = match checked {
            Ok(checked) => checked,
            Err(Refusal::Invalid(error)) => {
                self.refusals.insert(value, error);
                return Ok(None);
            }
            Err(Refusal::Failed(failure)) => {
                checker.warn(report, failure.internal_error());
                return Err((&failure).into());
            }
        };
        let holds = failing.is_none();
        match failing {
            None => self.holding = Some((value, problem, started.elapsed())),
            Some(Outcome { unanswered: Some(why), messages, .. }) => {
                checker.warn(report, messages);
                return Err(why);
            }
            Some(violated) => self.broken = Some((value, violated)),
        }
        Ok(Some(holds))
    }

    /// `work` is told whether its solver is a fresh one, which has validated nothing.
    fn with_solver<T>(&mut self, problem: &Problem, work: impl FnOnce(&mut Solver, &[usize], bool) -> T) -> T {
        if reads_the_same(problem, self.solver.problem) {
            work(self.solver, &self.chosen, false)
        } else {
            work(&mut Solver::new(problem, self.family.checker.engine), &self.chosen, true)
        }
    }
}
