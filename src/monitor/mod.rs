//! A formula on a log, whose atoms are free after it: the verdict, and the intervals that fail.
//!
//! `atoms` turns a row into a letter. A `watch` splits a formula into `parts`. Where a part has a `shape` that
//! needs only counting, `scan` finds its failures and gives the verdict too. Otherwise the symbolic tester does:
//! through `copies` or `sums` for the failures, and as a referee for the verdict.

mod atoms;
mod copies;
mod demands;
mod intervals;
mod judge;
mod parts;
mod recent;
mod scan;
mod setting;
mod shape;
mod signal;
mod sums;
mod symbols;
mod trial;
mod uses;
mod watch;

pub use atoms::Atoms;
pub use demands::{Always, rerooted};
pub use intervals::MAX_LISTED;
pub use parts::Listing;
pub use recent::Recent;
pub use setting::{Conclusion, Purpose, Setting};
pub use symbols::Symbols;
pub use uses::Uses;
pub use watch::Watch;
