//! From a path of a cone to a trace of the whole model, in which the variables outside may be timers.
//!
//! A ramp is run lap by lap until the outside variables recur, or have moved alike over two periods. The model's
//! expressions then say how far that goes on, and that much is one block. Such blocks may repeat in turn.

mod laps;
mod outside;

use itertools::Itertools;

use self::laps::{Key, Laps, Period};
use self::outside::Outside;
use super::encode::Encoder;
use super::register::{Register, number_of};
use super::search::Run;
use super::slice::Cone;
use crate::bdd::{Assignment, halt};
use crate::budget::Stop;
use crate::model::{Condition, Evaluator, VarId};
use crate::trace::{Block, Follower, Lasso, MAX_TRACE_LENGTH, Probe};

/// A cycle of up to this many steps is run as one lap.
const SHORT_CYCLE: u64 = 64;
/// A slope of the outside variables gets a block if it lasts so many steps. Short ones would hide a longer period.
const LONG_SLOPE: u64 = 32;

/// One lap, `repeat` times over, with `slope` added to some variables each time. The lap is `steps` or `ramps`.
#[derive(Clone)]
pub struct Ramp {
    pub steps: Vec<Assignment>,
    pub ramps: Vec<Ramp>,
    pub repeat: u64,
    pub slope: Vec<(VarId, i64)>,
}

impl Ramp {
    fn flat(repeat: u64, steps: Vec<Assignment>) -> Ramp {
        Ramp { steps, ramps: Vec::new(), repeat, slope: Vec::new() }
    }

    fn first(&self) -> &Assignment {
        self.ramps.first().map_or_else(|| &self.steps[0], Ramp::first)
    }

    fn length(&self) -> u64 {
        self.ramps
            .iter()
            .map(Ramp::length)
            .fold(self.steps.len() as u64, u64::saturating_add)
            .saturating_mul(self.repeat)
    }
}

fn require_length(length: u64) {
    if length > MAX_TRACE_LENGTH {
        halt(Stop::limit(format!(
            "a trace was found, but it has more than {MAX_TRACE_LENGTH} steps (the limit on trace length)"
        )));
    }
}

pub struct Completion<'a, 'model> {
    outside: Outside<'a, 'model>,
    registers: Vec<Option<Register>>,
    /// The outside state variables that are numbers, and the others.
    numbers: Vec<VarId>,
    others: Vec<VarId>,
    /// Their assignments.
    invariants: Vec<Condition>,
    moves: Vec<Condition>,
    blocks: Vec<Block>,
}

impl Completion<'_, '_> {
    /// `cycle` is empty for a finite path.
    pub fn lasso(encoder: &mut Encoder, cone: &Cone, prefix: &[Run], cycle: &[Assignment]) -> Lasso {
        let prefix = prefix.iter().map(|run| Ramp::flat(run.repeat, run.steps.clone())).collect_vec();
        let cycle = (!cycle.is_empty()).then(|| Ramp::flat(1, cycle.to_vec()));
        Completion::within_turns(encoder, cone, &prefix, cycle.as_slice(), usize::MAX)
            .expect("the size limit comes first")
    }

    /// `None` if the outside variables do not come back within so many turns of a long cycle.
    pub fn within_turns(
        encoder: &mut Encoder,
        cone: &Cone,
        prefix: &[Ramp],
        cycle: &[Ramp],
        turns: usize,
    ) -> Option<Lasso> {
        encoder.manager().phase("building the trace");
        let outside = Outside::new(encoder, cone, prefix.first().unwrap_or_else(|| &cycle[0]).first());
        let (layout, model) = (&outside.encoder.layout, outside.encoder.layout.model);
        let registers = model.variable_ids().map(|id| Register::of_variable(layout, id)).collect_vec();
        let variables = cone.complement().variables().filter(|&id| !model.variable(id).is_input).collect_vec();
        let is_outside = |id| variables.binary_search(&id).is_ok();
        let [invariants, moves] = [&model.invar, &model.trans]
            .map(|all| all.iter().copied().filter(|part| part.assigns.is_some_and(is_outside)).collect());
        let (numbers, others) = variables.iter().partition(|id| registers[id.index()].is_some());
        let mut completion = Completion { outside, registers, numbers, others, invariants, moves, blocks: Vec::new() };
        completion.run_all(prefix, cycle.first().map(Ramp::first));
        let start = if cycle.is_empty() { completion.blocks.len() } else { completion.close(cycle, turns)? };
        let lasso = Lasso { cycle: completion.blocks.split_off(start), prefix: completion.blocks };
        require_length(lasso.length());
        Some(lasso)
    }

    fn register(&self, variable: VarId) -> &Register {
        self.registers[variable.index()].as_ref().expect("only a number has a slope")
    }

    fn key(&self) -> Key {
        let (layout, state) = (&self.outside.encoder.layout, &self.outside.carried);
        let bits = self.others.iter().flat_map(|&id| layout.bits(id)).map(|bit| i64::from(state.get(bit.now())));
        self.numbers.iter().map(|&id| self.register(id).read(state, false)).chain(bits).collect()
    }

    fn advanced(&self, step: &Assignment, slope: &[(VarId, i64)], times: u64) -> Assignment {
        let mut later = step.clone();
        for &(variable, amount) in slope {
            let register = self.register(variable);
            register.write(&mut later, register.read(step, false) + amount * times as i64, false);
        }
        later
    }

    /// The same ramp, so many times a slope later.
    fn moved(&self, ramp: &Ramp, slope: &[(VarId, i64)], times: u64) -> Ramp {
        Ramp {
            steps: ramp.steps.iter().map(|step| self.advanced(step, slope, times)).collect(),
            ramps: ramp.ramps.iter().map(|inner| self.moved(inner, slope, times)).collect(),
            repeat: ramp.repeat,
            slope: ramp.slope.clone(),
        }
    }

    fn lap(&mut self, ramp: &Ramp, lap: u64, following: Option<&Assignment>) {
        let Ramp { steps, ramps, .. } = self.moved(ramp, &ramp.slope, lap);
        self.blocks.extend((!steps.is_empty()).then(|| Block::flat(1, self.outside.lap(&steps, following))));
        self.run_all(&ramps, following);
    }

    fn run_all(&mut self, ramps: &[Ramp], following: Option<&Assignment>) {
        for (index, ramp) in ramps.iter().enumerate() {
            self.repeat(ramp);
            self.lap(ramp, ramp.repeat - 1, ramps.get(index + 1).map(Ramp::first).or(following));
        }
    }

    /// Appends all laps but the last, so that each leads to another.
    fn repeat(&mut self, ramp: &Ramp) {
        let (mut laps, count) = (Laps::default(), ramp.repeat - 1);
        while laps.done < count {
            let periods = laps.mark(self.key(), self.blocks.len());
            self.go_on(ramp, &mut laps, &periods, count);
        }
    }

    /// Runs the cycle until the outside variables come back. Returns the block at which they were the same.
    fn close(&mut self, cycle: &[Ramp], turns: usize) -> Option<usize> {
        let (whole, mut laps) = (Ramp { ramps: cycle.to_vec(), ..Ramp::flat(1, Vec::new()) }, Laps::default());
        (0..=if whole.length() <= SHORT_CYCLE { usize::MAX } else { turns }).find_map(|_| {
            require_length(laps.done.saturating_mul(whole.length()));
            let periods = laps.mark(self.key(), self.blocks.len());
            let back = periods.iter().find(|period| period.gain.iter().all(|&gain| gain == 0));
            back.map(|period| period.block).or_else(|| {
                self.go_on(&whole, &mut laps, &periods, MAX_TRACE_LENGTH / whole.length() + 1);
                None
            })
        })
    }

    /// Jumps over one of the periods, at most to the end of `count` laps, or else runs one lap.
    fn go_on(&mut self, ramp: &Ramp, laps: &mut Laps, periods: &[Period], count: u64) {
        for period in periods {
            let most = (count - laps.done) / period.laps;
            let Some(mut block) = self.continued(ramp, period, most) else { continue };
            let more = block.repeat - 1;
            laps.foresee(period, more);
            let is_last = more == most && period.gain.iter().all(|&gain| gain == 0);
            if more == 0 || !is_last && block.length() < LONG_SLOPE {
                continue;
            }
            let own = block.slope.iter().copied().filter(|(id, _)| self.numbers.contains(id)).collect_vec();
            self.outside.carried = self.advanced(&self.outside.carried, &own, more);
            self.blocks.truncate(period.block);
            if let Some(before) = period.before {
                let earlier = Block::around(block.repeat + 1, &self.blocks[before..], block.slope.clone());
                if earlier.round(1) == block.round(0) {
                    self.blocks.truncate(before);
                    block = earlier;
                }
            }
            self.blocks.push(block);
            return laps.jump(period, more);
        }
        self.lap(ramp, laps.done, Some(&self.advanced(ramp.first(), &ramp.slope, laps.done + 1)));
        laps.done += 1;
    }

    /// The block whose first round is the period, with at most `most` more, and as many as it may have.
    fn continued(&self, ramp: &Ramp, period: &Period, most: u64) -> Option<Block> {
        let (gains, of_others) = period.gain.split_at(self.numbers.len());
        let own = self.numbers.iter().copied().zip(gains.iter().copied()).filter(|&(_, gain)| gain != 0).collect_vec();
        if most == 0 || of_others.iter().any(|&gain| gain != 0) {
            return None;
        }
        let inside = ramp.slope.iter().map(|&(variable, amount)| (variable, amount * period.laps as i64));
        let slope = inside.chain(own.iter().copied()).sorted().collect();
        let block = Block::around(1, &self.blocks[period.block..], slope);
        // The state that the last round leads to must be within the types too.
        let room = own.iter().flat_map(|&(variable, gain)| {
            let (register, values) = (self.register(variable), block.values_of(variable, 1));
            let values = values.iter().filter_map(number_of).chain([register.read(&self.outside.carried, false)]);
            values.map(|value| register.room(value, gain > 0) / gain.unsigned_abs()).min()
        });
        let block = Block { repeat: room.fold(most, u64::min) + 1, ..block };
        Some(Block { repeat: self.valid_rounds(&block).max(1), ..block })
    }

    /// How many of a block's rounds obey the outside assignments, and lead to a state that does.
    fn valid_rounds(&self, block: &Block) -> u64 {
        enum End {
            Broken(u64),
            Stopped(Stop),
        }
        impl From<Stop> for End {
            fn from(stop: Stop) -> End {
                End::Stopped(stop)
            }
        }
        let (model, budget) = (self.outside.encoder.layout.model, self.outside.encoder.manager().budget());
        let probes = self.invariants.iter().chain(&self.moves).map(|part| Probe::Expr(part.expr)).collect_vec();
        if probes.is_empty() {
            return block.repeat;
        }
        let followed = Follower::new(model, &probes, &budget).follow(block, block.repeat, |before, piece| {
            let holds = piece.readings().iter().all(|(_, step)| (0..probes.len()).all(|index| step.holds(index)));
            if holds { Ok(()) } else { Err(End::Broken(before / block.period())) }
        });
        let rounds = match followed {
            Ok(()) => block.repeat,
            Err(End::Broken(valid)) => valid,
            Err(End::Stopped(stop)) => halt(stop),
        };
        let reached = block.state(rounds * block.period());
        let mut reached = Evaluator::new(model, &reached, &[]);
        rounds.saturating_sub(u64::from(!self.invariants.iter().all(|part| reached.holds(part.expr))))
    }
}
