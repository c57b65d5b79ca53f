//! The engine's own formulas: a few operators to which DHS, LTL and hybrid logic are all lowered.
//!
//! A term is about a point or about an interval, never both; Boolean terms take the sort of their
//! operands. Lengths are counted in steps: the interval [i,j] spans j - i.

mod build;
mod cases;
mod from_dhs;
mod from_hybrid;
mod from_ltl;
mod mixed;
mod rewrite;
mod shape;
mod steps;
mod terms;

pub use from_dhs::lower_interval;
pub use from_hybrid::Splitter;
pub use steps::Steps;
pub use terms::{Ends, Move, TRUE, Term, TermId, Terms, Weight};

use crate::logic::Formula;

/// The point term that holds at position 0 iff `formula` does.
pub fn lower(formula: &Formula, splitter: &mut impl Splitter) -> TermId {
    match formula {
        Formula::Dhs(formula) => from_dhs::lower(formula, splitter.terms()),
        Formula::Ltl(formula) => from_ltl::lower(formula, splitter.terms()),
        Formula::Hybrid(formula) => from_hybrid::lower(formula, splitter),
    }
}
