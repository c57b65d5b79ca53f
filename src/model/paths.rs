//! What the form of a model's constraints says about its paths.

use super::{Condition, ExprId, Model, Property, Spec, State};
use crate::logic::Node;

impl Model {
    /// The conditions of justice and compassion.
    pub fn fairness(&self) -> impl Iterator<Item = ExprId> {
        self.justice.iter().copied().chain(self.compassion.iter().flat_map(|&(asked, granted)| [asked, granted]))
    }

    /// The expressions that a spec is about.
    pub fn read_by(&self, spec: &Spec) -> Vec<ExprId> {
        let (dag, roots) = match &spec.property {
            Property::Temporal(formula) => {
                return formula.atoms().into_iter().map(|atom| self.atom(atom).expr).collect();
            }
            Property::Invariant(invariant) => return vec![invariant.expr],
            Property::Unchecked => return Vec::new(),
            Property::Branching(formula) => (&formula.dag, vec![formula.root]),
            Property::Compute(compute) => (&compute.dag, vec![compute.start, compute.end]),
        };
        let nodes = roots.into_iter().flat_map(|root| dag.below(root));
        nodes.filter_map(|id| if let Node::Atom(atom) = dag[id] { Some(self.atom(atom).expr) } else { None }).collect()
    }

    /// Then every state has a successor.
    pub fn has_only_assignments(&self) -> bool {
        self.invar.iter().chain(&self.trans).all(|condition| condition.assigns.is_some())
    }

    /// Whether it has an initial state, for no other reason than that only assignments bear on that.
    pub fn surely_starts(&self) -> bool {
        self.init.iter().chain(&self.invar).all(|condition| condition.assigns.is_some())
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
            let expr = copy.has_value(variable, state[variable.index()].clone());
            copy.init.push(Condition { expr, span: None, assigns: assigns[variable.index()] });
        }
        copy
    }
}
