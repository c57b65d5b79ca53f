//! The symbolic engine.
//!
//! A formula is lowered to `term`s and compiled to a `tester`, which knows no model. The model is
//! `encode`d and cut down to a `slice`. Their `product` is `search`ed for a fair path, and
//! `completion` makes that a trace of the whole model. A slice with large timers goes to the `timed` search.

mod completion;
pub mod ctl;
mod encode;
mod invariant;
mod product;
mod register;
mod search;
mod session;
mod slice;
mod timed;
mod tracker;
mod walk;
pub mod weighted;

use num_bigint::BigUint;

pub use encode::{IgnoredName, VariableOrder};
pub use invariant::Watcher;
pub use search::{Constraints, System};
pub use slice::Cone;
pub use timed::TimedDistance;
pub use tracker::{Departure, Observation, Tracker};

use crate::bdd::catch;
use crate::budget::{Budget, Stop};
use crate::logic::{Atom, Formula};
use crate::model::{Invariant, Model, State, Valuation};
use crate::tester;
use crate::trace::Lasso;
use crate::tuning::Tuning;
use session::Session;

/// Answers questions about one model, and keeps its encoding and reachable states between them.
/// It tries the techniques that its tuning allows one after another: running them side by side is the portfolio's job.
/// It stays usable after a `Stop`. It is not `Send`: each thread makes its own.
/// Every answer but that of `hazards` presumes that no hazard occurs.
pub struct Engine<'a> {
    model: &'a Model,
    tuning: Tuning,
    order: VariableOrder,
    session: Option<Session<'a>>,
    timers: timed::Memory,
}

/// A tester as SMV sections for `main`. The formula has the wanted value on a trace iff the trace
/// extends to a fair path of these sections.
pub struct TesterText {
    pub sections: String,
}

impl<'a> Engine<'a> {
    /// Does no work yet.
    pub fn new(model: &'a Model, tuning: Tuning) -> Engine<'a> {
        Engine { model, tuning, order: VariableOrder::default(), session: None, timers: timed::Memory::default() }
    }

    /// This engine, starting from a variable order. Sifting may still improve on it.
    pub fn with_order(self, order: VariableOrder) -> Engine<'a> {
        Engine { order, ..Engine::new(self.model, self.tuning) }
    }

    /// The order that the questions so far have led to.
    pub fn order(&mut self, budget: &Budget) -> Result<VariableOrder, Stop> {
        self.ask(budget, |session| session.encoder.layout.order())
    }

    /// Whether sifting has changed the order for the questions so far.
    pub fn is_worn(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.manager().sifts() > 0)
    }

    /// Up to `steps` steps drawn at random, as their states.
    pub fn wander(&mut self, steps: u64, seed: u64, budget: &Budget) -> Result<Vec<State>, Stop> {
        self.ask(budget, |session| session.wander(steps, &mut oorandom::Rand64::new(seed.into())))
    }

    fn ask<T>(&mut self, budget: &Budget, question: impl FnOnce(&mut Session<'a>) -> T) -> Result<T, Stop> {
        let answer = catch(|| {
            let start = || Session::ordered(self.model, self.tuning, &self.order, budget);
            let session = self.session.get_or_insert_with(start);
            session.manager().obey(budget);
            session.manager().clone().on_one_stack(|| question(session))
        });
        if let Some(session) = &mut self.session {
            session.manager().report(0);
            match &answer {
                Err(stop) if stop.code == crate::budget::StopCode::Memory => self.session = None,
                Err(_) => session.tidy(),
                Ok(_) => {}
            }
        }
        answer
    }

    /// The index of each hazard that can occur, with values for the variables that it reads.
    pub fn hazards(&mut self, budget: &Budget) -> Result<Vec<(usize, Valuation)>, Stop> {
        let hazards = self.model.hazards.iter().enumerate();
        self.ask(budget, |session| {
            hazards.filter_map(|(index, hazard)| Some((index, session.provoke(hazard)?))).collect()
        })
    }

    pub fn count_reachable(&mut self, budget: &Budget) -> Result<BigUint, Stop> {
        self.ask(budget, Session::count_reachable)
    }

    /// Whether there is an infinite fair path. It may cost a fixpoint: do not ask once a trace is known.
    pub fn has_trace(&mut self, budget: &Budget) -> Result<bool, Stop> {
        if let Some(known) = self.has_fair_state() {
            return Ok(known);
        }
        let answer = self.by_zones(&[], budget, |timed| timed.has_trace())?;
        answer.map_or_else(|| self.ask(budget, Session::has_trace), Ok)
    }

    /// A path to a state with no successor, a shortest one unless saturation or zones found it. Cheap if the model
    /// cannot deadlock at all.
    pub fn find_deadlock(&mut self, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        if self.model.has_only_assignments() {
            return Ok(None);
        }
        let answer = self.by_zones(&[], budget, |timed| timed.find_deadlock())?;
        answer.map_or_else(|| self.ask(budget, Session::find_deadlock), Ok)
    }

    /// A finite path, as short as for a deadlock, that breaks the invariant in its last state, or on its last step
    /// if the invariant is over steps. The inputs of the last state are arbitrary.
    pub fn find_violation(&mut self, invariant: Invariant, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        let answer = self.by_zones(&[invariant.expr], budget, |timed| timed.find_violation(invariant))?;
        answer.map_or_else(|| self.ask(budget, |session| session.find_violation(invariant)), Ok)
    }

    /// A trace of the model on which the formula has the value `wanted`, if there is one.
    /// A difference constraint on `A`, `L`, `O` or an inverse stops with `Undecidable`.
    pub fn find_trace(&mut self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        if let Some(answer) = self.find_weighed(formula, wanted, &budget.telling_finds(false)) {
            return answer;
        }
        let answer = self.by_zones(&self.roots(formula), budget, |timed| timed.find_trace(formula, wanted))?;
        answer.map_or_else(|| self.ask(budget, |session| session.find_trace(formula, wanted)), Ok)
    }
}

/// Every name that the tester declares starts with `prefix`, and it restricts nothing where `guard`,
/// which must never change, is false. `atom_text` gives an SMV expression for an atom. It is used only
/// inside `TRANS`, outside `next()`, so it may read inputs and the next state.
pub fn tester_text(
    formula: &Formula,
    wanted: bool,
    prefix: &str,
    guard: &str,
    atom_text: &dyn Fn(Atom) -> String,
    budget: &Budget,
) -> Result<TesterText, Stop> {
    catch(|| TesterText { sections: tester::tester_sections(formula, wanted, prefix, guard, atom_text, budget) })
}
