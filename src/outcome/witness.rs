//! A trace that supports a verdict. Invariant: it has been replayed on its model, or says that it has not.

use std::sync::Arc;

use crate::logic::Atom;
use crate::model::{Model, VarId};
use crate::trace::Lasso;

/// One subformula has one value on one interval. Its own reasons follow it, one level deeper.
#[derive(Clone, Debug)]
pub(crate) struct Reason {
    pub depth: usize,
    pub formula: String,
    /// A position of LTL or hybrid logic is a point.
    pub interval: (u64, u64),
    pub holds: bool,
    pub note: Option<String>,
}

/// Something that has a value at each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Signal {
    Variable(VarId),
    /// By its index in `Model::defines`. It does not read the next state.
    Define(usize),
    /// A condition of the spec that the row of one variable or `DEFINE` would not show.
    Condition(Atom),
}

#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub model: Arc<Model>,
    pub design: Option<Arc<crate::import::Design>>,
    pub lasso: Lasso,
    /// What the spec reads, with what the verdict rests on first.
    pub relevant: Vec<Signal>,
    /// The variables that it reads through a `DEFINE` or a condition.
    pub underlying: Vec<Signal>,
    pub replayed: bool,
    pub interval: Option<(u64, u64)>,
    pub bindings: Vec<(String, String)>,
    pub reasons: Vec<Reason>,
}
