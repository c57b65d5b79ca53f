//! An ultimately periodic trace, with its repeats folded.

use std::borrow::Cow;

use super::block::{Block, placed, total_length};
use crate::model::State;

/// The prefix once, then the cycle for ever. A finite path has an empty cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lasso {
    pub prefix: Vec<Block>,
    pub cycle: Vec<Block>,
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
        placed(self.prefix.iter().chain(&self.cycle))
    }

    /// Each block as `blocks` gives it, with the state after its last repeat. A finite path ends in `None`.
    pub(super) fn seams(&self) -> impl Iterator<Item = (u64, &Block, Option<&State>)> {
        let following = self.blocks().skip(1).map(|(_, block)| Some(block)).chain([self.cycle.first()]);
        self.blocks().zip(following).map(|((start, block), next)| (start, block, next.map(Block::first)))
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
