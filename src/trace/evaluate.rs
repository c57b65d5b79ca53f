//! The value of a formula on a lasso. It is exact, or there is none.

use super::Lasso;
use super::lasso::MAX_TRACE_LENGTH;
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
}

const FULL_STEPS: u64 = 2_000_000_000;
const MOST_REPLAY_STEPS: u64 = 10_000_000;
/// What a trace of up to `SHORT_TRACE` positions gets at least. A deep formula may need that on any trace.
const SHORT_REPLAY_STEPS: u64 = 2_000_000;
const SHORT_TRACE: u64 = 256;
const LEAST_REPLAY_STEPS: u64 = 100_000;

impl Effort {
    fn steps(self, terms: u64, stored_states: u64, length: u64) -> u64 {
        let least = if length <= SHORT_TRACE { SHORT_REPLAY_STEPS } else { LEAST_REPLAY_STEPS };
        let every_term_on_every_pair = stored_states.saturating_pow(2).saturating_mul(terms);
        match self {
            Effort::Full => FULL_STEPS,
            Effort::Replay => every_term_on_every_pair.saturating_mul(4).saturating_add(least).min(MOST_REPLAY_STEPS),
        }
    }
}

/// One formula on one lasso, with what is known of its subformulas.
pub(super) struct Evaluation<'a, T> {
    pub reader: Reader<'a, T>,
    pub solver: Solver<'a>,
    /// Where the whole formula is read.
    pub start: Vec<i64>,
    pub holds: bool,
    /// The steps that the effort allows.
    pub allowance: u64,
}

impl<'a, T: Semantics> Evaluation<'a, T> {
    pub fn run(
        model: &Model,
        formula: &'a Rooted<T>,
        lasso: &Lasso,
        (first, last): (u64, u64),
        effort: Effort,
        budget: &'a Budget,
    ) -> Result<Evaluation<'a, T>, Stop> {
        if lasso.cycle.is_empty() {
            return Err(Stop::new(StopCode::Unsupported, "a formula has no value on a path without a loop"));
        }
        if lasso.length().max(last) > MAX_TRACE_LENGTH {
            return Err(Stop::limit("the trace passes the limit of 2^56 positions"));
        }
        let signals = Signals::new(model, &formula.atoms(), lasso, budget)?;
        let mut reader = Reader::new(formula, Terms::new(signals.prefix(), signals.period()), budget);
        let start = reader.point(first as i64, last as i64);
        let root = reader.read(formula.root, narrowest_scope(&start))?;
        let allowance = effort.steps(reader.terms.size() as u64, signals.stored_states(), lasso.length());
        let mut solver = Solver::new(signals, budget);
        solver.allow(allowance);
        let holds = solver.holds(&reader.terms, &root, &start)?;
        Ok(Evaluation { reader, solver, start, holds, allowance })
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
    Ok(match formula {
        Formula::Dhs(formula) => Evaluation::run(model, formula, lasso, (0, 0), effort, budget)?.holds,
        Formula::Hybrid(formula) => Evaluation::run(model, formula, lasso, (0, 0), effort, budget)?.holds,
        Formula::Ltl(formula) => Evaluation::run(model, formula, lasso, (0, 0), effort, budget)?.holds,
    })
}
