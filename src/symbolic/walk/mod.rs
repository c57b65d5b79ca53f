//! A random run.
//!
//! A `wander` takes the first steps, one concrete state at a time. The linear engine then closes the run fairly, on a
//! copy of the model that starts where they ended: so timers and large models cost what they cost in any search.

mod sample;
mod wander;

use oorandom::Rand64;

use super::Engine;
use crate::budget::{Budget, Stop};
use crate::logic::{Dag, Formula, Ltl, Node, Rooted};
use crate::model::{Condition, Expr, Model, State};
use crate::trace::Lasso;

impl Engine<'_> {
    /// A fair lasso whose first `steps` steps are chosen at random, or `None` if the model has no trace.
    /// If they lead into a dead end that was too dear to foresee, fewer are.
    pub fn random_run(&mut self, steps: u64, seed: u64, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        let mut states = self.ask(budget, |session| session.wander(steps, &mut Rand64::new(seed.into())))?;
        let mut dag = Dag::<Ltl>::default();
        let anything = Formula::Ltl(Rooted { root: dag.add(Node::Const(true)), dag });
        while let Some(last) = states.pop() {
            let restarted = starting_in(self.model, &last);
            if let Some(rest) = Engine::new(&restarted, self.tuning).find_trace(&anything, true, budget)? {
                let prefix = Lasso::from_states(states, Vec::new()).prefix.into_iter().chain(rest.prefix).collect();
                return Ok(Some(Lasso { prefix, cycle: rest.cycle }));
            }
            states.truncate(states.len() / 2);
        }
        self.find_trace(&anything, true, budget)
    }
}

/// The model with one initial state.
fn starting_in(model: &Model, state: &State) -> Model {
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
