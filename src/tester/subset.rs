//! Sets of copies of one monitor, of which some copy must accept: the subset construction.
//!
//! A copy is dropped when another accepts whenever it does. Without that, "p within the last c
//! steps" would have 2^c sets before minimisation found c of them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::monitor::{Monitor, merged};
use crate::bdd::Bdd;

/// Sorted states.
pub type Copies = Vec<usize>;

pub struct Subsets<'a> {
    monitor: &'a Monitor,
    hopeful: Vec<bool>,
    prune: bool,
    covered: FxHashMap<(usize, usize), bool>,
}

impl<'a> Subsets<'a> {
    pub fn new(monitor: &'a Monitor, prune: bool) -> Subsets<'a> {
        Subsets { monitor, hopeful: monitor.hopeful(), prune, covered: FxHashMap::default() }
    }

    /// `accepts` and the edges for copies that are each present under a condition.
    pub fn expand(&mut self, copies: impl IntoIterator<Item = (Bdd, usize)>) -> (Bdd, Vec<(Bdd, Copies)>) {
        let manager = self.monitor.manager();
        let (mut accepts, mut arrivals) = (manager.constant(false), Vec::new());
        for (present, state) in copies {
            let state = &self.monitor.states[state];
            accepts = accepts.or(&present.and(&state.accepts));
            let edges = state.edges.iter().filter(|(_, target)| self.hopeful[*target]);
            arrivals.extend(edges.map(|(guard, target)| (present.and(guard), *target)));
        }
        let mut outcomes = vec![(manager.constant(true), Copies::new())];
        for (arrives, target) in merged(arrivals) {
            let mut refined: IndexMap<Copies, Bdd, FxBuildHasher> = IndexMap::default();
            for (letters, copies) in outcomes {
                manager.poll();
                let (with, without) = (letters.and(&arrives), letters.and_not(&arrives));
                let grown = (!with.is_false()).then(|| (self.joined(&copies, target), with));
                for (copies, letters) in grown.into_iter().chain((!without.is_false()).then_some((copies, without))) {
                    refined.entry(copies).and_modify(|known| *known = known.or(&letters)).or_insert(letters);
                }
            }
            outcomes = refined.into_iter().map(|(copies, letters)| (letters, copies)).collect();
        }
        (accepts, outcomes)
    }

    fn joined(&mut self, copies: &Copies, newcomer: usize) -> Copies {
        if self.prune && copies.iter().any(|&copy| self.covers(copy, newcomer)) {
            return copies.clone();
        }
        let kept = copies.iter().copied().filter(|&copy| !(self.prune && self.covers(newcomer, copy)));
        kept.chain([newcomer]).collect()
    }

    /// Whether a copy in `strong` accepts whenever one in `weak` does, on the same letters.
    fn covers(&mut self, strong: usize, weak: usize) -> bool {
        if let Some(&known) = self.covered.get(&(strong, weak)) {
            return known;
        }
        // Each pair that the two copies can reach, with the index of the pair before it.
        let mut pairs: IndexMap<_, _, FxBuildHasher> = [((strong, weak), None)].into_iter().collect();
        let mut index = 0;
        while let Some((&pair, _)) = pairs.get_index(index) {
            let (strong, weak) = (&self.monitor.states[pair.0], &self.monitor.states[pair.1]);
            let known = if pair.0 == pair.1 { Some(true) } else { self.covered.get(&pair).copied() };
            if known == Some(false) || !weak.accepts.is_within(&strong.accepts) {
                let path = std::iter::successors(Some(index), |&index| pairs[index]);
                self.covered.extend(path.filter_map(|index| pairs.get_index(index)).map(|(&pair, _)| (pair, false)));
                return false;
            }
            for ((g, s), (h, t)) in itertools::iproduct!(&strong.edges, &weak.edges) {
                if known.is_none() && self.hopeful[*t] && g.intersects(h) {
                    pairs.entry((*s, *t)).or_insert(Some(index));
                }
            }
            index += 1;
        }
        self.covered.extend(pairs.into_keys().map(|pair| (pair, true)));
        true
    }
}
