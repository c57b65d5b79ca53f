//! Testers run forward over the known letters of a log.
//!
//! After each step the *futures* are the tester's states that the log allows and from which a fair path goes on.
//! The atoms are free from there. Images are remembered, so a step that has been seen before costs a look-up.

mod forward;
mod observer;
mod prospects;
mod referee;

pub use forward::Futures;
pub use observer::Observer;
pub use prospects::Prospects;
pub use referee::Referee;
