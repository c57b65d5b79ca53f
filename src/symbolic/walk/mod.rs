//! A random run.
//!
//! A `wander` takes the first steps, one concrete state at a time. The linear engine then closes the run fairly, on a
//! copy of the model that starts where they ended: so timers and large models cost what they cost in any search.

mod sample;
mod wander;

use std::collections::VecDeque;

use oorandom::Rand64;

use super::Engine;
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::{Dag, Formula, Ltl, Node, Rooted};
use crate::model::{Condition, Expr, Model, State};
use crate::trace::Lasso;
use crate::tuning::Tuning;

/// The checks of the budget that each search for the end of a run gets at first.
const FIRST_TURN: u64 = 250;

impl Engine<'_> {
    /// A fair lasso whose first `steps` steps are chosen at random, or `None` if the model has no trace.
    /// If they lead into a dead end that was too dear to foresee, fewer are.
    pub fn random_run(&mut self, steps: u64, seed: u64, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        let mut states = self.ask(budget, |session| session.wander(steps, &mut Rand64::new(seed.into())))?;
        while let Some(last) = states.pop() {
            if let Some(rest) = any_trace(&starting_in(self.model, &last), self.tuning, budget)? {
                let prefix = Lasso::from_states(states, Vec::new()).prefix.into_iter().chain(rest.prefix).collect();
                return Ok(Some(Lasso { prefix, cycle: rest.cycle }));
            }
            states.truncate(states.len() / 2);
        }
        any_trace(self.model, self.tuning, budget)
    }
}

/// A search of the whole model finds short loops, and one of the cone of fairness alone is cheap. But outside its cone
/// a counter may have to run until it wraps. So the two take turns, with ever more work.
fn any_trace(model: &Model, tuning: Tuning, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    let mut dag = Dag::<Ltl>::default();
    let anything = Formula::Ltl(Rooted { root: dag.add(Node::Const(true)), dag });
    let tunings = [Tuning { cone_of_influence: false, ..tuning }, tuning];
    let mut turns = VecDeque::from(tunings.map(|tuning| (Engine::new(model, tuning), FIRST_TURN)));
    loop {
        let (mut engine, checks) = turns.pop_front().expect("the last search to meet a limit ends the loop");
        let checks = if turns.is_empty() { u64::MAX } else { checks };
        match engine.find_trace(&anything, true, &budget.within_checks(checks)) {
            Err(Stop { code: StopCode::Timeout, .. }) if budget.check().is_ok() => {
                turns.push_back((engine, checks.saturating_mul(4)));
            }
            Err(Stop { code: StopCode::Limit, .. }) if !turns.is_empty() => {}
            answer => return answer,
        }
    }
}

/// The model with one initial state.
pub(super) fn starting_in(model: &Model, state: &State) -> Model {
    let mut copy = Model { init: Vec::new(), ..model.clone() };
    // A variable that is assigned a choice in every state still needs its value, but no second assignment.
    let mut assigns: Vec<_> = model.variable_ids().map(Some).collect();
    for variable in model.invar.iter().filter_map(|condition| condition.assigns) {
        assigns[variable.index()] = None;
    }
    for variable in model.variable_ids().filter(|&variable| !model.variable(variable).is_input) {
        let of_type = model.variable(variable).domain.value_type();
        let name = copy.exprs.add(Expr::Var(variable), of_type);
        let value = copy.exprs.constant(state[variable.index()].clone(), of_type);
        let expr = copy.exprs.equal(name, value);
        copy.init.push(Condition { expr, span: None, assigns: assigns[variable.index()] });
    }
    copy
}
