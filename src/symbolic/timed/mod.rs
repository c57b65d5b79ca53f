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
mod invariant;
mod laps;
mod lasso;
mod lattice;
mod leaning;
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

use self::counters::{Suspect, counters, size, thresholds};
use self::listing::Counter;
use self::setting::Subject;
use super::{Engine, VariableOrder};
use crate::bdd::catch;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::model::ExprId;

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

    pub fn has_large_counter(&self) -> bool {
        let large = thresholds(self.tuning).1;
        self.subject(&Budget::default()).counters.iter().any(|counter| counter.size >= large && !counter.is_index)
    }

    /// The first order, with all large numbers interleaved at its end.
    pub fn order_for_timers(&mut self, budget: &Budget) -> Result<VariableOrder, Stop> {
        let (model, large) = (self.model, thresholds(self.tuning).1);
        Ok(self.order(budget)?.interleaving(|variable| size(&model.variable(variable).domain) >= large))
    }

    /// Whether zones would count a formula's own bounds.
    pub fn has_long_bounds(&self, formula: &Formula) -> bool {
        self.tuning.zones && questions::has_long_bounds(formula)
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
        if self.has_timers(roots) { self.timed(budget, question) } else { Ok(None) }
    }

    /// The same where the only timers may be those of a formula.
    pub fn timed<T>(
        &mut self,
        budget: &Budget,
        question: impl FnOnce(&mut Timed) -> Option<T>,
    ) -> Result<Option<T>, Stop> {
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
        self.by_zones(&[from, to], budget, |timed| timed.briefly().distance(greatest, from, to))
    }

    /// The timers, and each large counter that is none.
    pub fn timers(&mut self, budget: &Budget) -> Result<Vec<Counter>, Stop> {
        catch(|| self.subject(budget).listing())
    }
}
