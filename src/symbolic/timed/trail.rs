//! A concrete path that grows backwards, a step or a ramp at a time.

use rustc_hash::FxHashMap;

use super::machine::{Machine, Spot};
use crate::bdd::Bdd;
use crate::symbolic::completion::Ramp;
use crate::zone::{Lap, Leg, Move, Point, moved};

/// Ramps do not nest, so laps are folded only by spelling one out. That is done if it has at most this many steps
/// for each lap that it saves.
const STEPS_PER_LAP: u64 = 64;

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
                let folds = |&(then, start): &(u64, usize)| {
                    let steps: u64 =
                        self.stretches[start..].iter().map(|part| part.repeat * part.steps.len() as u64).sum();
                    then - left <= left && steps / STEPS_PER_LAP <= left
                };
                if let Some((then, start)) = earlier.filter(folds) {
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
        let mut steps = Vec::new();
        for part in self.stretches.drain(start..).rev() {
            for (round, step) in itertools::iproduct!(0..part.repeat as i64, &part.steps) {
                self.machine.manager().spend(step.point.len() as u64);
                let point = moved(&moved(&step.point, &part.slope, round), &slope, -(extra as i64));
                steps.push(Spot { point, state: step.state.clone() });
            }
        }
        self.here = steps[0].clone();
        self.stretches.push(Stretch { steps, repeat: extra + 1, slope });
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
