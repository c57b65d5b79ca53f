//! A weighted sum over an interval, as a running minimum.
//!
//! The sum is the total at the interval's end less that at its start. A start with no smaller total than a later
//! one is never the best, so the starts that matter have rising totals, and the first has the least.

use std::collections::VecDeque;

use super::limits::Segment;
use super::stretch::{Ending, Stretch};
use crate::monitor::intervals::Diagonal;
use crate::monitor::shape::Sum;
use crate::monitor::signal::{Alphabet, Signal};

const NEVER: i64 = i64::MAX / 2;

/// Steps of one weight, with the total of all steps before the first.
#[derive(Clone, Copy)]
struct Slope {
    from: i64,
    steps: i64,
    total: i128,
    weight: i128,
}

impl Slope {
    fn total_before(self, step: i64) -> i128 {
        self.total + self.weight * i128::from(step - self.from)
    }

    fn last(self) -> i64 {
        self.from + self.steps - 1
    }

    fn since(self, step: i64) -> Slope {
        Slope { from: step, steps: self.last() - step + 1, total: self.total_before(step), ..self }
    }

    /// How many of its steps have at most this total before them. The totals rise.
    fn steps_up_to(self, total: i128) -> i64 {
        match total - self.total {
            ..0 => 0,
            _ if self.total_before(self.last()) <= total => self.steps,
            room => (room / self.weight) as i64 + 1,
        }
    }

    fn append_to(self, slopes: &mut VecDeque<Slope>) {
        match slopes.back_mut() {
            Some(back) if back.last() + 1 == self.from && back.weight == self.weight => back.steps += self.steps,
            _ => slopes.push_back(self),
        }
    }
}

#[derive(Clone)]
pub struct Ratio {
    weights: Vec<(i128, Signal)>,
    least: i128,
    /// The stretch that is being read.
    now: Slope,
    /// Starts that are too late as yet.
    coming: VecDeque<Slope>,
    /// Invariant: their totals rise strictly.
    starts: VecDeque<Slope>,
}

impl Ratio {
    pub fn new(sum: &Sum, alphabet: &Alphabet) -> Ratio {
        Ratio {
            weights: sum.weights.iter().map(|(weight, steps)| (*weight, alphabet.signal(steps))).collect(),
            least: sum.least,
            now: Slope { from: 0, steps: 0, total: 0, weight: 0 },
            coming: VecDeque::new(),
            starts: VecDeque::new(),
        }
    }

    pub fn begin(&mut self, stretch: Stretch) {
        let weight = self.weights.iter().find(|(_, steps)| steps.holds(stretch.letter)).map_or(0, |class| class.0);
        self.now =
            Slope { from: stretch.from, steps: stretch.steps, total: self.now.total_before(stretch.from), weight };
        if stretch.opens {
            self.now.append_to(&mut self.coming);
        }
    }

    /// Takes one end exactly, and then jumps over those for which the answer is plain.
    pub fn read(&mut self, mut segment: Segment, ending: Ending, found: &mut impl FnMut(Diagonal)) {
        while segment.steps > 0 {
            self.admit(segment.latest.value);
            self.expire(segment.earliest.value);
            let enough = self.now.total_before(segment.end + 1) - self.least;
            let steps = match self.latest_start(enough) {
                _ if ending == Ending::Excluded || segment.steps == 1 && self.starts.is_empty() => segment.steps,
                Some(from) => {
                    let count = self.failing(from, enough, segment).min(segment.steps);
                    found(Diagonal { from, to: segment.end, count });
                    if ending == Ending::Certain {
                        // Any later interval from these starts contains one that has been found.
                        self.admit(segment.latest.after(count - 1).value);
                        self.expire(from + count);
                    }
                    count
                }
                None if segment.steps == 1 => 1,
                None => self.passing(enough, segment).min(segment.steps),
            };
            let (earliest, latest) = (segment.earliest.after(steps), segment.latest.after(steps));
            segment = Segment { end: segment.end + steps, steps: segment.steps - steps, earliest, latest };
        }
    }

    fn admit(&mut self, latest: i64) {
        while let Some(front) = self.coming.front_mut().filter(|front| front.from <= latest) {
            let mut new = Slope { steps: front.steps.min(latest - front.from + 1), ..*front };
            *front = front.since(new.last() + 1);
            if front.steps == 0 {
                self.coming.pop_front();
            }
            if new.weight <= 0 {
                new = new.since(new.last());
            }
            while let Some(back) = self.starts.back_mut() {
                back.steps = back.steps_up_to(new.total - 1);
                if back.steps > 0 {
                    break;
                }
                self.starts.pop_back();
            }
            new.append_to(&mut self.starts);
        }
    }

    fn expire(&mut self, earliest: i64) {
        while let Some(front) = self.starts.front_mut().filter(|front| front.from < earliest) {
            if front.last() < earliest {
                self.starts.pop_front();
            } else {
                *front = front.since(earliest);
            }
        }
    }

    /// The latest start with a total of at most `enough`.
    fn latest_start(&self, enough: i128) -> Option<i64> {
        self.starts.front().filter(|front| front.total <= enough)?;
        let slope = self.starts[self.starts.partition_point(|slope| slope.total <= enough) - 1];
        Some(slope.from + slope.steps_up_to(enough) - 1)
    }

    /// For how many ends, from this one on, the shortest interval that reaches the sum is this one moved along.
    fn failing(&self, from: i64, enough: i128, segment: Segment) -> i64 {
        match self.coming.front() {
            _ if from >= self.now.from => NEVER,
            Some(next) if segment.latest.rises && from == segment.latest.value && next.from == from + 1 => {
                let shortfall = next.total - enough - self.now.weight - 1;
                1 + next.steps.min(first_reaching(shortfall, next.weight - self.now.weight))
            }
            _ => 1,
        }
    }

    /// For how many ends, from this one on, no interval reaches the sum. It may say too few.
    fn passing(&self, enough: i128, Segment { earliest, latest, .. }: Segment) -> i64 {
        if earliest.value > latest.value {
            return if latest.rises && !earliest.rises { earliest.value - latest.value } else { NEVER };
        }
        // The first later end with a start in the slope, if its best start stays put until `moves` and then moves on.
        let reached = |slope: Slope, moves: i64| {
            let staying = 1 + first_reaching(enough + self.now.weight - slope.total, self.now.weight);
            if staying <= moves {
                return staying;
            }
            let margin = enough + self.now.weight * i128::from(moves + 1) - slope.total - slope.weight;
            (moves + 1).saturating_add(first_reaching(margin, self.now.weight - slope.weight))
        };
        let expires = |slope: Slope| if earliest.rises { slope.from - earliest.value } else { NEVER };
        let old = self.starts.front().map_or(NEVER, |&front| {
            let gone = expires(front) + front.steps;
            match reached(front, expires(front)) {
                end if end < gone => end,
                _ if self.starts.len() > 1 => gone,
                _ => NEVER,
            }
        });
        let new = self.coming.front().filter(|_| latest.rises).map_or(NEVER, |&next| match next.from - latest.value {
            1 => reached(next, if next.weight > 0 { expires(next) } else { 1 }).min(next.steps + 1),
            arrives => arrives,
        });
        old.min(new)
    }
}

/// The least k from 0 on for which `value + slope * k` is not negative.
fn first_reaching(value: i128, slope: i128) -> i64 {
    match (value, slope) {
        (0.., _) => 0,
        (_, ..=0) => NEVER,
        _ => ((slope - value - 1) / slope).min(NEVER.into()) as i64,
    }
}
