//! A trace as the columns of a table: each is a run of steps on which the shown signals keep their values.
//!
//! Invariant: the columns cover the steps from 0 without a gap, and each cut starts a column.
//! The cost depends on the folded trace and the number of cuts, never on a repeat count.

use crate::check::{Block, Lasso, State, Value};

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
    Run,
    /// The `period` steps before this column, over and over.
    Repeats {
        period: u64,
    },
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

    /// Keeps about `most` columns: those nearest to the ends and to the cuts.
    pub fn shorten(&mut self, most: usize) {
        let count = self.columns.len();
        if count <= most {
            return;
        }
        let at_cut = |step| self.cut_from(step) == step;
        let is_anchor = |column: &Column| at_cut(column.first) || at_cut(column.last + 1);
        let mut distances: Vec<usize> = (0..count).map(|index| index.min(count - 1 - index)).collect();
        for index in 1..count {
            let from_left = distances[index].min(distances[index - 1] + 1);
            distances[index] = if is_anchor(&self.columns[index]) { 0 } else { from_left };
        }
        for index in (0..count - 1).rev() {
            distances[index] = distances[index].min(distances[index + 1] + 1);
        }
        let reach = (*distances.clone().select_nth_unstable(most).1).max(1);
        let mut kept = Vec::new();
        let mut start = 0;
        for group in distances.chunk_by(|a, b| (*a < reach) == (*b < reach)) {
            let columns = &self.columns[start..start + group.len()];
            start += group.len();
            match columns {
                [head, .., tail] if group[0] >= reach => {
                    let cells = common_cells(columns);
                    kept.push(Column { first: head.first, last: tail.last, cells, kind: Kind::Omitted });
                }
                _ => kept.extend_from_slice(columns),
            }
        }
        self.columns = kept;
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
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn block(repeat: u64, values: &[i64]) -> Block {
        Block { repeat, states: values.iter().map(|&value| vec![Value::Int(value), Value::Bool(true)]).collect() }
    }

    fn value_at(lasso: &Lasso, step: u64) -> State {
        let unrolled = |blocks: &[Block]| -> Vec<State> {
            blocks.iter().flat_map(|block| vec![block.states.clone(); block.repeat as usize].concat()).collect()
        };
        let mut states = unrolled(&lasso.prefix).into_iter().chain(unrolled(&lasso.cycle).into_iter().cycle());
        states.nth(step as usize).unwrap()
    }

    #[test]
    fn a_trillion_steps_take_a_few_columns() {
        let lasso = Lasso { prefix: vec![block(500_000_000_000, &[0, 1])], cycle: vec![block(1, &[2])] };
        let table = Table::new(&lasso, &[(1, 999_999_999_999)], &State::clone);
        let headers: Vec<_> = table.columns.iter().map(Column::steps).collect();
        assert_eq!(headers, ["0", "1", "2..999999999997", "999999999998", "999999999999", "1000000000000"]);
        assert_eq!(table.columns[2].cells, [None, Some(Value::Bool(true))]);
    }

    fn blocks() -> impl Strategy<Value = Vec<Block>> {
        let one = (1..7u64, prop::collection::vec(0..3i64, 1..4)).prop_map(|(repeat, values)| block(repeat, &values));
        prop::collection::vec(one, 1..4)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 100, ..ProptestConfig::default() })]

        #[test]
        fn columns_say_only_what_the_trace_does(
            prefix in blocks(), cycle in blocks(), first in 0..60u64, more in 0..60u64, most in 2..40usize,
        ) {
            let (lasso, interval) = (Lasso { prefix, cycle }, (first, first + more));
            let mut table = Table::new(&lasso, &[interval], &State::clone);
            table.shorten(most);
            let covered = &table.columns[table.covering(interval)];
            prop_assert_eq!((covered[0].first, covered[covered.len() - 1].last), interval);
            let mut expected_first = 0;
            for column in &table.columns {
                prop_assert_eq!(column.first, expected_first);
                expected_first = column.last + 1;
                prop_assert!(column.kind != Kind::Run || column.cells.iter().all(Option::is_some));
                for step in column.first..=column.last {
                    let state = value_at(&lasso, step);
                    prop_assert!(column.cells[0].as_ref().is_none_or(|cell| *cell == state[0]));
                    if let Kind::Repeats { period } = column.kind {
                        prop_assert_eq!(state, value_at(&lasso, step - period));
                    }
                }
            }
        }
    }
}
