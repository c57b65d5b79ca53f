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
                Origin::Join(first) => first,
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

    /// Jumps from a node by a lap that is known, or by the moves that have twice led from its states back to them.
    pub(super) fn add_laps(&mut self, forks: &mut Forks, id: usize) {
        let id = if let Origin::Join(first) = self.nodes[id].origin { first } else { id };
        let (node, arrivals, machine) = (&self.nodes[id], self.arrivals(id), forks.machine);
        machine.manager().spend(arrivals.len() as u64 / 4);
        // Polytopes lose nothing by a lap that is counted, so in a cascade they take it as soon as it is seen.
        let is_cascade = forks.counts_laps && !Z::KNOWS_ONLY_DIFFERENCES;
        let jump = |lap: Cycle| {
            machine.manager().spend(node.zone.cost() * lap.legs.len() as u64);
            let least = match is_counted(&lap) {
                _ if machine.tuning.eager => 2,
                true if is_cascade => 2,
                true => FEW_LAPS,
                false => MANY_LAPS,
            };
            lap.after(&node.zone).filter(|after| lap.count(&node.zone, after) >= least).map(|zone| (zone, lap))
        };
        let is_period = |&legs: &usize| {
            arrivals[legs - 1].sources() == node.states
                && arrivals[..legs].iter().zip(&arrivals[legs..]).all(|(a, &b)| a.is_like(b))
        };
        let lap = |legs| Lap::new(arrivals[..legs].iter().rev().map(|arrival| arrival.leg()).collect(), &node.zone);
        let found = (2..=arrivals.len() / 2).filter(is_period).take(2).filter_map(lap).map(Rc::new);
        let returns = (2..=arrivals.len().min(SHORT_LAP))
            .filter(|&legs| is_cascade && arrivals[legs - 1].sources() == node.states);
        let first_seen = returns.filter_map(lap).map(Rc::new).filter(is_counted).take(1);
        let known = self.laps.get(&node.states).map_or(&[][..], Vec::as_slice);
        // The same lap again would add nothing.
        let is_last = |lap: &Cycle| matches!(&node.origin, Origin::Jump(_, last) if Rc::ptr_eq(last, lap));
        let Some((zone, lap)) =
            found.chain(known.iter().rev().filter(|lap| !is_last(lap)).cloned()).chain(first_seen).find_map(jump)
        else {
            return;
        };
        let states = node.states;
        let known = self.laps.entry(states).or_default();
        if known.len() < MAX_KNOWN && !known.contains(&lap) {
            known.push(Rc::clone(&lap));
        }
        forks.lap_periods.extend(lap.rates.iter().map(|rate| rate.unsigned_abs()).filter(|&rate| rate > 0).min());
        forks.is_uneven = true;
        forks.counts_laps |= is_counted(&lap) && lap.rates.iter().any(|rate| rate.abs() > 1);
        self.add(forks, zone, states, Origin::Jump(id, lap));
    }
}
