//! The symbolic engine.
#![allow(unused_variables)]

mod tuning;

pub use tuning::Tuning;

use crate::budget::{Budget, Stop};
use crate::logic::{Atom, Formula};
use crate::model::{Invariant, Model, Valuation};
use crate::trace::Lasso;

/// Answers questions about one model, and keeps its encoding and reachable states between them.
/// It stays usable after a `Stop`. It is not `Send`: each thread makes its own.
/// Every answer but that of `hazards` presumes that no hazard occurs.
pub struct Engine<'a> {
    model: &'a Model,
}

/// A tester as SMV sections for `main`. The formula has the wanted value on a trace iff the trace
/// extends to a fair path of these sections.
pub struct TesterText {
    pub sections: String,
}

impl<'a> Engine<'a> {
    /// Does no work yet.
    pub fn new(model: &'a Model, tuning: Tuning) -> Engine<'a> {
        Engine { model }
    }

    /// The index of each hazard that can occur, with values for the variables that it reads.
    pub fn hazards(&mut self, budget: &Budget) -> Result<Vec<(usize, Valuation)>, Stop> {
        todo!()
    }

    pub fn count_reachable(&mut self, budget: &Budget) -> Result<num_bigint::BigUint, Stop> {
        todo!()
    }

    pub fn has_initial_state(&mut self, budget: &Budget) -> Result<bool, Stop> {
        todo!()
    }

    /// Whether there is an infinite fair path. It may cost a fixpoint: do not ask once a trace is known.
    pub fn has_trace(&mut self, budget: &Budget) -> Result<bool, Stop> {
        todo!()
    }

    /// A shortest path to a state with no successor. Cheap if the model cannot deadlock at all.
    pub fn find_deadlock(&mut self, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        todo!()
    }

    /// A shortest finite path that breaks the invariant in its last state, or on its last step if the
    /// invariant is over steps. The inputs of the last state are arbitrary.
    pub fn find_violation(&mut self, invariant: Invariant, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        todo!()
    }

    /// A trace of the model on which the formula has the value `wanted`, if there is one.
    /// A difference constraint on `A`, `L`, `O` or an inverse stops with `Undecidable`.
    pub fn find_trace(&mut self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        todo!()
    }
}

/// Every name that the tester declares starts with `prefix`. `atom_text` gives an SMV expression for
/// an atom. It is used only inside `TRANS`, outside `next()`, so it may read inputs and the next state.
pub fn tester_text(
    formula: &Formula,
    wanted: bool,
    prefix: &str,
    atom_text: &dyn Fn(Atom) -> String,
    budget: &Budget,
) -> Result<TesterText, Stop> {
    todo!()
}
