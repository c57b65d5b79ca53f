//! Finds the intervals that meet a clause, with integers alone.
//!
//! A run of equal steps is cut only where something that is counted enters or leaves the interval. So the cost
//! follows the runs of the log, and neither their lengths nor the constants of the formula.

mod limits;
mod ratio;
mod recall;
mod response;
mod stretch;
mod window;

use super::intervals::Diagonal;
use super::shape::Clause;
use super::signal::{Alphabet, Letter, Signal};
use crate::logic::Direction;
use recall::Recall;
use response::Response;
pub use stretch::Hit;
use stretch::Stretch;
use window::Window;

#[derive(Clone)]
enum Method {
    Window(Window),
    Response(Response),
    Recall(Recall),
}

#[derive(Clone)]
pub struct Scanner {
    first: Signal,
    before: Signal,
    /// The value of `before` on the last step.
    was_before: bool,
    method: Method,
}

impl Scanner {
    /// The clause is `scannable`.
    pub fn new(clause: &Clause, alphabet: &Alphabet) -> Scanner {
        Scanner {
            first: alphabet.signal(&clause.first.now),
            before: alphabet.signal(&clause.first.before),
            was_before: clause.first.at_origin,
            method: match &clause.first.look {
                None => Method::Window(Window::new(clause, alphabet)),
                Some(look) if look.direction == Direction::Future => Method::Response(Response::new(look, alphabet)),
                Some(look) => Method::Recall(Recall::new(look, alphabet)),
            },
        }
    }

    /// Reads `steps` steps with one letter. Of intervals with one end, only the shortest is a hit.
    #[inline]
    pub fn read(&mut self, letter: &Letter, from: i64, steps: i64, hits: &mut Vec<Hit>) {
        let (is_first, is_before) = (self.first.holds(letter), self.before.holds(letter));
        let opens = is_first && std::mem::replace(&mut self.was_before, is_before);
        self.was_before = is_before;
        let mut stretch = Stretch { letter, from, steps, opens };
        if steps > 1 && opens != (is_first && is_before) {
            let (head, rest) = stretch.split(1);
            self.read_stretch(head, hits);
            stretch = Stretch { opens: !opens, ..rest };
        }
        self.read_stretch(stretch, hits);
    }

    fn read_stretch(&mut self, stretch: Stretch, hits: &mut Vec<Hit>) {
        match &mut self.method {
            Method::Window(window) => window.read(stretch, hits),
            Method::Response(response) => response.read(stretch, hits),
            Method::Recall(recall) => recall.read(stretch, hits),
        }
    }

    /// The intervals that later steps will decide, earliest first.
    pub fn pending(&self) -> impl Iterator<Item = Diagonal> {
        let (last, waiting) = match &self.method {
            Method::Window(window) => (window.waiting, None),
            Method::Response(response) => (None, Some(&response.waiting)),
            Method::Recall(_) => (None, None),
        };
        last.into_iter().chain(waiting.into_iter().flatten().map(|&(first, last)| Diagonal::points(first, last)))
    }
}
