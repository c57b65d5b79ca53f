//! Justice, compassion and the automaton's Büchi sets, as one condition on the edges of a cycle.
//!
//! Each edge has the set of conditions that it misses. A cycle misses those that all its edges miss.
//! Conditions are numbered: the two sides of each compassion pair, then justice, then the automaton's.

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::model::{ExprId, Model};

/// An interned set of conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Missed(u32);

impl Missed {
    pub const NONE: Missed = Missed(0);
}

pub enum Judgement {
    Accepting,
    Rejecting,
    /// Some compassion pairs fail. A cycle on fewer edges can accept only if each edge misses all these.
    UnlessAvoiding(Missed),
}

pub struct Acceptance {
    pairs: u64,
    sets: IndexSet<BigUint, FxBuildHasher>,
    meets: FxHashMap<(Missed, Missed), Missed>,
}

/// The model's conditions, in the order of their numbers.
pub fn fairness(model: &Model) -> Vec<ExprId> {
    let compassion = model.compassion.iter().flat_map(|&(request, response)| [request, response]);
    compassion.chain(model.justice.iter().copied()).collect()
}

impl Acceptance {
    pub fn new(model: &Model) -> Acceptance {
        let sets = IndexSet::from_iter([BigUint::ZERO]);
        Acceptance { pairs: model.compassion.len() as u64, sets, meets: FxHashMap::default() }
    }

    fn bits(&self, set: Missed) -> &BigUint {
        &self.sets[set.0 as usize]
    }

    fn intern(&mut self, bits: BigUint) -> Missed {
        Missed(self.sets.insert_full(bits).0 as u32)
    }

    fn set_of(&mut self, conditions: impl Iterator<Item = u64>) -> Missed {
        let mut bits = BigUint::ZERO;
        conditions.for_each(|condition| bits.set_bit(condition, true));
        self.intern(bits)
    }

    /// Of an edge with these values of [`fairness`], outside these Büchi sets of the automaton.
    pub fn missed(&mut self, fairness: &[bool], buchi_sets: &[usize]) -> Missed {
        let unfair = (0..fairness.len()).filter(|&condition| !fairness[condition]);
        self.set_of(unfair.chain(buchi_sets.iter().map(|set| fairness.len() + set)).map(|condition| condition as u64))
    }

    pub fn meet(&mut self, a: Missed, b: Missed) -> Missed {
        if a == b || a == Missed::NONE {
            return a;
        }
        if let Some(&known) = self.meets.get(&(a, b)) {
            return known;
        }
        let both = self.intern(self.bits(a) & self.bits(b));
        self.meets.insert((a, b), both);
        both
    }

    pub fn includes(&mut self, set: Missed, part: Missed) -> bool {
        self.meet(part, set) == part
    }

    /// Of a cycle that misses this set.
    pub fn judge(&mut self, missed: Missed) -> Judgement {
        let bits = self.bits(missed);
        if bits.bits() > 2 * self.pairs {
            return Judgement::Rejecting;
        }
        let unanswered = (0..self.pairs).map(|pair| 2 * pair).filter(|&request| bits.bit(request + 1));
        let unanswered: Vec<_> = unanswered.collect();
        if unanswered.iter().all(|&request| bits.bit(request)) {
            return Judgement::Accepting;
        }
        Judgement::UnlessAvoiding(self.set_of(unanswered.into_iter()))
    }
}
