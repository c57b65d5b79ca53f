//! The values that terms have had, with their cells.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cell::{Cell, FREE};
use super::signal::Run;
use super::term::{TermId, Terms};

/// With more entries than this the memo starts afresh, which costs time but bounds memory.
const CAPACITY: usize = 1 << 19;

#[derive(Default)]
pub struct Memo {
    pages: Vec<Page>,
    entries: usize,
}

#[derive(Default)]
struct Page {
    /// For a term over one variable: disjoint runs, by their first position.
    runs: BTreeMap<i64, Run>,
    /// For the others.
    points: FxHashMap<Vec<i64>, (bool, Cell)>,
    /// The latest of `points`. A search often comes back to its cell.
    latest: Option<(Vec<i64>, bool, Cell)>,
}

fn cell_of(run: Run, position: i64) -> Cell {
    let mut cell = Cell::free(2);
    cell.keep_within(1, position, run);
    cell
}

impl Memo {
    pub fn recall(&self, id: TermId, point: &[i64]) -> Option<(bool, Cell)> {
        let page = self.pages.get(id.0)?;
        if let [_, position] = *point {
            let run = page.run_from(position).filter(|run| position <= run.last)?;
            return Some((run.value, cell_of(run, position)));
        }
        let (centre, value, cell) = page.latest.as_ref()?;
        cell.recentred(centre, point).map(|cell| (*value, cell)).or_else(|| page.points.get(point).cloned())
    }

    /// Returns the cell, widened by what was known before.
    pub fn remember(&mut self, terms: &Terms, id: TermId, point: &[i64], value: bool, cell: Cell) -> Cell {
        if self.entries == CAPACITY {
            *self = Memo::default();
        }
        self.entries += 1;
        if self.pages.len() <= id.0 {
            self.pages.resize_with(terms.size(), Page::default);
        }
        let page = &mut self.pages[id.0];
        if let [_, position] = *point {
            let mut run = page.take_neighbours(cell.as_run(position, value));
            let repeats_from = run.first.max(terms.thresholds(id).start(1));
            if run.last - repeats_from >= terms.period() - 1 && repeats_from < FREE {
                run = page.take_neighbours(Run { last: FREE, ..run });
            }
            page.runs.insert(run.first, run);
            return cell_of(run, position);
        }
        page.points.insert(point.to_vec(), (value, cell.clone()));
        page.latest = Some((point.to_vec(), value, cell.clone()));
        cell
    }
}

impl Page {
    /// The last run that starts at or before a position.
    fn run_from(&self, position: i64) -> Option<Run> {
        self.runs.range(..=position).next_back().map(|(_, &run)| run)
    }

    /// Removes the runs of the same value that touch `run`, and returns their union with it.
    fn take_neighbours(&mut self, mut run: Run) -> Run {
        loop {
            let touches = |other: &Run| other.value == run.value && other.last >= run.first - 1;
            let candidates = [run.last.saturating_add(1), run.last].map(|position| self.run_from(position));
            let Some(other) = candidates.into_iter().flatten().find(touches) else {
                return run;
            };
            self.runs.remove(&other.first);
            run = Run { first: run.first.min(other.first), last: run.last.max(other.last), ..run };
        }
    }
}
