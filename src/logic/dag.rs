//! Hash-consed formulas. The Boolean layer is common to all logics; `T` is the temporal layer.
//!
//! Invariant: a node's children have smaller ids than the node. Nothing is simplified on entry,
//! so a formula keeps the shape that its author gave it.

use std::hash::Hash;
use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::syntax::Span;

/// A condition on one position of a trace. It indexes the model's table of atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The temporal operators of one logic.
pub trait Operator: Clone + Eq + Hash {
    fn children(&self) -> Vec<NodeId>;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node<T> {
    Const(bool),
    /// In DHS, true at every point of the interval. Elsewhere, true at the current position.
    Atom(Atom),
    Not(NodeId),
    And(Vec<NodeId>),
    Or(Vec<NodeId>),
    Implies(NodeId, NodeId),
    Iff(NodeId, NodeId),
    Xor(NodeId, NodeId),
    Quantified(Quantified),
    Temporal(T),
}

/// `forall` or `exists`, expanded: a conjunction or disjunction that remembers its bindings.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quantified {
    pub universal: bool,
    pub variable: String,
    /// Each value of the variable as text (`3`, `left_car`), with the body for that value.
    pub instances: Vec<(String, NodeId)>,
}

impl<T: Operator> Node<T> {
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Node::Const(_) | Node::Atom(_) => Vec::new(),
            Node::Not(a) => vec![*a],
            Node::And(all) | Node::Or(all) => all.clone(),
            Node::Implies(a, b) | Node::Iff(a, b) | Node::Xor(a, b) => vec![*a, *b],
            Node::Quantified(quantified) => quantified.instances.iter().map(|(_, id)| *id).collect(),
            Node::Temporal(operator) => operator.children(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Dag<T> {
    nodes: IndexSet<Node<T>, FxBuildHasher>,
    spans: Vec<Option<Span>>,
    texts: FxHashMap<NodeId, Box<str>>,
}

impl<T> Default for Dag<T> {
    fn default() -> Dag<T> {
        Dag { nodes: IndexSet::default(), spans: Vec::new(), texts: FxHashMap::default() }
    }
}

impl<T> Index<NodeId> for Dag<T> {
    type Output = Node<T>;

    fn index(&self, id: NodeId) -> &Node<T> {
        &self.nodes[id.index()]
    }
}

impl<T: Operator> Dag<T> {
    pub fn add(&mut self, node: Node<T>) -> NodeId {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.spans.push(None);
        }
        NodeId(index as u32)
    }

    /// Adds a node that the user wrote. Equal subformulas keep the span of the first.
    pub fn add_at(&mut self, node: Node<T>, span: Span) -> NodeId {
        let id = self.add(node);
        self.spans[id.index()].get_or_insert(span);
        id
    }

    /// Says where a node was written. `text` stands for the text there, if that has parameters in it.
    pub fn locate(&mut self, id: NodeId, span: Span, text: Option<String>) {
        self.spans[id.index()] = Some(span);
        self.texts.extend(text.map(|text| (id, text.into())));
    }

    /// For a node inside a `FORMULA` or a pattern: its text, with the arguments in place of the parameters.
    /// Inside a pattern, every span is that of the call.
    pub fn text(&self, id: NodeId) -> Option<&str> {
        self.texts.get(&id).map(|text| &**text)
    }

    pub fn temporal(&mut self, operator: T) -> NodeId {
        self.add(Node::Temporal(operator))
    }

    pub fn span(&self, id: NodeId) -> Option<Span> {
        self.spans[id.index()]
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The subformulas of `root`, itself included, children before parents.
    pub fn below(&self, root: NodeId) -> Vec<NodeId> {
        let mut seen = FxHashSet::from_iter([root]);
        let mut found = vec![root];
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self[id].children().into_iter().filter(|&child| seen.insert(child)));
            next += 1;
        }
        found.sort_unstable();
        found
    }
}
