//! NuSMV's CTL and `COMPUTE`. Their formulas are about states, and their paths are the fair ones.

use super::{Dag, NodeId, Operator, Window};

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
