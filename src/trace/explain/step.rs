//! The parts of an explanation.

use crate::logic::{Atom, Bound, NodeId};
use crate::syntax::Span;
use crate::trace::semantics::Place;

/// Why a formula has its value on a lasso.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub holds: bool,
    /// A tree in preorder, starting with the whole formula. A step's reasons follow it, one level deeper.
    pub steps: Vec<Step>,
    /// False if a limit on work or on the number of steps left reasons out. What is there is still true.
    pub complete: bool,
    /// The interval that the leading boxes of a false formula pick, or the leading diamonds of a true one.
    /// Under `always` and `[A][A]` it is the shortest of those that end first. A leading `G` picks a point.
    pub interval: Option<(u64, u64)>,
    /// The variables of the leading quantifiers that one instance decides, each with that instance's value.
    pub bindings: Vec<(String, String)>,
    /// The atoms that the verdict rests on, without repeats.
    pub atoms: Vec<Atom>,
}

/// One subformula has one value at one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub depth: usize,
    pub node: NodeId,
    pub span: Option<Span>,
    pub place: Place,
    pub holds: bool,
    pub detail: Option<Detail>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Detail {
    /// `len ~ c`, and `point` as `len = 1`.
    Length { length: u64, bound: Bound },
    /// `dur(f) ~ c`.
    Duration { count: u64, bound: Bound },
    /// A linear comparison: the length if it counts, and each counted formula with its duration.
    Linear { length: Option<u64>, counts: Vec<(NodeId, u64)> },
    /// The first position at which an atom, the operand of `maximal` or the left side of an until fails.
    FailsAt(u64),
    /// `maximal(f)` fails because f also holds at this neighbouring position.
    ExtendsTo(u64),
    /// This instance decides a `forall` or `exists`.
    Binding { variable: String, value: String },
    /// Every instance of a `forall` or `exists` has the step's value. There are this many.
    EveryInstance(usize),
    /// The operator has nothing to range over here, so a box is true and a diamond false.
    NoCandidate,
    /// The operand has the step's value wherever the operator looks: its moving end, or the first of two,
    /// ranges over `from..=to`, where `None` is for ever. A reason that follows is the nearest example.
    EveryCandidate { from: u64, to: Option<u64> },
}
