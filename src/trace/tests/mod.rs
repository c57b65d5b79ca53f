//! Lassos, their formats and replay, and what the evaluator does at scale. `crosscheck` tests its values.

mod explanations;
mod folding;
mod formats;
mod looking_back;
mod ramps;
mod replay;
mod scale;

/// The letters of `Letters`.
const NONE: u8 = 0;
const P: u8 = 1;
const Q: u8 = 2;
