//! Variables. They come in pairs, a bit now and the same bit next, adjacent in every order.

use std::cell::{Ref, RefCell};

use super::manager::Order;

/// The library allows 65,533 variables.
pub const MAX_BITS: usize = 32_766;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(pub(super) u16);

impl Bit {
    /// Bits are numbered from 0 as they are made, whatever their order.
    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn now(self) -> Var {
        Var { bit: self, is_next: false }
    }

    pub fn next(self) -> Var {
        Var { bit: self, is_next: true }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    pub bit: Bit,
    pub is_next: bool,
}

impl Var {
    pub fn index(self) -> usize {
        2 * self.bit.index() + usize::from(self.is_next)
    }
}

/// A value for every variable; false unless set.
#[derive(Clone, Debug, Default)]
pub struct Assignment(Vec<bool>);

impl Assignment {
    pub fn get(&self, var: Var) -> bool {
        self.0.get(var.index()).is_some_and(|&value| value)
    }

    pub fn set(&mut self, var: Var, value: bool) {
        if self.0.len() <= var.index() {
            self.0.resize(var.index() + 1, false);
        }
        self.0[var.index()] = value;
    }
}

/// Variables to quantify. It belongs to one manager, and caches its levels under the current order.
#[derive(Debug, Default)]
pub struct VarSet {
    vars: Vec<Var>,
    levels: RefCell<(Option<u64>, Vec<bool>)>,
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> VarSet {
        VarSet { vars: vars.into_iter().collect(), levels: RefCell::default() }
    }
}

impl VarSet {
    /// Whether each level is in the set, up to the last that is.
    pub(super) fn levels(&self, order: &Order) -> Ref<'_, [bool]> {
        if self.levels.borrow().0 != Some(order.version()) {
            let levels = self.vars.iter().map(|&var| usize::from(order.level(var)));
            let mut mask = vec![false; levels.clone().max().map_or(0, |last| last + 1)];
            levels.for_each(|level| mask[level] = true);
            self.levels.replace((Some(order.version()), mask));
        }
        Ref::map(self.levels.borrow(), |(_, mask)| mask.as_slice())
    }
}
