//! Breadth-first search for a state or a step that breaks an invariant.

use std::collections::VecDeque;

use crate::budget::{Budget, Stop};
use crate::explicit::kripke::{Edge, Kripke, StateId};
use crate::model::{Evaluator, Invariant, Model};
use crate::trace::Lasso;

/// A shortest finite path that breaks the invariant in its last state, or on its last step if the
/// invariant is over steps. The inputs of the last state are arbitrary.
pub fn find_violation(model: &Model, invariant: Invariant, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    budget.phase("enumerating states");
    let mut kripke = Kripke::new(model, invariant.over_steps.then_some(invariant.expr), budget)?;
    // States are numbered as they are found, which is the order in which they are met here.
    let mut reached_by: Vec<Option<(StateId, Edge)>> = vec![None];
    let mut queue = VecDeque::from([StateId::ROOT]);
    while let Some(source) = queue.pop_front() {
        budget.progress().advance(1, 0, reached_by.len());
        for index in 0.. {
            budget.tick()?;
            let Some(edge) = kripke.edge(source, index)? else { break };
            let is_new = edge.target.index() == reached_by.len();
            let is_broken = match invariant.over_steps {
                true => kripke.values(kripke.observation(edge)) == [false],
                false => is_new && !Evaluator::new(model, &kripke.state(edge.target, None), &[]).holds(invariant.expr),
            };
            if is_broken {
                let back = std::iter::successors(Some((source, edge)), |(source, _)| reached_by[source.index()]);
                let mut path: Vec<_> = back.map(|(_, edge)| edge).collect();
                path.reverse();
                let mut states = kripke.states_along(&path);
                states.push(kripke.state(edge.target, None));
                return Ok(Some(Lasso::from_states(states, Vec::new())));
            }
            if is_new {
                reached_by.push(Some((source, edge)));
                queue.push_back(edge.target);
            }
        }
    }
    Ok(None)
}
