//! Counts the positions at which a term over one variable holds, for `dur`.

use super::Solver;
use super::cell::{Cell, FREE, widen};
use super::scan::LAST_UNSETTLED;
use super::signal::Run;
use super::term::{Call, ORIGIN, Terms};
use crate::budget::Stop;

/// How far to look for an occurrence of a term that may never repeat.
const RUNS_AHEAD: usize = 4;

/// The occurrences of one term, found as far as they have been asked for, up to one period past its threshold.
#[derive(Default)]
pub struct Tally {
    /// The first position of each true run, and the number of occurrences before it.
    runs: Vec<(i64, i64)>,
    /// The positions before this one are known.
    known: i64,
    total: i64,
}

impl Tally {
    fn before(&self, position: i64) -> i64 {
        let next = self.runs.partition_point(|&(first, _)| first < position);
        let up_to_next = self.runs.get(next).map_or(self.total, |&(_, before)| before);
        self.runs[..next].last().map_or(0, |&(first, before)| up_to_next.min(before + (position - first)))
    }

    fn position_of(&self, index: i64) -> i64 {
        let (first, before) = self.runs[self.runs.partition_point(|&(_, before)| before <= index) - 1];
        first + (index - before)
    }
}

struct Counter<'s, 'a> {
    solver: &'s mut Solver<'a>,
    terms: &'s Terms,
    body: &'s Call,
    tally: Tally,
    /// The positions `start..end` repeat for ever.
    start: i64,
    end: i64,
}

impl Counter<'_, '_> {
    fn run(&mut self, position: i64) -> Result<Run, Stop> {
        let mut cell = Cell::free(2);
        let value = self.solver.evaluate(self.terms, self.body, &[0, position], &mut cell)?;
        Ok(cell.as_run(position, value))
    }

    fn extend_while(&mut self, mut is_short: impl FnMut(&Tally) -> bool) -> Result<(), Stop> {
        while self.tally.known < self.end && is_short(&self.tally) {
            let first = self.tally.known;
            let run = self.run(first)?;
            self.tally.known = widen(run.last, 1).min(self.end);
            if run.value {
                self.tally.runs.push((first, self.tally.total));
                self.tally.total += self.tally.known - first;
            }
        }
        Ok(())
    }

    fn per_period(&self) -> i64 {
        self.tally.total - self.tally.before(self.start)
    }

    /// The number of occurrences before a position.
    fn before(&mut self, position: i64) -> Result<i64, Stop> {
        self.extend_while(|tally| tally.known < position)?;
        if position <= self.end {
            return Ok(self.tally.before(position));
        }
        let turns = (position - self.start) / self.terms.period();
        Ok(self.tally.before(position - turns * self.terms.period()) + turns * self.per_period())
    }

    /// The position of the occurrence that has `index` others before it, or `FREE` if there is none.
    /// One that is too far to find or to name is given as an earlier position.
    fn position_of(&mut self, index: i64) -> Result<i64, Stop> {
        let (repeats, mut runs) = (self.end <= LAST_UNSETTLED, 0..RUNS_AHEAD);
        let mut may_go_on = |tally: &Tally| repeats || tally.known < LAST_UNSETTLED && runs.next().is_some();
        self.extend_while(|tally| tally.total <= index && may_go_on(tally))?;
        if index < self.tally.total {
            return Ok(self.tally.position_of(index));
        }
        if self.tally.known < self.end {
            return Ok(self.tally.known);
        }
        let per_period = self.per_period();
        if per_period == 0 {
            return Ok(FREE);
        }
        let turns = (index - self.tally.before(self.start)) / per_period;
        let skipped = turns.saturating_mul(self.terms.period()).min(FREE - 1);
        Ok(widen(self.tally.position_of(index - turns * per_period), skipped))
    }

    /// The two ends share the occurrences that the count can gain, or lose, without crossing the limit.
    fn at_most(&mut self, limit: i64, from: i64, to: i64) -> Result<(bool, Cell), Stop> {
        let (first, past) = (self.before(from)?, self.before(to + 1)?);
        let spare = limit - (past - first);
        let mut cell = Cell::free(3);
        let margin = if spare >= 0 { spare } else { -spare - 1 };
        let ends = [self.run(from)?, self.run(to)?];
        if ends.iter().all(|run| run.value && run.last - run.first > margin) {
            // While both ends stay in long true runs, the count follows the length, so the window can slide.
            cell.keep_within(1, from, ends[0]);
            cell.keep_within(2, to, ends[1]);
            if spare >= 0 { cell.limit(2, 1, margin) } else { cell.limit(1, 2, margin) }
        } else if spare >= 0 {
            let left = (spare / 2).min(first);
            if left < first {
                cell.limit(ORIGIN, 1, from - self.position_of(first - left - 1)? - 1);
            }
            match self.position_of(past + spare - left)? {
                FREE => {}
                too_many => cell.limit(2, ORIGIN, too_many - 1 - to),
            }
        } else {
            cell.limit(1, ORIGIN, self.position_of(first + margin / 2)? - from);
            cell.limit(ORIGIN, 2, to - self.position_of(past - 1 - (margin - margin / 2))?);
        }
        Ok((spare >= 0, cell))
    }
}

impl Solver<'_> {
    fn with_counter<R>(&mut self, terms: &Terms, body: &Call, work: impl FnOnce(&mut Counter) -> R) -> R {
        let start = terms.joint_thresholds(2, [body]).start(1);
        let tally = self.tallies.remove(body).unwrap_or_default();
        let mut counter =
            Counter { solver: self, terms, body, tally, start, end: start.saturating_add(terms.period()) };
        let result = work(&mut counter);
        let tally = counter.tally;
        self.tallies.insert(body.clone(), tally);
        result
    }

    /// At how many positions of `from..=to` a body over at most one variable holds.
    pub fn count(&mut self, terms: &Terms, body: &Call, from: i64, to: i64) -> Result<i64, Stop> {
        let body = body.renamed(|var| var.min(1));
        self.with_counter(terms, &body, |counter| Ok(counter.before(to + 1)? - counter.before(from)?))
    }

    pub(super) fn count_at_most(
        &mut self,
        terms: &Terms,
        body: &Call,
        limit: i64,
        from: i64,
        to: i64,
    ) -> Result<(bool, Cell), Stop> {
        self.with_counter(terms, body, |counter| counter.at_most(limit, from, to))
    }
}
