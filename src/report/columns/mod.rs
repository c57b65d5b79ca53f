//! A trace as the columns of a table: each is a run of steps on which the shown signals keep their values, or count.
//!
//! Invariant: the columns cover their steps without a gap, and each cut starts a column.
//! The cost depends on the folded trace and the number of cuts, never on a repeat count.

mod column;
mod shape;
mod shorten;
mod strip;
mod table;
#[cfg(test)]
mod tests;

pub use column::{Column, Kind};
pub use strip::Strip;
pub use table::Table;
