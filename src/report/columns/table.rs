//! The columns of a trace, with its repeats folded.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::column::{Column, Kind, common_cells};
use super::shape::Shape;
use super::strip::Strip;
use crate::trace::Reading;

/// A table in the making.
pub struct Table {
    /// Sorted.
    cuts: Vec<u64>,
    /// The first step that is shown.
    from: u64,
    pub columns: Vec<Column>,
}

impl Table {
    /// The steps of `window`, which the trace has. Each of the intervals, and the loop, starts and ends with a column.
    pub fn new(strip: &Strip, intervals: &[(u64, u64)], window: RangeInclusive<u64>) -> Table {
        let marked = intervals.iter().copied().chain(strip.loop_steps()).flat_map(|(first, last)| [first, last + 1]);
        let ends = [*window.start(), window.end() + 1].into_iter().filter(|&end| end != strip.length());
        let cuts = marked.chain(ends).sorted_unstable().collect();
        let mut table = Table { cuts, from: *window.start(), columns: Vec::new() };
        strip.prefix.iter().for_each(|piece| table.add(&Shape::of(piece)));
        if let Some((first, last)) = strip.loop_steps() {
            let rounds = window.end().saturating_sub(first) / (last - first + 1) + 1;
            table.add(&Shape::rounds(strip.cycle.iter().map(Shape::of), rounds));
        }
        table.columns.retain(|column| window.contains(&column.first));
        table
    }

    fn end(&self) -> u64 {
        self.columns.last().map_or(0, |column| column.last + 1)
    }

    pub(super) fn cut_from(&self, step: u64) -> u64 {
        self.cuts.get(self.cuts.partition_point(|&cut| cut < step)).copied().unwrap_or(u64::MAX)
    }

    fn add(&mut self, shape: &Shape) {
        match shape {
            Shape::Run { steps, reading } => self.add_run(*steps, reading),
            Shape::Rounds { parts, rounds } => {
                let period = parts.iter().map(Shape::steps).sum();
                self.add_rounds(period, *rounds, &[], &|table, _| parts.iter().for_each(|part| table.add(part)));
            }
            Shape::Drift(piece) => {
                let ramps = piece.steps.iter().flat_map(moving_rows).sorted_unstable().dedup().collect_vec();
                let round = |table: &mut Table, round| Shape::round(piece, round).for_each(|step| table.add(&step));
                self.add_rounds(piece.steps.len() as u64, piece.rounds, &ramps, &round);
            }
            Shape::Nest(piece) => {
                let ramps = piece.drifts.iter().flatten().map(|&(row, _)| row).sorted_unstable().dedup().collect_vec();
                let round =
                    |table: &mut Table, round| piece.round(round).iter().for_each(|inner| table.add(&Shape::of(inner)));
                self.add_rounds(piece.period(), piece.rounds, &ramps, &round);
            }
        }
    }

    fn add_run(&mut self, steps: u64, reading: &Reading) {
        let start = self.end();
        while self.end() < start + steps {
            let first = self.end();
            let last = self.cut_from(first + 1).min(start + steps) - 1;
            let ramps = moving_rows(reading).filter(|_| first < last).collect_vec();
            let mut cells = reading.in_round(first - start).into_iter().map(Some).collect_vec();
            ramps.iter().for_each(|&row| cells[row] = None);
            let may_join = self.cut_from(first) != first && ramps.is_empty();
            match self.columns.last_mut() {
                Some(column) if may_join && column.kind == Kind::Run && column.cells == cells => column.last = last,
                _ => self.columns.push(Column { first, last, cells, ramps, kind: Kind::Run }),
            }
        }
    }

    /// Spells out the first round and those beside a cut, and folds the others.
    fn add_rounds(&mut self, period: u64, rounds: u64, ramps: &[usize], add_round: &dyn Fn(&mut Table, u64)) {
        let (start, end) = (self.end(), self.end() + period * rounds);
        while self.end() < end {
            let round_start = self.end();
            add_round(self, (round_start - start) / period);
            let first = self.end();
            let folded = (self.cut_from(first).saturating_sub(1).min(end).saturating_sub(first)) / period;
            let is_half_shown = (round_start + 1..first).contains(&self.from);
            if folded >= 2 && !is_half_shown {
                let round = &self.columns[self.columns.partition_point(|column| column.last < round_start)..];
                let (mut cells, last) = (common_cells(round), first + folded * period - 1);
                ramps.iter().for_each(|&row| cells[row] = None);
                self.columns.push(Column { first, last, cells, ramps: ramps.to_vec(), kind: Kind::Repeats { period } });
            }
        }
    }

    /// What the columns that are not plain runs stand for.
    pub fn footnotes<'n>(&self, name: impl Fn(usize) -> &'n str) -> Vec<String> {
        let runs = || self.columns.iter().filter(|column| column.kind == Kind::Run);
        let is_coarse =
            |column: &Column| column.cells.iter().filter(|cell| cell.is_none()).count() > column.ramps.len();
        let keys = [
            (runs().any(|column| !column.ramps.is_empty()), "a value a..b counts from a to b in equal steps"),
            (runs().any(is_coarse), "~ changes within its column (a~b: from a to b); --full-trace shows how"),
        ];
        let keys = keys.into_iter().filter(|&(is_used, _)| is_used).map(|(_, key)| key.to_owned());
        self.columns.iter().filter_map(|column| column.footnote(&name)).chain(keys).collect()
    }

    /// The indices of the columns that an interval, given when the table was made, covers.
    pub fn covering(&self, (first, last): (u64, u64)) -> std::ops::Range<usize> {
        self.columns.partition_point(|column| column.last < first)
            ..self.columns.partition_point(|column| column.first <= last)
    }
}

fn moving_rows(reading: &Reading) -> impl Iterator<Item = usize> {
    reading.slopes.iter().map(|&(row, _)| row)
}
