//! A formula on a log, whose atoms are free after it: the verdict, and the intervals that fail.
//!
//! A `reading` takes each row: `atoms` turns it into a letter, and a `follower` for each spec takes that. Its `watch`
//! splits the formula into `parts`. Where a part has a `shape` that needs only counting, `scan` finds its failures and
//! gives the verdict too. Otherwise the tester's `futures` do: through `copies` or `sums` for the failures, and as a
//! referee for the verdict. `symbols`, `rivals` and `lapses` see to it that the verdict is about the data that was meant.

mod agenda;
mod atoms;
mod checker;
mod copies;
mod demands;
mod events;
mod follower;
mod futures;
mod intervals;
mod judge;
mod lapses;
mod lists;
mod observed;
mod parts;
mod reach;
mod reading;
mod recent;
mod rivals;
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
pub use checker::{Language, Requirement, checker_text, is_checker_name};
pub use demands::{Always, rerooted};
pub use follower::Follower;
pub use intervals::MAX_LISTED;
pub use lapses::Lapse;
pub use lists::Lists;
pub use observed::{Observable, Observed};
pub use parts::Listing;
pub use reach::reach_back;
pub use reading::{Course, Reading};
pub use setting::{Conclusion, Purpose, Setting};
pub use uses::Uses;
pub use watch::Watch;
