//! A concrete path to a state of the graph, traced back through the nodes that found it.
//!
//! Every step is checked against the zone and the states that it leaves, so what comes out is a real path. Where a
//! zone holds more than is reachable, nothing may come out.

use rustc_hash::FxHashMap;

use super::forks::{Forks, SetId};
use super::graph::{Graph, Origin};
use super::machine::{Machine, Spot};
use crate::bdd::{Assignment, Bdd};
use crate::symbolic::completion::Ramp;
use crate::zone::{Move, Point, Wait, Zone};

/// `steps`, `repeat` times over, with `slope` added to the timers each time.
#[derive(Clone)]
pub struct Stretch {
    steps: Vec<Spot>,
    repeat: u64,
    slope: Point,
}

impl Stretch {
    pub fn of(step: Spot) -> Stretch {
        Stretch { slope: vec![0; step.point.len()], steps: vec![step], repeat: 1 }
    }

    pub fn in_source(&self, machine: &Machine) -> Ramp {
        let amounts = machine.dials.iter().zip(&self.slope[1..]).filter(|&(_, &amount)| amount != 0);
        Ramp {
            steps: self.steps.iter().map(|step| machine.in_source(step)).collect(),
            repeat: self.repeat,
            slope: amounts.filter_map(|(dial, amount)| Some((dial.variable?, amount * dial.lattice.stride))).collect(),
        }
    }
}

impl Spot {
    /// One of a zone with a set of states. It resembles an initial state.
    pub fn pick(forks: &Forks, zone: &impl Zone, states: SetId) -> Option<Spot> {
        let mut state = Assignment::default();
        forks.machine.system.init().adjust(&mut state);
        forks[states].adjust(&mut state);
        Some(Spot { point: zone.pick()?, state })
    }
}

impl<Z: Zone> Graph<Z> {
    /// The steps from a seed to `end`, which is not among them.
    pub fn path_to(&self, forks: &Forks, end: &Spot) -> Option<Vec<Stretch>> {
        let mut trail = Trail { machine: forks.machine, here: end.clone(), stretches: Vec::new() };
        let mut before = self.nodes.len();
        'back: loop {
            forks.machine.manager().spend(before as u64);
            // The earliest node gives a short path.
            for node in &self.nodes[..before] {
                if !node.zone.contains(&trail.here.point) || !forks[node.states].holds(&trail.here.state) {
                    continue;
                }
                let from = match &node.origin {
                    Origin::Seed => return Some(trail.stretches.into_iter().rev().collect()),
                    Origin::Join => continue,
                    &Origin::Step(from, ref step) => {
                        let Some(point) = step.source(&self.nodes[from].zone, &trail.here.point) else { continue };
                        let codes = forks.machine.codes_between(step, &point, &trail.here.point);
                        trail.step_back(point, &codes.and(&forks[self.nodes[from].states]))?;
                        from
                    }
                    &Origin::Wait(from, ref step) => {
                        let wait = step.as_wait(node.zone.dimension())?;
                        let Some(length) = wait.length(&self.nodes[from].zone, &trail.here.point) else { continue };
                        trail.wait_back(step, &wait, length, &forks[node.states])?;
                        from
                    }
                };
                before = from + 1;
                continue 'back;
            }
            return None;
        }
    }
}

struct Trail<'a> {
    machine: &'a Machine,
    here: Spot,
    /// The last first.
    stretches: Vec<Stretch>,
}

impl Trail<'_> {
    /// Puts one of `steps` in front, which changes as little as it may.
    fn step_back(&mut self, point: Point, steps: &Bdd) -> Option<()> {
        let steps = Some(self.machine.system.steps_to(steps, &self.here.state)).filter(|steps| !steps.is_false())?;
        steps.adjust(&mut self.here.state);
        self.here.point = point;
        self.stretches.push(Stretch::of(self.here.clone()));
        Some(())
    }

    /// Puts `length` steps of a wait in front. While the regions stay the same, a state that recurs closes a ramp.
    fn wait_back(&mut self, step: &Move, wait: &Wait, mut length: u64, states: &Bdd) -> Option<()> {
        while length > 0 {
            let point = wait.moved(&self.here.point, -1);
            let steps = self.machine.codes_between(step, &point, &self.here.point).and(states);
            let mut left = self.steps_in_regions(step, wait, &point).min(length);
            length -= left;
            let mut seen = FxHashMap::default();
            while left > 0 {
                let key = self.machine.system.state_key(&self.here.state);
                if let Some(period) = seen.insert(key, left).map(|then| then - left).filter(|&period| period <= left) {
                    self.repeat_front(wait, period, left / period);
                    left %= period;
                    seen.clear();
                } else {
                    self.step_back(wait.moved(&self.here.point, -1), &steps)?;
                    left -= 1;
                }
            }
        }
        Some(())
    }

    /// How many steps of a wait, back from the one at `point`, test values of the same regions.
    fn steps_in_regions(&self, step: &Move, wait: &Wait, point: &[i64]) -> u64 {
        let tested = self.machine.axes.iter().zip(step.tested(point, &wait.moved(point, 1)));
        let room = tested.filter_map(|(axis, value)| {
            let (region, rate) = (axis.regions[axis.region_of(value)], axis.form.at(&wait.rates));
            value.abs_diff(if rate > 0 { region.low } else { region.high }).checked_div(rate.unsigned_abs())
        });
        room.min().map_or(u64::MAX, |room| room + 1)
    }

    /// Takes the first `period` steps `extra` more times, before themselves.
    fn repeat_front(&mut self, wait: &Wait, period: u64, extra: u64) {
        let lap = self.stretches.drain(self.stretches.len() - period as usize..).rev().flat_map(|one| one.steps);
        let earlier = |step: Spot| Spot { point: wait.moved(&step.point, -((period * extra) as i64)), ..step };
        let steps: Vec<_> = lap.map(earlier).collect();
        self.here = steps[0].clone();
        let slope = wait.rates.iter().map(|rate| rate * period as i64).collect();
        self.stretches.push(Stretch { steps, repeat: extra + 1, slope });
    }
}
