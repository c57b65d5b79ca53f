//! The values of a model's expressions along a block, without unrolling it.
//!
//! A ramp is cut into pieces, on each of which every expression asked for keeps its value or grows steadily.
//! The cuts come from the expressions alone, so a ramp that an engine got wrong is seen to be wrong. Of a nested
//! block one round is cut up, and each of its steps is then read for the inner and the outer rounds at once.
//! Invariant: the pieces, unrolled, are what `model::Evaluator` gives on the unrolled block.

mod course;
mod line;
mod piece;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::block::{Block, placed};
use crate::budget::{Budget, Stop};
use crate::model::{Model, State, Type, Value};
use course::{Course, MovingStep, Sweep};
use line::Horizon;
pub use piece::{Piece, Probe, Reading};

/// Following the ramps of one trace may read this many steps, besides one round of each ramp.
const MAX_EXTRA_STEPS: u64 = 1 << 21;
/// A stride up to this is always tried.
const FREE_STRIDE: u64 = 16;

/// Takes a piece, with the number of steps before it.
type Take<'t, E> = &'t mut dyn FnMut(u64, Piece) -> Result<(), E>;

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
        self.allow(block);
        self.rounds(block, rounds, &mut take)
    }

    /// The same for all of a block, whose last step leads to `after`. Without that, the last step is left out.
    pub fn follow_to<E: From<Stop>>(
        &mut self,
        block: &Block,
        after: Option<&State>,
        mut take: impl FnMut(u64, Piece) -> Result<(), E>,
    ) -> Result<(), E> {
        self.allow(block);
        self.whole(block, 0, after, &mut take)
    }

    fn allow(&mut self, block: &Block) {
        let stored: usize = block.parts().iter().map(|part| part.states.len()).sum();
        self.limit = self.limit.saturating_add(stored as u64);
    }

    fn whole<E: From<Stop>>(
        &mut self,
        block: &Block,
        start: u64,
        after: Option<&State>,
        take: Take<E>,
    ) -> Result<(), E> {
        self.rounds(block, block.repeat - 1, &mut |before, piece| take(start + before, piece))?;
        let moved = block.is_ramp().then(|| block.round(block.repeat - 1));
        self.once(moved.as_ref().unwrap_or(block), start + block.length() - block.period(), after, take)
    }

    /// The first round of a block.
    fn once<E: From<Stop>>(
        &mut self,
        block: &Block,
        start: u64,
        after: Option<&State>,
        take: Take<E>,
    ) -> Result<(), E> {
        for ((now, next), at) in block.states.iter().zip(block.states.iter().skip(1).chain(after)).zip(start..) {
            self.budget.check()?;
            take(at, Piece::flat(1, vec![Reading::of(self.model, self.probes, now, next)]))?;
        }
        let following = block.blocks.iter().skip(1).map(|next| Some(next.first())).chain([after]);
        placed(&block.blocks)
            .zip(following)
            .try_for_each(|((at, inner), next)| self.whole(inner, start + at, next, take))
    }

    fn rounds<E: From<Stop>>(&mut self, block: &Block, rounds: u64, take: Take<E>) -> Result<(), E> {
        if rounds > 0 && block.slope.is_empty() && !block.is_nested() {
            let steps = block.states.iter().zip(block.states.iter().cycle().skip(1));
            let steps =
                steps.map(|(now, next)| self.budget.check().map(|()| Reading::of(self.model, self.probes, now, next)));
            return take(0, Piece::flat(rounds, steps.collect::<Result<_, Stop>>()?));
        }
        let (period, mut done) = (block.period(), 0);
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
        let mut stride = 1;
        loop {
            let before = self.work;
            let (piece, horizon) = self.read(block, first, stride)?;
            let (wider, cost) = (stride.saturating_mul(horizon.stride), ((self.work - before) / stride).max(1));
            let earned = self.work.saturating_sub(*self.last_tried.get(&wider).unwrap_or(&0)) / cost;
            if wider == stride || horizon.rounds >= left / stride || wider > (left / 4).min(earned + FREE_STRIDE) {
                // The first round of a nested block has been cut up by itself, whatever the horizon is.
                return Ok(Piece { rounds: horizon.rounds.clamp(1, left / stride), ..piece });
            }
            self.last_tried.insert(wider, self.work + wider * cost);
            stride = wider;
        }
    }

    /// The steps of `stride` rounds from the round `first` on, taken as one round.
    fn read(&mut self, block: &Block, first: u64, stride: u64) -> Result<(Piece, Horizon), Stop> {
        let mut slopes = vec![0; self.model.variables.len()];
        for &(variable, slope) in &block.slope {
            slopes[variable.index()] = i128::from(slope) * i128::from(stride);
        }
        let (period, mut piece) = (block.period(), Piece::flat(1, Vec::new()));
        let mut round = Round { block, slopes, sweeps: Vec::new(), readings: Vec::new(), horizon: Horizon::NEVER };
        if !block.is_nested() {
            (first * period..(first + stride) * period).try_for_each(|offset| self.read_step(&mut round, offset))?;
            return Ok((Piece { steps: round.readings, ..piece }, round.horizon));
        }
        for own in first..first + stride {
            self.once(&block.round(own), 0, Some(&block.state((own + 1) * period)), &mut |_, inner| {
                piece.pieces.push(inner);
                Ok::<(), Stop>(())
            })?;
        }
        self.read_pieces(&mut round, &piece.pieces, first * period)?;
        piece.drifts = round.readings.into_iter().map(|reading| reading.slopes).collect();
        Ok((piece, round.horizon))
    }

    /// Reads the steps of the pieces that a round has from `offset` on, each for all the rounds of its piece.
    fn read_pieces(&mut self, round: &mut Round, pieces: &[Piece], mut offset: u64) -> Result<(), Stop> {
        for piece in pieces {
            let outer = round.sweeps.len();
            if piece.rounds > 1 {
                let [from, to] = [offset, offset + piece.period()].map(|at| round.block.state(at));
                let slopes = from.iter().zip(to.iter()).map(|(from, to)| number(to) - number(from)).collect();
                round.sweeps.push(Sweep { last: piece.rounds - 1, slopes });
            }
            (offset..offset + piece.steps.len() as u64).try_for_each(|at| self.read_step(round, at))?;
            self.read_pieces(round, &piece.pieces, offset)?;
            round.sweeps.truncate(outer);
            offset += piece.length();
        }
        Ok(())
    }

    fn read_step(&mut self, round: &mut Round, offset: u64) -> Result<(), Stop> {
        self.budget.check()?;
        self.work += 1;
        if self.work > self.limit && self.probes.iter().any(|probe| matches!(probe, Probe::Expr(_))) {
            return Err(Stop::limit("an expression changes too often along a ramp of the trace to be followed"));
        }
        let Round { block, slopes, sweeps, readings, horizon } = round;
        let (now, next) = (block.state(offset), block.state(offset + 1));
        let mut step = MovingStep::new(&self.model.exprs, &now, &next, slopes, sweeps);
        let mut reading = Reading { values: Vec::with_capacity(self.probes.len()), slopes: Vec::new() };
        for (index, probe) in self.probes.iter().enumerate() {
            let (value, slope) = match *probe {
                Probe::Variable(variable) => (now[variable.index()].clone(), slopes[variable.index()].to_i64()),
                Probe::Expr(expr) => {
                    let course = step.course(expr);
                    *horizon = horizon.nearer(course.horizon());
                    value_and_slope(course, self.model.exprs.type_of(expr))
                }
            };
            reading.values.push(value);
            match slope {
                Some(0) => {}
                Some(slope) => reading.slopes.push((index, slope)),
                None => *horizon = Horizon::ONE_ROUND,
            }
        }
        readings.push(reading);
        Ok(())
    }
}

/// A round of a block, while it is read.
struct Round<'b> {
    block: &'b Block,
    /// What the next round adds to each variable.
    slopes: Vec<i128>,
    /// The inner pieces around the step at hand.
    sweeps: Vec<Sweep>,
    readings: Vec<Reading>,
    horizon: Horizon,
}

/// Anything else counts as 0.
fn number(value: &Value) -> BigInt {
    match value {
        &Value::Int(number) => number.into(),
        Value::Word(number) => (**number).clone(),
        Value::Bool(_) | Value::Symbol(_) => BigInt::ZERO,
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
