//! The questions about one model, over an encoding and reachable states that they share.
//! Any of them may halt; what is kept is valid whenever one does.

mod cases;
mod questions;
mod state;

pub use state::Session;
