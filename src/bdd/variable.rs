//! Variables. They come in pairs, a bit now and the same bit next, adjacent in every order.

/// The most bits of a manager that sets no other limit.
pub const MAX_BITS: usize = 32_766;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(pub(super) u32);

impl Bit {
    /// Bits are numbered from 0 as they are made, whatever their order.
    pub fn index(self) -> usize {
        self.0 as usize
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
