//! Lassos, and formulas evaluated on them straight from the semantics. Nothing here is shared with an engine.

mod block;
mod bracket;
pub mod branching;
mod evaluate;
mod explain;
mod failure;
mod fold;
mod json;
mod lasso;
mod ramp;
mod reads;
mod replay;
mod semantics;
mod solver;
#[cfg(test)]
mod tests;
mod word;

pub use block::{Block, MAX_TRACE_LENGTH, gains};
pub use bracket::{Bracket, unless_refused};
pub use evaluate::{Effort, evaluate};
pub use explain::{Detail, Explanation, Step, explain, explain_at};
pub use failure::first_failure;
pub use json::{JsonFormat, Unreadable, read_json, read_json_for};
pub use lasso::Lasso;
pub use ramp::{Follower, Piece, Probe, Reading};
pub use reads::{reads_next, variables_read};
pub use replay::{ReplayError, replay, replay_violation};
pub use semantics::Place;
pub use word::{Word, read_word};
