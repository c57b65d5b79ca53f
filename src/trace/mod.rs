//! Lassos, and formulas evaluated on them straight from the semantics. Nothing here is shared with an engine.

pub mod branching;
mod evaluate;
mod explain;
mod fold;
mod json;
mod lasso;
mod ramp;
mod replay;
mod semantics;
mod solver;
#[cfg(test)]
mod tests;
mod word;

pub use evaluate::{Effort, evaluate};
pub use explain::{Detail, Explanation, Place, Step, explain, explain_at};
pub use json::{JsonFormat, Unreadable, read_json};
pub use lasso::{Block, Lasso, MAX_TRACE_LENGTH};
pub use ramp::{Follower, Piece, Probe, Reading};
pub use replay::{ReplayError, replay, replay_violation};
pub use word::read_word;
