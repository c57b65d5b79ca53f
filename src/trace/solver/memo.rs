//! The values that terms have had, with their cells.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cell::{Cell, FREE, Run, widen};
use super::point::ORIGIN;
use super::term::{TermId, Terms};

/// With more entries than this the memo starts afresh, which costs time but bounds memory.
const CAPACITY: usize = 1 << 19;

pub struct Memo {
    beat: i64,
    pages: Vec<Page>,
    entries: usize,
}

#[derive(Default)]
struct Page {
    /// For a term over one variable: a track for each remainder of a position by the beat.
    tracks: Vec<Track>,
    /// For the others.
    points: FxHashMap<Vec<i64>, (bool, Cell)>,
    /// The latest of `points`. A search often comes back to its cell.
    latest: Option<(Vec<i64>, bool, Cell)>,
}

/// Disjoint runs, by their first position. Positions are counted in beats.
#[derive(Default)]
struct Track(BTreeMap<i64, Run>);

impl Memo {
    pub fn new(beat: i64) -> Memo {
        Memo { beat, pages: Vec::new(), entries: 0 }
    }

    pub fn recall(&self, id: TermId, point: &[i64]) -> Option<(bool, Cell)> {
        let page = self.pages.get(id.0)?;
        if let [_, position] = *point {
            let (track, beats) = (page.tracks.get((position % self.beat) as usize)?, position / self.beat);
            let run = track.run_from(beats).filter(|run| beats <= run.last)?;
            return Some((run.value, self.cell_of(run, beats)));
        }
        let (centre, value, cell) = page.latest.as_ref()?;
        let is_on_beat = self.beat == 1 || centre.iter().zip(point).all(|(from, to)| (to - from) % self.beat == 0);
        let moved = is_on_beat.then(|| cell.recentred(centre, point)).flatten();
        moved.map(|cell| (*value, cell)).or_else(|| page.points.get(point).cloned())
    }

    /// Returns the cell, widened by what was known before.
    pub fn remember(&mut self, terms: &Terms, id: TermId, point: &[i64], value: bool, cell: Cell) -> Cell {
        if self.entries == CAPACITY {
            *self = Memo::new(self.beat);
        }
        self.entries += 1;
        if self.pages.len() <= id.0 {
            self.pages.resize_with(terms.size(), Page::default);
        }
        let (page, beat) = (&mut self.pages[id.0], self.beat);
        if let [_, position] = *point {
            page.tracks.resize_with(beat as usize, Track::default);
            let (track, beats) = (&mut page.tracks[(position % beat) as usize], position / beat);
            let in_beats = |slack: i64| if slack == FREE { FREE } else { slack / beat };
            let first = (beats - in_beats(cell.slack(ORIGIN, 1))).max(0);
            let mut run =
                track.take_neighbours(Run { first, last: widen(beats, in_beats(cell.slack(1, ORIGIN))), value });
            let start = terms.thresholds(id).start(1);
            let repeats_from = run.first.max(start / beat + i64::from(start % beat > position % beat));
            if run.last - repeats_from >= terms.period() / beat - 1 && start < FREE {
                run = track.take_neighbours(Run { last: FREE, ..run });
            }
            track.0.insert(run.first, run);
            return self.cell_of(run, beats);
        }
        page.points.insert(point.to_vec(), (value, cell.clone()));
        page.latest = Some((point.to_vec(), value, cell.clone()));
        cell
    }

    fn cell_of(&self, run: Run, beats: i64) -> Cell {
        let in_steps = |beats: i64| if beats == FREE { FREE } else { beats.saturating_mul(self.beat).min(FREE - 1) };
        let mut cell = Cell::free(2);
        cell.keep_within(1, in_steps(beats), Run { first: in_steps(run.first), last: in_steps(run.last), ..run });
        cell
    }
}

impl Track {
    /// The last run that starts at or before a position.
    fn run_from(&self, position: i64) -> Option<Run> {
        self.0.range(..=position).next_back().map(|(_, &run)| run)
    }

    /// Removes the runs of the same value that touch `run`, and returns their union with it.
    fn take_neighbours(&mut self, mut run: Run) -> Run {
        loop {
            let touches = |other: &Run| other.value == run.value && other.last >= run.first - 1;
            let candidates = [run.last.saturating_add(1), run.last].map(|position| self.run_from(position));
            let Some(other) = candidates.into_iter().flatten().find(touches) else {
                return run;
            };
            self.0.remove(&other.first);
            run = Run { first: run.first.min(other.first), last: run.last.max(other.last), ..run };
        }
    }
}
