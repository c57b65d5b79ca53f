//! The starts that an interval ending now may have, given bounds on its length and on what it counts.
//!
//! "At least n such steps" puts the start no later than the n-th last of them, and "at most n" after the one
//! before that. Either is a delay line that moves on at each such step.

use std::collections::VecDeque;

use super::stretch::Stretch;
use crate::monitor::shape::Range;
use crate::monitor::signal::Signal;

/// A step that stays, or that moves on with the end of the interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ramp {
    pub value: i64,
    pub rises: bool,
}

impl Ramp {
    pub fn flat(value: i64) -> Ramp {
        Ramp { value, rises: false }
    }

    pub fn rising(value: i64) -> Ramp {
        Ramp { value, rises: true }
    }

    pub fn after(self, steps: i64) -> Ramp {
        Ramp { value: self.value + if self.rises { steps } else { 0 }, ..self }
    }
}

#[derive(Clone)]
struct Delay {
    ticks: Signal,
    is_ticking: bool,
    /// Ramps with their lengths.
    line: VecDeque<(Ramp, i64)>,
    output: i64,
}

impl Delay {
    fn new(ticks: Signal, length: i64, filling: i64) -> Delay {
        let line = (length > 0).then_some((Ramp::flat(filling), length)).into_iter().collect();
        Delay { ticks, is_ticking: false, line, output: filling }
    }

    #[inline]
    fn push(&mut self, stretch: Stretch, input: Ramp) {
        self.is_ticking = self.ticks.holds(stretch.letter);
        match self.line.back_mut() {
            _ if !self.is_ticking => {}
            Some((ramp, length)) if ramp.after(*length) == input => *length += stretch.steps,
            _ => self.line.push_back((input, stretch.steps)),
        }
    }

    /// The next outputs, and for how long they are one ramp.
    #[inline]
    fn peek(&self) -> (Ramp, i64) {
        if self.is_ticking { self.line[0] } else { (Ramp::flat(self.output), i64::MAX) }
    }

    #[inline]
    fn pop(&mut self, steps: i64) {
        if let (true, Some((ramp, length))) = (self.is_ticking, self.line.front_mut()) {
            self.output = ramp.after(steps - 1).value;
            (*ramp, *length) = (ramp.after(steps), *length - steps);
            if *length == 0 {
                self.line.pop_front();
            }
        }
    }
}

/// Ends from `end` on, over which the earliest and the latest start are ramps. With no start, `latest` is less.
#[derive(Clone, Copy)]
pub struct Segment {
    pub end: i64,
    pub steps: i64,
    pub earliest: Ramp,
    pub latest: Ramp,
}

impl Segment {
    /// The offsets at which there is a start. They reach to one end of the segment.
    pub fn with_start(self) -> std::ops::Range<i64> {
        let margin = self.latest.value - self.earliest.value;
        match (self.latest.rises, self.earliest.rises) {
            (true, false) => (-margin).clamp(0, self.steps)..self.steps,
            (false, true) => 0..(margin + 1).clamp(0, self.steps),
            _ => 0..if margin >= 0 { self.steps } else { 0 },
        }
    }
}

#[derive(Clone)]
pub struct Limits {
    /// There is at least one.
    latest: Vec<Delay>,
    /// Each with the distance from a step that it counts to the first start that leaves that step out.
    earliest: Vec<(Delay, i64)>,
    /// The last step at which an interval may start, or -1.
    last_open: i64,
}

impl Limits {
    pub fn new(length: Range, counts: Vec<(Signal, Range)>) -> Limits {
        let mut limits = Limits { latest: Vec::new(), earliest: Vec::new(), last_open: -1 };
        let is_implied = counts.iter().any(|(_, times)| times.least >= length.least);
        let length = Range { least: if is_implied { 0 } else { length.least }, ..length };
        for (ticks, times) in counts.into_iter().chain([(Signal::ALWAYS, length)]) {
            limits.latest.extend((times.least > 0).then(|| Delay::new(ticks.clone(), times.least - 1, -1)));
            limits.earliest.extend(times.most.map(|most| (Delay::new(ticks, most, 0), 1)));
        }
        limits
    }

    /// Only the first step of an interval may meet this condition.
    pub fn only_at_start(&mut self, condition: Signal) {
        self.earliest.push((Delay::new(condition, 0, 0), 0));
    }

    /// Covers the stretch with segments. The latest start is a step that opens an interval.
    #[inline]
    pub fn read(&mut self, stretch: Stretch, mut take: impl FnMut(Segment)) {
        let start = if stretch.opens { Ramp::rising(stretch.from) } else { Ramp::flat(self.last_open) };
        self.last_open = start.after(stretch.steps - 1).value;
        self.latest.iter_mut().for_each(|delay| delay.push(stretch, start));
        self.earliest.iter_mut().for_each(|(delay, gap)| delay.push(stretch, Ramp::rising(stretch.from + *gap)));
        let mut end = stretch.from;
        while end <= stretch.last() {
            let segment = self.segment(end, stretch.last() - end + 1);
            self.latest.iter_mut().for_each(|delay| delay.pop(segment.steps));
            self.earliest.iter_mut().for_each(|(delay, _)| delay.pop(segment.steps));
            end += segment.steps;
            take(segment);
        }
    }

    #[inline]
    fn segment(&self, end: i64, mut steps: i64) -> Segment {
        // The tightest limit among those that stay, and among those that rise.
        let (mut latest, mut earliest) = ([i64::MAX / 2; 2], [0, i64::MIN / 2]);
        for (ramp, length) in self.latest.iter().map(Delay::peek) {
            let known = &mut latest[usize::from(ramp.rises)];
            (*known, steps) = (ramp.value.min(*known), steps.min(length));
        }
        for (ramp, length) in self.earliest.iter().map(|(delay, _)| delay.peek()) {
            let known = &mut earliest[usize::from(ramp.rises)];
            (*known, steps) = (ramp.value.max(*known), steps.min(length));
        }
        for [flat, rising] in [latest, earliest] {
            if rising < flat {
                steps = steps.min(flat - rising + 1);
            }
        }
        let ramp = |[flat, rising]: [i64; 2], rises| if rises { Ramp::rising(rising) } else { Ramp::flat(flat) };
        Segment {
            end,
            steps,
            earliest: ramp(earliest, earliest[1] >= earliest[0]),
            latest: ramp(latest, latest[1] < latest[0]),
        }
    }
}
