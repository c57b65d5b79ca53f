//! The value of a formula on a lasso. It is exact, or there is none.

use super::block::MAX_TRACE_LENGTH;
use super::lasso::Lasso;
use super::semantics::{Reader, Semantics, narrowest_scope};
use super::solver::{Signals, Solver, Terms};
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::{Formula, Rooted};
use crate::model::Model;

/// How much work an evaluation may do before it stops with `Limit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A second opinion on an engine's trace. The allowance does not grow with repeats or constants.
    Replay,
    /// The evaluation is itself the answer.
    Full,
    /// A short try, on this beat and no other.
    #[cfg(test)]
    OnBeat(i64),
    /// A short try, with automata for every term.
    #[cfg(test)]
    Automata,
}

const FULL_STEPS: u64 = 2_000_000_000;
const REPLAY_STEPS: u64 = 20_000_000;
/// Transitions of the automata for terms that never repeat.
const FULL_AUTOMATA: u64 = 100_000_000;
const REPLAY_AUTOMATA: u64 = 200_000;
/// An evaluation that takes longer than this looks for a beat.
pub(super) const STEPS_BEFORE_A_BEAT: u64 = 20_000;
const STEPS_ON_A_BEAT: u64 = 10_000_000;
/// One that has gone round the loop this often takes the whole loop as its beat.
const MANY_TURNS: i64 = 64;

/// A formula, to be read on an interval of a lasso.
pub(super) struct Task<'a, T> {
    pub formula: &'a Rooted<T>,
    pub signals: &'a Signals,
    pub interval: (u64, u64),
    pub effort: Effort,
    pub budget: &'a Budget,
}

impl<T> Clone for Task<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Task<'_, T> {}

/// One formula on one lasso, with what is known of its subformulas.
pub(super) struct Evaluation<'a, T> {
    pub reader: Reader<'a, T>,
    pub solver: Solver<'a>,
    /// Where the whole formula is read.
    pub start: Vec<i64>,
    task: Task<'a, T>,
    beat: i64,
}

/// The formula's atoms along a lasso that has a value for it.
pub(super) fn signals(model: &Model, formula: &Formula, lasso: &Lasso, budget: &Budget) -> Result<Signals, Stop> {
    if lasso.cycle.is_empty() {
        return Err(Stop::new(StopCode::Unsupported, "a formula has no value on a path without a loop"));
    }
    if lasso.length() > MAX_TRACE_LENGTH {
        return Err(Stop::limit("the trace passes the limit of 2^56 positions"));
    }
    Signals::new(model, &formula.atoms(), lasso, budget)
}

impl<'a, T: Semantics> Evaluation<'a, T> {
    fn new(task: Task<'a, T>, beat: i64) -> Evaluation<'a, T> {
        let Task { formula, signals, interval: (first, last), effort, budget } = task;
        let reader = Reader::new(formula, Terms::new(signals.prefix(), signals.period(beat)), budget);
        let mut solver = Solver::new(signals, beat, budget);
        solver.allow_automata(if effort == Effort::Full { FULL_AUTOMATA } else { REPLAY_AUTOMATA });
        Evaluation { start: reader.point(first as i64, last as i64), reader, solver, task, beat }
    }

    /// The value, with the evaluation that found it.
    pub fn run(task: Task<'a, T>) -> Result<(bool, Evaluation<'a, T>), Stop> {
        let (mut plain, steps) = match task.effort {
            Effort::Replay => (Evaluation::new(task, 1), REPLAY_STEPS),
            Effort::Full => (Evaluation::new(task, 1), FULL_STEPS),
            #[cfg(test)]
            Effort::OnBeat(beat) => {
                let mut evaluation = Evaluation::new(task, beat);
                return Ok((evaluation.value(STEPS_BEFORE_A_BEAT)?, evaluation));
            }
            #[cfg(test)]
            Effort::Automata => {
                let mut evaluation = Evaluation::new(task, 1);
                evaluation.solver.allow(STEPS_ON_A_BEAT);
                evaluation.reader.survey(task.formula.root, &mut evaluation.solver)?;
                let root = evaluation.reader.read(task.formula.root, None)?;
                return Ok((
                    evaluation.solver.holds_by_automaton(&evaluation.reader.terms, &root, &evaluation.start)?,
                    evaluation,
                ));
            }
        };
        if let Some(holds) = unless_limited(plain.value(STEPS_BEFORE_A_BEAT))? {
            return Ok((holds, plain));
        }
        match plain.on_a_beat()? {
            Some(answer) => Ok(answer),
            None => Ok((plain.value(steps).map_err(as_limit)?, plain)),
        }
    }

    /// `run` on a beat, if this evaluation has none, and has met something for which one helps.
    pub fn on_a_beat(&self) -> Result<Option<(bool, Evaluation<'a, T>)>, Stop> {
        let Task { signals, interval: (_, last), .. } = self.task;
        let beat = signals.beat(signals.turns_before(self.solver.furthest - last as i64) >= MANY_TURNS);
        if beat == 1 || self.beat > 1 {
            return Ok(None);
        }
        let mut evaluation = Evaluation::new(self.task, beat);
        Ok(unless_limited(evaluation.value(STEPS_ON_A_BEAT))?.map(|holds| (holds, evaluation)))
    }

    fn value(&mut self, steps: u64) -> Result<bool, Stop> {
        let root = self.task.formula.root;
        self.solver.allow(steps);
        self.reader.survey(root, &mut self.solver)?;
        let root = self.reader.read(root, narrowest_scope(&self.start))?;
        self.solver.holds(&self.reader.terms, &root, &self.start)
    }
}

fn unless_limited(value: Result<bool, Stop>) -> Result<Option<bool>, Stop> {
    match value {
        Err(stop) if stop.code == StopCode::Limit => Ok(None),
        value => value.map(Some).map_err(as_limit),
    }
}

/// Nothing is undecidable on a lasso. The solver says so of a part that it has given up.
fn as_limit(stop: Stop) -> Stop {
    if stop.code == StopCode::Undecidable { Stop::limit(stop.reason) } else { stop }
}

/// The formula's value on a lasso with a cycle. Stops with `Limit`, or as the budget says.
pub fn evaluate(
    model: &Model,
    formula: &Formula,
    lasso: &Lasso,
    effort: Effort,
    budget: &Budget,
) -> Result<bool, Stop> {
    let (signals, interval) = (&signals(model, formula, lasso, budget)?, (0, 0));
    Ok(match formula {
        Formula::Dhs(formula) => Evaluation::run(Task { formula, signals, interval, effort, budget })?.0,
        Formula::Hybrid(formula) => Evaluation::run(Task { formula, signals, interval, effort, budget })?.0,
        Formula::Ltl(formula) => Evaluation::run(Task { formula, signals, interval, effort, budget })?.0,
    })
}
