//! One tick of the outer clock: a step that counts, and then any number that do not.
//! For a length every step counts; for `dur`, those from a state where its operand holds.

use super::rings::Rings;
use super::system::System;
use super::trail::Trail;
use crate::bdd::Bdd;

pub struct Pace<'a> {
    pub system: &'a System,
    /// The steps on which the clock runs. It reads only the next state, which therefore tells such a step.
    pub runs: Bdd,
    /// The states whose step counts.
    pub ticks: &'a Bdd,
}

impl Pace<'_> {
    fn idle_step(&self, states: &Bdd) -> Bdd {
        self.system.image(&states.and_not(self.ticks).and(&self.runs))
    }

    /// `states`, and those that they lead to without a tick.
    pub fn settled(&self, states: Bdd) -> Bdd {
        if self.ticks.is_true() {
            return states;
        }
        let mut rings = Rings::new(states);
        while rings.advance(|states| self.idle_step(states)) {}
        rings.reached
    }

    fn arrivals(&self, layer: &Bdd) -> Bdd {
        self.system.image(&layer.and(self.ticks).and(&self.runs))
    }

    pub fn after(&self, layer: &Bdd) -> Bdd {
        self.settled(self.arrivals(layer))
    }

    /// Extends a trail from `after(layer)` back into `layer`.
    pub fn retreat(&self, trail: &mut Trail, layer: &Bdd) {
        if !self.ticks.is_true() {
            self.unsettle(trail, self.arrivals(layer));
        }
        trail.retreat(self.system, &layer.and(self.ticks));
    }

    /// Extends a trail from `settled(states)` back into `states`.
    pub fn unsettle(&self, trail: &mut Trail, states: Bdd) {
        let mut rings = Rings::new(states);
        rings.until(|states| self.idle_step(states), |states| states.and(&trail.candidates));
        rings.trace_back_by(trail, |trail, ring| trail.retreat(self.system, &ring.and_not(self.ticks)));
    }
}
