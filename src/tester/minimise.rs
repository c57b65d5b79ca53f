//! Minimal monitors, by partition refinement.
//!
//! Only the predecessors of states that changed class are looked at again, and the largest part of
//! a split class keeps its number. So a chain of n states costs n log n, not Moore's n squared.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::monitor::{Monitor, merged};

type States = IndexSet<usize, FxBuildHasher>;

impl Monitor {
    pub fn minimal(self) -> Monitor {
        if self.states.len() == 1 {
            return self;
        }
        let incoming = self.incoming();
        let mut class_of = vec![0; self.states.len()];
        let mut classes: Vec<States> = vec![(0..self.states.len()).collect()];
        let edges = |state: usize, class_of: &[usize]| {
            merged(self.states[state].edges.iter().map(|(guard, target)| (guard.clone(), class_of[*target])))
        };
        let mut dirty = classes[0].clone();
        while !dirty.is_empty() {
            // A dirty state has an edge into a new class, so it differs from the clean states of its own.
            let mut parts: IndexMap<usize, IndexMap<_, States, FxBuildHasher>, FxBuildHasher> = IndexMap::default();
            for state in std::mem::take(&mut dirty) {
                self.manager().poll();
                let signature = (self.states[state].accepts.clone(), edges(state, &class_of));
                parts.entry(class_of[state]).or_default().entry(signature).or_default().insert(state);
                classes[class_of[state]].swap_remove(&state);
            }
            for (class, parts) in parts {
                let mut parts = parts.into_values().chain([std::mem::take(&mut classes[class])]).collect_vec();
                let largest = parts.iter().position_max_by_key(|part| part.len()).unwrap_or(0);
                classes[class] = parts.swap_remove(largest);
                for part in parts.into_iter().filter(|part| !part.is_empty()) {
                    for &state in &part {
                        class_of[state] = classes.len();
                        dirty.extend(incoming[state].iter().map(|&(_, source)| source));
                    }
                    classes.push(part);
                }
            }
        }
        Monitor::explore(class_of[0], |&class| {
            let member = classes[class][0];
            (self.states[member].accepts.clone(), edges(member, &class_of))
        })
    }
}
