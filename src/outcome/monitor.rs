//! What a log shows of one spec.

use std::sync::Arc;

use super::witness::Reason;
use crate::log::Timeline;

/// One failure: some intervals that fail and overlap.
#[derive(Clone, Debug)]
pub(crate) struct Breach {
    pub steps: (u64, u64),
    /// Each of these steps is a failure of its own.
    pub is_row: bool,
    pub bindings: Vec<(String, String)>,
    /// For the first of those intervals.
    pub reasons: Vec<Reason>,
}

impl Breach {
    /// Whether two intervals are single steps, one after the other.
    pub fn is_next_step(&(from, to): &(u64, u64), next: &(u64, u64)) -> bool {
        from == to && *next == (to + 1, to + 1)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Observed {
    /// How many have been read.
    pub steps: u64,
    /// They are the whole log, and the lists cover them.
    pub is_whole: bool,
    /// The search for failures ended before the reading did.
    pub is_unsearched: bool,
    /// It reports a failure that has just happened, and the log goes on.
    pub is_news: bool,
    pub decided_at: Option<u64>,
    /// For a spec with `always`: the violations, and what is pending.
    pub lists: Option<[Vec<(u64, u64)>; 2]>,
    /// The violations past the limit on the list.
    pub unlisted: u64,
    /// Some of those may share a step with a failure of another conjunct.
    pub may_count_twice: bool,
    /// The first violations, conjunct by conjunct.
    pub failures: Vec<Breach>,
    /// The outcome's trace is that of the log from this step on.
    pub first_shown: u64,
    pub timeline: Arc<Timeline>,
}
