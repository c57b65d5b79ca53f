//! A path through the labelled graph, with every step spelt out.

use rustc_hash::FxHashSet;

use super::graph::Set;
use super::labels::Labels;
use crate::budget::Stop;
use crate::logic::ctl::{Ctl, Paths};
use crate::logic::{Dag, NodeId};
use crate::trace::Lasso;
use crate::trace::branching::{Guide, Steps};

/// A walk of an exact length keeps a set and a state for each step. This many values may be in them.
const MAX_VALUES: u64 = 1 << 24;

pub struct Path<'s, 'a> {
    labels: &'s mut Labels<'a>,
    start: usize,
    pub arcs: Vec<usize>,
    /// The step at which the loop begins.
    loop_start: Option<usize>,
}

impl<'s, 'a> Path<'s, 'a> {
    pub fn new(labels: &'s mut Labels<'a>, start: usize) -> Path<'s, 'a> {
        Path { labels, start, arcs: Vec::new(), loop_start: None }
    }

    pub fn lasso(&self) -> Lasso {
        let graph = self.labels.graph;
        let mut states: Vec<_> = self.arcs.iter().map(|&arc| graph.values(graph.arcs[arc].source, Some(arc))).collect();
        let cycle = self.loop_start.map(|start| states.split_off(start));
        states.extend(cycle.is_none().then(|| graph.values(self.end(), None)));
        Lasso::from_states(states, cycle.unwrap_or_default())
    }

    fn state(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(self.start, |before| self.labels.graph.arcs[self.arcs[before]].target)
    }

    pub fn end(&self) -> usize {
        self.state(self.arcs.len())
    }

    fn go(&mut self, is_allowed: impl Fn(usize) -> bool, is_goal: impl Fn(usize) -> bool) -> Result<(), Stop> {
        let way = self.labels.graph.shortest(&[self.end()], is_allowed, is_goal)?;
        self.arcs.extend(way.expect("the labels promise a way").1);
        Ok(())
    }

    fn go_exactly(&mut self, through: &Set, goal: Set, steps: u64) -> Result<(), Stop> {
        let graph = self.labels.graph;
        if steps.saturating_mul((graph.size() + 32 * graph.model.variables.len()) as u64) > MAX_VALUES {
            return Err(Stop::limit("the path is too long for the explicit engine"));
        }
        let mut layers = vec![goal];
        for _ in 1..steps {
            let later = &layers[layers.len() - 1];
            layers.push(graph.set(|state| through[state] && self.labels.next(Paths::Some, later, state))?);
        }
        for layer in layers[..steps as usize].iter().rev() {
            let arc = graph.leaving(self.end()).find(|&arc| layer[graph.arcs[arc].target]);
            self.arcs.push(arc.expect("the labels promise a way"));
        }
        Ok(())
    }

    /// Goes to a fair component inside a set, and round it past each condition that it can meet.
    pub fn close(&mut self, inside: &Set) -> Result<(), Stop> {
        let graph = self.labels.graph;
        let components = graph.fair_components(inside)?;
        let mut component_of = vec![None; graph.size()];
        for component in &components {
            component.iter().for_each(|&arc| component_of[graph.arcs[arc].source] = Some(component));
        }
        self.go(|arc| inside[graph.arcs[arc].target], |state| component_of[state].is_some())?;
        let (entry, loop_start) = (self.end(), self.arcs.len());
        let component = component_of[entry].expect("the way ends in a component");
        let inner: FxHashSet<usize> = component.iter().copied().collect();
        for condition in 0..graph.meets(component[0]).len() {
            let meets = |arc: &usize| graph.meets(*arc)[condition];
            if let Some(arc) = component.iter().copied().find(meets)
                && !self.arcs[loop_start..].iter().any(meets)
            {
                self.go(|arc| inner.contains(&arc), |state| state == graph.arcs[arc].source)?;
                self.arcs.push(arc);
            }
        }
        if self.arcs.len() == loop_start {
            self.arcs.extend(graph.leaving(entry).find(|arc| inner.contains(arc)));
        }
        self.go(|arc| inner.contains(&arc), |state| state == entry)?;
        self.loop_start = Some(loop_start);
        Ok(())
    }
}

impl Guide for Path<'_, '_> {
    fn holds(&mut self, dag: &Dag<Ctl>, node: NodeId, step: u64) -> Result<bool, Stop> {
        Ok(self.labels.of(dag, node)?[self.state(step as usize)])
    }

    fn walk(&mut self, dag: &Dag<Ctl>, through: NodeId, goal: NodeId, steps: Steps) -> Result<u64, Stop> {
        let (graph, through, goal) = (self.labels.graph, self.labels.of(dag, through)?, self.labels.of(dag, goal)?);
        let goal = graph.set(|state| self.labels.fair[state] && goal[state])?;
        match steps {
            Steps::Exactly(steps) => self.go_exactly(&through, goal, steps)?,
            Steps::Fewest => self.go(|arc| through[graph.arcs[arc].source], |state| goal[state])?,
        }
        Ok(self.arcs.len() as u64)
    }

    fn stay(&mut self, dag: &Dag<Ctl>, inside: NodeId) -> Result<(), Stop> {
        let inside = self.labels.of(dag, inside)?;
        self.close(&inside)
    }
}
