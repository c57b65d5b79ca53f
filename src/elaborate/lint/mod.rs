//! Warnings on text that is legal, but likely not what was meant. Each names the likely fix.

mod intervals;
mod shape;
mod text;

pub use intervals::lint_intervals;
pub use text::{
    warn_of_dash, warn_of_missing_bracket, warn_of_strict_globally, warn_of_swallowed_conjunct, warn_of_unseen_symbol,
};
