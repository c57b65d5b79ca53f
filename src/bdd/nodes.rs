//! A finished diagram.
//!
//! Invariant: its nodes stand in post-order, low child first, and it is kept by the library whenever its
//! levels allow. That makes it a canonical form.

use biodivine_lib_bdd::{BddNode, BddPointer, BddVariable};

pub type Pointer = u32;
pub type Level = u32;

pub const FALSE: Pointer = 0;
pub const TRUE: Pointer = 1;
/// The level of the two terminals.
pub const BOTTOM: Level = Level::MAX - 1;
/// The library's variables are 16-bit numbers. Every diagram declares all of them, so adding a variable is free.
const LIBRARY_LEVELS: u16 = 65_532;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Node {
    pub level: Level,
    pub low: Pointer,
    pub high: Pointer,
}

impl Node {
    pub const fn terminal(at: Pointer) -> Node {
        Node { level: BOTTOM, low: at, high: at }
    }

    /// The two cofactors by `level` of this node, which stands at `at`.
    #[inline]
    pub fn split(self, at: Pointer, level: Level) -> (Pointer, Pointer) {
        if self.level == level { (self.low, self.high) } else { (at, at) }
    }
}

#[derive(PartialEq, Eq)]
pub enum Nodes {
    /// Its variables are levels.
    Library(biodivine_lib_bdd::Bdd),
    /// It reads a level that the library cannot name. The terminals come first here too.
    Deep(Vec<Node>),
}

impl Nodes {
    pub fn constant(value: bool) -> Nodes {
        let terminals = [BddNode::mk_zero(LIBRARY_LEVELS), BddNode::mk_one(LIBRARY_LEVELS)];
        Nodes::of_library(&terminals[..=usize::from(value)])
    }

    /// `decisions` is not empty, and in canonical order. `scratch` only saves an allocation.
    pub fn new(decisions: impl Iterator<Item = Node> + Clone, scratch: &mut Scratch) -> Nodes {
        let (list, mut deepest) = (&mut scratch.0, 0);
        list.clear();
        list.extend([BddNode::mk_zero(LIBRARY_LEVELS), BddNode::mk_one(LIBRARY_LEVELS)]);
        list.extend(decisions.clone().map(|Node { level, low, high }| {
            deepest = deepest.max(level);
            BddNode {
                var: BddVariable::from_index(usize::from(level as u16)),
                low_link: BddPointer::from_index(low as usize),
                high_link: BddPointer::from_index(high as usize),
            }
        }));
        if deepest < LIBRARY_LEVELS.into() {
            return Nodes::of_library(list);
        }
        Nodes::Deep([FALSE, TRUE].map(Node::terminal).into_iter().chain(decisions).collect())
    }

    fn of_library(list: &[BddNode]) -> Nodes {
        Nodes::Library(biodivine_lib_bdd::Bdd::from_nodes(list).expect("children lie below their parents"))
    }

    #[inline]
    pub fn size(&self) -> usize {
        match self {
            Nodes::Library(diagram) => diagram.size(),
            Nodes::Deep(list) => list.len(),
        }
    }

    #[inline]
    pub fn root(&self) -> Pointer {
        self.size() as Pointer - 1
    }

    #[inline]
    pub fn node(&self, at: Pointer) -> Node {
        match self {
            Nodes::Library(diagram) => {
                let pointer = BddPointer::from_index(at as usize);
                let level = diagram.var_of(pointer).to_index() as Level;
                Node {
                    level: if at <= TRUE { BOTTOM } else { level },
                    low: diagram.low_link_of(pointer).to_index() as Pointer,
                    high: diagram.high_link_of(pointer).to_index() as Pointer,
                }
            }
            Nodes::Deep(list) => list[at as usize],
        }
    }

    /// The nodes but the terminals, children before parents.
    pub fn decisions(&self) -> impl Iterator<Item = Node> + Clone {
        (2..self.size() as Pointer).map(|at| self.node(at))
    }

    pub fn not(&self) -> Nodes {
        let flipped = |at| if at <= TRUE { at ^ 1 } else { at };
        match self {
            Nodes::Library(diagram) => Nodes::Library(diagram.not()),
            Nodes::Deep(_) => self.mapped(|node| Node { low: flipped(node.low), high: flipped(node.high), ..node }),
        }
    }

    /// The same shape on other levels. `to` must keep the order of the levels in use.
    pub fn relabelled(&self, to: impl Fn(Level) -> Level) -> Nodes {
        self.mapped(|node| Node { level: to(node.level), ..node })
    }

    fn mapped(&self, change: impl Fn(Node) -> Node) -> Nodes {
        match self.root() {
            root @ (FALSE | TRUE) => Nodes::constant(root == TRUE),
            _ => Nodes::new(self.decisions().map(&change), &mut Scratch::default()),
        }
    }
}

#[derive(Default)]
pub struct Scratch(Vec<BddNode>);

/// Writes out the part of a graph that one root reaches, in canonical order.
#[derive(Default)]
pub struct Extractor {
    /// For each node of the graph its place in the diagram, or 0. All 0 between calls.
    places: Vec<Pointer>,
    visited: Vec<Pointer>,
    list: Vec<Node>,
    pub scratch: Scratch,
}

impl Extractor {
    pub fn extract(&mut self, graph_size: usize, root: Pointer, node: &impl Fn(Pointer) -> Node) -> Nodes {
        if root <= TRUE {
            return Nodes::constant(root == TRUE);
        }
        if self.places.len() < graph_size {
            self.places.resize(graph_size, 0);
        }
        self.list.clear();
        self.visit(root, node);
        for at in self.visited.drain(..) {
            self.places[at as usize] = 0;
        }
        Nodes::new(self.list.iter().copied(), &mut self.scratch)
    }

    fn visit(&mut self, at: Pointer, node: &impl Fn(Pointer) -> Node) -> Pointer {
        if at <= TRUE {
            return at;
        }
        if self.places[at as usize] == 0 {
            let Node { level, low, high } = node(at);
            let (low, high) = (self.visit(low, node), self.visit(high, node));
            self.places[at as usize] = 2 + self.list.len() as Pointer;
            self.visited.push(at);
            self.list.push(Node { level, low, high });
        }
        self.places[at as usize]
    }
}
