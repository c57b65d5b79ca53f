//! A running total, as segments in each of which the weights repeat with the beat.
//!
//! The total *at* x is the sum of the weights of the positions before x.
//! Invariant: no segment crosses the start of the first turn, and none is stored past that turn's end.

use std::ops::Range;

/// No total is asked for this late.
const OUT_OF_REACH: i64 = 1 << 62;

pub struct Tally {
    pub segments: Segments,
    /// From here on the weights repeat with the period. It may be out of reach.
    pub start: i64,
    pub turn: Option<Turn>,
}

impl Tally {
    pub fn new(start: i64) -> Tally {
        Tally { segments: Segments::default(), start: start.min(OUT_OF_REACH), turn: None }
    }
}

/// The first period from the start on.
#[derive(Clone, Copy)]
pub struct Turn {
    /// What each turn adds.
    pub drift: i128,
    pub extremes: Extremes,
    pub first_segment: usize,
}

/// The least and the greatest total on some positions.
#[derive(Clone, Copy, Debug)]
pub struct Extremes {
    pub least: i128,
    pub greatest: i128,
}

impl Extremes {
    fn join(self, other: Extremes) -> Extremes {
        Extremes { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// The greatest total, once all are multiplied by a sign.
    pub fn peak(self, sign: i128) -> i128 {
        if sign > 0 { self.greatest } else { -self.least }
    }
}

/// It gives the totals at `first..=end`.
pub struct Segment {
    pub first: i64,
    pub end: i64,
    /// At `first` and at each position of the beat after it.
    totals: Vec<i128>,
}

impl Segment {
    /// What each beat adds.
    pub fn rate(&self) -> i128 {
        self.totals[self.totals.len() - 1] - self.totals[0]
    }

    pub fn total(&self, position: i64) -> i128 {
        let (offset, beat) = (position - self.first, self.totals.len() as i64 - 1);
        self.totals[(offset % beat) as usize] + i128::from(offset / beat) * self.rate()
    }

    fn extremes(&self) -> Extremes {
        let near_an_end = 0..=(self.end - self.first).min(self.totals.len() as i64 - 1);
        let totals = near_an_end.flat_map(|offset| [self.total(self.first + offset), self.total(self.end - offset)]);
        let first = Extremes { least: self.totals[0], greatest: self.totals[0] };
        totals.fold(first, |all, total| all.join(Extremes { least: total, greatest: total }))
    }
}

/// Each starts where the one before ends, and the first at 0.
#[derive(Default)]
pub struct Segments {
    pub all: Vec<Segment>,
    /// Entry i of level l is about the 2^l segments from i * 2^l on.
    levels: Vec<Vec<Extremes>>,
}

impl Segments {
    pub fn end(&self) -> i64 {
        self.all.last().map_or(0, |last| last.end)
    }

    /// Adds the positions before `end`, which have these weights over and over.
    pub fn push(&mut self, weights: &[i128], end: i64) {
        let mut totals = vec![self.all.last().map_or(0, |last| last.total(last.end))];
        weights.iter().enumerate().for_each(|(index, weight)| totals.push(totals[index] + weight));
        let segment = Segment { first: self.end(), end, totals };
        let mut extremes = segment.extremes();
        self.all.push(segment);
        for level in 0.. {
            if self.levels.len() == level {
                self.levels.push(Vec::new());
            }
            self.levels[level].push(extremes);
            match self.levels[level][..] {
                [.., before, _] if self.levels[level].len().is_multiple_of(2) => extremes = extremes.join(before),
                _ => break,
            }
        }
    }

    /// The segment that has the weight of a position before `end`.
    pub fn index(&self, position: i64) -> usize {
        self.all.partition_point(|segment| segment.end <= position)
    }

    /// Of some segments, of which there is at least one.
    pub fn extremes(&self, segments: Range<usize>) -> Extremes {
        self.levels[0][segments].iter().copied().reduce(Extremes::join).expect("there is a segment")
    }

    /// How many segments in a row pass a test that holds of a group just if it holds of each. It counts from the one
    /// at `boundary` on, or from the one before it back.
    pub fn passing(&self, boundary: usize, forward: bool, test: impl Fn(Extremes) -> bool) -> usize {
        let mut at = boundary;
        loop {
            let passes = |&level: &usize| {
                let index = if forward { Some(at >> level) } else { (at >> level).checked_sub(1) };
                at.is_multiple_of(1 << level)
                    && index.and_then(|index| self.levels[level].get(index)).is_some_and(|&group| test(group))
            };
            match (0..self.levels.len()).take_while(passes).last() {
                Some(level) if forward => at += 1 << level,
                Some(level) => at -= 1 << level,
                None => return at.abs_diff(boundary),
            }
        }
    }
}
