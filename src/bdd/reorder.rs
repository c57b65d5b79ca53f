//! When to look for a better variable order, and moving the live diagrams to it.
//!
//! Sifting is paid for out of the work already done, as in the ski-rental rule: a run that a better
//! order cannot help is slowed by a bounded factor, and one with huge, well-ordered diagrams never
//! starts a sift that it could not finish.

use itertools::Itertools;

use super::arena::{Level, decisions};
use super::sift::Sifter;
use super::{Bit, Manager, Reordering};

/// The work before the first review, and between a sift and the next review: a few milliseconds.
const QUIET_WORK: u64 = 200_000;
/// A step of an operation costs about this many of the sifter's node visits.
const VISITS_PER_STEP: u64 = 8;
/// Fewer shared nodes are not worth a sift.
const SMALL: usize = 1_000;
/// Diagrams with more nodes than this for each variable may be growing exponentially. They would outrun
/// the credit for a whole sift, so they get one as soon as it pays for moving a few variables.
const WIDE: usize = 200;
const FEW_VARIABLES: usize = 12;

pub(super) struct Policy {
    reordering: Reordering,
    /// The bit that each bit is tied to, if any. Adjacent bits with one leader move together.
    leaders: Vec<Option<Bit>>,
    /// The work done when sifting last ran, and when it is next considered.
    last_run: u64,
    next_review: u64,
    /// Doubles each time that sifting gains little.
    reluctance: u64,
    /// Shared nodes after the last run.
    last_size: usize,
}

impl Policy {
    pub fn new(reordering: Reordering) -> Policy {
        let next_review = match reordering {
            Reordering::Never => u64::MAX,
            Reordering::WhenWorthwhile => QUIET_WORK,
            Reordering::Eagerly => 50,
        };
        Policy { reordering, leaders: Vec::new(), last_run: 0, next_review, reluctance: 1, last_size: 0 }
    }
}

impl Manager {
    /// Keeps `bits`, which are adjacent, together when sifting.
    pub fn tie(&self, bits: &[Bit]) {
        let leaders = &mut self.0.policy.borrow_mut().leaders;
        leaders.resize(self.bit_count(), None);
        bits.iter().for_each(|bit| leaders[bit.index()] = Some(bits[0]));
    }

    pub(super) fn reorder_if_due(&self) {
        let work = self.work();
        let mut policy = self.0.policy.borrow_mut();
        if work < policy.next_review {
            return;
        }
        if policy.reordering == Reordering::Eagerly {
            self.sift(&policy.leaders, |_, _| Some(u64::MAX));
            policy.next_review = 2 * self.work();
            return;
        }
        let credit = (work - policy.last_run) * VISITS_PER_STEP / policy.reluctance;
        policy.next_review = work + ((work - policy.last_run) / 2).max(4 * self.0.live_nodes.get() as u64);
        let last_size = policy.last_size;
        let allowance = |size: usize, variables: usize| {
            let has_grown = size > SMALL && 2 * size > 3 * last_size;
            let moved = if size > variables * WIDE { variables.min(FEW_VARIABLES) } else { variables };
            (has_grown && credit >= (size * moved) as u64).then_some(2 * credit)
        };
        if let Some((before, after)) = self.sift(&policy.leaders, allowance) {
            let gained_little = 10 * after > 7 * before;
            policy.reluctance = if gained_little { 2 * policy.reluctance } else { 1 };
            policy.last_run = self.work();
            policy.last_size = after;
            policy.next_review = policy.last_run + QUIET_WORK;
        }
    }

    /// Sifts if `allowance`, given the shared size and the variables in use, grants some effort.
    /// Returns the shared size before and after. If the budget runs out, nothing has changed.
    fn sift(
        &self,
        leaders: &[Option<Bit>],
        allowance: impl FnOnce(usize, usize) -> Option<u64>,
    ) -> Option<(usize, usize)> {
        let (live, bits, budget) = (self.live(), self.bits(), self.budget());
        let mut in_use = vec![false; 2 * bits.len()];
        let mut arena = self.0.arena.borrow_mut();
        arena.reset(0);
        let mut roots = Vec::new();
        for owned in &live {
            roots.push(arena.load(&owned.nodes.borrow()));
            decisions(&owned.nodes.borrow()).for_each(|node| in_use[usize::from(node.level)] = true);
        }
        let used = (0..in_use.len() as Level).filter(|&level| in_use[usize::from(level)]);
        let bit_at = |level: Level| bits[usize::from(level / 2)];
        let leader = |bit: Bit| leaders.get(bit.index()).copied().flatten().unwrap_or(bit);
        let blocks = used.clone().chunk_by(|&level| leader(bit_at(level)));
        let blocks = blocks.into_iter().map(|(_, block)| block.collect()).collect();
        let before = arena.size();
        let granted =
            allowance(before, used.count()).map(|effort| (effort, Sifter::new(&arena, &roots, blocks, in_use.len())));
        arena.release();
        let (effort, mut sifter) = granted?;
        sifter.sift(effort, &budget);

        // A bit that nothing reads yet stays under the bit that it followed.
        let mut followers = vec![Vec::new(); bits.len() + 1];
        let mut anchor = 0;
        for (position, &bit) in bits.iter().enumerate() {
            if in_use[2 * position] || in_use[2 * position + 1] {
                anchor = position + 1;
            }
            followers[anchor].push(bit);
        }
        let anchors = sifter.blocks().iter().flatten().map(|&level| usize::from(level / 2) + 1).dedup();
        let sifted: Vec<Bit> = [0].into_iter().chain(anchors).flat_map(|anchor| followers[anchor].clone()).collect();
        let mut level_of = vec![0; in_use.len()];
        for (position, bit) in sifted.iter().enumerate() {
            let old = 2 * self.position(*bit);
            level_of[old] = 2 * position as Level;
            level_of[old + 1] = 2 * position as Level + 1;
        }
        let rewritten = sifter.extract(&roots, &level_of, &budget);
        self.0.live_nodes.set(rewritten.iter().map(|nodes| nodes.size()).sum());
        for (owned, nodes) in live.iter().zip(rewritten) {
            owned.nodes.replace(nodes);
        }
        self.0.order.borrow_mut().replace(sifted);
        Some((before, sifter.size()))
    }
}
