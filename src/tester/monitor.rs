//! Deterministic automata whose edges carry signals: BDDs over the current position's bits.
//!
//! A monitor starts in state 0 at i and reads i, i+1, ... Its term holds on [i,j] iff the state
//! reached after i..j-1 has `accepts` true at j.

use std::collections::BTreeMap;
use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::bdd::{Bdd, Manager, halt};
use crate::budget::Stop;

const MAX_STATES: usize = 200_000;

#[derive(Clone)]
pub struct State {
    pub accepts: Bdd,
    /// Guards and targets. The guards are satisfiable and partition the letters; the targets differ.
    pub edges: Vec<(Bdd, usize)>,
}

#[derive(Clone)]
pub struct Monitor {
    pub states: Vec<State>,
}

/// Joins the guards of edges with one target, and sorts by target.
pub fn merged(edges: impl IntoIterator<Item = (Bdd, usize)>) -> Vec<(Bdd, usize)> {
    let mut by_target: BTreeMap<usize, Bdd> = BTreeMap::new();
    for (guard, target) in edges.into_iter().filter(|(guard, _)| !guard.is_false()) {
        by_target.entry(target).and_modify(|known| *known = known.or(&guard)).or_insert(guard);
    }
    by_target.into_iter().map(|(target, guard)| (guard, target)).collect()
}

impl Monitor {
    /// The monitor of the keys that `start` reaches. `expand` gives a key's `accepts` and edges.
    pub fn explore<K: Hash + Eq + Clone>(start: K, mut expand: impl FnMut(&K) -> (Bdd, Vec<(Bdd, K)>)) -> Monitor {
        let mut keys: IndexSet<K, FxBuildHasher> = [start].into_iter().collect();
        let mut states = Vec::new();
        while let Some(key) = keys.get_index(states.len()).cloned() {
            let (accepts, edges) = expand(&key);
            accepts.manager().poll();
            let edges = edges.into_iter().filter(|(guard, _)| !guard.is_false());
            states.push(State { accepts, edges: merged(edges.map(|(guard, key)| (guard, keys.insert_full(key).0))) });
            if keys.len() > MAX_STATES {
                halt(Stop::limit(format!(
                    "a monitor needs more than {MAX_STATES} states (the limit on monitor states)"
                )));
            }
        }
        Monitor { states }
    }

    /// Accepts wherever `signal` holds at the last point.
    pub fn of_last(signal: Bdd) -> Monitor {
        Monitor { states: vec![State { edges: vec![(signal.manager().constant(true), 0)], accepts: signal }] }
    }

    pub fn manager(&self) -> &Manager {
        self.states[0].accepts.manager()
    }

    /// The same edges, with other acceptance signals.
    pub fn accepting(&self, accepts: impl Fn(usize) -> Bdd) -> Monitor {
        let state = |(index, state): (usize, &State)| State { accepts: accepts(index), edges: state.edges.clone() };
        Monitor { states: self.states.iter().enumerate().map(state).collect() }
    }

    pub fn started_in(&self, start: usize) -> Monitor {
        Monitor::explore(start, |&state| (self.states[state].accepts.clone(), self.states[state].edges.clone()))
    }

    pub fn product(&self, other: &Monitor, join: fn(&Bdd, &Bdd) -> Bdd) -> Monitor {
        Monitor::explore((0, 0), |&(p, q)| {
            let (p, q) = (&self.states[p], &other.states[q]);
            let edges = itertools::iproduct!(&p.edges, &q.edges).map(|((g, s), (h, t))| (g.and(h), (*s, *t)));
            (join(&p.accepts, &q.accepts), edges.collect())
        })
    }

    /// The signal "`of[t]`, where t is this state's successor on the current letter".
    pub fn step(&self, state: usize, of: &[Bdd]) -> Bdd {
        self.manager().any(self.states[state].edges.iter().map(|(guard, target)| guard.and(&of[*target])))
    }

    /// For each state, the guards and sources of the edges into it.
    pub fn incoming(&self) -> Vec<Vec<(&Bdd, usize)>> {
        let mut incoming = vec![Vec::new(); self.states.len()];
        for (source, state) in self.states.iter().enumerate() {
            state.edges.iter().for_each(|(guard, target)| incoming[*target].push((guard, source)));
        }
        incoming
    }

    /// The states that an edge enters and from which acceptance is possible: only these can need a bit.
    pub fn hopeful(&self) -> Vec<bool> {
        let incoming = self.incoming();
        let mut hopeful: Vec<_> = self.states.iter().map(|state| !state.accepts.is_false()).collect();
        let mut pending: Vec<_> = (0..hopeful.len()).filter(|&state| hopeful[state]).collect();
        while let Some(state) = pending.pop() {
            for &(_, source) in &incoming[state] {
                if !std::mem::replace(&mut hopeful[source], true) {
                    pending.push(source);
                }
            }
        }
        hopeful[0] &= !incoming[0].is_empty();
        hopeful
    }
}
