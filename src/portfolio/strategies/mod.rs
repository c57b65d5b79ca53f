//! The strategies. A new one is a file here, and a line in the table.

mod cut;
mod diagrams;
mod explicit;
mod interleaved;
mod sat;
mod weights;
mod windows;
mod zones;

pub use cut::{REFINING, about};
pub use diagrams::{AFRESH, plain};
pub use sat::LEMMAS;

use super::strategy::Strategy;

/// The first that bids for a task starts alone, on the caller's thread.
pub static STRATEGIES: &[Strategy] = &[
    diagrams::KEPT, //
    weights::STRATEGY,
    windows::STRATEGY,
    zones::STRATEGY,
    cut::REFINING,
    cut::PINNED,
    cut::CASES,
    interleaved::STRATEGY,
    diagrams::FRESH,
    sat::IC3,
    sat::UNROLLING,
    sat::RANDOM,
    sat::K_LIVENESS,
    sat::LEMMAS,
    explicit::STRATEGY,
];
