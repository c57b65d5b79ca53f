//! A concrete path that grows backwards, a step or a ramp at a time.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::forks::{Forks, SetId};
use super::machine::{Machine, Spot};
use crate::symbolic::completion::Ramp;
use crate::zone::{Form, Lap, Leg, Move, Point, Span, moved};

/// One round, `repeat` times over, with `slope` added to the timers each time.
#[derive(Clone)]
pub struct Stretch {
    round: Round,
    repeat: u64,
    slope: Point,
    /// What may be added to each of some forms while all steps keep their codes. All stretches list the same forms.
    leeway: Vec<(Form, Span)>,
}

#[derive(Clone)]
enum Round {
    Step(Spot),
    Parts(Vec<Stretch>),
}

impl Stretch {
    pub fn of(step: Spot) -> Stretch {
        Stretch { slope: vec![0; step.point.len()], round: Round::Step(step), repeat: 1, leeway: Vec::new() }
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

pub struct Trail<'a, 'm> {
    forks: &'a Forks<'m>,
    /// Where the path starts so far.
    pub here: Spot,
    /// The last first.
    stretches: Vec<Stretch>,
}

impl<'a, 'm> Trail<'a, 'm> {
    pub fn new(forks: &'a Forks<'m>, end: Spot) -> Trail<'a, 'm> {
        Trail { forks, here: end, stretches: Vec::new() }
    }

    pub fn into_path(self) -> Vec<Stretch> {
        self.stretches.into_iter().rev().collect()
    }

    /// Puts the move from `point` and one of `states` in front. The state changes as little as it may.
    pub fn step_back(&mut self, step: &Move, point: Point, states: SetId) -> Option<()> {
        let machine = self.forks.machine;
        let (codes, leeway) = machine.codes_between(step, &point, &self.here.point)?;
        let steps = machine.system.steps_to(&codes.and(&self.forks[states]), &self.here.state);
        Some(steps).filter(|steps| !steps.is_false())?.adjust(&mut self.here.state);
        self.here.point = point;
        self.stretches.push(Stretch { leeway, ..Stretch::of(self.here.clone()) });
        Some(())
    }

    /// Puts `count` laps in front, at whose starts some timers have these values.
    pub fn run_back(&mut self, lap: &Lap<SetId>, count: u64, values: &[(usize, i64)]) -> Option<()> {
        if !values.is_empty() {
            let mut end = self.here.point.clone();
            values.iter().for_each(|&(timer, value)| end[timer] = value);
            self.lap_back(lap, &moved(&end, &lap.rates_at(&end), -1))?;
        }
        self.laps_back(lap, count - u64::from(!values.is_empty()))
    }

    fn lap_back(&mut self, lap: &Lap<SetId>, start: &[i64]) -> Option<()> {
        lap.legs.iter().rev().try_for_each(|(leg, times, before)| match leg {
            Leg::Step(step, states) => self.step_back(step, before.iter().map(|sum| sum.at(start)).collect(), *states),
            Leg::Laps(inner) => self.laps_back(inner, *times),
        })
    }

    /// A state that recurs closes a ramp.
    fn laps_back(&mut self, lap: &Lap<SetId>, mut left: u64) -> Option<()> {
        let (rates, mut seen) = (lap.rates_at(&self.here.point), FxHashMap::default());
        while left > 0 {
            let state = self.forks.machine.system.state_key(&self.here.state);
            if let Some((then, start)) = seen.insert(state, (left, self.stretches.len())) {
                let period = then - left;
                let extra =
                    self.repeat_front(start, rates.iter().map(|rate| rate * period as i64).collect(), left / period);
                left -= extra * period;
                seen.clear();
            } else {
                self.lap_back(lap, &moved(&self.here.point, &rates, -1))?;
                left -= 1;
            }
        }
        Some(())
    }

    /// Takes the stretches from `start` on, which add `slope`, at most `most` more times before themselves: as often
    /// as they keep their codes. Returns that number.
    fn repeat_front(&mut self, start: usize, slope: Point, most: u64) -> u64 {
        let mut leeway = self.stretches[start].leeway.clone();
        for part in &self.stretches[start..] {
            for ((_, all), &(_, own)) in leeway.iter_mut().zip(&part.leeway) {
                *all = all.and(own).unwrap_or(Span::only(0));
            }
        }
        let room = leeway.iter().filter_map(|&(form, span)| {
            let rate = form.at(&slope);
            (if rate > 0 { span.low } else { span.high }).unsigned_abs().checked_div(rate.unsigned_abs())
        });
        let extra = room.fold(most, u64::min) as i64;
        if extra > 0 {
            for (form, span) in &mut leeway {
                *span = span.and(span.shifted(form.at(&slope) * extra)).unwrap_or(Span::only(0));
            }
            let round = Round::Parts(self.stretches.drain(start..).rev().collect_vec());
            let mut stretch = Stretch { round, repeat: extra as u64 + 1, slope: slope.clone(), leeway };
            stretch.shift(&slope, -extra);
            self.here.point = moved(&self.here.point, &slope, -extra);
            self.stretches.push(stretch);
        }
        extra as u64
    }
}
