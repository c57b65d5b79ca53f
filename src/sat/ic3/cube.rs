//! A set of states, as values for some latches.

use crate::circuit::Lit;

#[derive(Clone, PartialEq, Eq)]
pub struct Cube {
    /// Sorted.
    lits: Vec<Lit>,
    /// A bit for each literal, by which most tests of inclusion fail at once.
    signature: u64,
}

impl FromIterator<Lit> for Cube {
    fn from_iter<I: IntoIterator<Item = Lit>>(lits: I) -> Cube {
        let mut lits = Vec::from_iter(lits);
        lits.sort_unstable();
        let signature =
            lits.iter().fold(0, |bits, lit| bits | 1 << ((2 * lit.node() + usize::from(lit.is_negated())) % 61));
        Cube { lits, signature }
    }
}

impl std::ops::Deref for Cube {
    type Target = [Lit];

    fn deref(&self) -> &[Lit] {
        &self.lits
    }
}

impl Cube {
    /// Whether it has all the states of the other.
    pub fn covers(&self, other: &Cube) -> bool {
        let mut theirs = other.iter();
        self.signature & !other.signature == 0 && self.iter().all(|own| theirs.find(|&lit| lit >= own) == Some(own))
    }

    pub fn has(&self, lit: Lit) -> bool {
        self.binary_search(&lit).is_ok()
    }

    pub fn keeping(&self, mut is_kept: impl FnMut(Lit) -> bool) -> Cube {
        self.iter().copied().filter(|&lit| is_kept(lit)).collect()
    }

    /// The clause that says a state is outside.
    pub fn negation(&self) -> impl Iterator<Item = Lit> {
        self.iter().map(|&lit| !lit)
    }
}
