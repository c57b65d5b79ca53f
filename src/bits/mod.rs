//! Arithmetic on bits.

mod number;

pub use number::{Number, width_of};
