//! From a path of a cone to a trace of the whole model, in which the variables outside may be timers.
//!
//! A ramp is run lap by lap until the outside variables recur, or have moved alike over two periods. The model's
//! expressions then say how far that goes on, and that much is one block.

mod laps;
mod outside;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::laps::{Key, Laps};
use self::outside::Outside;
use super::encode::Encoder;
use super::register::Register;
use super::search::Run;
use super::slice::Cone;
use crate::bdd::{Assignment, halt};
use crate::budget::Stop;
use crate::model::{State, VarId};
use crate::trace::{Block, Follower, Lasso, MAX_TRACE_LENGTH, Probe};

/// A cycle of up to this many steps is run as one lap.
const SHORT_CYCLE: u64 = 64;
/// A slope of the outside variables gets a block if it lasts so many laps. Short ones would hide a longer period.
const LONG_SLOPE: u64 = 64;

/// `steps`, `repeat` times over, with `slope` added to some variables each time.
#[derive(Clone)]
pub struct Ramp {
    pub steps: Vec<Assignment>,
    pub repeat: u64,
    pub slope: Vec<(VarId, i64)>,
}

impl Ramp {
    fn flat(repeat: u64, steps: Vec<Assignment>) -> Ramp {
        Ramp { steps, repeat, slope: Vec::new() }
    }
}

pub struct Completion<'a, 'model> {
    outside: Outside<'a, 'model>,
    registers: Vec<Option<Register>>,
    /// The outside state variables that are numbers, and the others.
    numbers: Vec<VarId>,
    others: Vec<VarId>,
    /// Their assignments.
    conditions: Vec<Probe>,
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
        let outside = Outside::new(encoder, cone, &prefix.first().unwrap_or_else(|| &cycle[0]).steps[0]);
        let (layout, model) = (&outside.encoder.layout, outside.encoder.layout.model);
        let registers = model.variable_ids().map(|id| Register::of_variable(layout, id)).collect_vec();
        let variables = cone.complement().variables().filter(|&id| !model.variable(id).is_input).collect_vec();
        let is_outside = |id| variables.binary_search(&id).is_ok();
        let assignments = model.invar.iter().chain(&model.trans).filter(|part| part.assigns.is_some_and(is_outside));
        let conditions = assignments.map(|condition| Probe::Expr(condition.expr)).collect();
        let (numbers, others) = variables.iter().partition(|id| registers[id.index()].is_some());
        let mut completion = Completion { outside, registers, numbers, others, conditions, blocks: Vec::new() };
        completion.run_all(prefix, cycle.first());
        let start = if cycle.is_empty() { completion.blocks.len() } else { completion.close(cycle, turns)? };
        let lasso = Lasso { cycle: completion.blocks.split_off(start), prefix: completion.blocks };
        if lasso.length() > MAX_TRACE_LENGTH {
            halt(Stop::limit(format!(
                "a trace was found, but it has more than {MAX_TRACE_LENGTH} steps (the limit on trace length)"
            )));
        }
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

    fn steps(&self, ramp: &Ramp, lap: u64) -> Vec<Assignment> {
        ramp.steps.iter().map(|step| self.advanced(step, &ramp.slope, lap)).collect()
    }

    fn lap(&mut self, ramp: &Ramp, lap: u64, following: Option<&Assignment>) {
        let states = self.outside.lap(&self.steps(ramp, lap), following);
        self.blocks.push(Block::flat(1, states));
    }

    fn run_all(&mut self, ramps: &[Ramp], following: Option<&Ramp>) {
        for (index, ramp) in ramps.iter().enumerate() {
            self.repeat(ramp, Some(ramp.repeat - 1));
            self.lap(ramp, ramp.repeat - 1, ramps.get(index + 1).or(following).map(|next| &next.steps[0]));
        }
    }

    /// Runs the cycle until the outside variables come back. Returns the block at which they were the same.
    fn close(&mut self, cycle: &[Ramp], turns: usize) -> Option<usize> {
        if cycle.iter().map(|ramp| ramp.repeat.saturating_mul(ramp.steps.len() as u64)).fold(0, u64::saturating_add)
            <= SHORT_CYCLE
        {
            let steps = cycle.iter().flat_map(|ramp| (0..ramp.repeat).flat_map(|lap| self.steps(ramp, lap))).collect();
            return Some(self.repeat(&Ramp::flat(1, steps), None));
        }
        let mut starts = FxHashMap::default();
        (0..=turns).find_map(|_| {
            starts.insert(self.key(), self.blocks.len()).or_else(|| {
                self.run_all(cycle, cycle.first());
                None
            })
        })
    }

    /// Appends laps that each lead to the next: so many, or else until a state recurs, whose block it returns.
    fn repeat(&mut self, ramp: &Ramp, count: Option<u64>) -> usize {
        let (mut laps, mut starts) = (Laps::new(count.unwrap_or(u64::MAX)), FxHashMap::default());
        while laps.left() > 0 {
            let key = self.key();
            if let Some(start) = count.is_none().then(|| starts.insert(key.clone(), self.blocks.len())).flatten() {
                return start;
            }
            let jump = laps.periods(&key).into_iter().find_map(|(period, gain)| {
                let most = laps.left() / period as u64;
                let block = self.continued(ramp, period, &gain, most)?;
                let length = block.repeat * period as u64;
                laps.foresee(period, length);
                let is_last = block.repeat == most && most > 0 && gain.iter().all(|&gain| gain == 0);
                (is_last || length >= LONG_SLOPE).then_some((block, length))
            });
            if let Some((block, length)) = jump {
                let slope = block.slope.iter().copied().filter(|(id, _)| self.numbers.contains(id)).collect_vec();
                self.outside.carried = self.advanced(&self.outside.carried, &slope, block.repeat);
                self.blocks.push(block);
                laps.jump(key, length);
            } else {
                self.lap(ramp, laps.done, Some(&self.advanced(&ramp.steps[0], &ramp.slope, laps.done + 1)));
                laps.run(key);
            }
        }
        self.blocks.len()
    }

    /// The block that goes on as the last `period` laps did, at most `most` times, and for as long as it may.
    fn continued(&self, ramp: &Ramp, period: usize, gain: &[i64], most: u64) -> Option<Block> {
        let (gains, of_others) = gain.split_at(self.numbers.len());
        let own = self.numbers.iter().copied().zip(gains.iter().copied()).filter(|&(_, gain)| gain != 0).collect_vec();
        if of_others.iter().any(|&gain| gain != 0) {
            return None;
        }
        let inside = ramp.slope.iter().map(|&(variable, amount)| (variable, amount * period as i64));
        let slope = inside.chain(own.iter().copied()).sorted().collect_vec();
        let laps = &self.blocks[self.blocks.len() - period..];
        let states: Vec<State> = laps.iter().flat_map(|lap| lap.states.iter().cloned()).collect();
        // Its first round is the one that has been run. One more than is kept must stay within the types.
        let room = itertools::iproduct!(&own, &states).map(|(&(variable, gain), state)| {
            (self.register(variable).room(&state[variable.index()], gain > 0) / gain.unsigned_abs()).saturating_sub(1)
        });
        let most = room.fold(most, u64::min);
        let mut block = Block { repeat: most.saturating_add(2), states, slope };
        let rounds = self.valid_rounds(&block, most.saturating_add(1));
        block.states =
            (0..block.states.len() as u64).map(|at| block.state(block.states.len() as u64 + at).into_owned()).collect();
        Some(Block { repeat: rounds.saturating_sub(1), ..block })
    }

    /// How many of a block's first `rounds` rounds obey the outside assignments.
    fn valid_rounds(&self, block: &Block, rounds: u64) -> u64 {
        enum End {
            Broken(u64),
            Stopped(Stop),
        }
        impl From<Stop> for End {
            fn from(stop: Stop) -> End {
                End::Stopped(stop)
            }
        }
        let budget = self.outside.encoder.manager().budget();
        let followed = Follower::new(self.outside.encoder.layout.model, &self.conditions, &budget).follow(
            block,
            rounds,
            |before, piece| {
                let holds = piece.steps.iter().all(|step| (0..self.conditions.len()).all(|index| step.holds(index)));
                if holds { Ok(()) } else { Err(End::Broken(before / block.states.len() as u64)) }
            },
        );
        match followed {
            Ok(()) => rounds,
            Err(End::Broken(valid)) => valid,
            Err(End::Stopped(stop)) => halt(stop),
        }
    }
}
