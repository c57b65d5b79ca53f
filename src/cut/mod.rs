//! Smaller models, for a question on one that is too wide: a coarser one that is `refine`d, or one that is `pinned`.

mod coarse;
mod extend;
mod oracle;
mod pinned;
mod refine;

pub use coarse::{comparisons_cut, wide_variables};
pub use oracle::Oracle;
pub use pinned::find_pinned;
pub use refine::find_refining;
