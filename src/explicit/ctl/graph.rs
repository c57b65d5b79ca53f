//! All reachable states with their arcs, and the searches over them. A state is its number, and so is an arc.

use std::collections::VecDeque;
use std::ops::Range;

use indexmap::IndexSet;
use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxBuildHasher;

use crate::budget::{Budget, Stop};
use crate::explicit::kripke::{Edge, Kripke, StateId};
use crate::model::{Model, State};

/// Whether each state is in it.
pub type Set = Vec<bool>;

pub struct Arc {
    pub source: usize,
    pub target: usize,
    edge: Edge,
}

pub struct Graph<'a> {
    pub model: &'a Model,
    pub budget: &'a Budget,
    pub initial: Vec<usize>,
    /// By source.
    pub arcs: Vec<Arc>,
    leaving: Vec<Range<usize>>,
    ids: Vec<StateId>,
    /// It watches the justice conditions, and then the two sides of each compassion pair.
    kripke: Kripke<'a>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model, budget: &'a Budget) -> Result<Graph<'a>, Stop> {
        budget.phase("enumerating states");
        let compassion = model.compassion.iter().flat_map(|&(asked, granted)| [asked, granted]);
        let mut kripke = Kripke::new(model, model.justice.iter().copied().chain(compassion), budget)?;
        let mut ids = IndexSet::<StateId, FxBuildHasher>::default();
        let (mut initial, mut arcs, mut leaving) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(edge) = kripke.edge(StateId::ROOT, initial.len())? {
            initial.push(ids.insert_full(edge.target).0);
        }
        while let Some(&id) = ids.get_index(leaving.len()) {
            budget.progress().advance(1, 0, ids.len());
            let first = arcs.len();
            while let Some(edge) = kripke.edge(id, arcs.len() - first)? {
                arcs.push(Arc { source: leaving.len(), target: ids.insert_full(edge.target).0, edge });
            }
            budget.tick()?;
            leaving.push(first..arcs.len());
        }
        Ok(Graph { model, budget, initial, arcs, leaving, ids: ids.into_iter().collect(), kripke })
    }

    pub fn size(&self) -> usize {
        self.ids.len()
    }

    /// The values in a state, with the inputs of an arc that leaves it.
    pub fn values(&self, state: usize, leaving: Option<usize>) -> State {
        self.kripke.state(self.ids[state], leaving.map(|arc| self.arcs[arc].edge))
    }

    pub fn leaving(&self, state: usize) -> Range<usize> {
        self.leaving[state].clone()
    }

    /// Whether an arc meets each of the watched conditions.
    pub fn meets(&self, arc: usize) -> &[bool] {
        self.kripke.values(self.kripke.observation(self.arcs[arc].edge))
    }

    /// The states that pass a test.
    pub fn set(&self, mut test: impl FnMut(usize) -> bool) -> Result<Set, Stop> {
        (0..self.size()).map(|state| self.budget.tick().map(|()| test(state))).collect()
    }

    /// `goal`, and the states that reach it through `through`.
    pub fn reaching(&self, through: &Set, mut goal: Set) -> Result<Set, Stop> {
        let mut sources = vec![Vec::new(); self.size()];
        for arc in self.arcs.iter().filter(|arc| through[arc.source]) {
            self.budget.tick()?;
            sources[arc.target].push(arc.source);
        }
        let mut pending = goal.iter().positions(|&is_goal| is_goal).collect_vec();
        while let Some(state) = pending.pop() {
            self.budget.tick()?;
            pending.extend(sources[state].iter().filter(|&&source| !std::mem::replace(&mut goal[source], true)));
        }
        Ok(goal)
    }

    /// A shortest path of allowed arcs from one of `starts` to a goal: its first state and its arcs.
    pub fn shortest(
        &self,
        starts: &[usize],
        is_allowed: impl Fn(usize) -> bool,
        is_goal: impl Fn(usize) -> bool,
    ) -> Result<Option<(usize, Vec<usize>)>, Stop> {
        let (mut reached_by, mut is_reached) = (vec![None::<usize>; self.size()], vec![false; self.size()]);
        starts.iter().for_each(|&start| is_reached[start] = true);
        let mut queue = VecDeque::from_iter(starts.iter().copied());
        while let Some(state) = queue.pop_front() {
            if is_goal(state) {
                let back = std::iter::successors(reached_by[state], |&arc| reached_by[self.arcs[arc].source]);
                let path = back.collect_vec().into_iter().rev().collect_vec();
                return Ok(Some((path.first().map_or(state, |&arc| self.arcs[arc].source), path)));
            }
            for arc in self.leaving(state) {
                self.budget.tick()?;
                let target = self.arcs[arc].target;
                if is_allowed(arc) && !std::mem::replace(&mut is_reached[target], true) {
                    reached_by[target] = Some(arc);
                    queue.push_back(target);
                }
            }
        }
        Ok(None)
    }

    /// Strongly connected sets of arcs inside a set, such that a cycle over all arcs of one is fair.
    /// Every fair cycle inside the set lies in one of them.
    pub fn fair_components(&self, inside: &Set) -> Result<Vec<Vec<usize>>, Stop> {
        let all = self.arcs.iter().positions(|arc| inside[arc.source] && inside[arc.target]).collect_vec();
        let (mut pending, mut fair) = (self.components(all)?, Vec::new());
        let justice = self.model.justice.len();
        while let Some(mut arcs) = pending.pop() {
            let is_met = |condition: usize| arcs.iter().any(|&arc| self.meets(arc)[condition]);
            if !(0..justice).all(is_met) {
                continue;
            }
            let requests = (0..self.model.compassion.len()).map(|pair| justice + 2 * pair);
            let vain = requests.filter(|&asked| is_met(asked) && !is_met(asked + 1)).collect_vec();
            if vain.is_empty() {
                fair.push(arcs);
            } else {
                arcs.retain(|&arc| vain.iter().all(|&asked| !self.meets(arc)[asked]));
                pending.extend(self.components(arcs)?);
            }
        }
        Ok(fair)
    }

    /// The arcs that lie on a cycle of these arcs, by component.
    fn components(&self, arcs: Vec<usize>) -> Result<Vec<Vec<usize>>, Stop> {
        let mut states = IndexSet::<usize, FxBuildHasher>::default();
        let mut ends = Vec::new();
        for &arc in &arcs {
            self.budget.tick()?;
            let Arc { source, target, .. } = self.arcs[arc];
            ends.push((states.insert_full(source).0 as u32, states.insert_full(target).0 as u32));
        }
        let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(&ends));
        let mut component_of = vec![0; states.len()];
        for (index, members) in components.iter().enumerate() {
            members.iter().for_each(|member| component_of[member.index()] = index);
        }
        let mut inner = vec![Vec::new(); components.len()];
        for (arc, (source, target)) in arcs.into_iter().zip(ends) {
            self.budget.tick()?;
            if component_of[source as usize] == component_of[target as usize] {
                inner[component_of[source as usize]].push(arc);
            }
        }
        inner.retain(|arcs| !arcs.is_empty());
        Ok(inner)
    }
}
