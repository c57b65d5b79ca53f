//! The last runs of a log, for explaining a failure.

use crate::log::Cell;

const MAX_CELLS: usize = 1 << 17;
const LEAST_RUNS: usize = 64;

/// A ring.
pub struct Recent {
    width: usize,
    capacity: usize,
    starts: Vec<u64>,
    cells: Vec<Cell>,
    /// Where the next run goes, which is the place of the oldest once the ring is full.
    next: usize,
}

impl Recent {
    pub fn new(width: usize) -> Recent {
        let capacity = (MAX_CELLS / width.max(1)).max(LEAST_RUNS);
        Recent { width, capacity, starts: Vec::new(), cells: Vec::new(), next: 0 }
    }

    #[inline]
    pub fn push(&mut self, start: u64, cells: &[Cell]) {
        let cells = &cells[..self.width];
        if self.next == self.starts.len() {
            self.starts.push(start);
            self.cells.extend_from_slice(cells);
        } else {
            self.starts[self.next] = start;
            self.cells[self.next * self.width..][..self.width].clone_from_slice(cells);
        }
        self.next = if self.next + 1 == self.capacity { 0 } else { self.next + 1 };
    }

    /// The first step of each run from the one that has `step`, or from the oldest, with its cells.
    pub fn since(&self, step: u64) -> impl ExactSizeIterator<Item = (u64, &[Cell])> + DoubleEndedIterator {
        let (newer, older) = self.starts.split_at(self.next);
        let begun: usize = [older, newer].iter().map(|starts| starts.partition_point(|&start| start <= step)).sum();
        (begun.saturating_sub(1)..self.starts.len()).map(move |age| {
            let place = (self.next + age) % self.starts.len();
            (self.starts[place], &self.cells[place * self.width..][..self.width])
        })
    }
}
