//! The outside state at the start of each lap of one ramp, and the periods that it suggests.

use itertools::{Itertools, izip};
use rustc_hash::FxHashMap;

/// The most laps over which a slope is looked for.
const MAX_PERIOD: usize = 64;
/// A jump takes about as much room in a trace as this many laps.
const LAPS_PER_JUMP: u64 = 8;

/// Each outside number, and then each other outside bit.
pub type Key = Vec<i64>;

#[derive(Default)]
pub struct Laps {
    pub done: u64,
    count: u64,
    /// The start of each lap since the last jump.
    starts: Vec<Key>,
    /// The last lap at which each was seen, before jumps too.
    seen: FxHashMap<Key, u64>,
    /// For a period, the lap before which it is known to break off.
    foreseen: FxHashMap<usize, u64>,
    /// Slopes are passed over before this lap, so that a whole period is run and can be folded.
    flat_until: u64,
}

impl Laps {
    pub fn new(count: u64) -> Laps {
        Laps { count, ..Laps::default() }
    }

    pub fn left(&self) -> u64 {
        self.count - self.done
    }

    /// Numbers of the last laps that may repeat from `key` on, each with what they added.
    pub fn periods(&mut self, key: &Key) -> Vec<(usize, Key)> {
        let recurrence = self.seen.get(key).map(|&then| self.done - then);
        let spans_jumps = |&period: &u64| period > self.starts.len() as u64;
        if let Some(period) =
            recurrence.filter(spans_jumps).filter(|&period| period / LAPS_PER_JUMP < self.left() / period)
        {
            self.flat_until = self.done + period;
        }
        let earlier = |laps| &self.starts[self.starts.len() - laps];
        let is_steady =
            |&period: &usize| izip!(earlier(2 * period), earlier(period), key).all(|(a, b, c)| b - a == c - b);
        let longest = if self.done < self.flat_until { 0 } else { MAX_PERIOD.min(self.starts.len() / 2) };
        let recurrence = recurrence.filter(|period| !spans_jumps(period)).map(|period| period as usize);
        let periods = recurrence.into_iter().chain((1..=longest).filter(is_steady)).dedup();
        let open = periods.filter(|period| self.foreseen.get(period).is_none_or(|&end| end <= self.done));
        open.map(|period| (period, izip!(earlier(period), key).map(|(from, to)| to - from).collect())).collect()
    }

    pub fn foresee(&mut self, period: usize, laps: u64) {
        self.foreseen.insert(period, self.done + laps.max(period as u64));
    }

    pub fn run(&mut self, key: Key) {
        self.seen.insert(key.clone(), self.done);
        self.starts.push(key);
        self.done += 1;
    }

    pub fn jump(&mut self, key: Key, laps: u64) {
        self.seen.insert(key, self.done);
        self.starts.clear();
        self.done += laps;
    }
}
