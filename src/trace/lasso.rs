//! An ultimately periodic trace, with its repeats folded.

use crate::model::{State, VarId};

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
    pub fn state(&self, position: u64) -> Option<&State> {
        let prefix = self.prefix_length();
        let position = match position.checked_sub(prefix) {
            Some(beyond) => prefix + beyond.checked_rem(self.cycle_length())?,
            None => position,
        };
        let (start, block) = self.blocks().take_while(|&(start, _)| start <= position).last()?;
        Some(&block.states[((position - start) % block.states.len() as u64) as usize])
    }
}
