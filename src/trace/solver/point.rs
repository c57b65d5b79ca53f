//! Variables. A point is a slice that gives each of them a position.

pub type Var = usize;

/// The variable that is always at position 0.
pub const ORIGIN: Var = 0;
