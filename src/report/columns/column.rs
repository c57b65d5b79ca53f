//! One column of a table of a trace.

use itertools::Itertools;

use crate::model::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub first: u64,
    pub last: u64,
    /// One for each signal. `None` if it changes within the column.
    pub cells: Vec<Option<Value>>,
    /// The rows that change by the same amount with each step of a run, or with each repeat.
    pub ramps: Vec<usize>,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The spec's own signals keep their values, or are ramps.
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

    /// Whether a row is a straight line across the column.
    pub fn is_ramp(&self, row: usize) -> bool {
        self.kind == Kind::Run && self.ramps.contains(&row)
    }

    /// What a column that is not a run stands for.
    pub fn footnote<'n>(&self, name: impl Fn(usize) -> &'n str) -> Option<String> {
        match self.kind {
            Kind::Run => None,
            Kind::Repeats { period } => {
                let names = self.ramps.iter().map(|&row| name(row)).join(", ");
                let drift = if names.is_empty() { names } else { format!(", with {names} counting on") };
                Some(format!(
                    "steps {} repeat steps {}{drift}",
                    self.steps(),
                    steps(self.first - period, self.first - 1)
                ))
            }
            Kind::Omitted => Some(format!("steps {} are left out; --full-trace shows them", self.steps())),
        }
    }
}

fn steps(first: u64, last: u64) -> String {
    if first == last { first.to_string() } else { format!("{first}..{last}") }
}

/// The cells on which some columns agree.
pub fn common_cells(columns: &[Column]) -> Vec<Option<Value>> {
    let constant = |row: usize, cell: &Option<Value>| columns.iter().all(|column| column.cells[row] == *cell);
    columns[0].cells.iter().enumerate().map(|(row, cell)| cell.clone().filter(|_| constant(row, cell))).collect()
}
