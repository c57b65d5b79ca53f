//! What the scheduler knows of a strategy.

use super::task::{Answer, Task};
use crate::budget::{Budget, Stop};
use crate::symbolic::Engine;

/// The strategies that one `--engine` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Symbolic,
    Sat,
    Explicit,
}

pub struct Strategy {
    pub name: &'static str,
    pub family: Family,
    /// `None` declines the task. It is asked about every task, so it must be quick.
    pub bid: fn(&Task) -> Option<Bid>,
    /// Gives an answer that is proved, or stops. It checks the budget about 15,000 times a second, at the same points
    /// in every run, and may be kept waiting there. The first strategy's engine is kept between tasks.
    pub run: fn(&Task, &mut Engine, &Budget) -> Result<Answer, Stop>,
}

/// How promising a strategy is for one task. Work is counted in checks of the budget.
#[derive(Clone, Copy, Debug)]
pub struct Bid {
    /// Its weight when the cores are shared out. The first strategy has `Task::main_share`.
    pub share: u64,
    /// It starts once the others have done this much work, or have given up.
    pub after: u64,
    /// Unless it is the first, it gives up after this much work of its own, and frees its memory.
    pub most: u64,
}

impl Bid {
    pub const LIKELY: u64 = 16;
    /// About a millisecond's work.
    pub const MILLISECOND: u64 = 15;

    pub fn new(share: u64, after_milliseconds: u64) -> Bid {
        Bid { share, after: after_milliseconds * Bid::MILLISECOND, most: u64::MAX }
    }
}
