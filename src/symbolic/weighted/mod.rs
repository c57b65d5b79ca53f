//! Sums of durations, as longest paths.
//!
//! `logic::weighted` splits a formula into cases that each ask for one interval of enough weight. A `case` becomes a
//! `graph` of such intervals. A `layer` holds the greatest weight of a path to each state, and an `orbit` follows the
//! layers and jumps once they repeat. From these come the `heaviest` interval, and bounds for an `exact` weight.
//! They answer for a duration in a `window`, for a `linear` comparison, and for the `tightest` constant of either.
//! A window that is `assumed` is no path, and has patterns put in its place, and those become `observers`.

mod assumed;
mod case;
mod exact;
mod graph;
mod heaviest;
mod layer;
mod linear;
mod observers;
mod orbit;
mod tightest;
mod window;
