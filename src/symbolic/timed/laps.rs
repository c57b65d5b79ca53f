//! Jumps over a cycle of several moves, as where a prescaler or a scan cycle lets a timer count every few steps.
//!
//! The cycle is read off the moves that led to a node. A zone holds no congruence, so the jump may add points
//! between two laps, which no path reaches.

use itertools::Itertools;

use super::forks::{Forks, SetId};
use super::graph::{Graph, Origin};
use crate::zone::{Lap, Move, Zone};

const MAX_LEGS: usize = 48;
/// Fewer laps are taken one by one, which is exact.
const MANY_LAPS: u64 = 64;

/// A move on the way to a node.
struct Arrival<'a> {
    step: &'a Move,
    repeats: bool,
    /// The move leads from some of these to each state of the node.
    sources: SetId,
}

impl<Z: Zone> Graph<Z> {
    /// The last moves that led to a node, the latest first.
    fn arrivals(&self, mut id: usize) -> Vec<Arrival<'_>> {
        let mut arrivals = Vec::new();
        while arrivals.len() < 2 * MAX_LEGS {
            let node = &self.nodes[id];
            id = match node.origin {
                Origin::Seed | Origin::Laps(..) => break,
                Origin::Join(first) => first,
                Origin::Step(from, ref step) => {
                    arrivals.push(Arrival { step, repeats: false, sources: self.nodes[from].states });
                    from
                }
                Origin::Wait(from, ref step) => {
                    arrivals.push(Arrival { step, repeats: true, sources: node.states });
                    from
                }
            };
        }
        arrivals
    }

    /// Jumps from a node, if the same moves have twice led from its states back to them.
    pub(super) fn add_laps(&mut self, forks: &mut Forks, id: usize) {
        let id = if let Origin::Join(first) = self.nodes[id].origin { first } else { id };
        let (node, arrivals) = (&self.nodes[id], self.arrivals(id));
        forks.machine.manager().spend(arrivals.len() as u64 / 4);
        let is_period = |&legs: &usize| {
            let is_alike = |(a, b): (&Arrival, &Arrival)| a.sources == b.sources && a.step == b.step;
            arrivals[legs - 1].sources == node.states && arrivals[..legs].iter().zip(&arrivals[legs..]).all(is_alike)
        };
        let least = if forks.machine.tuning.eager { 2 } else { MANY_LAPS };
        let jump = (2..=arrivals.len() / 2).filter(is_period).take(2).find_map(|legs| {
            let moves = arrivals[..legs].iter().rev();
            let lap =
                Lap::new(&moves.clone().map(|arrival| (arrival.step, arrival.repeats)).collect_vec(), &node.zone)?;
            forks.machine.manager().spend(node.zone.cost() * legs as u64);
            let zone = lap.wait.after(&node.zone).filter(|after| lap.count(&node.zone, after) >= least)?;
            Some((zone, lap, moves.map(|arrival| arrival.sources).collect_vec()))
        });
        let Some((zone, lap, sources)) = jump else { return };
        let rates = lap.wait.rates.iter().map(|rate| rate.unsigned_abs());
        forks.lap_periods.extend(rates.filter(|&rate| rate > 0).min());
        forks.is_uneven = true;
        self.add(forks, zone, node.states, Origin::Laps(id, Box::new((lap, sources))));
    }
}
