//! Jumps over a cycle of several moves, as where a prescaler or a scan cycle lets a timer count every few steps.
//!
//! The cycle is read off the moves that led to a node. Jumps are among those, so a cascade of counters has a lap for
//! each of its levels. A zone holds no congruence, so the jump may add points between two laps, which no path reaches.

use std::rc::Rc;

use super::forks::{Forks, SetId};
use super::graph::{Graph, Origin};
use crate::zone::{Lap, Leg, Move, Zone};

const MAX_LEGS: usize = 48;
/// The most legs of a lap that is tried before it has come twice.
const SHORT_LAP: usize = 12;
/// Fewer laps are taken one by one, which is exact.
const MANY_LAPS: u64 = 64;
/// The same where a timer counts the laps, so that no whole point lies between two of them.
const FEW_LAPS: u64 = 4;
/// In a cascade, laps are tried from so many of the parts of a node.
const JOINED_PARTS: usize = 6;
/// So many laps are kept for a set of states, and tried on each of its nodes.
const MAX_KNOWN: usize = 16;

/// Each of its moves leads from some of these states to each of the next.
pub type Cycle = Rc<Lap<SetId>>;

fn is_counted(lap: &Cycle) -> bool {
    lap.rates.iter().any(|rate| rate.abs() == 1)
}

/// A move or a jump on the way to a node, with the states that it leaves.
#[derive(Clone, Copy)]
enum Arrival<'a> {
    Step(&'a Move, SetId),
    Jump(&'a Cycle, SetId),
}

impl Arrival<'_> {
    fn sources(self) -> SetId {
        let (Arrival::Step(_, sources) | Arrival::Jump(_, sources)) = self;
        sources
    }

    fn is_like(self, other: Arrival) -> bool {
        self.sources() == other.sources()
            && match (self, other) {
                (Arrival::Step(own, _), Arrival::Step(other, _)) => own == other,
                (Arrival::Jump(own, _), Arrival::Jump(other, _)) => Rc::ptr_eq(own, other) || own == other,
                _ => false,
            }
    }

    fn can_leave(self, zone: &impl Zone) -> bool {
        match self {
            Arrival::Step(step, _) => step
                .0
                .iter()
                .all(|clause| clause.effect.is_none() || zone.range(clause.form).and(clause.guard).is_some()),
            Arrival::Jump(lap, _) => lap.may_start_in(zone),
        }
    }

    fn leg(self) -> Leg<SetId> {
        match self {
            Arrival::Step(step, sources) => Leg::Step(step.clone(), sources),
            Arrival::Jump(lap, _) => Leg::Laps(Rc::clone(lap)),
        }
    }
}

impl<Z: Zone> Graph<Z> {
    /// The last moves that led to a node, the latest first.
    fn arrivals(&self, mut id: usize) -> Vec<Arrival<'_>> {
        let mut arrivals = Vec::new();
        while arrivals.len() < 2 * MAX_LEGS {
            let node = &self.nodes[id];
            id = match node.origin {
                Origin::Seed => break,
                // The way leads through a part from which the next move can be taken.
                Origin::Join(ref parts) => {
                    let leads_on = |&&part: &&usize| {
                        arrivals.last().is_none_or(|next: &Arrival| next.can_leave(&self.nodes[part].zone))
                    };
                    *parts.iter().find(leads_on).unwrap_or(&parts[0])
                }
                Origin::Step(from, ref step) => {
                    arrivals.push(Arrival::Step(step, self.nodes[from].states));
                    from
                }
                Origin::Jump(from, ref lap) => {
                    arrivals.push(Arrival::Jump(lap, node.states));
                    from
                }
            };
        }
        arrivals
    }

    /// Jumps from a node, or from the last parts that were joined into it.
    pub(super) fn add_laps(&mut self, forks: &mut Forks, id: usize) {
        let (mut pending, mut left) = (vec![id], if forks.counts_laps { JOINED_PARTS } else { 1 });
        while let Some(id) = pending.pop().filter(|_| left > 0) {
            match &self.nodes[id].origin {
                Origin::Join(parts) => pending.extend(parts.iter().rev()),
                _ => {
                    left -= 1;
                    if !std::mem::replace(&mut self.nodes[id].has_tried_laps, true) {
                        self.add_lap(forks, id);
                    }
                }
            }
        }
    }

    /// The laps that led to a node: those that have come twice, or with `is_hasty` a short one that is counted.
    fn laps_before(&self, forks: &Forks, id: usize, is_hasty: bool) -> Vec<Cycle> {
        let (node, arrivals) = (&self.nodes[id], self.arrivals(id));
        forks.machine.manager().spend(arrivals.len() as u64 / 4);
        let returns = |&legs: &usize| arrivals[legs - 1].sources() == node.states;
        let repeats = |&legs: &usize| arrivals[..legs].iter().zip(&arrivals[legs..]).all(|(a, &b)| a.is_like(b));
        let lap = |legs| {
            forks.machine.manager().spend(node.zone.cost() * legs as u64);
            Lap::new(arrivals[..legs].iter().rev().map(|arrival| arrival.leg()).collect(), &node.zone).map(Rc::new)
        };
        let twice = (2..=arrivals.len() / 2).filter(returns).filter(repeats).take(2).filter_map(lap);
        let once = (2..=arrivals.len().min(if is_hasty { SHORT_LAP } else { 0 })).filter(returns).filter_map(lap);
        twice.chain(once.filter(is_counted).take(1)).collect()
    }

    /// Takes the first lap that adds something: one that led to the node, or one that is known.
    fn add_lap(&mut self, forks: &mut Forks, id: usize) {
        // Polytopes lose nothing by a lap that is counted, so in a cascade they take it as soon as it is seen.
        let (machine, is_cascade) = (forks.machine, forks.counts_laps && !Z::KNOWS_ONLY_DIFFERENCES);
        let (states, nodes) = (self.nodes[id].states, self.nodes.len());
        let known = self.laps.get(&states).into_iter().flatten().rev().cloned();
        // The same lap again would add nothing.
        let is_new = |lap: &Cycle| !matches!(&self.nodes[id].origin, Origin::Jump(_, last) if last == lap);
        let laps: Vec<_> = self.laps_before(forks, id, is_cascade).into_iter().chain(known).filter(is_new).collect();
        for lap in laps {
            let least = match is_counted(&lap) {
                _ if machine.tuning.eager => 2,
                true if is_cascade => 2,
                true => FEW_LAPS,
                false => MANY_LAPS,
            };
            let zone = &self.nodes[id].zone;
            machine.manager().spend(zone.cost());
            let Some(zone) = lap.after(zone).filter(|after| lap.count(zone, after) >= least) else { continue };
            let known = self.laps.entry(states).or_default();
            if known.len() < MAX_KNOWN && !known.contains(&lap) {
                known.push(Rc::clone(&lap));
            }
            forks.lap_periods.extend(lap.rates.iter().map(|rate| rate.unsigned_abs()).filter(|&rate| rate > 0).min());
            forks.is_uneven = true;
            forks.counts_laps |= is_counted(&lap) && lap.rates.iter().any(|rate| rate.abs() > 1);
            self.add(forks, zone, states, Origin::Jump(id, lap));
            if self.nodes.len() > nodes {
                return;
            }
        }
    }
}
