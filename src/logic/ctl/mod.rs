//! NuSMV's CTL and `COMPUTE`. Their formulas are about states, and their paths are the fair ones.

mod constant;
mod linear;

use super::{Dag, Node, NodeId, Operator, Rooted, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Paths {
    /// `E`.
    Some,
    /// `A`.
    All,
}

/// The window of `EF` and the like is `Window::UNBOUNDED`, and that of `EBF a..b` is `a..=b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ctl {
    Next(Paths, NodeId),
    Eventually(Paths, Window, NodeId),
    Globally(Paths, Window, NodeId),
    Until(Paths, Window, NodeId, NodeId),
}

impl Ctl {
    pub fn paths(self) -> Paths {
        match self {
            Ctl::Next(paths, _) | Ctl::Eventually(paths, ..) | Ctl::Globally(paths, ..) | Ctl::Until(paths, ..) => {
                paths
            }
        }
    }
}

impl Dag<Ctl> {
    /// Whether the subformula is a condition on one state, with no temporal operator.
    pub fn is_condition(&self, id: NodeId) -> bool {
        self.below(id).into_iter().all(|part| !matches!(self[part], Node::Temporal(_)))
    }
}

impl Rooted<Ctl> {
    /// For `AG f` and `!EF f`: f, and the value that it must have in every fair state.
    pub fn demand_everywhere(&self) -> Option<(NodeId, bool)> {
        match self.dag[self.root] {
            Node::Temporal(Ctl::Globally(Paths::All, Window::UNBOUNDED, body)) => Some((body, true)),
            Node::Not(inner) => match self.dag[inner] {
                Node::Temporal(Ctl::Eventually(Paths::Some, Window::UNBOUNDED, body)) => Some((body, false)),
                _ => None,
            },
            _ => None,
        }
    }
}

impl Operator for Ctl {
    fn children(&self) -> Vec<NodeId> {
        match *self {
            Ctl::Next(_, a) | Ctl::Eventually(_, _, a) | Ctl::Globally(_, _, a) => vec![a],
            Ctl::Until(_, _, a, b) => vec![a, b],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    Min,
    Max,
}

/// `COMPUTE MIN [start, end]` or `COMPUTE MAX [start, end]`.
#[derive(Clone, Debug)]
pub struct Compute {
    pub extreme: Extreme,
    pub dag: Dag<Ctl>,
    pub start: NodeId,
    pub end: NodeId,
}
