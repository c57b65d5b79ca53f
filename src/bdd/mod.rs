//! Binary decision diagrams. This is the only module that names `biodivine-lib-bdd`.
//!
//! Each diagram owns its nodes, in that library's format. On top of it this module adds a fused
//! relational product, a canonical node order (so that `==` is equality of functions), operations
//! that obey a budget, and reordering: a [`Manager`] knows its live diagrams and rewrites them all.

mod arena;
mod cache;
mod diagram;
mod halt;
mod kernel;
mod manager;
mod query;
mod reorder;
mod sift;
#[cfg(test)]
mod tests;
mod variable;

pub use diagram::{Bdd, Rename};
pub use halt::{OrHalt, catch, halt};
pub use manager::{Manager, Reordering};
pub use variable::{Assignment, Bit, MAX_BITS, Var, VarSet};
