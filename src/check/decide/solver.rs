//! One thread's way to the engines. It keeps the symbolic engine's work between questions.

use std::sync::{Arc, OnceLock};

use super::rival::Race;
use crate::budget::{Budget, Stop, StopCode};
use crate::check::checker::Engine;
use crate::check::problem::{Problem, Refusal};
use crate::explicit;
use crate::logic::Formula;
use crate::model::{Invariant, Model};
use crate::outcome::{Error, Failure, guarded};
use crate::symbolic;
use crate::trace::Lasso;
use crate::tuning::Tuning;

/// Model errors past this many are not shown.
const MAX_HAZARDS_SHOWN: usize = 10;

pub(in crate::check) struct Solver<'a> {
    pub problem: &'a Problem,
    engine: Engine,
    symbolic: Option<symbolic::Engine<'a>>,
    race: Race,
    /// Whether the model has an infinite fair path, once any thread knows.
    has_trace: Arc<OnceLock<bool>>,
}

impl<'a> Solver<'a> {
    pub fn new(problem: &'a Problem, engine: Engine) -> Solver<'a> {
        Solver { problem, engine, symbolic: None, race: Race::default(), has_trace: Arc::default() }
    }

    /// Makes solvers that share what this one knows. Unlike a solver, it may go to another thread.
    pub fn siblings(&self) -> impl Fn() -> Solver<'a> + Sync + use<'a> {
        let (problem, engine, has_trace) = (self.problem, self.engine, Arc::clone(&self.has_trace));
        move || Solver { has_trace: Arc::clone(&has_trace), ..Solver::new(problem, engine) }
    }

    /// Runs `work`, and turns a panic into an internal error. After that, or when memory has run out,
    /// the engine is dropped and the next question gets a fresh one.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Failure>) -> Result<T, Failure> {
        let result = guarded(|| work(self));
        if let Err(Failure::Internal(_) | Failure::Stopped(Stop { code: StopCode::Memory, .. })) = result {
            self.symbolic = None;
        }
        result
    }

    pub fn symbolic(&mut self) -> &mut symbolic::Engine<'a> {
        self.symbolic.get_or_insert_with(|| {
            symbolic::Engine::new(&self.problem.model, Tuning::default()).with_order(self.problem.order.clone())
        })
    }

    /// Refuses a model in which a `case` can miss, a value can leave its range, or a divisor can be 0.
    pub fn validate(&mut self, budget: &Budget) -> Result<(), Refusal> {
        let Problem { model, sources, .. } = self.problem;
        if model.hazards.is_empty() {
            return Ok(());
        }
        let found = self.guarded(|solver| Ok(solver.symbolic().hazards(budget)?))?;
        // Each instance of a module repeats its faults, and one of them is enough.
        let mut places = rustc_hash::FxHashSet::default();
        let distinct = found.iter().filter(|(index, _)| places.insert(model.hazards[*index].span));
        let errors = distinct.map(|(index, valuation)| model.hazard_error(&model.hazards[*index], valuation));
        if found.is_empty() { Ok(()) } else { Err(Error::invalid(sources, errors.take(MAX_HAZARDS_SHOWN)).into()) }
    }

    /// A trace on which the formula has the value `wanted`, or `None` if there is proved to be none.
    pub fn find_trace(&mut self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        budget.check()?;
        let found = match formula {
            Formula::Dhs(dhs) => self.find_full_dhs_trace(formula, dhs, wanted, budget)?,
            _ => self.ask_engine(formula, wanted, budget)?,
        };
        if found.is_some() {
            self.has_trace.get_or_init(|| true);
        }
        Ok(found)
    }

    /// Puts one question to the engine that the settings choose.
    pub fn ask<T: Send + 'static>(
        &mut self,
        budget: &Budget,
        symbolic: impl FnOnce(&mut symbolic::Engine<'a>, &Budget) -> Result<T, Stop>,
        explicit: impl FnOnce(&Model, &Budget) -> Result<T, Stop> + Send + 'static,
    ) -> Result<T, Stop> {
        self.ask_with(self.engine, budget, symbolic, explicit)
    }

    fn ask_with<T: Send + 'static>(
        &mut self,
        engine: Engine,
        budget: &Budget,
        symbolic: impl FnOnce(&mut symbolic::Engine<'a>, &Budget) -> Result<T, Stop>,
        explicit: impl FnOnce(&Model, &Budget) -> Result<T, Stop> + Send + 'static,
    ) -> Result<T, Stop> {
        budget.check()?;
        match engine {
            Engine::Symbolic => symbolic(self.symbolic(), budget),
            Engine::Explicit => explicit(&self.problem.model, budget),
            Engine::Auto => {
                let (model, mut race) = (Arc::clone(&self.problem.model), std::mem::take(&mut self.race));
                let answer = race.run(
                    budget,
                    |budget| symbolic(self.symbolic(), budget),
                    move |budget| explicit(&model, budget),
                );
                self.race = race;
                answer
            }
        }
    }

    /// The same for a question about the model as a whole, which the explicit engine alone may never finish.
    pub fn ask_about_model<T: Send + 'static>(
        &mut self,
        budget: &Budget,
        symbolic: impl FnOnce(&mut symbolic::Engine<'a>, &Budget) -> Result<T, Stop>,
        explicit: impl FnOnce(&Model, &Budget) -> Result<T, Stop> + Send + 'static,
    ) -> Result<T, Stop> {
        let engine = if self.engine == Engine::Explicit { Engine::Auto } else { self.engine };
        self.ask_with(engine, budget, symbolic, explicit)
    }

    pub fn ask_engine(&mut self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        let copy = formula.clone();
        self.ask(
            budget,
            |engine, budget| engine.find_trace(formula, wanted, budget),
            move |model, budget| explicit::find_trace(model, &copy, wanted, budget),
        )
    }

    pub fn find_violation(&mut self, invariant: Invariant, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        self.ask(
            budget,
            |engine, budget| engine.find_violation(invariant, budget),
            move |model, budget| explicit::find_violation(model, invariant, budget),
        )
    }

    pub fn is_violated(&mut self, invariant: Invariant, budget: &Budget) -> Result<bool, Stop> {
        self.ask(
            budget,
            |engine, budget| engine.is_violated(invariant, budget),
            move |model, budget| Ok(explicit::find_violation(model, invariant, budget)?.is_some()),
        )
    }

    /// What earlier questions have shown about whether the model has a trace.
    pub fn known_to_have_trace(&self) -> Option<bool> {
        self.has_trace.get().copied()
    }

    pub fn has_trace(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let answer = match self.known_to_have_trace() {
            Some(known) => known,
            None => self.ask(budget, symbolic::Engine::has_trace, explicit::has_trace)?,
        };
        Ok(*self.has_trace.get_or_init(|| answer))
    }
}
