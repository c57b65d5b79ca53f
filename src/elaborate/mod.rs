//! Gives syntax trees their meaning: instantiates modules, resolves names, checks types, and lowers
//! expressions and formulas to the flat model.
//!
//! Each part has its own state, and uses only those above it.
//!
//! | Part | Its state |
//! |---|---|
//! | `diagnostics` | errors, warnings, and the work done so far |
//! | `scopes` | what each name means |
//! | `values` | the model's variables and expressions, with their faults |
//! | `lint` | none: it warns of likely slips |
//! | `expressions` | the terms lowered so far, and what they read |
//! | `system` | the tree of instances, and the conditions of the transition system |
//! | `specs` | atoms and formulas |
//! | `influence` | how each term moves with the parameter of `bound` |

mod diagnostics;
mod expansion;
mod expressions;
mod influence;
mod limits;
mod lint;
mod load;
mod request;
mod scopes;
mod specs;
mod system;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod values;
mod vocabulary;

pub use load::load;
pub use request::{LoadError, Request, Universe};
