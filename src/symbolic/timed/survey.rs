//! A system over bits, with those of its registers that are timers.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::behaviour::{Behaviour, Flaw, Readers, counts_down};
use super::lattice::Lattice;
use super::links::{Link, Sum};
use crate::bdd::{Bdd, Bit};
use crate::model::VarId;
use crate::symbolic::register::Register;
use crate::symbolic::search::Constraints;

/// The work that examining a register may take: this much, and `WORK_PER_NODE` for what reads it.
const FREE_WORK: u64 = 2_000_000;
const WORK_PER_NODE: u64 = 200;

/// A register, and the model's variable that it holds, unless it is the question's own.
pub type Candidate = (Register, Option<VarId>);

pub struct Timer {
    pub register: Register,
    pub variable: Option<VarId>,
    pub behaviour: Behaviour,
}

pub struct Survey {
    /// Not clustered.
    pub constraints: Constraints,
    /// The states that the question is about.
    pub target: Bdd,
    /// As in `Posed`.
    pub latches: Vec<Bit>,
    pub idle: Bdd,
    pub timers: Vec<Timer>,
    pub flaws: Vec<(VarId, Flaw)>,
    /// Each with the input that stands for it.
    pub links: Vec<(Link, Bit)>,
    /// As in `Linked`.
    pub depths: FxHashMap<VarId, usize>,
    /// As in `Machine`.
    pub holds_inputs: bool,
}

impl Survey {
    pub fn new(constraints: Constraints, target: Bdd, candidates: Vec<Candidate>, links: Vec<(Link, Bit)>) -> Survey {
        let manager = target.manager().clone();
        manager.phase("finding timers");
        let readers = readers(&constraints, &target, &candidates);
        let (latches, timers, flaws, depths) = Default::default();
        let idle = manager.constant(true);
        let mut survey =
            Survey { constraints, target, latches, idle, timers, flaws, links, depths, holds_inputs: false };
        for ((register, variable), readers) in candidates.into_iter().zip(readers) {
            let size: usize = [&readers.now, &readers.next, &readers.both].into_iter().flatten().map(Bdd::size).sum();
            let examine = || Behaviour::of(&register, &readers, &manager);
            let behaviour =
                manager.attempt(FREE_WORK + WORK_PER_NODE * size as u64, examine).unwrap_or(Err(Flaw::Update));
            // The sums that a link gives it stand for loads, so no step may add to it besides.
            let behaviour = behaviour.and_then(|behaviour| match survey.sums_for(variable).next() {
                Some(_) if !behaviour.amounts.is_empty() => Err(Flaw::Update),
                _ => Ok(behaviour),
            });
            match behaviour {
                Ok(behaviour) if behaviour.counts() || survey.is_linked(variable) => {
                    survey.timers.push(Timer { register, variable, behaviour });
                }
                failed => {
                    survey.flaws.extend(variable.map(|variable| (variable, failed.err().unwrap_or(Flaw::NoCount))))
                }
            }
        }
        survey
    }

    pub fn is_linked(&self, variable: Option<VarId>) -> bool {
        self.links.iter().any(|(link, _)| link.variables().any(|own| Some(own) == variable))
    }

    /// Those that links may give a variable, each with its input.
    pub fn sums_for(&self, variable: Option<VarId>) -> impl Iterator<Item = (&Sum, Bit)> + Clone {
        let own = self.links.iter().filter(move |(link, _)| variable.is_some() && link.target() == variable);
        own.map(|(link, bit)| (link.sum(), *bit))
    }

    /// The constants that a step may add to a timer.
    pub fn amounts(&self, timer: &Timer) -> Vec<i64> {
        let is_own = |sum: &Sum| timer.variable.is_some_and(|own| sum.terms == Sum::of((own, false)).terms);
        let given = self.sums_for(timer.variable).filter(|(sum, _)| is_own(sum)).map(|(sum, _)| sum.constant as i64);
        timer.behaviour.amounts.iter().copied().chain(given).sorted().collect()
    }

    pub fn depth(&self, variable: Option<VarId>) -> usize {
        variable.and_then(|variable| self.depths.get(&variable)).copied().unwrap_or(0)
    }

    pub fn is_timer(&self, variable: VarId) -> bool {
        self.timers.iter().any(|timer| timer.variable == Some(variable))
    }

    /// Linked timers share a stride of 1 or -1, so that their difference is one of coordinates.
    pub fn lattice(&self, timer: &Timer) -> Lattice {
        let Some(own) = timer.variable.filter(|_| self.is_linked(timer.variable)) else {
            let manager = self.target.manager();
            let can_start = |&region: &_| {
                let within = timer.register.within(manager, region, false);
                self.constraints.init.iter().all(|part| part.intersects(&within))
            };
            return Lattice::of(&timer.behaviour, timer.behaviour.regions.iter().copied().filter(can_start));
        };
        let last = self.timers.iter().filter_map(|timer| timer.variable).max().unwrap_or(own);
        let mut groups = UnionFind::new(last.index() + 1);
        for (a, b) in self.links.iter().flat_map(|(link, _)| link.variables().tuple_windows()) {
            groups.union(a.index(), b.index());
        }
        let is_partner = |other: &&Timer| other.variable.is_some_and(|other| groups.equiv(other.index(), own.index()));
        Lattice::of_all_values(self.timers.iter().filter(is_partner).any(|other| counts_down(&self.amounts(other))))
    }
}

/// For each candidate. An invariant is asked of an initial state, and of the state that a step leads to.
fn readers(constraints: &Constraints, target: &Bdd, candidates: &[Candidate]) -> Vec<Readers> {
    let bits = candidates
        .iter()
        .enumerate()
        .flat_map(|(index, (register, _))| register.bits.iter().map(move |&bit| (bit, index)));
    let holder: FxHashMap<Bit, usize> = bits.collect();
    let mut readers = candidates.iter().map(|_| Readers::default()).collect_vec();
    let parts = constraints
        .init
        .iter()
        .chain(&constraints.moves)
        .chain(&constraints.invariants)
        .chain(&constraints.fair)
        .chain([target])
        .cloned();
    for part in parts.chain(constraints.invariants.iter().map(Bdd::primed)) {
        let read = part.support().into_iter().filter_map(|var| Some((*holder.get(&var.bit)?, var.is_next)));
        for (index, times) in read.unique().into_group_map() {
            let Readers { now, next, both } = &mut readers[index];
            match times[..] {
                [false] => now.push(part.clone()),
                [true] => next.push(part.clone()),
                _ => both.push(part.clone()),
            }
        }
    }
    readers
}
