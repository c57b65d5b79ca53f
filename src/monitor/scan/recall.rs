//! Steps that look back for a goal: it is found if its last occurrence far enough back is not too far back.

use super::limits::Limits;
use super::stretch::{Hit, Stretch};
use crate::monitor::intervals::Diagonal;
use crate::monitor::shape::{Look, Range};
use crate::monitor::signal::{Alphabet, Signal};

#[derive(Clone)]
pub struct Recall {
    goal: Signal,
    exists: bool,
    limits: Limits,
}

impl Recall {
    pub fn new(look: &Look, alphabet: &Alphabet) -> Recall {
        let length = Range { least: look.distance.least + 1, most: look.distance.most.map(|most| most + 1) };
        let mut limits = Limits::new(length, Vec::new());
        limits.only_at_start(alphabet.signal(&look.hold.not()));
        Recall { goal: alphabet.signal(&look.goal), exists: look.exists, limits }
    }

    pub fn read(&mut self, stretch: Stretch, hits: &mut Vec<Hit>) {
        self.limits.read(Stretch { opens: self.goal.holds(stretch.letter), ..stretch }, |segment| {
            let found = segment.with_start();
            let missed = if found.start > 0 { 0..found.start } else { found.end..segment.steps };
            let offsets = if self.exists { found } else { missed };
            if stretch.opens && !offsets.is_empty() {
                let at = segment.end + offsets.start;
                hits.push(Hit { intervals: Diagonal::points(at, segment.end + offsets.end - 1), at });
            }
        });
    }
}
