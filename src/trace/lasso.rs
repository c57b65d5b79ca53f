//! An ultimately periodic trace, with its repeats folded.

use std::borrow::Cow;

use crate::model::{State, Value, VarId};

/// The most positions that a prefix and one turn of the cycle may have together.
pub const MAX_TRACE_LENGTH: u64 = 1 << 56;

/// `states`, `repeat` times over. Neither is empty or zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub repeat: u64,
    pub states: Vec<State>,
    /// What each repetition after the first adds to these numeric variables, in all of `states`. With one, the
    /// block is a ramp. It is sorted by variable, and no amount is 0.
    pub slope: Vec<(VarId, i64)>,
}

/// The prefix once, then the cycle for ever. A finite path has an empty cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lasso {
    pub prefix: Vec<Block>,
    pub cycle: Vec<Block>,
}

impl Block {
    /// A block whose repetitions are all alike.
    pub fn flat(repeat: u64, states: Vec<State>) -> Block {
        Block { repeat, states, slope: Vec::new() }
    }

    /// The number of positions that the block stands for.
    pub fn length(&self) -> u64 {
        self.repeat.saturating_mul(self.states.len() as u64)
    }

    pub fn is_ramp(&self) -> bool {
        self.repeat > 1 && !self.slope.is_empty()
    }

    /// The state so many positions into the block. Past its end, it goes on in the same way.
    pub fn state(&self, offset: u64) -> Cow<'_, State> {
        let period = self.states.len() as u64;
        let mut state = Cow::Borrowed(&self.states[(offset % period) as usize]);
        for &(variable, slope) in self.slope.iter().filter(|_| offset >= period) {
            let value = &mut state.to_mut()[variable.index()];
            *value = advanced(value, slope, offset / period);
        }
        state
    }

    /// The states of the last repetition.
    pub fn last_round(&self) -> Cow<'_, [State]> {
        if !self.is_ramp() {
            return Cow::Borrowed(&self.states);
        }
        (self.length() - self.states.len() as u64..self.length())
            .map(|offset| self.state(offset).into_owned())
            .collect()
    }

    /// Whether the block is as its type's comments say. Its states are taken to be of one size.
    pub(super) fn is_well_formed(&self) -> bool {
        let stays_a_number = |state: &State, (variable, slope): (VarId, i64)| match state.get(variable.index()) {
            Some(&Value::Int(first)) => {
                i64::try_from(i128::from(first) + i128::from(slope) * i128::from(self.repeat - 1)).is_ok()
            }
            value => matches!(value, Some(Value::Word(_))),
        };
        (1..=MAX_TRACE_LENGTH).contains(&self.length())
            && self.slope.is_sorted_by(|a, b| a.0 < b.0)
            && self.slope.iter().all(|&slope| slope.1 != 0 && self.states.iter().all(|own| stays_a_number(own, slope)))
    }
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

impl Lasso {
    pub fn prefix_length(&self) -> u64 {
        total_length(&self.prefix)
    }

    pub fn cycle_length(&self) -> u64 {
        total_length(&self.cycle)
    }

    /// The positions of the prefix and of one turn of the cycle.
    pub fn length(&self) -> u64 {
        self.prefix_length().saturating_add(self.cycle_length())
    }

    /// The blocks of the prefix and of one turn of the cycle, each with the position where it starts.
    pub fn blocks(&self) -> impl Iterator<Item = (u64, &Block)> {
        self.prefix.iter().chain(&self.cycle).scan(0u64, |next, block| {
            let start = *next;
            *next = start.saturating_add(block.length());
            Some((start, block))
        })
    }

    /// Each block as `blocks` gives it, with the state after its last repeat. A finite path ends in `None`.
    pub(super) fn seams(&self) -> impl Iterator<Item = (u64, &Block, Option<&State>)> {
        let following = self.blocks().skip(1).map(|(_, block)| Some(block)).chain([self.cycle.first()]);
        self.blocks().zip(following).map(|((start, block), next)| (start, block, next.map(|next| &next.states[0])))
    }

    /// The state at a position, in any turn of the cycle. `None` past the end of a finite path.
    pub fn state(&self, position: u64) -> Option<Cow<'_, State>> {
        let prefix = self.prefix_length();
        let position = match position.checked_sub(prefix) {
            Some(beyond) => prefix + beyond.checked_rem(self.cycle_length())?,
            None => position,
        };
        let (start, block) = self.blocks().take_while(|&(start, _)| start <= position).last()?;
        Some(block.state(position - start))
    }
}
