//! Where a product's own bits go in the variable order.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Bit, Manager};

/// So few tester bits go on top, where each at worst doubles a BDD. More go beside what they read.
const FEW_BITS: usize = 10;

/// One more than the position of the lowest bit that a function reads, or 0.
pub fn depth(function: &Bdd) -> usize {
    function.support().last().map_or(0, |var| function.manager().position(var.bit) + 1)
}

/// Hands out spare bits, and then moves each to where it was asked for.
pub struct Placement<'a> {
    spare: &'a mut Vec<Bit>,
    manager: &'a Manager,
    /// For each bit in use, the `depth` that it goes to, and whether it does so even if there are few.
    depths: Vec<(usize, bool)>,
}

impl<'a> Placement<'a> {
    pub fn new(spare: &'a mut Vec<Bit>, manager: &'a Manager) -> Placement<'a> {
        Placement { spare, manager, depths: Vec::new() }
    }

    pub fn bit(&mut self, depth: usize) -> Bit {
        self.take(depth, false)
    }

    pub fn fixed_bit(&mut self, depth: usize) -> Bit {
        self.take(depth, true)
    }

    fn take(&mut self, depth: usize, is_fixed: bool) -> Bit {
        if self.depths.len() == self.spare.len() {
            self.spare.push(self.manager.new_bit());
        }
        self.depths.push((depth, is_fixed));
        self.spare[self.depths.len() - 1]
    }

    pub fn finish(self) -> Vec<Bit> {
        let (manager, used) = (self.manager, &self.spare[..self.depths.len()]);
        let are_few = self.depths.iter().filter(|(_, is_fixed)| !is_fixed).count() <= FEW_BITS;
        let depths = self.depths.iter().map(|&(depth, is_fixed)| if are_few && !is_fixed { 0 } else { depth });
        let wanted: FxHashMap<Bit, (usize, usize)> = used.iter().copied().zip(depths.zip(1..)).collect();
        let place = |bit: &Bit| wanted.get(bit).copied().unwrap_or_else(|| (manager.position(*bit) + 1, 0));
        manager.move_unused_bits(manager.bits().into_iter().sorted_by_cached_key(place).collect());
        used.to_vec()
    }
}
