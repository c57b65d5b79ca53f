//! Values for the variables that a path leaves out, by running their assignments along it.
//!
//! Once two rounds of a block differ by a slope, the model's expressions say how long that goes on, and that much is
//! one block. So a long ramp costs what a short one does.

use itertools::Itertools;
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stop};
use crate::model::{Assigned, Condition, Domain, Evaluator, ExprId, Model, State, Value, VarId};
use crate::trace::{Block, Follower, Lasso, MAX_TRACE_LENGTH, Probe, gains};

/// The most values that are worked out one step at a time.
const MAX_VALUES: usize = 1 << 22;
/// A cycle of up to this many steps is run as the round of an endless block.
const SHORT_CYCLE: u64 = 64;

pub enum Departure {
    /// `next` is empty if the condition is about one state.
    Breaks {
        condition: ExprId,
        now: State,
        next: State,
    },
    Stopped(Stop),
}

impl From<Stop> for Departure {
    fn from(stop: Stop) -> Departure {
        Departure::Stopped(stop)
    }
}

/// The path with other values for `added`, so that it obeys the model's conditions. Its cycle is repeated until they
/// come round too. Fairness is not checked.
pub fn extended(model: &Model, added: &FxHashSet<VarId>, path: &Lasso, budget: &Budget) -> Result<Lasso, Departure> {
    let mut run = Run { model, added, budget, blocks: Vec::new(), last: None, values: 0 };
    path.prefix.iter().try_for_each(|block| run.block(block))?;
    let start = if path.cycle.is_empty() { run.blocks.len() } else { run.close(path)? };
    let lasso = Lasso { cycle: run.blocks.split_off(start), prefix: run.blocks };
    if lasso.length() > MAX_TRACE_LENGTH { Err(too_long()) } else { Ok(lasso) }
}

fn too_long() -> Departure {
    Stop::limit("the variables that were left out neither settle nor come round").into()
}

struct Run<'a> {
    model: &'a Model,
    added: &'a FxHashSet<VarId>,
    budget: &'a Budget,
    blocks: Vec<Block>,
    last: Option<State>,
    values: usize,
}

/// For each state that a turn of the cycle has come after, the block that the turn began with.
type Turns = FxHashMap<Option<State>, usize>;

impl Run<'_> {
    fn block(&mut self, block: &Block) -> Result<(), Departure> {
        if !block.is_nested() {
            return self.rounds(block, None).map(drop);
        }
        (0..block.repeat).try_for_each(|round| block.round(round).blocks.iter().try_for_each(|inner| self.block(inner)))
    }

    /// The block from which on the run repeats.
    fn close(&mut self, path: &Lasso) -> Result<usize, Departure> {
        let mut turns = Turns::default();
        if path.cycle_length() <= SHORT_CYCLE {
            let states = (path.prefix_length()..path.length()).filter_map(|at| Some(path.state(at)?.into_owned()));
            let endless = Block::flat(MAX_TRACE_LENGTH / SHORT_CYCLE, states.collect());
            return self.rounds(&endless, Some(&mut turns))?.ok_or_else(too_long);
        }
        loop {
            if let Some(start) = turns.insert(self.last.clone(), self.blocks.len()) {
                return Ok(start);
            }
            path.cycle.iter().try_for_each(|block| self.block(block))?;
        }
    }

    /// With `turns`, it ends as soon as the rounds repeat, and tells from which block.
    fn rounds(&mut self, block: &Block, mut turns: Option<&mut Turns>) -> Result<Option<usize>, Departure> {
        let (mut done, mut before) = (0, None::<Vec<State>>);
        while done < block.repeat {
            if let Some(start) = turns.as_mut().and_then(|turns| turns.insert(self.last.clone(), self.blocks.len())) {
                return Ok(Some(start));
            }
            let states: Vec<_> = block.round(done).states.into_iter().map(|state| self.step(state)).try_collect()?;
            self.blocks.push(Block::flat(1, states.clone()));
            done += 1;
            let slope = before.replace(states.clone()).and_then(|before| slope_between(&before, &states));
            if let Some(slope) = slope.filter(|slope| turns.is_none() || !slope.is_empty())
                && let Some(jump) = self.jump(Block::ramp(1, states, slope), block.repeat - done)?
            {
                (done, before) = (done + jump.repeat, None);
                self.last = Some(jump.state(jump.length() - 1).into_owned());
                self.blocks.push(jump);
            }
        }
        Ok(None)
    }

    /// The rounds, at most `most`, in which the round that has just been run goes on by its slope.
    fn jump(&self, round: Block, most: u64) -> Result<Option<Block>, Stop> {
        let room = itertools::iproduct!(&round.slope, &round.states).map(|(&(variable, gain), state)| {
            room(&self.model.variable(variable).domain, &state[variable.index()], gain)
        });
        // The last round that is followed leads into one more.
        let followed = room.fold(most + 1, u64::min);
        let conditions = self.model.invar.iter().chain(&self.model.trans);
        let probes = conditions.map(|condition| Probe::Expr(condition.expr)).collect_vec();
        let whole = Block { repeat: followed + 1, ..round };
        let ending = Follower::new(self.model, &probes, self.budget).follow(&whole, followed, |before, piece| {
            let holds = piece.readings().iter().all(|(_, step)| (0..probes.len()).all(|index| step.holds(index)));
            if holds { Ok(()) } else { Err(Ending::Broken(before / whole.period())) }
        });
        let valid = match ending {
            Ok(()) => followed,
            Err(Ending::Broken(valid)) => valid,
            Err(Ending::Stopped(stop)) => return Err(stop),
        };
        Ok((valid > 1).then(|| Block { repeat: valid - 1, ..whole.advanced(&whole.slope, 1) }))
    }

    /// The state that follows the last, and is `state` but for the added variables.
    fn step(&mut self, mut state: State) -> Result<State, Departure> {
        let model = self.model;
        self.budget.check()?;
        self.values += state.len() + 1;
        if self.values > MAX_VALUES {
            return Err(too_long());
        }
        let last = self.last.take();
        let (of_steps, of_states) =
            if last.is_some() { (&model.trans[..], &[][..]) } else { (&[][..], &model.init[..]) };
        let of_states = of_states.iter().chain(&model.invar).map(|condition| (condition, false));
        let conditions = of_steps.iter().map(|condition| (condition, true)).chain(of_states).collect_vec();
        let last = last.unwrap_or_default();
        // Assignments may read each other, but not in a circle, so each pass settles one more at least.
        for _ in 0..=conditions.len() {
            let mut steps = [Evaluator::new(model, &state, &[]), Evaluator::new(model, &last, &state)];
            let broken =
                conditions.iter().filter(|(own, is_next)| !steps[usize::from(*is_next)].holds(own.expr)).collect_vec();
            let Some(&&(first, is_of_steps)) = broken.first() else { return Ok(self.last.insert(state).clone()) };
            let mend = |&(&Condition { expr, assigns, .. }, is_next): &(&Condition, bool)| {
                let variable = assigns.filter(|variable| self.added.contains(variable))?;
                let value = offered(model, (variable, is_next), expr, &mut steps[usize::from(is_next)])?;
                model.variable(variable).domain.contains(&value).then_some((variable, value))
            };
            let changes = broken.iter().copied().filter_map(mend).collect_vec();
            if changes.is_empty() {
                let (now, next) = if is_of_steps { (last, state) } else { (state, Vec::new()) };
                return Err(Departure::Breaks { condition: first.expr, now, next });
            }
            changes.into_iter().for_each(|(variable, value)| state[variable.index()] = value);
        }
        Err(too_long())
    }
}

enum Ending {
    Broken(u64),
    Stopped(Stop),
}

impl From<Stop> for Ending {
    fn from(stop: Stop) -> Ending {
        Ending::Stopped(stop)
    }
}

/// A value that an assignment allows.
fn offered(model: &Model, target: (VarId, bool), condition: ExprId, step: &mut Evaluator) -> Option<Value> {
    match model.assigned(target, condition)? {
        Assigned::Value(value) => Some(step.value(value)),
        Assigned::Truth(truth) => Some(Value::Bool(truth)),
        Assigned::Any => None,
        Assigned::Within(low, _) => Some(Value::Int(low)),
        Assigned::Case(branches, otherwise) => {
            let taken = branches.iter().find(|&&(guard, _)| step.holds(guard));
            offered(model, target, taken.map_or(otherwise, |&(_, branch)| branch), step)
        }
        Assigned::Union { options, .. } => options.into_iter().find_map(|option| offered(model, target, option, step)),
    }
}

/// What each state of a round has gained on the same state of the round before, if that is one amount for all.
fn slope_between(before: &[State], after: &[State]) -> Option<Vec<(VarId, i64)>> {
    before.iter().zip(after).map(|(before, after)| gains(before, after)).all_equal_value().ok()?
}

/// How often `gain` can be added to a value within its domain.
fn room(domain: &Domain, value: &Value, gain: i64) -> u64 {
    let distance = match (domain, value) {
        (&Domain::Range { low, high }, Value::Int(number)) => number.abs_diff(if gain > 0 { high } else { low }),
        (Domain::Word(word), Value::Word(number)) => {
            let (low, high) = word.bounds();
            (if gain > 0 { high - &**number } else { &**number - low }).to_u64().unwrap_or(u64::MAX)
        }
        _ => 0,
    };
    distance / gain.unsigned_abs()
}
