//! A short backward search. If it closes after one step, the complement of its seeds is an inductive invariant.

use crate::bdd::Bdd;
use crate::symbolic::search::{Rings, System};

/// A search that is still open after this many steps is counting something down, and is left to the others.
const MAX_STEPS: usize = 24;

/// Work that a proof may always take: about a millisecond.
pub const FREE_WORK: u64 = 50_000;
/// Beyond that, it may take this much for each node of the system: a few images.
const WORK_PER_NODE: u64 = 16;
/// However large the system is: some hundredths of a second.
const MAX_WORK: u64 = 1_000_000;

/// The work that a cheap proof about this system is worth.
pub fn allowance(system: &System) -> u64 {
    let parts = system.constraints.invariants.iter().chain(&system.constraints.moves);
    MAX_WORK.min(FREE_WORK + WORK_PER_NODE * parts.map(Bdd::size).sum::<usize>() as u64)
}

/// The states with one of `steps` that leads to a state.
pub fn sources(system: &System, steps: &Bdd) -> Bdd {
    system.states_in(system.preimage(steps, &system.states_in(system.manager.constant(true))))
}

/// True only if no path from an initial state comes to a state in `bad`.
pub fn is_unreachable(system: &System, bad: Bdd) -> bool {
    let any_step = system.manager.constant(true);
    let mut rings = Rings::new(system.states_in(bad));
    while rings.depth() < MAX_STEPS && !rings.frontier().intersects(system.init()) {
        if !rings.advance(|states| system.states_in(system.preimage(&any_step, states))) {
            return true;
        }
    }
    false
}
