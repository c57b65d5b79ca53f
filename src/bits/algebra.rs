//! What arithmetic asks of its bits.

use crate::bdd::{Bdd, Manager};

/// A space of Boolean functions.
pub trait Algebra: Clone {
    type Bit: Boolean<Algebra = Self>;

    fn constant(&self, value: bool) -> Self::Bit;
    fn all(&self, parts: impl IntoIterator<Item = Self::Bit>) -> Self::Bit;
    fn any(&self, parts: impl IntoIterator<Item = Self::Bit>) -> Self::Bit;
    /// Halts if the budget has run out.
    fn poll(&self);
}

/// A Boolean function.
pub trait Boolean: Clone {
    type Algebra: Algebra<Bit = Self>;

    fn algebra(&self) -> &Self::Algebra;
    /// Its value, if it is plain to see that it has only one.
    fn as_constant(&self) -> Option<bool>;
    fn not(&self) -> Self;
    fn and(&self, other: &Self) -> Self;
    fn or(&self, other: &Self) -> Self;
    fn xor(&self, other: &Self) -> Self;
    fn iff(&self, other: &Self) -> Self;
    /// If `self` then `yes` else `no`.
    fn choose(&self, yes: &Self, no: &Self) -> Self;
}

impl Algebra for Manager {
    type Bit = Bdd;

    fn constant(&self, value: bool) -> Bdd {
        Manager::constant(self, value)
    }

    fn all(&self, parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        Manager::all(self, parts)
    }

    fn any(&self, parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        Manager::any(self, parts)
    }

    fn poll(&self) {
        Manager::poll(self);
    }
}

impl Boolean for Bdd {
    type Algebra = Manager;

    fn algebra(&self) -> &Manager {
        self.manager()
    }

    fn as_constant(&self) -> Option<bool> {
        (self.is_true() || self.is_false()).then(|| self.is_true())
    }

    fn not(&self) -> Bdd {
        Bdd::not(self)
    }

    fn and(&self, other: &Bdd) -> Bdd {
        Bdd::and(self, other)
    }

    fn or(&self, other: &Bdd) -> Bdd {
        Bdd::or(self, other)
    }

    fn xor(&self, other: &Bdd) -> Bdd {
        Bdd::xor(self, other)
    }

    fn iff(&self, other: &Bdd) -> Bdd {
        Bdd::iff(self, other)
    }

    fn choose(&self, yes: &Bdd, no: &Bdd) -> Bdd {
        Bdd::choose(self, yes, no)
    }
}
