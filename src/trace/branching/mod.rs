//! What one path can show of a CTL formula or a `COMPUTE`: claims about its states, and their replay.
//!
//! The engines decide. This module only steers them along a path, and checks on that path the claims that
//! need no other.

mod replay;
mod steer;

pub use replay::bears_out;
pub use steer::{Guide, Steps, steer};

use super::Lasso;
use crate::logic::ctl::{Compute, Ctl};
use crate::logic::{NodeId, Rooted};

/// A path from an initial state through fair states. It has a fair loop only if a claim needs one.
#[derive(Clone, Debug)]
pub struct Demonstration {
    pub path: Lasso,
    /// Each is followed by its own reasons, one level deeper.
    pub claims: Vec<Claim>,
}

impl Demonstration {
    /// The formula demands a condition everywhere, and the last state of the finite path does not meet it.
    pub fn of_broken_invariant(formula: &Rooted<Ctl>, path: Lasso) -> Demonstration {
        let (body, demanded) = formula.demand_everywhere().expect("the formula is an invariant");
        let claims = vec![Claim::at(0, formula.root, false, 0), Claim::at(1, body, !demanded, path.length() - 1)];
        Demonstration { path, claims }
    }
}

/// A subformula has one value in each state of a stretch of the path.
#[derive(Clone, Debug)]
pub struct Claim {
    pub depth: usize,
    pub node: NodeId,
    pub holds: bool,
    pub first: u64,
    /// `None` is for ever.
    pub last: Option<u64>,
    pub remark: Option<Remark>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// It rests on all paths from the state.
    EveryPath,
    /// A path shows it, but this one has gone another way.
    AnotherPath,
    /// The path that shows it passes a limit on the size of traces.
    TooLong,
    /// The instance of a quantifier that decides it.
    Binding { variable: String, value: String },
}

impl Claim {
    fn at(depth: usize, node: NodeId, holds: bool, step: u64) -> Claim {
        Claim { depth, node, holds, first: step, last: Some(step), remark: None }
    }
}

/// The value of a `COMPUTE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    Steps(u64),
    Infinite,
    Undefined,
}

#[derive(Clone, Debug)]
pub struct Measurement {
    pub distance: Distance,
    /// A path that attains it, if one does and is within the limits on traces.
    pub shown: Option<Demonstration>,
}

impl Measurement {
    pub fn bare(distance: Distance) -> Measurement {
        Measurement { distance, shown: None }
    }

    /// The last `steps` steps of the finite `path` lead from the start to the first end.
    pub fn attained(compute: &Compute, steps: u64, path: Lasso) -> Measurement {
        Measurement::along(compute, path.length() - 1 - steps, steps, path)
    }

    /// The start holds at step `first` of the path, and the first end comes `steps` steps later.
    pub fn along(compute: &Compute, first: u64, steps: u64, path: Lasso) -> Measurement {
        let last = first + steps;
        let waiting = (steps > 0).then(|| Claim { last: Some(last - 1), ..Claim::at(0, compute.end, false, first) });
        let (start, end) = (Claim::at(0, compute.start, true, first), Claim::at(0, compute.end, true, last));
        let claims = [start].into_iter().chain(waiting).chain([end]).collect();
        Measurement { distance: Distance::Steps(steps), shown: Some(Demonstration { path, claims }) }
    }

    /// The start holds at step `first` of the lasso, and from there on the end never does.
    pub fn endless(compute: &Compute, first: u64, path: Lasso) -> Measurement {
        let waiting = Claim { last: None, ..Claim::at(0, compute.end, false, first) };
        let claims = vec![Claim::at(0, compute.start, true, first), waiting];
        Measurement { distance: Distance::Infinite, shown: Some(Demonstration { path, claims }) }
    }
}
