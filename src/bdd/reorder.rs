//! When to look for a better variable order, and moving the live diagrams to it.
//!
//! Sifting is paid for out of the work already done, as in the ski-rental rule: a run that a better
//! order cannot help is slowed by a bounded factor, and one with huge, well-ordered diagrams never
//! starts a sift that it could not finish.

use std::cell::RefCell;

use itertools::Itertools;

use super::arena::Arena;
use super::nodes::{Level, Nodes};
use super::order::Order;
use super::sift::Sifter;
use super::variable::Bit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reordering {
    Never,
    /// When the diagrams have grown, and the work since last time would pay for it.
    WhenWorthwhile,
    /// Often, however small the diagrams are. For tests.
    Eagerly,
}

/// The work before the first review, and between a sift and the next review: a few milliseconds.
const QUIET_WORK: u64 = 200_000;
/// A step of an operation costs about this many of the sifter's node visits.
const VISITS_PER_STEP: u64 = 8;
/// Diagrams that are not wide wait for this much work, and for all that a whole sift costs.
const NARROW_WORK: u64 = 4_000_000;
/// While no operation takes this much work, the nodes belong to many small diagrams, such as the layers of a long
/// search. An order that packs those better can make every step slower.
const DEAR_OPERATION: u64 = 4_000;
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
    sifts: u64,
    /// The work of the dearest operation since the last review.
    dearest: u64,
}

impl Policy {
    pub fn new(reordering: Reordering) -> Policy {
        let next_review = match reordering {
            Reordering::Never => u64::MAX,
            Reordering::WhenWorthwhile => QUIET_WORK,
            Reordering::Eagerly => 50,
        };
        Policy {
            reordering,
            leaders: Vec::new(),
            last_run: 0,
            next_review,
            reluctance: 1,
            last_size: 0,
            sifts: 0,
            dearest: 0,
        }
    }

    pub fn tie(&mut self, bits: &[Bit]) {
        for bit in bits {
            self.leaders.resize(self.leaders.len().max(bit.index() + 1), None);
            self.leaders[bit.index()] = Some(bits[0]);
        }
    }

    pub fn sifts(&self) -> u64 {
        self.sifts
    }

    pub fn start_anew(&mut self, work: u64) {
        if self.reordering == Reordering::WhenWorthwhile {
            (self.last_run, self.next_review) = (work, work + QUIET_WORK);
        }
    }

    #[inline]
    pub fn note_operation(&mut self, work: u64) {
        self.dearest = self.dearest.max(work);
    }

    #[inline]
    pub fn is_due(&self, work: u64) -> bool {
        work >= self.next_review
    }

    /// Sifts if that is worthwhile. `live` are all diagrams.
    pub fn review(&mut self, arena: &mut Arena, order: &mut Order, live: &[&RefCell<Nodes>]) {
        let work = arena.work;
        if self.reordering == Reordering::Eagerly {
            self.sift(arena, order, live, |_, _| Some(u64::MAX));
            self.next_review = 2 * work;
            return;
        }
        let live_nodes: usize = live.iter().map(|nodes| nodes.borrow().size()).sum();
        let done = (work - self.last_run) / self.reluctance;
        self.next_review = work + ((work - self.last_run) / 2).max(4 * live_nodes as u64);
        if std::mem::take(&mut self.dearest) < DEAR_OPERATION {
            return;
        }
        let last_size = self.last_size;
        let allowance = |size: usize, variables: usize| {
            let has_grown = size > SMALL && 2 * size > 3 * last_size;
            let is_paid_for = match size > variables * WIDE {
                true => done * VISITS_PER_STEP >= (size * variables.min(FEW_VARIABLES)) as u64,
                false => done >= NARROW_WORK.max((size * variables) as u64),
            };
            (has_grown && is_paid_for).then_some(done)
        };
        if let Some((before, after)) = self.sift(arena, order, live, allowance) {
            let gained_little = 2 * after > before;
            self.reluctance = if gained_little { 2 * self.reluctance } else { 1 };
            (self.last_run, self.last_size, self.next_review) = (work, after, work + QUIET_WORK);
        }
    }

    /// Sifts if `allowance`, given the shared size and the variables in use, grants some effort.
    /// Returns the shared size before and after. If the budget runs out, nothing has changed.
    fn sift(
        &mut self,
        arena: &mut Arena,
        order: &mut Order,
        live: &[&RefCell<Nodes>],
        allowance: impl FnOnce(usize, usize) -> Option<u64>,
    ) -> Option<(usize, usize)> {
        let (bits, budget) = (order.bits(), arena.budget.clone());
        let mut in_use = vec![false; 2 * bits.len()];
        arena.reset(0);
        let mut roots = Vec::new();
        for nodes in live {
            roots.push(arena.load(&nodes.borrow()));
            nodes.borrow().decisions().for_each(|node| in_use[node.level as usize] = true);
        }
        let used = (0..in_use.len() as Level).filter(|&level| in_use[level as usize]);
        let leader = |bit: Bit| self.leaders.get(bit.index()).copied().flatten().unwrap_or(bit);
        let blocks = used.clone().chunk_by(|&level| leader(order.var(level).bit));
        let blocks = blocks.into_iter().map(|(_, block)| block.collect()).collect();
        let before = arena.size();
        let granted =
            allowance(before, used.count()).map(|effort| (effort, Sifter::new(arena, &roots, blocks, in_use.len())));
        arena.release();
        let (effort, mut sifter) = granted?;
        let phase = budget.progress().current().map(|phase| phase.name);
        budget.phase("reordering variables");
        budget.progress().advance(1, in_use.len(), before);
        sifter.sift(effort, &budget);
        phase.inspect(|name| budget.phase(name));
        // The order suits more than the diagrams that happen to be alive, so it is not given up for a small gain.
        if self.reordering == Reordering::WhenWorthwhile && 10 * sifter.size() > 9 * before {
            return Some((before, before));
        }

        // A bit that nothing reads yet stays under the bit that it followed.
        let mut followers = vec![Vec::new(); bits.len() + 1];
        let mut anchor = 0;
        for (position, &bit) in bits.iter().enumerate() {
            if in_use[2 * position] || in_use[2 * position + 1] {
                anchor = position + 1;
            }
            followers[anchor].push(bit);
        }
        let anchors = sifter.blocks().iter().flatten().map(|&level| level as usize / 2 + 1).dedup();
        let sifted: Vec<Bit> = [0].into_iter().chain(anchors).flat_map(|anchor| followers[anchor].clone()).collect();
        let mut level_of = vec![0; in_use.len()];
        for (position, bit) in sifted.iter().enumerate() {
            let old = 2 * order.position(*bit);
            level_of[old] = 2 * position as Level;
            level_of[old + 1] = 2 * position as Level + 1;
        }
        for (old, new) in live.iter().zip(sifter.extract(&roots, &level_of, &budget)) {
            old.replace(new);
        }
        order.replace(sifted);
        self.sifts += 1;
        Some((before, sifter.size()))
    }
}
