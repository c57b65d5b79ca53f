//! A stretch of a trace that repeats, with its numbers moving by a fixed amount each time.

use std::borrow::Cow;

use itertools::Itertools;

use crate::model::{State, Value, VarId};

/// The most positions that a prefix and one turn of the cycle may have together.
pub const MAX_TRACE_LENGTH: u64 = 1 << 56;
/// A round of up to this many positions is easier to read spelled out.
const SHORT_ROUND: u64 = 64;

/// One *round*, `repeat` times over. The round is either `states` or `blocks`, and the other is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub repeat: u64,
    pub states: Vec<State>,
    /// With these the block is *nested*, as where a prescaler runs through its values for each tick of a timer.
    pub blocks: Vec<Block>,
    /// What each repetition after the first adds to these numeric variables, in all of the round. With one, the
    /// block is a ramp. It is sorted by variable, and no amount is 0.
    pub slope: Vec<(VarId, i64)>,
}

impl Block {
    /// A block whose repetitions are all alike.
    pub fn flat(repeat: u64, states: Vec<State>) -> Block {
        Block::ramp(repeat, states, Vec::new())
    }

    pub fn ramp(repeat: u64, states: Vec<State>, slope: Vec<(VarId, i64)>) -> Block {
        Block { repeat, states, blocks: Vec::new(), slope }
    }

    /// It is nested only if its round is long and has repeats of its own.
    pub fn around(repeat: u64, round: &[Block], slope: Vec<(VarId, i64)>) -> Block {
        let is_spelled_out = |block: &Block| block.repeat == 1 && !block.is_nested();
        let spelled_out = |blocks: &[Block]| {
            blocks.iter().flat_map(|block| (0..block.length()).map(|at| block.state(at).into_owned())).collect()
        };
        if total_length(round) <= SHORT_ROUND || round.iter().all(is_spelled_out) {
            return Block::ramp(repeat, spelled_out(round), slope);
        }
        let groups = round.chunk_by(|a, b| is_spelled_out(a) && is_spelled_out(b));
        let blocks =
            groups.map(|group| if let [only] = group { only.clone() } else { Block::flat(1, spelled_out(group)) });
        Block { repeat, states: Vec::new(), blocks: blocks.collect(), slope }
    }

    /// The number of positions in one round.
    pub fn period(&self) -> u64 {
        total_length(&self.blocks).saturating_add(self.states.len() as u64)
    }

    /// The number of positions that the block stands for.
    pub fn length(&self) -> u64 {
        self.repeat.saturating_mul(self.period())
    }

    pub fn is_ramp(&self) -> bool {
        self.repeat > 1 && !self.slope.is_empty()
    }

    pub fn is_nested(&self) -> bool {
        !self.blocks.is_empty()
    }

    /// Itself and all the blocks inside it, in the order of the trace.
    pub fn parts(&self) -> Vec<&Block> {
        std::iter::once(self).chain(self.blocks.iter().flat_map(Block::parts)).collect()
    }

    pub fn first(&self) -> &State {
        self.blocks.first().map_or_else(|| &self.states[0], Block::first)
    }

    /// The state so many positions into the block. Past its end, it goes on in the same way.
    pub fn state(&self, offset: u64) -> Cow<'_, State> {
        let period = self.period();
        let inner = placed(&self.blocks).take_while(|&(start, _)| start <= offset % period).last();
        let mut state = match inner {
            Some((start, block)) => block.state(offset % period - start),
            None => Cow::Borrowed(&self.states[(offset % period) as usize]),
        };
        if offset >= period && !self.slope.is_empty() {
            advance(state.to_mut(), &self.slope, offset / period);
        }
        state
    }

    /// The same block, so many rounds of a slope later.
    pub fn advanced(&self, slope: &[(VarId, i64)], rounds: u64) -> Block {
        let mut states = self.states.clone();
        states.iter_mut().for_each(|state| advance(state, slope, rounds));
        let blocks = self.blocks.iter().map(|block| block.advanced(slope, rounds)).collect();
        Block { repeat: self.repeat, states, blocks, slope: self.slope.clone() }
    }

    /// One round by itself.
    pub fn round(&self, round: u64) -> Block {
        Block { repeat: 1, slope: Vec::new(), ..self.advanced(&self.slope, round) }
    }

    /// Keeps the first `count` variables.
    pub fn truncate(&mut self, count: usize) {
        self.states.iter_mut().for_each(|state| state.truncate(count));
        self.blocks.iter_mut().for_each(|block| block.truncate(count));
        self.slope.retain(|(variable, _)| variable.index() < count);
    }

    /// Values of a variable in the first round, the least and the greatest among them. They include all that it
    /// has in the first `rounds` rounds of each inner block.
    pub fn values_of(&self, variable: VarId, rounds: u64) -> Vec<Value> {
        let inner = self.blocks.iter().flat_map(|block| {
            let slope = block.slope.iter().find(|(own, _)| *own == variable).map_or(0, |&(_, slope)| slope);
            let seen = (0..block.repeat.min(rounds)).chain([block.repeat - 1]);
            let values = seen.cartesian_product(block.values_of(variable, rounds));
            values.map(move |(round, value)| advanced(&value, slope, round))
        });
        let values = self.states.iter().filter_map(|state| state.get(variable.index()).cloned()).chain(inner);
        let mut values = values.sorted_unstable().dedup().collect_vec();
        if rounds == 1 && values.len() > 2 {
            values.drain(1..values.len() - 1);
        }
        values
    }

    /// Whether the block is as its type's comments say. Its states are taken to be of one size.
    pub(super) fn is_well_formed(&self) -> bool {
        let stays_a_number = |&(variable, slope): &(VarId, i64)| {
            let is_number = |state: &State| matches!(state.get(variable.index()), Some(Value::Int(_) | Value::Word(_)));
            let fits = |value: &Value| match *value {
                Value::Int(first) => {
                    i64::try_from(i128::from(first) + i128::from(slope) * i128::from(self.repeat - 1)).is_ok()
                }
                _ => true,
            };
            slope != 0
                && self.parts().iter().flat_map(|part| &part.states).all(is_number)
                && self.values_of(variable, 1).iter().all(fits)
        };
        (1..=MAX_TRACE_LENGTH).contains(&self.length())
            && self.states.is_empty() == self.is_nested()
            && self.blocks.iter().all(Block::is_well_formed)
            && self.slope.is_sorted_by(|a, b| a.0 < b.0)
            && self.slope.iter().all(stays_a_number)
    }
}

fn advance(state: &mut State, slope: &[(VarId, i64)], rounds: u64) {
    for &(variable, slope) in slope {
        state[variable.index()] = advanced(&state[variable.index()], slope, rounds);
    }
}

/// The slope that leads from one state to another, if they differ in numbers alone.
pub fn gains(before: &State, after: &State) -> Option<Vec<(VarId, i64)>> {
    let changed = (0..).map(VarId).zip(before.iter().zip(after)).filter(|(_, (before, after))| before != after);
    let gain = |values| match values {
        (&Value::Int(before), &Value::Int(after)) => after.checked_sub(before),
        (Value::Word(before), Value::Word(after)) => i64::try_from(&**after - &**before).ok(),
        _ => None,
    };
    changed.map(|(variable, values)| Some((variable, gain(values)?))).collect()
}

/// A number, `rounds` repetitions later. An integer stops at the ends of `i64`.
pub(super) fn advanced(value: &Value, slope: i64, rounds: u64) -> Value {
    let added = i128::from(slope) * i128::from(rounds);
    match value {
        Value::Int(number) => Value::Int((i128::from(*number) + added).clamp(i64::MIN.into(), i64::MAX.into()) as i64),
        Value::Word(number) => Value::Word(Box::new(&**number + added)),
        Value::Bool(_) | Value::Symbol(_) => value.clone(),
    }
}

pub(super) fn total_length(blocks: &[Block]) -> u64 {
    blocks.iter().map(Block::length).fold(0, u64::saturating_add)
}

/// Each block with the position where it starts.
pub(super) fn placed<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> impl Iterator<Item = (u64, &'a Block)> {
    blocks
        .into_iter()
        .scan(0u64, |next, block| Some((std::mem::replace(next, next.saturating_add(block.length())), block)))
}
