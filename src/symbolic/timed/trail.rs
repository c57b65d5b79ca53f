//! A concrete path that grows backwards, a step or a ramp at a time.

use rustc_hash::FxHashMap;

use super::machine::{Machine, Spot};
use crate::bdd::Bdd;
use crate::symbolic::completion::Ramp;
use crate::zone::{Lap, Leg, Move, Point, moved};

/// One round, `repeat` times over, with `slope` added to the timers each time.
#[derive(Clone)]
pub struct Stretch {
    round: Round,
    repeat: u64,
    slope: Point,
}

#[derive(Clone)]
enum Round {
    Step(Spot),
    Parts(Vec<Stretch>),
}

impl Stretch {
    pub fn of(step: Spot) -> Stretch {
        Stretch { slope: vec![0; step.point.len()], round: Round::Step(step), repeat: 1 }
    }

    fn shift(&mut self, slope: &[i64], times: i64) {
        match &mut self.round {
            Round::Step(step) => step.point = moved(&step.point, slope, times),
            Round::Parts(parts) => parts.iter_mut().for_each(|part| part.shift(slope, times)),
        }
    }

    pub fn in_source(&self, machine: &Machine) -> Ramp {
        let amounts = machine.dials.iter().zip(&self.slope[1..]).filter(|&(_, &amount)| amount != 0);
        let (steps, ramps) = match &self.round {
            Round::Step(step) => (vec![machine.in_source(step)], Vec::new()),
            Round::Parts(parts) => (Vec::new(), parts.iter().map(|part| part.in_source(machine)).collect()),
        };
        let slope = amounts.filter_map(|(dial, amount)| Some((dial.variable?, amount * dial.lattice.stride)));
        Ramp { steps, ramps, repeat: self.repeat, slope: slope.collect() }
    }
}

pub struct Trail<'a> {
    machine: &'a Machine,
    /// Where the path starts so far.
    pub here: Spot,
    /// The last first.
    stretches: Vec<Stretch>,
}

impl<'a> Trail<'a> {
    pub fn new(machine: &'a Machine, end: Spot) -> Trail<'a> {
        Trail { machine, here: end, stretches: Vec::new() }
    }

    pub fn into_path(self) -> Vec<Stretch> {
        self.stretches.into_iter().rev().collect()
    }

    /// Puts the move from `point` and one of `states` in front. The state changes as little as it may.
    pub fn step_back(&mut self, step: &Move, point: Point, states: &Bdd) -> Option<()> {
        let steps = self.machine.codes_between(step, &point, &self.here.point).and(states);
        let steps = Some(self.machine.system.steps_to(&steps, &self.here.state)).filter(|steps| !steps.is_false())?;
        steps.adjust(&mut self.here.state);
        self.here.point = point;
        self.stretches.push(Stretch::of(self.here.clone()));
        Some(())
    }

    /// Puts `length` steps of one move in front, each of which adds `rates`.
    pub fn wait_back(&mut self, step: &Move, rates: &[i64], length: u64, states: &Bdd) -> Option<()> {
        let machine = self.machine;
        let room = |end: &[i64]| room(machine, step, [moved(end, rates, -1), moved(end, rates, -1)], rates, rates);
        self.repeat_back(rates, length, room, |trail| {
            trail.step_back(step, moved(&trail.here.point, rates, -1), states)
        })
    }

    /// `sources` are the states that each leg leaves.
    pub fn laps_back(&mut self, lap: &Lap, count: u64, sources: &[&Bdd]) -> Option<()> {
        let (machine, rates) = (self.machine, &lap.wait.rates);
        let room_of = |end: &[i64], Leg { step, times, offset, gain }: &Leg| {
            let first = moved(&moved(end, rates, -1), offset, 1);
            room(machine, step, [moved(&first, gain, *times as i64 - 1), first], gain, rates)
        };
        let room = |end: &[i64]| lap.legs.iter().map(|leg| room_of(end, leg)).min().unwrap_or(1);
        self.repeat_back(rates, count, room, |trail| {
            let mut legs = lap.legs.iter().zip(sources).rev();
            legs.try_for_each(|(leg, states)| trail.wait_back(&leg.step, &leg.gain, leg.times, states))
        })
    }

    /// Puts `count` rounds in front, each of which adds `rates`. `room` says how many, back from a point, test values
    /// of the same regions. Among those, a state that recurs closes a ramp.
    fn repeat_back(
        &mut self,
        rates: &[i64],
        mut count: u64,
        room: impl Fn(&[i64]) -> u64,
        round_back: impl Fn(&mut Self) -> Option<()>,
    ) -> Option<()> {
        while count > 0 {
            let mut left = room(&self.here.point).min(count);
            count -= left;
            let mut seen = FxHashMap::default();
            while left > 0 {
                let earlier =
                    seen.insert(self.machine.system.state_key(&self.here.state), (left, self.stretches.len()));
                if let Some((then, start)) = earlier.filter(|&(then, _)| then - left <= left) {
                    let period = then - left;
                    self.repeat_front(start, rates.iter().map(|rate| rate * period as i64).collect(), left / period);
                    left %= period;
                    seen.clear();
                } else {
                    round_back(self)?;
                    left -= 1;
                }
            }
        }
        Some(())
    }

    /// Takes the stretches from `start` on, which add `slope`, `extra` more times before themselves.
    fn repeat_front(&mut self, start: usize, slope: Point, extra: u64) {
        let parts = self.stretches.drain(start..).rev().collect();
        let mut stretch = Stretch { round: Round::Parts(parts), repeat: extra + 1, slope: slope.clone() };
        stretch.shift(&slope, -(extra as i64));
        self.here.point = moved(&self.here.point, &slope, -(extra as i64));
        self.stretches.push(stretch);
    }
}

/// For steps of a move that add `gain`, from one of `ends` to the other: in how many rounds they test the same
/// regions, where each round lies `rates` before the last.
fn room(machine: &Machine, step: &Move, ends: [Point; 2], gain: &[i64], rates: &[i64]) -> u64 {
    let [first, last] = ends.map(|point| step.tested(&point, &moved(&point, gain, 1)));
    let room = itertools::izip!(&machine.axes, first, last).filter_map(|(axis, first, last)| {
        let (region, rate) = (axis.regions[axis.region_of(first)], axis.form.at(rates));
        let edge = if rate > 0 { region.low } else { region.high };
        let distance = if region.contains(last) { first.abs_diff(edge).min(last.abs_diff(edge)) } else { 0 };
        distance.checked_div(rate.unsigned_abs())
    });
    room.min().map_or(u64::MAX, |room| room + 1)
}
