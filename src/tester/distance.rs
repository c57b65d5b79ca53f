//! Distances and durations between marks. Each becomes a counter, but for the largest: that one is left
//! to the search, whose time then does not grow with it.

use super::gadget::Clock;
use super::guesser::{Distance, Duration, Guesser, Mark, Place};
use crate::bdd::Bdd;
use crate::tester::term::Steps;

/// Below this, a counter is as fast as the outer clock and gives shorter traces.
const LEAST_CLOCKED: u64 = 16;
/// A tick of a duration costs a whole search, so it pays later.
const LEAST_CLOCKED_DURATION: u64 = 256;

impl Guesser<'_> {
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

    /// The magnitude of `steps`, if the outer clock can and should count them.
    fn clock_gain(&self, place: &Place, steps: Steps, least: u64) -> Option<u64> {
        let tuning = self.compiler.tuning;
        let is_possible = tuning.outer_clock && place.chosen.is_true() && place.from != place.to && !steps.is_empty();
        Some(steps.magnitude()).filter(|&gain| is_possible && gain >= if tuning.eager { 1 } else { least })
    }

    pub(super) fn measure_distances(&mut self) -> Option<Clock> {
        chain(&mut self.distances);
        let distance_gain = |distance: &Distance| self.clock_gain(&distance.place, distance.steps, LEAST_CLOCKED);
        let duration_gain =
            |duration: &Duration| self.clock_gain(&duration.place, duration.times, LEAST_CLOCKED_DURATION);
        let longest_distance = largest(self.distances.iter().map(distance_gain));
        let longest_duration = largest(self.durations.iter().map(duration_gain));
        let clock = match (longest_distance, longest_duration) {
            (rival, Some((gain, index))) if rival.is_none_or(|(rival, _)| gain > rival) => {
                Some(self.clock_duration(index))
            }
            (longest, _) => longest.map(|(_, index)| self.clock_distance(index)),
        };
        for Duration { place, terms, .. } in std::mem::take(&mut self.durations) {
            terms.into_iter().for_each(|term| self.need_value(term, &place));
        }
        std::mem::take(&mut self.distances).iter().for_each(|distance| self.measure(distance));
        clock
    }

    /// Leaves only the order of the two marks to the tester.
    fn clock_distance(&mut self, index: usize) -> Clock {
        let Distance { place: Place { from, to, .. }, steps } = self.distances[index];
        self.distances[index].steps = Steps::at_least(steps.least.min(1));
        Clock { from: self.passed_bit(from), to: self.passed_bit(to), ticks: self.manager.constant(true), steps }
    }

    fn clock_duration(&mut self, index: usize) -> Clock {
        let Duration { place, point, times, .. } = self.durations.remove(index);
        // The clock does not count the position at which it stops.
        let beyond = self.mark_after(place.to, Steps::exactly(1), &place);
        let ticks = self.compiler.signal(point);
        Clock { from: self.passed_bit(place.from), to: self.passed_bit(beyond), ticks, steps: times }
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

/// The largest of the gains that there are, and its index.
fn largest(gains: impl Iterator<Item = Option<u64>>) -> Option<(u64, usize)> {
    gains.enumerate().filter_map(|(index, gain)| Some((gain?, index))).max()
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
