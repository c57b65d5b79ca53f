//! The value of a formula on a lasso. It is exact, or there is none.

use super::lasso::{Lasso, MAX_TRACE_LENGTH};
use super::semantics::{Reader, Semantics, narrowest_scope};
use super::solver::{Signals, Solver, Terms};
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::{Formula, NodeId, Rooted};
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
}

const FULL_STEPS: u64 = 2_000_000_000;
const REPLAY_STEPS: u64 = 20_000_000;
/// An evaluation that takes longer than this looks for a beat.
const STEPS_BEFORE_A_BEAT: u64 = 20_000;
const STEPS_ON_A_BEAT: u64 = 10_000_000;
/// One that has gone round the loop this often takes the whole loop as its beat.
const MANY_TURNS: i64 = 64;

/// One formula on one lasso, with what is known of its subformulas.
pub(super) struct Evaluation<'a, T> {
    pub reader: Reader<'a, T>,
    pub solver: Solver<'a>,
    /// Where the whole formula is read.
    pub start: Vec<i64>,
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
    /// The value on an interval, with the evaluation that found it.
    pub fn run(
        formula: &'a Rooted<T>,
        signals: &'a Signals,
        (first, last): (u64, u64),
        effort: Effort,
        budget: &'a Budget,
    ) -> Result<(bool, Evaluation<'a, T>), Stop> {
        let on_beat = |beat: i64| {
            let reader = Reader::new(formula, Terms::new(signals.prefix(), signals.period(beat)), budget);
            Evaluation {
                start: reader.point(first as i64, last as i64),
                reader,
                solver: Solver::new(signals, beat, budget),
            }
        };
        let (mut plain, steps) = match effort {
            Effort::Replay => (on_beat(1), REPLAY_STEPS),
            Effort::Full => (on_beat(1), FULL_STEPS),
            #[cfg(test)]
            Effort::OnBeat(beat) => {
                let mut evaluation = on_beat(beat);
                return Ok((evaluation.value(formula.root, STEPS_BEFORE_A_BEAT)?, evaluation));
            }
        };
        if let Some(holds) = unless_limited(plain.value(formula.root, STEPS_BEFORE_A_BEAT))? {
            return Ok((holds, plain));
        }
        let beat = signals.beat(signals.turns_before(plain.solver.furthest - last as i64) >= MANY_TURNS);
        if beat > 1 {
            let mut evaluation = on_beat(beat);
            if let Some(holds) = unless_limited(evaluation.value(formula.root, STEPS_ON_A_BEAT))? {
                return Ok((holds, evaluation));
            }
        }
        Ok((plain.value(formula.root, steps)?, plain))
    }

    fn value(&mut self, root: NodeId, steps: u64) -> Result<bool, Stop> {
        self.solver.allow(steps);
        self.reader.survey(root, &mut self.solver)?;
        let root = self.reader.read(root, narrowest_scope(&self.start))?;
        self.solver.holds(&self.reader.terms, &root, &self.start)
    }
}

fn unless_limited(value: Result<bool, Stop>) -> Result<Option<bool>, Stop> {
    match value {
        Err(stop) if stop.code == StopCode::Limit => Ok(None),
        value => value.map(Some),
    }
}

/// The formula's value on a lasso with a cycle. Stops with `Limit` or `Undecidable`, or as the budget says.
pub fn evaluate(
    model: &Model,
    formula: &Formula,
    lasso: &Lasso,
    effort: Effort,
    budget: &Budget,
) -> Result<bool, Stop> {
    let signals = signals(model, formula, lasso, budget)?;
    Ok(match formula {
        Formula::Dhs(formula) => Evaluation::run(formula, &signals, (0, 0), effort, budget)?.0,
        Formula::Hybrid(formula) => Evaluation::run(formula, &signals, (0, 0), effort, budget)?.0,
        Formula::Ltl(formula) => Evaluation::run(formula, &signals, (0, 0), effort, budget)?.0,
    })
}
