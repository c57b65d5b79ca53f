//! Lassos, and formulas evaluated on them straight from the semantics. Nothing here is shared with an engine.

mod lasso;

pub use lasso::{Block, Lasso};
