//! Distances between marks. Each becomes a counter, but for the largest: that one is left to the
//! search, whose time then does not grow with it.

use itertools::Itertools;

use super::Clock;
use super::guess::{Guesser, Mark, Place};
use crate::bdd::Bdd;
use crate::symbolic::term::Steps;

/// Below this, a counter is as fast as the outer clock and gives shorter traces.
const LEAST_CLOCKED: u64 = 16;

pub struct Distance {
    place: Place,
    steps: Steps,
}

impl Guesser<'_> {
    /// The place's end comes so many steps after its start.
    pub(super) fn distance(&mut self, place: &Place, steps: Steps) {
        let same = |other: &Place| (other.from, other.to) == (place.from, place.to) && other.chosen == place.chosen;
        match self.distances.iter_mut().find(|known| same(&known.place)) {
            Some(known) => known.steps = known.steps.and(steps),
            None => self.distances.push(Distance { place: place.clone(), steps }),
        }
    }

    /// The signals "now is so many steps after `anchor`", and "it will never be again".
    pub(super) fn window(&mut self, anchor: Mark, steps: Steps, place: &Place) -> (Bdd, Bdd) {
        if steps.is_empty() {
            return (self.manager.constant(false), self.manager.constant(true));
        }
        let opened = match steps.least {
            0 => self.reached(anchor),
            1 => self.passed(anchor),
            least => {
                let first = self.mark_after(anchor, Steps::exactly(least), place);
                self.reached(first)
            }
        };
        let Some(most) = steps.most else { return (opened, self.manager.constant(false)) };
        let last = self.mark_after(anchor, Steps::exactly(most), place);
        (opened.and_not(&self.passed(last)), self.reached(last))
    }

    pub(super) fn measure_distances(&mut self) -> Option<Clock> {
        let mut distances = std::mem::take(&mut self.distances);
        chain(&mut distances);
        let tuning = self.compiler.tuning;
        let least = if tuning.eager { 1 } else { LEAST_CLOCKED };
        let can_be_clocked = |Distance { place, steps }: &Distance| {
            tuning.outer_clock
                && place.chosen.is_true()
                && place.from != place.to
                && !steps.is_empty()
                && steps.magnitude() >= least
        };
        let clocked =
            distances.iter().positions(can_be_clocked).max_by_key(|&index| distances[index].steps.magnitude());
        let clock = clocked.map(|index| {
            let Distance { place, steps } = &mut distances[index];
            let (from, to) = (self.passed_bit(place.from), self.passed_bit(place.to));
            let clock = Clock { from, to, steps: *steps };
            *steps = Steps::at_least(steps.least.min(1));
            clock
        });
        distances.iter().for_each(|distance| self.measure(distance));
        clock
    }

    fn measure(&mut self, Distance { place, steps }: &Distance) {
        let (started, ended) = (self.reached(place.from), self.reached(place.to));
        if steps.is_empty() {
            return self.require(&place.chosen, &self.manager.constant(false));
        }
        let start = if steps.least == 0 { started.clone() } else { self.passed(place.from) };
        self.require(&ended.and(&place.chosen), &start);
        let running = started.and_not(&ended).and(&place.chosen);
        match steps.most {
            None if steps.least <= 1 => {}
            Some(0) => self.require(&running, &self.manager.constant(false)),
            Some(1) => {
                let passed = self.passed(place.from);
                self.require(&running, &passed.not());
            }
            _ => {
                let so_far = self.count(&self.manager.constant(true), steps.magnitude(), &running);
                let at_end = self.at(place.to).and(&place.chosen);
                self.require(&at_end, &so_far.at_least(steps.least.into()));
                if let Some(most) = steps.most {
                    self.require(&running, &so_far.at_least(most.into()).not());
                }
            }
        }
    }
}

/// Measures a mark from the latest one that lies an exact distance after the same start. Windows
/// such as [0,n] and [n+1,n+1] then have one large distance between them, not two.
fn chain(distances: &mut [Distance]) {
    distances.sort_by_key(|distance| (distance.steps.least, !distance.steps.is_exact()));
    for later in (0..distances.len()).rev() {
        let (earlier, [Distance { place, steps }, ..]) = distances.split_at_mut(later) else { continue };
        let stepping_stone = earlier.iter().rev().find(|stone| {
            stone.steps.is_exact()
                && stone.steps.least > 0
                && stone.place.from == place.from
                && stone.place.chosen == place.chosen
        });
        if let Some(stone) = stepping_stone.filter(|_| !steps.is_empty()) {
            place.from = stone.place.to;
            *steps = steps.after(stone.steps.least);
        }
    }
}
