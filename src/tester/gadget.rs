//! What a tester is made of.

use crate::bdd::{Bdd, Bit};
use crate::logic::Atom;
use crate::tester::term::Steps;

/// Some bits, and constraints that give them their meaning.
#[derive(Clone, Default)]
pub struct Gadget {
    /// In groups that belong side by side in the order.
    pub bits: Vec<Vec<Bit>>,
    pub init: Vec<Bdd>,
    pub steps: Vec<Bdd>,
    /// Büchi sets.
    pub fair: Vec<Bdd>,
}

impl Gadget {
    pub fn constraints(&self) -> impl Iterator<Item = &Bdd> {
        self.init.iter().chain(&self.steps).chain(&self.fair)
    }
}

/// A distance between two guessed positions that the tester leaves to the search.
pub struct Clock {
    /// Each bit is set from the position after its own. `from` is never set later than `to`.
    pub from: Bit,
    pub to: Bit,
    /// A signal. Only the steps from a position where it holds are counted.
    pub ticks: Bdd,
    pub steps: Steps,
}

pub struct Tester {
    pub atoms: Vec<(Bit, Atom)>,
    /// Bits that have one value on each trace: prophecy and history.
    pub determined: Gadget,
    /// Bits of the guessed copies: marks, choices and registers.
    pub guessed: Gadget,
    /// Every guessed position has passed. A run must get here, and cannot leave.
    pub goal: Bdd,
    pub clock: Option<Clock>,
    /// It can wait in its initial state, so a run may begin at any position of a trace.
    pub is_dormant: bool,
}
