//! Smaller models, for a question on one that is too wide: a coarser one that is `refine`d, one that is `pinned`,
//! or one for each of some `cases`.

mod cases;
mod coarse;
mod extend;
mod oracle;
mod pinned;
mod refine;

pub use cases::{find_in_cases, settings};
pub use coarse::{comparisons_cut, is_wide, wide_variables};
pub use oracle::Oracle;
pub use pinned::find_pinned;
pub use refine::find_refining;
