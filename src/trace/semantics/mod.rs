//! The semantics of each operator, as a first-order statement about positions.

mod dhs;
mod meaning;
mod pointwise;
mod reader;

pub use dhs::on_point;
pub use meaning::{
    FIRST, LEFT, Lead, Meaning, Operand, Place, Quantifier, RIGHT, SECOND, Semantics, Until, narrowest_scope,
};
pub use reader::Reader;
