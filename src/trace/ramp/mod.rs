//! The values of a model's expressions along a block, without unrolling it.
//!
//! A ramp is cut into pieces, on each of which every expression asked for keeps its value or grows steadily.
//! The cuts come from the expressions alone, so a ramp that an engine got wrong is seen to be wrong.
//! Invariant: the pieces, unrolled, are what `model::Evaluator` gives on the unrolled block.

mod course;
mod line;

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::lasso::{Block, advanced};
use crate::budget::{Budget, Stop};
use crate::model::{Evaluator, ExprId, Model, Type, Value, VarId};
use course::{Course, MovingStep};
use line::Horizon;

/// Following the ramps of one trace may read this many steps, besides one round of each ramp.
const MAX_EXTRA_STEPS: u64 = 1 << 21;
/// A stride up to this is always tried.
const FREE_STRIDE: u64 = 16;

/// Something that has a value at each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Probe {
    Variable(VarId),
    Expr(ExprId),
}

/// The probes at one step of a round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// In the first round.
    pub values: Vec<Value>,
    /// The probes that move, by their indices, with what each round adds. None of these is 0.
    pub slopes: Vec<(usize, i64)>,
}

impl Reading {
    /// On a single step. `next` may be empty if no probe reads it.
    pub fn of(model: &Model, probes: &[Probe], now: &[Value], next: &[Value]) -> Reading {
        let mut step = Evaluator::new(model, now, next);
        let value = |probe: &Probe| match *probe {
            Probe::Variable(variable) => now[variable.index()].clone(),
            Probe::Expr(expr) => step.value(expr),
        };
        Reading { values: probes.iter().map(value).collect(), slopes: Vec::new() }
    }

    pub fn in_round(&self, round: u64) -> Vec<Value> {
        let mut values = self.values.clone();
        self.slopes.iter().for_each(|&(index, slope)| values[index] = advanced(&values[index], slope, round));
        values
    }

    pub fn holds(&self, index: usize) -> bool {
        self.values[index] == Value::Bool(true)
    }
}

/// `steps`, `rounds` times over.
#[derive(Clone, Debug)]
pub struct Piece {
    pub rounds: u64,
    pub steps: Vec<Reading>,
}

impl Piece {
    pub fn length(&self) -> u64 {
        self.rounds * self.steps.len() as u64
    }
}

/// Reads some probes along the blocks of one trace, within one limit on work.
pub struct Follower<'a> {
    model: &'a Model,
    probes: &'a [Probe],
    budget: &'a Budget,
    limit: u64,
    /// The steps of ramps that have been read.
    work: u64,
    /// For each stride, the work that had been done when it was last tried.
    last_tried: FxHashMap<u64, u64>,
}

impl<'a> Follower<'a> {
    pub fn new(model: &'a Model, probes: &'a [Probe], budget: &'a Budget) -> Follower<'a> {
        Follower { model, probes, budget, limit: MAX_EXTRA_STEPS, work: 0, last_tried: FxHashMap::default() }
    }

    /// With another limit on the steps that it reads besides one round of each ramp.
    pub fn within(self, limit: u64) -> Follower<'a> {
        Follower { limit, ..self }
    }

    /// Hands over the pieces of a block's first `rounds` rounds, in order, each with the steps before it.
    /// The last step of a round leads to the first of the next. The block stays within its variables' types.
    pub fn follow<E: From<Stop>>(
        &mut self,
        block: &Block,
        rounds: u64,
        mut take: impl FnMut(u64, Piece) -> Result<(), E>,
    ) -> Result<(), E> {
        let period = block.states.len() as u64;
        if !block.is_ramp() {
            let steps = block
                .states
                .iter()
                .zip(block.states.iter().cycle().skip(1))
                .map(|(now, next)| self.budget.check().map(|()| Reading::of(self.model, self.probes, now, next)));
            return if rounds == 0 {
                Ok(())
            } else {
                take(0, Piece { rounds, steps: steps.collect::<Result<_, Stop>>()? })
            };
        }
        self.limit = self.limit.saturating_add(period);
        let mut done = 0;
        while done < rounds {
            let piece = self.longest_piece(block, done, rounds - done)?;
            let before = done * period;
            done += piece.length() / period;
            take(before, piece)?;
        }
        Ok(())
    }

    /// Where a remainder keeps wrapping around, as in `t mod 5 = 0`, several rounds are read as one. That is paid
    /// for out of the work done since it was last tried, so a stride that does not help costs a bounded factor.
    fn longest_piece(&mut self, block: &Block, first: u64, left: u64) -> Result<Piece, Stop> {
        let (period, mut stride) = (block.states.len() as u64, 1);
        loop {
            let (steps, horizon) = self.read(block, first, stride)?;
            let wider = stride.saturating_mul(horizon.stride);
            let earned = (self.work - self.last_tried.get(&wider).unwrap_or(&0)) / period;
            if wider == stride || horizon.rounds >= left / stride || wider > (left / 4).min(earned + FREE_STRIDE) {
                return Ok(Piece { rounds: horizon.rounds.min(left / stride), steps });
            }
            self.last_tried.insert(wider, self.work + wider * period);
            stride = wider;
        }
    }

    /// The steps of `stride` rounds from the round `first` on, taken as one round.
    fn read(&mut self, block: &Block, first: u64, stride: u64) -> Result<(Vec<Reading>, Horizon), Stop> {
        let mut slopes = vec![0; self.model.variables.len()];
        block
            .slope
            .iter()
            .for_each(|&(variable, slope)| slopes[variable.index()] = i128::from(slope) * i128::from(stride));
        let period = block.states.len() as u64;
        self.work += stride * period;
        if self.work > self.limit {
            return Err(Stop::limit("an expression changes too often along a ramp of the trace to be followed"));
        }
        let (mut steps, mut horizon) = (Vec::new(), Horizon::NEVER);
        for offset in first * period..(first + stride) * period {
            self.budget.check()?;
            let (now, next) = (block.state(offset), block.state(offset + 1));
            let mut step = MovingStep::new(&self.model.exprs, &now, &next, &slopes);
            let mut reading = Reading { values: Vec::with_capacity(self.probes.len()), slopes: Vec::new() };
            for (index, probe) in self.probes.iter().enumerate() {
                let (value, slope) = match *probe {
                    Probe::Variable(variable) => (now[variable.index()].clone(), slopes[variable.index()].to_i64()),
                    Probe::Expr(expr) => {
                        let course = step.course(expr);
                        horizon = horizon.nearer(course.horizon());
                        value_and_slope(course, self.model.exprs.type_of(expr))
                    }
                };
                reading.values.push(value);
                match slope {
                    Some(0) => {}
                    Some(slope) => reading.slopes.push((index, slope)),
                    None => horizon = Horizon::ONE_ROUND,
                }
            }
            steps.push(reading);
        }
        Ok((steps, horizon))
    }
}

/// The slope is `None` if it is too steep to be written down.
fn value_and_slope(course: Course, of_type: Type) -> (Value, Option<i64>) {
    match (course, of_type) {
        (Course::Fixed(value, _), _) => (value, Some(0)),
        (Course::Number(line), Type::Word(_)) => (Value::Word(Box::new(line.start)), line.slope.to_i64()),
        (Course::Number(line), _) => {
            let number = line.start.to_i64().expect("an integer expression stays within its bounds");
            (Value::Int(number), line.slope.to_i64())
        }
    }
}
