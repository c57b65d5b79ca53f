//! Reachability and fair cycles in a symbolic transition system, with witnesses.

mod cluster;
mod emptiness;
mod fair;
mod layers;
mod pace;
mod rings;
mod saturation;
mod system;
mod trail;

pub use emptiness::{Query, Witness};
pub use rings::Rings;
pub use system::{Constraints, Saturating, System};
pub use trail::{Run, Trail};
