//! A conjunction too large to build, kept in clusters, and the plan for quantifying over it early.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bdd::{Bdd, Manager, Rename, Var, VarSet};

/// A cluster of up to this many nodes is always worth the operation that it saves.
const SMALL: usize = 5_000;

struct Cluster {
    function: Bdd,
    /// It holds a cluster of an earlier run. Two such have refused each other already.
    is_settled: bool,
    /// It has refused to merge with the one before it.
    refused: bool,
}

/// Merges neighbours in the variable order, in rounds, while the results stay small or grow slowly.
/// The first `settled` parts are the result of an earlier run.
pub fn clustered(parts: Vec<Bdd>, settled: usize) -> Vec<Bdd> {
    let place = |part: &Bdd| part.support().last().map(|var| part.manager().position(var.bit));
    let parts = parts.into_iter().enumerate().filter(|(_, part)| !part.is_true());
    let mut clusters = parts
        .map(|(index, function)| Cluster { function, is_settled: index < settled, refused: false })
        .sorted_by_cached_key(|cluster| place(&cluster.function))
        .collect_vec();
    loop {
        let before = clusters.len();
        let mut merged: Vec<Cluster> = Vec::new();
        let mut last_is_new = false;
        for mut cluster in clusters {
            let is_open =
                |last: &&mut Cluster| !(last_is_new || cluster.refused || last.is_settled && cluster.is_settled);
            last_is_new = merged.last_mut().filter(is_open).is_some_and(|last| {
                cluster.refused = !last.absorb(&cluster);
                !cluster.refused
            });
            merged.extend((!last_is_new).then_some(cluster));
        }
        clusters = merged;
        if clusters.len() == before {
            return clusters.into_iter().map(|cluster| cluster.function).collect();
        }
    }
}

impl Cluster {
    fn absorb(&mut self, other: &Cluster) -> bool {
        let (a, b) = (&self.function, &other.function);
        let limit = SMALL.max(2 * (a.size() + b.size()));
        let both = a.manager().attempt(4 * limit as u64, || a.and(b)).filter(|both| both.size() <= limit);
        both.map(|both| (self.function, self.is_settled) = (both, self.is_settled || other.is_settled)).is_some()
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
