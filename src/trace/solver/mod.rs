//! Evaluates first-order formulas about the positions of one lasso.
//!
//! Each logic's semantics is written down as such a formula (a [`Terms`] entry), and evaluated top down.
//! Two things make that finite and fast, and neither approximates:
//!
//! - Every value comes with a `Cell`, a region around the point in which the value is the same. A
//!   quantifier jumps over each cell that it meets, so its cost depends on the runs of a trace and not
//!   on their lengths.
//! - Every term has `Thresholds` past which it repeats with the lasso's period. A quantifier without an
//!   upper end stops one period past them. A term that has none is searched for a while, and if that
//!   settles nothing it is decided as Presburger arithmetic.
//!
//! A solver may have a *beat*: its cells then hold only the points that are reached by moving each variable by a
//! multiple of the beat. An atom that keeps changing with that period is constant on such a cell, so a long
//! repeated block is one jump, at the price of one search for each remainder. Every beat gives the same values.

mod cell;
mod exact;
mod memo;
mod point;
mod range;
mod scan;
mod signal;
mod state;
mod sum;
mod tally;
mod term;
mod thresholds;

pub use point::{ORIGIN, Var};
pub use range::{Choice, Coupling, Limits, Side};
pub use signal::Signals;
pub use state::Solver;
pub use term::{Call, Terms, Weights};
