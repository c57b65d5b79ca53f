//! A conjunction too large to build, kept in clusters, and the plan for quantifying over it early.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bdd::{Bdd, Manager, Rename, Var, VarSet};

/// A cluster of up to this many nodes is always worth the operation that it saves.
const SMALL: usize = 5_000;

/// Merges neighbours in the variable order, in rounds, while the results stay small or grow slowly.
pub fn clustered(parts: Vec<Bdd>) -> Vec<Bdd> {
    let place = |part: &Bdd| part.support().last().map(|var| part.manager().position(var.bit));
    // Each cluster, and whether it has refused to merge with the one before it.
    let mut clusters = parts
        .into_iter()
        .filter(|part| !part.is_true())
        .sorted_by_cached_key(place)
        .map(|part| (part, false))
        .collect_vec();
    loop {
        let before = clusters.len();
        let mut merged: Vec<(Bdd, bool)> = Vec::new();
        let mut last_is_new = false;
        for (cluster, refused) in clusters {
            let both = merged.last().filter(|_| !last_is_new && !refused).map(|(last, _)| {
                let limit = SMALL.max(2 * (last.size() + cluster.size()));
                cluster.manager().attempt(4 * limit as u64, || last.and(&cluster)).filter(|both| both.size() <= limit)
            });
            last_is_new = matches!(both, Some(Some(_)));
            match (both, merged.last_mut()) {
                (Some(Some(both)), Some(last)) => last.0 = both,
                (tried, _) => merged.push((cluster, refused || tried.is_some())),
            }
        }
        clusters = merged;
        if clusters.len() == before {
            return clusters.into_iter().map(|(cluster, _)| cluster).collect();
        }
    }
}

/// Clusters in the order of their use, each with the variables that no later one reads.
pub struct Schedule(Vec<(Bdd, VarSet)>);

/// Choosing the order is quadratic in the clusters.
const MAX_PLANNED: usize = 400;

impl Schedule {
    /// `held` are the variables that the set to be multiplied reads.
    pub fn new(manager: &Manager, clusters: &[Bdd], held: &[Var], quantified: &[Var]) -> Schedule {
        let mut left = clusters.iter().map(|cluster| (cluster, cluster.support())).collect_vec();
        let mut readers: FxHashMap<Var, usize> = quantified.iter().map(|&var| (var, 0)).collect();
        for var in left.iter().flat_map(|(_, support)| support) {
            readers.entry(*var).and_modify(|count| *count += 1);
        }
        let mut due = quantified.iter().copied().filter(|var| readers[var] == 0).collect_vec();
        let mut held: FxHashSet<Var> = held.iter().copied().collect();
        let mut stages = Vec::new();
        while !left.is_empty() {
            // Prefer a cluster that brings variables near to their end, and adds few new ones.
            let gain = |support: &[Var]| -> f64 {
                manager.poll();
                let progress =
                    support.iter().filter_map(|var| readers.get(var)).map(|&count| 1.0 / (count as f64).powi(2));
                progress.sum::<f64>() - support.iter().filter(|var| !held.contains(var)).count() as f64
            };
            let candidates = left.iter().enumerate().skip(left.len().saturating_sub(MAX_PLANNED));
            let best =
                candidates.map(|(index, (_, support))| (gain(support), index)).max_by(|a, b| a.0.total_cmp(&b.0));
            let (cluster, support) = left.remove(best.map_or(0, |(_, index)| index));
            for var in support {
                held.insert(var);
                if let Some(count) = readers.get_mut(&var) {
                    *count -= 1;
                    due.extend((*count == 0).then_some(var));
                }
            }
            stages.push((cluster.clone(), due.drain(..).collect()));
        }
        if stages.is_empty() {
            stages.push((manager.constant(true), due.into_iter().collect()));
        }
        Schedule(stages)
    }

    /// The conjunction of `set` and all clusters, without the quantified variables.
    pub fn product(&self, set: &Bdd, rename: Rename) -> Bdd {
        self.0.iter().enumerate().fold(set.clone(), |so_far, (index, (cluster, vars))| {
            let rename = if index + 1 == self.0.len() { rename } else { Rename::Nothing };
            if so_far.is_false() { so_far } else { so_far.and_exists(cluster, vars, rename) }
        })
    }
}
