//! The unit of every question: a formula that is to have a given value.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::reading::Reading;
use crate::logic::Formula;
use crate::model::{Model, VarId};
use crate::trace::variables_read;

pub struct Claim {
    /// No other claim has it. Those of the specs rise in source order.
    pub id: usize,
    /// The index of the spec, if it says that the spec holds.
    pub spec: Option<usize>,
    pub formula: Formula,
    pub value: bool,
    /// Sorted.
    pub signals: Vec<VarId>,
    pub reading: Reading,
}

pub type Claims = Vec<Arc<Claim>>;

impl PartialEq for Claim {
    fn eq(&self, other: &Claim) -> bool {
        self.id == other.id
    }
}

impl Claim {
    pub fn new(model: &Model, formula: Formula, value: bool) -> Claim {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let signals = variables_read(model, formula.atoms().into_iter().map(|atom| model.atom(atom).expr)).collect();
        let reading = Reading::of(model, &formula, value);
        Claim { id: COUNT.fetch_add(1, Relaxed), spec: None, formula, value, signals, reading }
    }

    pub fn reads_any(&self, sorted: &[VarId]) -> bool {
        self.signals.iter().any(|signal| sorted.binary_search(signal).is_ok())
    }

    pub fn reads_only(&self, sorted: &[VarId]) -> bool {
        self.signals.iter().all(|signal| sorted.binary_search(signal).is_ok())
    }
}

/// Sorted.
pub fn signals_of<'a>(claims: impl IntoIterator<Item = &'a Arc<Claim>>) -> Vec<VarId> {
    claims.into_iter().flat_map(|claim| &claim.signals).copied().sorted().dedup().collect()
}

pub fn without(claims: &[Arc<Claim>], left_out: &Arc<Claim>) -> Claims {
    claims.iter().filter(|&claim| claim != left_out).cloned().collect()
}

/// The smallest groups such that no two share a signal, each sorted, in the order of their first claims.
pub fn groups(claims: &[Arc<Claim>]) -> Vec<Claims> {
    let claims = claims.iter().sorted_by_key(|claim| claim.id).collect_vec();
    let (mut sets, mut readers) = (UnionFind::new(claims.len()), FxHashMap::default());
    for (index, claim) in claims.iter().enumerate() {
        for signal in &claim.signals {
            sets.union(index, *readers.entry(signal).or_insert(index));
        }
    }
    let groups = sets.into_labeling().into_iter().zip(claims.into_iter().cloned()).into_group_map();
    groups.into_values().sorted_by_key(|group| group[0].id).collect()
}
