//! A sequence of sets, each one fixed function of the last, in time that does not grow with its length.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::bdd::Bdd;

/// The sets x, f(x), f(f(x)) and so on. Once one recurs, all the later ones are known.
pub struct Orbit {
    distinct: IndexSet<Bdd, FxBuildHasher>,
    /// The round from which they are periodic, if they were followed that far.
    pub periodic_from: Option<u64>,
}

impl Orbit {
    pub fn new(first: Bdd, rounds: u64, round: impl Fn(&Bdd) -> Bdd) -> Orbit {
        let mut orbit = Orbit { distinct: IndexSet::from_iter([first]), periodic_from: None };
        while orbit.periodic_from.is_none() && orbit.distinct.len() as u64 <= rounds {
            let (index, is_new) = orbit.distinct.insert_full(round(&orbit.distinct[orbit.distinct.len() - 1]));
            orbit.periodic_from = (!is_new).then_some(index as u64);
        }
        orbit
    }

    /// The first round that has the same set as this one.
    pub fn phase(&self, round: u64) -> u64 {
        match self.periodic_from {
            Some(start) if round > start => start + (round - start) % (self.distinct.len() as u64 - start),
            _ => round,
        }
    }

    pub fn at(&self, round: u64) -> &Bdd {
        &self.distinct[self.phase(round) as usize]
    }
}
