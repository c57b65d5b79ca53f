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
use super::session::Session;
use crate::bdd::catch;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::model::ExprId;

/// The plain search goes first with this much work, about a millisecond's. Its traces are the shortest.
const HEAD_START: u64 = 100_000;
/// A question that nothing else can answer, such as a hint, is given up once its rival would have had this much.
const PATIENCE: u64 = 8_000_000;

/// What an engine keeps about timers between questions.
#[derive(Default)]
pub struct Memory {
    counters: OnceCell<Vec<Suspect>>,
    /// The roots of questions on which zones have given up.
    lost: Vec<Vec<ExprId>>,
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
    pub fn has_timers(&mut self, roots: &[ExprId], budget: &Budget) -> Result<bool, Stop> {
        let subject = self.subject(budget);
        let is_open = !subject.counters.is_empty() && !self.timers.lost.iter().any(|lost| lost == roots);
        budget.tick().map(|()| is_open && !subject.counters_in(&subject.cone(roots)).is_empty())
    }

    /// The answer of zones or of the plain search, whichever has one first. They take turns by counted work.
    /// `None` if there are no timers, or zones have given up.
    pub(super) fn race<T>(
        &mut self,
        budget: &Budget,
        roots: &[ExprId],
        plain: impl Fn(&mut Session<'a>) -> T,
        timed: impl FnOnce(&mut Timed) -> Option<T>,
    ) -> Result<Option<T>, Stop> {
        if !self.has_timers(roots, budget)? {
            return Ok(None);
        }
        let (model, tuning, counters) = (self.model, self.tuning, self.subject(budget).counters.to_vec());
        let mut answer = Ok(None);
        let mut rival = |allowance| {
            answer = self.ask(budget, |session| {
                let answer = session.manager().clone().attempt(allowance, || plain(session));
                session.tidy();
                answer
            });
            !matches!(answer, Ok(None))
        };
        let has_turn = tuning.eager || !rival(HEAD_START);
        let subject = Subject { model, tuning, counters: &counters, budget };
        let by_zones = if has_turn { catch(|| timed(&mut Timed { subject, rival: &mut rival }))? } else { None };
        let answer = by_zones.or(answer?);
        self.timers.lost.extend(answer.is_none().then(|| roots.to_vec()));
        Ok(answer)
    }

    /// The answer of zones alone, within a fixed amount of work.
    pub fn by_zones<T>(
        &mut self,
        roots: &[ExprId],
        budget: &Budget,
        question: impl FnOnce(&mut Timed) -> Option<T>,
    ) -> Result<Option<T>, Stop> {
        if !self.has_timers(roots, budget)? {
            return Ok(None);
        }
        catch(|| question(&mut Timed { subject: self.subject(budget), rival: &mut |share| share >= PATIENCE }))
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
        let is_unfair = self.model.justice.is_empty() && self.model.compassion.is_empty();
        if !is_unfair || !self.ask(budget, |session| session.has_only_assignments())? {
            return Ok(None);
        }
        self.by_zones(&[from, to], budget, |timed| timed.distance(greatest, from, to))
    }

    /// The timers, and each large counter that is none.
    pub fn timers(&mut self, budget: &Budget) -> Result<Vec<Counter>, Stop> {
        catch(|| self.subject(budget).listing())
    }
}
