//! The model's Kripke structure, enumerated as far as a search asks for it.
//!
//! Edges carry the labels, since atoms and fairness may read inputs and the next state. An extra
//! state, the root, has an edge to each initial state.

mod coding;
mod partial;
mod seek;
mod steps;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::budget::{Budget, Stop};
use crate::model::{ExprId, Model, State};
use coding::{Coding, Packing};
use partial::TermId;
use steps::Steps;

/// The most edges between model states that are kept. Each takes 8 bytes.
const MAX_EDGES: usize = 1 << 28;
/// A state's edges are found in batches that double from this size.
const FIRST_BATCH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StateId(u32);

impl StateId {
    pub const ROOT: StateId = StateId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The values of the watched expressions on an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Observation(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub target: StateId,
    /// It indexes the pairs of an observation and packed inputs.
    label: u32,
}

#[derive(Default)]
struct Edges {
    found: Vec<Edge>,
    /// The codes of the last step found, while there may be more.
    resume: Option<Box<[u64]>>,
    is_complete: bool,
}

type Interned<T> = IndexSet<T, FxBuildHasher>;

pub struct Kripke<'a> {
    pub budget: &'a Budget,
    initial: Steps<'a>,
    successors: Steps<'a>,
    codings: Vec<Coding<'a>>,
    state_packing: Packing,
    input_packing: Packing,
    watched: Vec<TermId>,
    /// Every edge out of a state has the same observation.
    pub observes_states: bool,
    states: Interned<Box<[u64]>>,
    edges: Vec<Edges>,
    edge_count: usize,
    observations: Interned<Box<[bool]>>,
    inputs: Interned<Box<[u64]>>,
    labels: Interned<(Observation, u32)>,
}

fn intern<T: Copy + Eq + std::hash::Hash>(table: &mut Interned<Box<[T]>>, key: &[T]) -> u32 {
    table.get_index_of(key).unwrap_or_else(|| table.insert_full(key.into()).0) as u32
}

impl<'a> Kripke<'a> {
    pub fn new(model: &'a Model, watched: impl IntoIterator<Item = ExprId>, budget: &'a Budget) -> Result<Self, Stop> {
        let codings = Coding::all(model)?;
        let mut successors = Steps::successors(model, budget)?;
        let watched: Vec<_> = watched.into_iter().map(|expr| successors.partial.term(expr, false)).collect();
        Ok(Kripke {
            budget,
            initial: Steps::initial(model, budget)?,
            observes_states: watched.iter().all(|&term| successors.partial.level(term) == 0),
            successors,
            state_packing: Packing::new(model, &codings, false),
            input_packing: Packing::new(model, &codings, true),
            codings,
            watched,
            // A packed state has at least one word, so the root is none of them.
            states: IndexSet::from_iter([Box::default()]),
            edges: vec![Edges::default()],
            edge_count: 0,
            observations: IndexSet::default(),
            inputs: IndexSet::default(),
            labels: IndexSet::default(),
        })
    }

    /// One of the edges that have been found so far.
    pub fn known_edge(&self, source: StateId, index: usize) -> Option<Edge> {
        self.edges[source.index()].found.get(index).copied()
    }

    pub fn edge(&mut self, source: StateId, index: usize) -> Result<Option<Edge>, Stop> {
        while self.edges[source.index()].found.len() <= index && !self.edges[source.index()].is_complete {
            self.find_batch(source)?;
        }
        Ok(self.known_edge(source, index))
    }

    fn find_batch(&mut self, source: StateId) -> Result<(), Stop> {
        let mut edges = std::mem::take(&mut self.edges[source.index()]);
        let (steps, watched) = if source == StateId::ROOT {
            self.initial.start(std::iter::empty(), edges.resume.take().as_deref());
            (&mut self.initial, &[][..])
        } else {
            let current = self.state_packing.unpack(&self.states[source.index()]);
            self.successors.start(current, edges.resume.take().as_deref());
            (&mut self.successors, &self.watched[..])
        };
        let has_inputs = !self.input_packing.is_empty();
        // Inputs that differ in nothing else make one edge.
        let mut seen = FxHashSet::default();
        if has_inputs {
            seen.extend(edges.found.iter().map(|edge| (edge.target, self.labels[edge.label as usize].0)));
        }
        let (mut packed, mut values, mut shared_label) = (Vec::new(), Vec::new(), None);
        let before = edges.found.len();
        for _ in 0..before.max(FIRST_BATCH) {
            edges.is_complete = !steps.advance(self.budget)?;
            if edges.is_complete {
                break;
            }
            self.state_packing.pack(&steps.codes, &mut packed);
            let target = StateId(intern(&mut self.states, &packed));
            if let Some(label) = shared_label {
                edges.found.push(Edge { target, label });
                continue;
            }
            values.clear();
            values.extend(watched.iter().map(|&term| steps.partial.truth(term) == Some(true)));
            let observation = Observation(intern(&mut self.observations, &values));
            if !has_inputs || seen.insert((target, observation)) {
                self.input_packing.pack(&steps.codes, &mut packed);
                let label = self.labels.insert_full((observation, intern(&mut self.inputs, &packed))).0 as u32;
                edges.found.push(Edge { target, label });
                shared_label = (self.observes_states && !has_inputs).then_some(label);
            }
        }
        self.edge_count += edges.found.len() - before;
        edges.found.shrink_to_fit();
        edges.resume = (!edges.is_complete).then(|| steps.codes[..].into());
        self.edges[source.index()] = edges;
        self.edges.resize_with(self.states.len(), Edges::default);
        if self.edge_count > MAX_EDGES {
            return Err(Stop::limit(format!(
                "the model passes the explicit engine's limit of {MAX_EDGES} transitions"
            )));
        }
        Ok(())
    }

    /// An edge from the root observes nothing.
    pub fn observation(&self, edge: Edge) -> Observation {
        self.labels[edge.label as usize].0
    }

    /// In the order in which the expressions were given.
    pub fn values(&self, observation: Observation) -> &[bool] {
        &self.observations[observation.0 as usize]
    }

    /// A state, with the inputs of the edge that leaves it. Without one, they are arbitrary.
    pub fn state(&self, state: StateId, leaving: Option<Edge>) -> State {
        let mut values: State = self.codings.iter().map(|coding| coding.value(0)).collect();
        let inputs = leaving.map(|edge| &self.inputs[self.labels[edge.label as usize].1 as usize]);
        let inputs = inputs.into_iter().flat_map(|packed| self.input_packing.unpack(packed));
        for (variable, code) in self.state_packing.unpack(&self.states[state.index()]).chain(inputs) {
            values[variable.index()] = self.codings[variable.index()].value(code);
        }
        values
    }

    /// The states that a path from the root leaves, so all but its last.
    pub fn states_along(&self, path: &[Edge]) -> Vec<State> {
        path.windows(2).map(|pair| self.state(pair[0].target, Some(pair[1]))).collect()
    }
}
