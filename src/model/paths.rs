//! What the form of a model's constraints says about its paths.

use super::{Condition, Expr, Model, State};

impl Model {
    /// Then every state has a successor.
    pub fn has_only_assignments(&self) -> bool {
        self.invar.iter().chain(&self.trans).all(|condition| condition.assigns.is_some())
    }

    /// Whether every state is fair, so that any finite path is the start of a trace.
    pub fn has_no_dead_end(&self) -> bool {
        self.justice.is_empty() && self.compassion.is_empty() && self.has_only_assignments()
    }

    /// The model with one initial state.
    pub fn starting_in(&self, state: &State) -> Model {
        let mut copy = Model { init: Vec::new(), ..self.clone() };
        // A variable that is assigned a choice in every state still needs its value, but no second assignment.
        let mut assigns: Vec<_> = self.variable_ids().map(Some).collect();
        for variable in self.invar.iter().filter_map(|condition| condition.assigns) {
            assigns[variable.index()] = None;
        }
        for variable in self.variable_ids().filter(|&variable| !self.variable(variable).is_input) {
            let of_type = self.variable(variable).domain.value_type();
            let name = copy.exprs.add(Expr::Var(variable), of_type);
            let value = copy.exprs.constant(state[variable.index()].clone(), of_type);
            let expr = copy.exprs.equal(name, value);
            copy.init.push(Condition { expr, span: None, assigns: assigns[variable.index()] });
        }
        copy
    }
}
