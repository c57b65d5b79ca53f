//! The ways in which an interval can fail, for the formulas that need only counting.
//!
//! `read` puts a formula into disjunctive normal form over `clause`s, whatever its spelling. `future` proves what
//! the unknown rest of a trace can do to them, which is what makes a verdict from counting exact.

mod clause;
mod future;
mod operators;
mod read;
mod threat;

pub use clause::{Clause, Look, Point, Range, Sum};
pub use future::are_independent;
pub use read::Reader;
