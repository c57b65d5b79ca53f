//! The successors of a zone with a set of states, found by one descent that splits the zone and cofactors the BDD.
//!
//! Each level decides one axis. Neighbouring regions with equal cofactors are one branch, so a zone is split only
//! where that matters. The branches depend on no zone, and are kept: most steps of a search touch no BDD.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::machine::Machine;
use crate::bdd::Bdd;
use crate::zone::{Clause, Effect, Move, Zone};

/// Each latch that keeps states apart may double the graph.
const MAX_LATCHES: usize = 4;

/// A set of states that is not empty, over the bits that are no timer's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SetId(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Fork {
    level: usize,
    function: Bdd,
    /// The function is an image, which also has effects, and not a condition on states.
    is_step: bool,
}

/// The ways on from a fork: each clause, with the fork that it leads to.
type Branches = Rc<[(Clause, usize)]>;

/// A part of a zone, after `step`.
pub struct Outcome<Z> {
    pub step: Move,
    pub zone: Z,
    pub states: SetId,
}

pub struct Forks<'a> {
    pub machine: &'a Machine,
    /// No outcome has states on both sides of one of these.
    divides: Vec<Bdd>,
    /// Some jump so far had a timer that paused or ran at its own rate, so differences may have added points.
    pub is_uneven: bool,
    /// For each jump over laps so far, the least that a lap adds to a timer.
    pub lap_periods: BTreeSet<u64>,
    /// In some jump so far one timer counted the laps, while another gained more.
    pub counts_laps: bool,
    sets: IndexSet<Bdd, FxBuildHasher>,
    forks: IndexSet<Fork, FxBuildHasher>,
    branches: Vec<Option<Branches>>,
    leaves: FxHashMap<usize, Rc<[SetId]>>,
    /// The first fork for a set's successors, or for its part of the target.
    roots: FxHashMap<(SetId, bool), Option<usize>>,
    overlaps: FxHashMap<(SetId, SetId), Option<SetId>>,
}

impl std::ops::Index<SetId> for Forks<'_> {
    type Output = Bdd;

    fn index(&self, id: SetId) -> &Bdd {
        &self.sets[id.0]
    }
}

impl<'a> Forks<'a> {
    /// With `divides`, states in the machine's target are kept apart from the others. It must then read no timer.
    /// So are those in each latch, or a cycle of nodes would borrow the reset of a timer from the other side.
    pub fn new(machine: &'a Machine, divides: bool) -> Forks<'a> {
        let closed = std::iter::once(&machine.target).chain(machine.latches.iter().take(MAX_LATCHES));
        Forks {
            machine,
            divides: closed.filter(|_| divides).cloned().collect(),
            is_uneven: false,
            counts_laps: false,
            lap_periods: BTreeSet::new(),
            sets: IndexSet::default(),
            forks: IndexSet::default(),
            branches: Vec::new(),
            leaves: FxHashMap::default(),
            roots: FxHashMap::default(),
            overlaps: FxHashMap::default(),
        }
    }

    /// The leanings by which zones with these states may cover each other. Cycles are sought among exact ones.
    pub fn leanings(&self, states: SetId) -> &'a [(usize, i64)] {
        let leanings = &self.machine.leanings[..];
        if leanings.is_empty() || self.divides.first().is_some_and(|target| self[states].intersects(target)) {
            &[]
        } else {
            leanings
        }
    }

    pub fn set(&mut self, states: Bdd) -> SetId {
        SetId(self.sets.insert_full(states).0)
    }

    pub fn overlap(&mut self, a: SetId, b: SetId) -> Option<SetId> {
        if let Some(&known) = self.overlaps.get(&(a, b)) {
            return known;
        }
        let both = Some(self[a].and(&self[b])).filter(|both| !both.is_false()).map(|both| self.set(both));
        self.overlaps.insert((a, b), both);
        both
    }

    pub fn initial<Z: Zone>(&mut self) -> Vec<Outcome<Z>> {
        let root = self.fork(Fork { level: 0, function: self.machine.system.init().clone(), is_step: false });
        self.outcomes(root, &Z::boxed(&self.machine.domains))
    }

    pub fn successors<Z: Zone>(&mut self, zone: &Z, states: SetId) -> Vec<Outcome<Z>> {
        let root = self.root(states, true);
        self.outcomes(root, zone)
    }

    /// The parts that lie in the machine's target.
    pub fn in_target<Z: Zone>(&mut self, zone: &Z, states: SetId) -> Vec<Outcome<Z>> {
        let root = self.root(states, false);
        self.outcomes(root, zone)
    }

    fn root(&mut self, states: SetId, is_step: bool) -> Option<usize> {
        if let Some(&known) = self.roots.get(&(states, is_step)) {
            return known;
        }
        let Machine { system, target, .. } = self.machine;
        let function = if is_step { system.image(&self[states]) } else { self[states].and(target) };
        let root = self.fork(Fork { level: 0, function, is_step });
        self.roots.insert((states, is_step), root);
        root
    }

    fn fork(&mut self, fork: Fork) -> Option<usize> {
        let index = (!fork.function.is_false()).then(|| self.forks.insert_full(fork).0);
        self.branches.resize(self.forks.len(), None);
        index
    }

    fn outcomes<Z: Zone>(&mut self, root: Option<usize>, zone: &Z) -> Vec<Outcome<Z>> {
        let mut found = Vec::new();
        root.into_iter().for_each(|root| self.descend(root, zone, &mut Vec::new(), &mut found));
        found
    }

    fn descend<Z: Zone>(&mut self, fork: usize, zone: &Z, taken: &mut Vec<Clause>, found: &mut Vec<Outcome<Z>>) {
        self.machine.manager().spend(zone.cost());
        if taken.len() == self.machine.axes.len() {
            let outcome = |&states| Outcome { step: Move(taken[..].into()), zone: zone.clone(), states };
            return found.extend(self.leaves(fork).iter().map(outcome));
        }
        for &(clause, child) in self.branches(fork).iter() {
            if let Some(rest) = clause.apply(zone) {
                taken.push(clause);
                self.descend(child, &rest, taken, found);
                taken.pop();
            }
        }
    }

    fn leaves(&mut self, fork: usize) -> Rc<[SetId]> {
        if let Some(known) = self.leaves.get(&fork) {
            return known.clone();
        }
        let parts = self.divides.iter().fold(vec![self.forks[fork].function.clone()], |parts, divide| {
            let sides = parts.iter().flat_map(|part| [part.and_not(divide), part.and(divide)]);
            sides.filter(|side| !side.is_false()).collect()
        });
        let sets: Rc<[_]> = parts.into_iter().map(|part| self.set(part)).collect();
        self.leaves.insert(fork, sets.clone());
        sets
    }

    fn branches(&mut self, fork: usize) -> Branches {
        if let Some(known) = &self.branches[fork] {
            return known.clone();
        }
        let Fork { level, function, is_step } = self.forks[fork].clone();
        let axis = &self.machine.axes[level];
        let effects = match is_step && !axis.effects.is_empty() {
            true => axis
                .effects
                .iter()
                .zip(0..)
                .map(|(&effect, code)| (Some(effect), axis.effect.fix(&function, code)))
                .collect(),
            false => vec![(None, function)],
        };
        let mut branches: Vec<(Clause, usize)> = Vec::new();
        for (effect, function) in effects.into_iter().filter(|(_, function)| !function.is_false()) {
            let regions = axis.regions.iter().zip(0..).map(|(&guard, code)| (guard, axis.region.fix(&function, code)));
            let guards = regions.coalesce(|a, b| if a.1 == b.1 { Ok((a.0.around(b.0), a.1)) } else { Err((a, b)) });
            for (guard, function) in guards {
                let Some(child) = self.fork(Fork { level: level + 1, function, is_step }) else { continue };
                let clause = Clause { form: axis.form, guard, effect };
                let mut alike = branches.iter_mut().filter(|(known, to)| known.guard == guard && *to == child);
                if !alike.any(|(known, _)| widen_target(known, effect)) {
                    branches.push((clause, child));
                }
            }
        }
        self.branches[fork].insert(branches.into()).clone()
    }
}

/// Makes the target of a clause's effect cover the one next above it, if `effect` is the same with that.
fn widen_target(clause: &mut Clause, effect: Option<Effect>) -> bool {
    let widened = clause.effect.zip(effect).filter(|(own, next)| own.is_like(*next)).and_then(|(own, next)| {
        let (below, above) = own.target().zip(next.target())?;
        (below.high + 1 == above.low).then(|| own.with_target(below.around(above)))
    });
    clause.effect = widened.or(clause.effect);
    widened.is_some()
}
