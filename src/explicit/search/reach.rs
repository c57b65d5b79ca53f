//! Breadth-first search of the reachable states: for a broken invariant, for a deadlock, or to count them.
//!
//! Each path is a shortest one, and the inputs of its last state are arbitrary.

use crate::budget::{Budget, Stop};
use crate::explicit::kripke::{Edge, Kripke, StateId};
use crate::model::{Evaluator, ExprId, Invariant, Model};
use crate::trace::Lasso;

/// A finite path that breaks the invariant in its last state, or on its last step if the invariant is over steps.
pub fn find_violation(model: &Model, invariant: Invariant, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    let mut search = Search::new(model, invariant.over_steps.then_some(invariant.expr), budget)?;
    let found = search.until(|kripke, edge, is_new| {
        Ok(match invariant.over_steps {
            true => kripke.values(kripke.observation(edge)) == [false],
            false => is_new && !Evaluator::new(model, &kripke.state(edge.target, None), &[]).holds(invariant.expr),
        })
    })?;
    Ok(found.map(|last| search.path(last)))
}

/// A path to a state with no successor.
pub fn find_deadlock(model: &Model, budget: &Budget) -> Result<Option<Lasso>, Stop> {
    let mut search = Search::new(model, None, budget)?;
    let found = search.until(|kripke, edge, is_new| Ok(is_new && kripke.edge(edge.target, 0)?.is_none()))?;
    Ok(found.map(|last| search.path(last)))
}

pub fn count_reachable(model: &Model, budget: &Budget) -> Result<u64, Stop> {
    let mut search = Search::new(model, None, budget)?;
    search.until(|_, _, _| Ok(false))?;
    Ok(search.reached.len() as u64 - 1)
}

/// An edge, with the state that it leaves.
type Step = (StateId, Edge);

struct Search<'a> {
    kripke: Kripke<'a>,
    /// The root, and then the states in the order met.
    reached: Vec<StateId>,
    /// By state, how it was first met.
    reached_by: Vec<Option<Step>>,
}

impl<'a> Search<'a> {
    fn new(model: &'a Model, watched: Option<ExprId>, budget: &'a Budget) -> Result<Search<'a>, Stop> {
        budget.phase("enumerating states");
        Ok(Search {
            kripke: Kripke::new(model, watched, budget)?,
            reached: vec![StateId::ROOT],
            reached_by: Vec::new(),
        })
    }

    /// The first edge that `is_goal` takes. It is told whether the edge's target is new.
    fn until(&mut self, is_goal: impl Fn(&mut Kripke, Edge, bool) -> Result<bool, Stop>) -> Result<Option<Step>, Stop> {
        let (budget, mut done) = (self.kripke.budget, 0);
        while let Some(&source) = self.reached.get(done) {
            budget.progress().advance(1, 0, self.reached.len());
            for index in 0.. {
                budget.tick()?;
                let Some(edge) = self.kripke.edge(source, index)? else { break };
                self.reached_by.resize(self.reached_by.len().max(edge.target.index() + 1), None);
                let is_new = self.reached_by[edge.target.index()].is_none();
                if is_goal(&mut self.kripke, edge, is_new)? {
                    return Ok(Some((source, edge)));
                }
                if is_new {
                    self.reached_by[edge.target.index()] = Some((source, edge));
                    self.reached.push(edge.target);
                }
            }
            done += 1;
        }
        Ok(None)
    }

    fn path(&self, last: Step) -> Lasso {
        let back = std::iter::successors(Some(last), |(source, _)| self.reached_by[source.index()]);
        let mut path: Vec<_> = back.map(|(_, edge)| edge).collect();
        path.reverse();
        let mut states = self.kripke.states_along(&path);
        states.push(self.kripke.state(last.1.target, None));
        Lasso::from_states(states, Vec::new())
    }
}
