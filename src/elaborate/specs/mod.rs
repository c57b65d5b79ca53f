//! Specifications: the formulas of each logic as DAGs over the model's atoms.

mod atom_text;
mod atoms;
mod branching;
mod dhs;
mod formula;
mod measures;
mod named;
mod positions;
mod quotes;
mod sections;

pub use named::check_recursion;
pub use sections::Specs;
