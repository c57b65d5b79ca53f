//! The failing intervals of any formula, from a copy of its monitor started at each step.
//!
//! Copies that will behave alike are one, that of the latest start, since only shortest intervals are listed.
//! Intervals that wait for the same futures are kept together, until those are all futures or none.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::futures::{Futures, Observer};
use super::intervals::{Antichain, Diagonal, Failures};
use super::signal::Letter;
use crate::budget::Budget;

/// A shorter run is not worth watching for a jump.
const LEAST_JUMP: i64 = 8;

pub struct Copies {
    observer: Observer,
    /// With their starts, the latest first.
    running: Vec<(Futures, i64)>,
    /// In the order of their ids.
    waiting: Vec<(Futures, Antichain)>,
    certain: Antichain,
    seen: FxHashSet<u64>,
}

impl Copies {
    pub fn new(observer: Observer) -> Copies {
        Copies {
            observer,
            running: Vec::new(),
            waiting: Vec::new(),
            certain: Antichain::default(),
            seen: Default::default(),
        }
    }

    pub fn obey(&self, budget: &Budget) {
        self.observer.obey(budget);
    }

    /// It may halt.
    pub fn read(&mut self, letter: &Letter, from: i64, steps: i64, failures: &mut Failures) {
        self.observer.set_letter(letter);
        let (mut step, end) = (from, from + steps);
        let (mut before, mut steady) = (Vec::new(), 0);
        while step < end {
            self.step(step);
            step += 1;
            if end - step < LEAST_JUMP {
                continue;
            }
            let running = self.running.iter().map(|(copy, _)| copy.id());
            let state = running
                .chain([self.observer.all().id()])
                .chain(self.waiting.iter().map(|(set, _)| set.id()))
                .collect_vec();
            steady = if state == before { steady + 1 } else { 0 };
            // Whatever moves passes each copy and each waiting set at most once before it comes to rest.
            let transit = state.len() as i64 + 2;
            before = state;
            if steady > 3 * transit {
                self.stretch(step - transit, end - step);
                break;
            }
        }
        self.certain.drain().for_each(|intervals| failures.add(intervals));
        failures.settle(|| self.waiting.iter().filter_map(|(_, intervals)| intervals.earliest_end()).min());
    }

    fn step(&mut self, step: i64) {
        let observer = &mut self.observer;
        let fresh = observer.step();
        self.running.iter_mut().for_each(|(copy, _)| *copy = observer.next_copy(copy));
        self.running.insert(0, (fresh, step));
        self.seen.clear();
        self.running.retain(|(copy, _)| !copy.is_empty() && self.seen.insert(copy.id()));

        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.iter_mut().for_each(|(futures, _)| *futures = observer.next(futures));
        for (copy, start) in &self.running {
            let futures = observer.accepting(copy);
            if futures.id() == observer.all().id() {
                self.certain.insert(Diagonal::one(*start, step));
            } else if !futures.is_empty() {
                waiting.push_mut((futures, Antichain::default())).1.insert(Diagonal::one(*start, step));
            }
        }
        waiting.sort_by_key(|(futures, _)| futures.id());
        for (futures, intervals) in waiting.into_iter().filter(|(futures, _)| !futures.is_empty()) {
            match self.waiting.last_mut() {
                _ if futures.id() == observer.all().id() => self.certain.absorb(intervals),
                Some((last, known)) if last.id() == futures.id() => known.absorb(intervals),
                _ => self.waiting.push((futures, intervals)),
            }
        }
    }

    /// Puts more steps into the middle of a run in which nothing changes.
    fn stretch(&mut self, step: i64, by: i64) {
        self.running.iter_mut().filter(|(_, start)| *start > step).for_each(|(_, start)| *start += by);
        self.waiting.iter_mut().for_each(|(_, intervals)| intervals.stretch(step, by));
        self.certain.stretch(step, by);
    }

    pub fn pending(&mut self) -> Vec<Diagonal> {
        self.waiting.iter_mut().flat_map(|(_, intervals)| intervals.drain()).collect()
    }
}
