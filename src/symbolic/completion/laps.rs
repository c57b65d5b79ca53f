//! The outside state between the laps of one ramp, and the periods that it suggests.
//!
//! A jump counts as one lap from then on. So jumps that come again and again make a period of their own.

use itertools::{Itertools, izip};
use rustc_hash::FxHashMap;

/// The most laps and jumps over which a slope is looked for.
const MAX_PERIOD: usize = 64;

/// Each outside number, and then each other outside bit.
pub type Key = Vec<i64>;

/// Where a lap or a jump starts.
struct Mark {
    key: Key,
    done: u64,
    block: usize,
}

/// The last laps, which may repeat.
pub struct Period {
    marks: usize,
    pub laps: u64,
    /// The first of their blocks.
    pub block: usize,
    pub gain: Key,
    /// The first block of as many laps before them, if those added the same.
    pub before: Option<usize>,
}

#[derive(Default)]
pub struct Laps {
    pub done: u64,
    marks: Vec<Mark>,
    /// The last mark that had each key. A jump may have replaced it since.
    seen: FxHashMap<Key, usize>,
    /// For a period's marks and laps, the lap before which it is known to break off.
    foreseen: FxHashMap<(usize, u64), u64>,
}

impl Laps {
    /// Notes where the next lap starts. Returns the periods that end there, first that to the same state.
    pub fn mark(&mut self, key: Key, block: usize) -> Vec<Period> {
        let now = self.marks.len();
        let same = self.seen.insert(key.clone(), now).filter(|&then| then < now && self.marks[then].key == key);
        self.marks.push(Mark { key, done: self.done, block });
        let back = |marks: usize| &self.marks[now - marks];
        let is_steady = |&marks: &usize| {
            let (a, b, c) = (back(2 * marks), back(marks), back(0));
            b.done - a.done == c.done - b.done && izip!(&a.key, &b.key, &c.key).all(|(a, b, c)| b - a == c - b)
        };
        let steady = (1..=MAX_PERIOD.min(now / 2)).filter(is_steady).map(|marks| (marks, Some(back(2 * marks).block)));
        let periods = same.map(|then| (now - then, None)).into_iter().chain(steady).unique_by(|&(marks, _)| marks);
        let period = |(marks, before)| {
            let (from, to): (&Mark, _) = (back(marks), back(0));
            let gain = izip!(&from.key, &to.key).map(|(from, to)| to - from).collect();
            Period { marks, laps: to.done - from.done, block: from.block, gain, before }
        };
        let is_open =
            |period: &Period| self.foreseen.get(&(period.marks, period.laps)).is_none_or(|&end| end <= self.done);
        periods.map(period).filter(is_open).collect()
    }

    /// The period comes no more than so many times again.
    pub fn foresee(&mut self, period: &Period, more: u64) {
        self.foreseen.insert((period.marks, period.laps), self.done + more.max(1) * period.laps);
    }

    /// The period comes so many times again.
    pub fn jump(&mut self, period: &Period, more: u64) {
        let seen_times = if period.before.is_some() { 2 } else { 1 };
        self.marks.truncate(self.marks.len() - seen_times * period.marks);
        self.done += more * period.laps;
    }
}
