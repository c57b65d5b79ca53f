//! Errors that need a valuation: a `case` that can miss, a value that can leave its range, a divisor that can be 0.
//!
//! They make a model invalid, so they are looked for first. But one that is hard to decide must not hold up a spec
//! that does not depend on it. Then each spec waits for its own, and the rest are decided last.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::solver::Solver;
use crate::budget::{Budget, Stop, StopCode};
use crate::check::problem::Refusal;
use crate::model::{Model, Spec};
use crate::outcome::{Error, Failure};
use crate::portfolio::{Answer, Portfolio, Question};
use crate::symbolic::Cone;
use crate::trace::variables_read;

/// Model errors past this many are not shown.
const MAX_SHOWN: usize = 10;
/// They hold up all specs for at most this much work, which is some seconds', and this part of the time limit.
const FIRST_LOOK: (u64, u32) = (30_000, 4);

/// The hazards that are not yet decided, or the error that one has proved to be.
pub struct OpenHazards(Mutex<Result<Vec<usize>, Error>>);

impl OpenHazards {
    fn get(&self) -> Result<Vec<usize>, Error> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Solver<'_> {
    /// Refuses a model in which a hazard can occur.
    pub fn validate(&mut self, budget: &Budget) -> Result<(), Refusal> {
        self.exclude(&(0..self.problem.model.hazards.len()).collect_vec(), budget)
    }

    /// As `validate`, but if that takes long, it leaves them open.
    pub fn validate_briefly(&mut self, timeout: Option<Duration>, budget: &Budget) -> Result<OpenHazards, Refusal> {
        let brief =
            budget.within(timeout.map_or(Duration::MAX, |time| time / FIRST_LOOK.1)).within_checks(FIRST_LOOK.0);
        let open = match self.validate(&brief) {
            Err(Refusal::Failed(Failure::Stopped(_))) => (0..self.problem.model.hazards.len()).collect(),
            validity => validity.map(|()| Vec::new())?,
        };
        Ok(OpenHazards(Mutex::new(Ok(open))))
    }

    /// Decides the open hazards that a spec may depend on: all but those that read only variables outside its cone.
    pub fn validate_for(&mut self, spec: &Spec, open: &OpenHazards, budget: &Budget) -> Result<(), Failure> {
        let (model, invalid) = (&*self.problem.model, || Stop::new(StopCode::Unsupported, "the model has an error"));
        let mut needed = open.get().map_err(|_| invalid())?;
        if needed.is_empty() {
            return Ok(());
        }
        let inside: FxHashSet<_> = Cone::of(model, model.read_by(spec)).variables().collect();
        needed.retain(|&index| {
            let mut read = variables_read(model, [model.hazards[index].occurs]);
            read.len() == 0 || read.any(|id| inside.contains(&id))
        });
        let validity = Refusal::sort(self.exclude(&needed, budget));
        let mut open = open.0.lock().unwrap_or_else(PoisonError::into_inner);
        validity.map_err(|error| *open = Err(error)).map_err(|()| invalid())??;
        open.iter_mut().for_each(|open| open.retain(|index| needed.binary_search(index).is_err()));
        Ok(())
    }

    pub fn validate_rest(&mut self, open: &OpenHazards, budget: &Budget) -> Result<(), Refusal> {
        self.exclude(&open.get()?, budget)
    }

    fn exclude(&mut self, indices: &[usize], budget: &Budget) -> Result<(), Refusal> {
        let (whole, sources) = (&self.problem.model, &self.problem.sources);
        if indices.is_empty() {
            return Ok(());
        }
        let part = (indices.len() < whole.hazards.len()).then(|| {
            let hazards = indices.iter().map(|&index| whole.hazards[index].clone()).collect();
            Arc::new(Model { hazards, ..Model::clone(whole) })
        });
        let answer = self.guarded(|solver| match &part {
            Some(part) => Ok(Portfolio::new(part, None, solver.cores.clone()).ask(Question::Hazards, budget)?),
            None => Ok(solver.portfolio.ask(Question::Hazards, budget)?),
        });
        let Answer::Hazards(found) = answer? else { unreachable!("hazards were asked for") };
        let found = found.iter().map(|(index, valuation)| (&whole.hazards[indices[*index]], valuation));
        // Each instance of a module repeats its faults, and one of them is enough.
        let distinct = found.unique_by(|(hazard, _)| hazard.span).take(MAX_SHOWN);
        let errors = distinct.map(|(hazard, valuation)| whole.hazard_error(hazard, valuation)).collect_vec();
        if errors.is_empty() { Ok(()) } else { Err(Error::invalid(sources, errors).into()) }
    }
}
