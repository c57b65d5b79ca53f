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
    /// If the clause has echoes: their signals, and the letter with their values at the next step.
    echoes: Option<(Vec<Signal>, Vec<bool>)>,
    /// No interval, and no look, is longer.
    pub horizon: Option<i64>,
}

impl Scanner {
    /// The clause is `scannable`.
    pub fn new(clause: &Clause, alphabet: &Alphabet) -> Scanner {
        Scanner {
            first: alphabet.signal(&clause.first.now),
            before: alphabet.signal(&clause.first.before),
            was_before: clause.first.at_origin,
            echoes: clause.has_echo(alphabet).then(|| alphabet.echoes()),
            horizon: clause.first.look.as_ref().map_or(clause.length.most, |look| look.distance.most),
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
        if self.echoes.is_none() {
            return self.read_whole(letter, from, steps, hits);
        }
        let (signals, mut whole) = self.echoes.take().unwrap_or_default();
        whole[..letter.len()].copy_from_slice(letter);
        self.read_whole(&whole, from, 1, hits);
        whole[letter.len()..].iter_mut().zip(&signals).for_each(|(echo, signal)| *echo = signal.holds(letter));
        if steps > 1 {
            self.read_whole(&whole, from + 1, steps - 1, hits);
        }
        self.echoes = Some((signals, whole));
    }

    #[inline]
    fn read_whole(&mut self, letter: &Letter, from: i64, steps: i64, hits: &mut Vec<Hit>) {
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
