//! An ultimately periodic trace, with its repeats folded.

use crate::model::State;

/// `states`, `repeat` times over. Neither is empty or zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub repeat: u64,
    pub states: Vec<State>,
}

/// The prefix once, then the cycle for ever. A finite path has an empty cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lasso {
    pub prefix: Vec<Block>,
    pub cycle: Vec<Block>,
}
