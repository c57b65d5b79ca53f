//! A trace as the columns of a table: each is a run of steps on which the shown signals keep their values.
//!
//! Invariant: the columns cover the steps from 0 without a gap, and each cut starts a column.
//! The cost depends on the folded trace and the number of cuts, never on a repeat count.

mod shorten;

use crate::outcome::{Block, Lasso, State, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub first: u64,
    pub last: u64,
    /// One for each signal. `None` if it changes within the column.
    pub cells: Vec<Option<Value>>,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The spec's own signals keep their values.
    Run,
    /// The `period` steps before this column, over and over.
    Repeats { period: u64 },
    /// Steps left out to keep the table short.
    Omitted,
}

impl Column {
    /// `7` or `7..9`.
    pub fn steps(&self) -> String {
        steps(self.first, self.last)
    }

    /// What a column that is not a run stands for.
    pub fn footnote(&self) -> Option<String> {
        match self.kind {
            Kind::Run => None,
            Kind::Repeats { period } => {
                Some(format!("steps {} repeat steps {}", self.steps(), steps(self.first - period, self.first - 1)))
            }
            Kind::Omitted => Some(format!("steps {} are left out; --full-trace shows them", self.steps())),
        }
    }
}

pub fn steps(first: u64, last: u64) -> String {
    if first == last { first.to_string() } else { format!("{first}..{last}") }
}

enum Shape {
    Run { steps: u64, cells: Vec<Option<Value>> },
    Rounds { parts: Vec<Shape>, rounds: u64 },
}

impl Shape {
    fn rounds(parts: impl IntoIterator<Item = Shape>, rounds: u64) -> Shape {
        let mut merged: Vec<Shape> = Vec::new();
        for part in parts {
            match (merged.last_mut(), part) {
                (Some(Shape::Run { steps, cells }), Shape::Run { steps: more, cells: same }) if *cells == same => {
                    *steps += more;
                }
                (_, part) => merged.push(part),
            }
        }
        match &mut merged[..] {
            [Shape::Run { steps, cells }] => Shape::Run { steps: *steps * rounds, cells: std::mem::take(cells) },
            _ => Shape::Rounds { parts: merged, rounds },
        }
    }

    fn steps(&self) -> u64 {
        match self {
            Shape::Run { steps, .. } => *steps,
            Shape::Rounds { parts, rounds } => parts.iter().map(Shape::steps).sum::<u64>() * rounds,
        }
    }
}

/// The steps of the loop's first round.
pub fn loop_steps(lasso: &Lasso) -> Option<(u64, u64)> {
    (!lasso.cycle.is_empty()).then(|| (lasso.prefix_length(), lasso.length() - 1))
}

/// A table in the making.
pub struct Table {
    /// Sorted.
    cuts: Vec<u64>,
    pub columns: Vec<Column>,
}

impl Table {
    /// The prefix, the loop, and as many more rounds of it as `intervals` reach into.
    pub fn new(lasso: &Lasso, intervals: &[(u64, u64)], project: &dyn Fn(&State) -> Vec<Value>) -> Table {
        let marked = || intervals.iter().copied().chain(loop_steps(lasso));
        let mut cuts: Vec<u64> = marked().flat_map(|(first, last)| [first, last + 1]).collect();
        cuts.sort_unstable();
        let run = |state: &State| Shape::Run { steps: 1, cells: project(state).into_iter().map(Some).collect() };
        let shape = |block: &Block| Shape::rounds(block.states.iter().map(run), block.repeat);
        let mut table = Table { cuts, columns: Vec::new() };
        for block in &lasso.prefix {
            table.add(&shape(block));
        }
        if let Some((first, last)) = loop_steps(lasso) {
            let horizon = marked().map(|(_, last)| last).max().unwrap_or(last);
            let rounds = (horizon - first) / (last - first + 1) + 1;
            table.add(&Shape::rounds(lasso.cycle.iter().map(shape), rounds));
            table.columns.retain(|column| column.first <= horizon);
        }
        table
    }

    fn end(&self) -> u64 {
        self.columns.last().map_or(0, |column| column.last + 1)
    }

    fn cut_from(&self, step: u64) -> u64 {
        self.cuts.get(self.cuts.partition_point(|&cut| cut < step)).copied().unwrap_or(u64::MAX)
    }

    fn add(&mut self, shape: &Shape) {
        match shape {
            Shape::Run { steps, cells } => self.add_run(*steps, cells),
            Shape::Rounds { parts, rounds } => self.add_rounds(parts, *rounds),
        }
    }

    fn add_run(&mut self, steps: u64, cells: &[Option<Value>]) {
        let end = self.end() + steps;
        while self.end() < end {
            let first = self.end();
            let last = self.cut_from(first + 1).min(end) - 1;
            let at_cut = self.cut_from(first) == first;
            match self.columns.last_mut() {
                Some(column) if !at_cut && column.kind == Kind::Run && column.cells == cells => column.last = last,
                _ => self.columns.push(Column { first, last, cells: cells.to_vec(), kind: Kind::Run }),
            }
        }
    }

    /// Spells out the first round and those beside a cut, and folds the others.
    fn add_rounds(&mut self, parts: &[Shape], rounds: u64) {
        let period: u64 = parts.iter().map(Shape::steps).sum();
        let end = self.end() + period * rounds;
        while self.end() < end {
            let round_start = self.end();
            parts.iter().for_each(|part| self.add(part));
            let first = self.end();
            let folded = (self.cut_from(first).saturating_sub(1).min(end).saturating_sub(first)) / period;
            if folded >= 2 {
                let round = &self.columns[self.columns.partition_point(|column| column.last < round_start)..];
                let (cells, last) = (common_cells(round), first + folded * period - 1);
                self.columns.push(Column { first, last, cells, kind: Kind::Repeats { period } });
            }
        }
    }

    /// What the columns that are not plain runs stand for.
    pub fn footnotes(&self) -> impl Iterator<Item = String> {
        let is_coarse = |column: &Column| column.kind == Kind::Run && column.cells.contains(&None);
        let coarse = self
            .columns
            .iter()
            .any(is_coarse)
            .then(|| "~ changes within its column (a~b: from a to b); --full-trace shows how".into());
        self.columns.iter().filter_map(Column::footnote).chain(coarse)
    }

    /// The indices of the columns that an interval, given when the table was made, covers.
    pub fn covering(&self, (first, last): (u64, u64)) -> std::ops::Range<usize> {
        self.columns.partition_point(|column| column.last < first)
            ..self.columns.partition_point(|column| column.first <= last)
    }
}

fn common_cells(columns: &[Column]) -> Vec<Option<Value>> {
    let constant = |row: usize, cell: &Option<Value>| columns.iter().all(|column| column.cells[row] == *cell);
    columns[0].cells.iter().enumerate().map(|(row, cell)| cell.clone().filter(|_| constant(row, cell))).collect()
}

#[cfg(test)]
mod tests;
