//! CTL and `COMPUTE`.
//!
//! A spec with a linear reading goes to the linear engine, which stops at the first violation and knows timers and
//! large bounds. Any other is decided by `labels` on the fair states of its cone, and a `path` then shows what it can.

mod compute;
mod decide;
mod distance;
mod fairness;
mod labels;
mod orbit;
mod path;
mod question;

pub use decide::Refutation;
pub(super) use question::fair_states;
