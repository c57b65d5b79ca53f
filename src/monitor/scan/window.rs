//! Clauses that read an interval and at most the step on each side of it.

use super::limits::Limits;
use super::ratio::Ratio;
use super::stretch::{Ending, Hit, Stretch};
use crate::monitor::intervals::Diagonal;
use crate::monitor::shape::Clause;
use crate::monitor::signal::{Alphabet, Signal};

#[derive(Clone)]
pub struct Window {
    limits: Limits,
    ratio: Option<Box<Ratio>>,
    last: Signal,
    after: Option<Signal>,
    /// The shortest interval that ends at the last step, and meets the clause if the next step meets `after`.
    pub waiting: Option<Diagonal>,
}

impl Window {
    pub fn new(clause: &Clause, alphabet: &Alphabet) -> Window {
        let counts = clause.counts.iter().map(|(counted, times)| (alphabet.signal(counted), *times));
        Window {
            limits: Limits::new(clause.length, counts.collect()),
            ratio: clause.sum.as_ref().map(|sum| Box::new(Ratio::new(sum, alphabet))),
            last: alphabet.signal(&clause.last.now),
            after: (!clause.last.after.is_true()).then(|| alphabet.signal(&clause.last.after)),
            waiting: None,
        }
    }

    #[inline]
    pub fn read(&mut self, stretch: Stretch, hits: &mut Vec<Hit>) {
        let closes = self.last.holds(stretch.letter);
        let ending = |is_possible, ending| if is_possible { ending } else { Ending::Excluded };
        let Some(after) = &self.after else {
            let hit = |intervals: Diagonal| hits.push(Hit { intervals, at: intervals.to });
            return self.search(stretch, ending(closes, Ending::Certain), hit);
        };
        let confirms = after.holds(stretch.letter);
        let mut hit = |intervals: Diagonal| hits.push(Hit { intervals, at: intervals.to + 1 });
        self.waiting.take().filter(|_| confirms).into_iter().for_each(&mut hit);
        let (body, last) = stretch.split(stretch.steps - 1);
        if body.steps > 0 {
            self.search(body, ending(closes && confirms, Ending::Certain), hit);
        }
        let mut waiting = None;
        self.search(last, ending(closes, Ending::Tentative), |interval| waiting = Some(interval));
        self.waiting = waiting;
    }

    #[inline]
    fn search(&mut self, stretch: Stretch, ending: Ending, mut found: impl FnMut(Diagonal)) {
        if let Some(ratio) = &mut self.ratio {
            ratio.begin(stretch);
            return self
                .limits
                .read(Stretch { opens: true, ..stretch }, |segment| ratio.read(segment, ending, &mut found));
        }
        self.limits.read(stretch, |segment| {
            let offsets = segment.with_start();
            if ending != Ending::Excluded && !offsets.is_empty() {
                let count = if segment.latest.rises { offsets.end - offsets.start } else { 1 };
                found(Diagonal {
                    from: segment.latest.after(offsets.start).value,
                    to: segment.end + offsets.start,
                    count,
                });
            }
        });
    }
}
