//! A system over bits, with those of its registers that are timers.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::behaviour::{Behaviour, Flaw, Readers};
use super::lattice::Lattice;
use super::links::Link;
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
    pub timers: Vec<Timer>,
    pub flaws: Vec<(VarId, Flaw)>,
    /// Each with the input that stands for it.
    pub links: Vec<(Link, Bit)>,
}

impl Survey {
    pub fn new(constraints: Constraints, target: Bdd, candidates: Vec<Candidate>, links: Vec<(Link, Bit)>) -> Survey {
        let manager = target.manager().clone();
        manager.phase("finding timers");
        let readers = readers(&constraints, &target, &candidates);
        let mut survey =
            Survey { constraints, target, latches: Vec::new(), timers: Vec::new(), flaws: Vec::new(), links };
        for ((register, variable), readers) in candidates.into_iter().zip(readers) {
            let size: usize = [&readers.now, &readers.next, &readers.both].into_iter().flatten().map(Bdd::size).sum();
            let examine = || Behaviour::of(&register, &readers, &manager);
            let behaviour =
                manager.attempt(FREE_WORK + WORK_PER_NODE * size as u64, examine).unwrap_or(Err(Flaw::Update));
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
        self.links.iter().any(|(link, _)| variable == Some(link.plus) || variable == Some(link.minus))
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
        for (link, _) in &self.links {
            groups.union(link.plus.index(), link.minus.index());
        }
        let is_partner = |other: &&Timer| other.variable.is_some_and(|other| groups.equiv(other.index(), own.index()));
        Lattice::of_all_values(self.timers.iter().filter(is_partner).any(|other| other.behaviour.counts_down()))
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
