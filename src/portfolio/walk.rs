//! A random run: the first steps are drawn one concrete state at a time, and a task closes the run fairly, on a copy
//! of the model that starts where they ended. So timers and large models cost what they cost in any search.

use std::sync::Arc;

use super::strategy::Bid;
use super::{Cores, Family, Portfolio, Question};
use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::trace::Lasso;
use crate::tuning::Tuning;

/// What a short loop is worth.
const SHORT_LOOP_WORK: u64 = 500 * Bid::MILLISECOND;

/// A fair lasso whose first `steps` steps are chosen at random, or `None` if the model has no trace.
/// If they lead into a dead end that was too dear to foresee, fewer are.
pub fn random_run(portfolio: &mut Portfolio, steps: u64, seed: u64, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    let (model, tuning) = (portfolio.model, portfolio.tuning);
    let mut states = portfolio.diagrams().wander(steps, seed, budget)?;
    while let Some(last) = states.pop() {
        if let Some(rest) = any_trace(&Arc::new(model.starting_in(&last)), tuning, budget)? {
            let prefix = Lasso::from_states(states, Vec::new()).prefix.into_iter().chain(rest.prefix).collect();
            return Ok(Some(Lasso { prefix, cycle: rest.cycle }));
        }
        states.truncate(states.len() / 2);
    }
    any_trace(model, tuning, budget)
}

/// A search of the whole model finds short loops, and one of the cone of fairness alone is cheap. But outside its cone
/// a counter may have to run until it wraps. On one core, a seed always gives the same run.
fn any_trace(model: &Arc<Model>, tuning: Tuning, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    let search = |tuning, budget: &Budget| {
        let mut portfolio = Portfolio::new(model, Some(Family::Symbolic), Cores::new(1)).with_tuning(tuning);
        Ok(portfolio.ask(Question::any_trace(), budget)?.into_trace())
    };
    let whole = Tuning { cone_of_influence: false, ..tuning };
    search(whole, &budget.within_checks(SHORT_LOOP_WORK))
        .or_else(|_: Stop| search(tuning, budget))
        .or_else(|_| search(whole, budget))
}
