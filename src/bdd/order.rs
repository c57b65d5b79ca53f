//! The order of the bits. A bit's two variables lie on adjacent levels, now above next.

use std::cell::{Ref, RefCell};

use super::nodes::Level;
use super::variable::{Bit, Var};

#[derive(Default)]
pub struct Order {
    /// From the top.
    bits: Vec<Bit>,
    positions: Vec<u32>,
    version: u64,
}

impl Order {
    pub fn level(&self, var: Var) -> Level {
        2 * self.positions[var.bit.index()] + Level::from(var.is_next)
    }

    pub fn var(&self, level: Level) -> Var {
        Var { bit: self.bits[level as usize / 2], is_next: level % 2 == 1 }
    }

    pub fn bits(&self) -> &[Bit] {
        &self.bits
    }

    pub fn position(&self, bit: Bit) -> usize {
        self.positions[bit.index()] as usize
    }

    /// A new bit, at the bottom.
    pub fn push(&mut self) -> Bit {
        let bit = Bit(self.bits.len() as u32);
        self.bits.push(bit);
        self.positions.push(bit.0);
        bit
    }

    pub fn replace(&mut self, bits: Vec<Bit>) {
        assert_eq!(bits.len(), self.bits.len(), "an order lists every bit");
        for (bit, position) in bits.iter().zip(0..) {
            self.positions[bit.index()] = position;
        }
        self.bits = bits;
        self.version += 1;
    }
}

/// Variables to quantify. It belongs to one manager, and caches its levels under the current order.
#[derive(Debug, Default)]
pub struct VarSet {
    vars: Vec<Var>,
    levels: RefCell<(Option<u64>, Levels)>,
}

#[derive(Debug, Default)]
pub struct Levels {
    first: Level,
    /// Whether each level is in the set, from the first that is to the last.
    members: Vec<bool>,
}

impl Levels {
    #[inline]
    pub fn contains(&self, level: Level) -> bool {
        self.members.get(level.wrapping_sub(self.first) as usize).is_some_and(|&is| is)
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> VarSet {
        VarSet { vars: vars.into_iter().collect(), levels: RefCell::default() }
    }
}

impl VarSet {
    pub(super) fn levels(&self, order: &Order) -> Ref<'_, Levels> {
        if self.levels.borrow().0 != Some(order.version) {
            let levels = self.vars.iter().map(|&var| order.level(var));
            let first = levels.clone().min().unwrap_or(0);
            let mut members = vec![false; levels.clone().max().map_or(0, |last| (last - first) as usize + 1)];
            levels.for_each(|level| members[(level - first) as usize] = true);
            self.levels.replace((Some(order.version), Levels { first, members }));
        }
        Ref::map(self.levels.borrow(), |(_, levels)| levels)
    }
}
