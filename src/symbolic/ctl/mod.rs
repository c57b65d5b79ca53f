//! CTL and `COMPUTE`.
//!
//! A spec is decided by `labels` on the fair states of its cone, and a `path` then shows what it can. One with a linear
//! reading can also go to the linear engine, which stops at the first violation and knows timers.

mod compute;
mod decide;
mod distance;
mod fairness;
mod labels;
mod orbit;
mod path;
mod question;
mod timed;

pub use decide::Refutation;
pub(super) use question::fair_states;
