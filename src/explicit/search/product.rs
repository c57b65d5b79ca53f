//! The product of the Kripke structure and the automaton, built on the fly.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::acceptance::{Acceptance, Missed, fairness};
use crate::budget::{Budget, Stop};
use crate::explicit::automaton::{Automaton, AutomatonState, Move};
use crate::explicit::kripke::{Edge, Kripke, Observation, StateId};
use crate::model::Model;

/// How many new nodes make one report of progress.
const REPORT_EVERY: usize = 1024;

/// Nodes are numbered in the order in which they are met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub const ROOT: NodeId = NodeId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub struct Arc {
    pub target: NodeId,
    pub missed: Missed,
    pub edge: Edge,
}

type Moves = Rc<[(AutomatonState, Missed)]>;

/// A place in the list of a node's arcs.
pub struct Cursor {
    pub node: NodeId,
    /// Whether to look for more edges of the model than are known.
    explores: bool,
    edge_index: usize,
    move_index: usize,
    /// Most edges out of one state share their observation.
    last: Option<(Observation, Moves)>,
}

impl Cursor {
    pub fn exploring(node: NodeId) -> Cursor {
        Cursor { node, explores: true, edge_index: 0, move_index: 0, last: None }
    }

    pub fn over_known_edges(node: NodeId) -> Cursor {
        Cursor { explores: false, ..Cursor::exploring(node) }
    }
}

pub struct Product<'a> {
    pub kripke: Kripke<'a>,
    pub acceptance: Acceptance,
    automaton: Automaton,
    /// An observation has this many fairness values, and then the letter.
    fairness: usize,
    nodes: IndexSet<(StateId, AutomatonState), FxBuildHasher>,
    by_letter: FxHashMap<(AutomatonState, Vec<bool>), Vec<Move>>,
    by_observation: FxHashMap<(AutomatonState, Observation), Moves>,
}

impl<'a> Product<'a> {
    pub fn new(model: &'a Model, automaton: Automaton, budget: &'a Budget) -> Result<Product<'a>, Stop> {
        let fairness = fairness(model);
        let letter = automaton.propositions().iter().map(|&atom| model.atom(atom).expr);
        Ok(Product {
            kripke: Kripke::new(model, fairness.iter().copied().chain(letter), budget)?,
            acceptance: Acceptance::new(model),
            automaton,
            fairness: fairness.len(),
            nodes: IndexSet::from_iter([(StateId::ROOT, Automaton::INITIAL)]),
            by_letter: FxHashMap::default(),
            by_observation: FxHashMap::default(),
        })
    }

    /// How many nodes have been met.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn next_arc(&mut self, cursor: &mut Cursor) -> Result<Option<Arc>, Stop> {
        let (state, automaton) = self.nodes[cursor.node.index()];
        // Where all edges have the same moves, the most promising move is tried with every edge first.
        let by_move = self.kripke.observes_states;
        loop {
            self.kripke.budget.tick()?;
            let edge = match cursor.explores {
                true => self.kripke.edge(state, cursor.edge_index)?,
                false => self.kripke.known_edge(state, cursor.edge_index),
            };
            let Some(edge) = edge else {
                if !by_move || cursor.edge_index == 0 {
                    return Ok(None);
                }
                (cursor.edge_index, cursor.move_index) = (0, cursor.move_index + 1);
                continue;
            };
            let observation = self.kripke.observation(edge);
            let moves = match &cursor.last {
                Some((known, moves)) if *known == observation => moves,
                _ if state == StateId::ROOT => {
                    &cursor.last.insert((observation, Rc::new([(automaton, Missed::NONE)]))).1
                }
                _ => &cursor.last.insert((observation, self.moves(automaton, observation)?)).1,
            };
            match moves.get(cursor.move_index) {
                Some(&(moved, missed)) => {
                    *(if by_move { &mut cursor.edge_index } else { &mut cursor.move_index }) += 1;
                    return Ok(Some(Arc { target: self.node(edge.target, moved), missed, edge }));
                }
                None if by_move => return Ok(None),
                None => (cursor.edge_index, cursor.move_index) = (cursor.edge_index + 1, 0),
            }
        }
    }

    fn node(&mut self, state: StateId, automaton: AutomatonState) -> NodeId {
        let (index, is_new) = self.nodes.insert_full((state, automaton));
        if is_new && index.is_multiple_of(REPORT_EVERY) {
            self.report();
        }
        NodeId(index as u32)
    }

    pub fn report(&self) {
        self.kripke.budget.progress().advance(1, 0, self.size());
    }

    fn moves(&mut self, from: AutomatonState, observation: Observation) -> Result<Moves, Stop> {
        if let Some(moves) = self.by_observation.get(&(from, observation)) {
            return Ok(moves.clone());
        }
        let (fairness, letter) = self.kripke.values(observation).split_at(self.fairness);
        let key = (from, letter.to_vec());
        if !self.by_letter.contains_key(&key) {
            self.by_letter.insert(key.clone(), self.automaton.moves(from, letter, self.kripke.budget)?);
        }
        let moves = self.by_letter[&key].iter();
        let moves: Moves = moves.map(|step| (step.target, self.acceptance.missed(fairness, &step.missed))).collect();
        self.by_observation.insert((from, observation), moves.clone());
        Ok(moves)
    }
}
