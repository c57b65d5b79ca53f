//! Steps that look ahead for a goal. They wait in a queue, and the oldest are decided first.

use std::collections::VecDeque;

use super::stretch::{Hit, Stretch};
use crate::monitor::intervals::Diagonal;
use crate::monitor::shape::{Look, Range};
use crate::monitor::signal::{Alphabet, Signal};

#[derive(Clone)]
pub struct Response {
    goal: Signal,
    hold: Signal,
    /// The goal cannot come at the next step.
    blocking: Signal,
    distance: Range,
    exists: bool,
    /// The first and last step of each run of steps that have neither found the goal nor missed it.
    pub waiting: VecDeque<(i64, i64)>,
}

impl Response {
    pub fn new(look: &Look, alphabet: &Alphabet) -> Response {
        let (goal, hold) = (alphabet.signal(&look.goal), alphabet.signal(&look.hold));
        let blocking = alphabet.signal(&alphabet.ruling_out(&look.goal));
        Response { goal, hold, blocking, distance: look.distance, exists: look.exists, waiting: VecDeque::new() }
    }

    #[inline]
    pub fn read(&mut self, stretch: Stretch, hits: &mut Vec<Hit>) {
        match self.waiting.back_mut() {
            None if !stretch.opens => return,
            _ if !stretch.opens => {}
            Some((_, last)) if *last + 1 == stretch.from => *last = stretch.last(),
            _ => self.waiting.push_back((stretch.from, stretch.last())),
        }
        let (is_goal, goes_on) = (self.goal.holds(stretch.letter), self.hold.holds(stretch.letter));
        let Range { least, most } = self.distance;
        if is_goal {
            let reach = if goes_on || least == 0 { stretch.last() } else { stretch.from };
            self.decide(reach - least, least, true, stretch, hits);
        }
        match most {
            _ if !goes_on => self.decide(stretch.last(), 0, false, stretch, hits),
            Some(most) => {
                let delay = most - i64::from(self.blocking.holds(stretch.letter));
                self.decide(stretch.last() - delay, delay, false, stretch, hits);
            }
            None => {}
        }
    }

    /// Decides the steps up to `until`, each `delay` steps after it or when the stretch begins.
    #[inline]
    fn decide(&mut self, until: i64, delay: i64, has_found: bool, stretch: Stretch, hits: &mut Vec<Hit>) {
        while let Some((first, last)) = self.waiting.front_mut().filter(|(first, _)| *first <= until) {
            if has_found == self.exists {
                hits.push(Hit {
                    intervals: Diagonal::points(*first, until.min(*last)),
                    at: stretch.from.max(*first + delay),
                });
            }
            if until < *last {
                *first = until + 1;
            } else {
                self.waiting.pop_front();
            }
        }
    }
}
