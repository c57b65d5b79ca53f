//! The search with zones, whose time does not grow with the constants of a model's timers.
//!
//! A `setting` encodes a question's cone and has its `counters` `survey`ed for timers, by their `behaviour`. The
//! `abstraction` makes a `machine` of it. A `graph` of zones, each with a BDD for all else, is explored through the
//! machine's `forks`. It may hold more than is reachable, and so proves only that there is no witness: a witness
//! is always a concrete `path` or `lasso`. Where zones do neither, the plain search answers.

mod abstraction;
mod attempts;
mod axis;
mod behaviour;
mod classes;
#[cfg(test)]
mod closure;
mod counters;
mod cycles;
mod distance;
mod forks;
mod graph;
mod laps;
mod lasso;
mod lattice;
mod links;
mod listing;
mod machine;
mod path;
mod quest;
mod questions;
mod search;
mod setting;
mod survey;
mod trail;

use std::cell::OnceCell;

pub use distance::TimedDistance;
pub use search::Timed;

use self::counters::{Suspect, counters};
use self::listing::Counter;
use self::setting::Subject;
use super::Engine;
use crate::bdd::catch;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::model::ExprId;

/// A distance is given up after this much work, since a bisection can find it too.
const DISTANCE_WORK: u64 = 200_000_000;

/// What an engine keeps about timers between questions.
#[derive(Default)]
pub struct Memory {
    counters: OnceCell<Vec<Suspect>>,
}

impl<'a> Engine<'a> {
    fn subject<'s>(&'s self, budget: &'s Budget) -> Subject<'s> {
        let (model, tuning) = (self.model, self.tuning);
        let counters =
            self.timers.counters.get_or_init(|| if tuning.zones { counters(model, tuning) } else { Vec::new() });
        Subject { model, tuning, counters, budget }
    }

    pub fn roots(&self, formula: &Formula) -> Vec<ExprId> {
        questions::roots(self.model, formula)
    }

    /// Whether a question that reads these would be put to zones.
    pub fn has_timers(&self, roots: &[ExprId]) -> bool {
        let budget = Budget::default();
        let subject = self.subject(&budget);
        !subject.counters.is_empty() && !subject.counters_in(&subject.cone(roots)).is_empty()
    }

    /// The answer of zones. `None` if there are no timers, or zones give up.
    pub fn by_zones<T>(
        &mut self,
        roots: &[ExprId],
        budget: &Budget,
        question: impl FnOnce(&mut Timed) -> Option<T>,
    ) -> Result<Option<T>, Stop> {
        if !self.has_timers(roots) {
            return Ok(None);
        }
        catch(|| question(&mut Timed { subject: self.subject(budget), patience: u64::MAX }))
    }

    /// For a formula with one constant of 2^40 or so, about the least constant at which it would still hold.
    pub fn bound_hint(&mut self, formula: &Formula, budget: &Budget) -> Result<Option<u64>, Stop> {
        self.by_zones(&self.roots(formula), budget, |timed| timed.bound_hint(formula))
    }

    /// The fewest steps from a reachable state with `from` to one with `to`, or the most to the first such.
    /// `None` if there is no such number or zones cannot tell, and under fairness or any constraint but assignments.
    pub fn timed_distance(
        &mut self,
        greatest: bool,
        from: ExprId,
        to: ExprId,
        budget: &Budget,
    ) -> Result<Option<TimedDistance>, Stop> {
        if !self.model.has_no_dead_end() {
            return Ok(None);
        }
        self.by_zones(&[from, to], budget, |timed| {
            Timed { patience: DISTANCE_WORK, ..*timed }.distance(greatest, from, to)
        })
    }

    /// The timers, and each large counter that is none.
    pub fn timers(&mut self, budget: &Budget) -> Result<Vec<Counter>, Stop> {
        catch(|| self.subject(budget).listing())
    }
}
