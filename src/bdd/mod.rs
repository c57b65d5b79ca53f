//! Binary decision diagrams. This is the only module that names `biodivine-lib-bdd`.
//!
//! Each diagram owns its nodes, as a diagram of that library. On top of it this module adds a fused
//! relational product, saturation, a canonical node order (so that `==` is equality of functions), operations
//! that obey a budget, and reordering: a [`Manager`] knows its live diagrams and rewrites them all.

mod arena;
mod build;
mod cache;
mod closure;
mod diagram;
mod halt;
mod kernel;
mod manager;
mod nodes;
mod order;
mod query;
mod reorder;
mod sift;
#[cfg(test)]
mod tests;
mod variable;

pub use closure::Course;
pub use diagram::Rename;
pub use halt::{OrHalt, catch, halt};
pub use manager::{Bdd, Manager};
pub use order::VarSet;
pub use reorder::Reordering;
pub use variable::{Assignment, Bit, MAX_BITS, Var};
