//! Which signals a table of a trace shows.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Column, Kind, Table};
use crate::outcome::{Signal, Value, Witness};

/// Marks a cell whose signal changes within its column.
pub const VARIES: char = '~';
/// A full table keeps this many variables with one waveform.
const MAX_ALIKE: usize = 3;
const MAX_CONSTANTS: usize = 3;

pub struct Rows {
    /// What the spec reads, then other variables that change.
    pub shown: Vec<Signal>,
    /// How many of the first rows are the spec's own signals.
    essential: usize,
    /// Variables that change and did not fit.
    pub left_out: usize,
    /// Variables that keep one value and are not shown.
    pub constant: Vec<Signal>,
}

impl Rows {
    /// At most `most` rows. With `usize::MAX`, every variable has one.
    pub fn new(witness: &Witness, most: usize) -> Rows {
        let changing = witness.changing();
        let is_dull = |signal: &Signal| matches!(signal, Signal::Variable(_)) && !changing.contains_key(signal);
        let others = witness.underlying.iter().copied().chain(witness.variables());
        let others = others.filter(|signal| most == usize::MAX || !is_dull(signal));
        let mut shown = witness.relevant.iter().copied().chain(others).unique().collect_vec();
        if shown.len() > most {
            // Of a thousand processes that move in step, the few that do not are the ones to see.
            let mut alike = FxHashMap::<_, usize>::default();
            shown.retain(|signal| {
                let count = alike.entry(changing.get(signal)).or_default();
                *count += usize::from(matches!(signal, Signal::Variable(_)));
                *count <= MAX_ALIKE || matches!(signal, Signal::Condition(_))
            });
            shown.truncate(most);
        }
        let relevant: FxHashSet<_> = witness.relevant.iter().collect();
        let essential = shown.iter().take_while(|signal| relevant.contains(signal)).count();
        let is_shown: FxHashSet<_> = shown.iter().collect();
        let (constant, left_out): (Vec<_>, Vec<_>) =
            witness.variables().filter(|signal| !is_shown.contains(signal)).partition(is_dull);
        Rows { left_out: left_out.len(), constant, essential, shown }
    }

    /// About `most` columns, split at the ends of `intervals`.
    pub fn table(&self, witness: &Witness, intervals: &[(u64, u64)], most: usize) -> Table {
        let mut table = Table::new(&witness.lasso, intervals, &|state| witness.values(&self.shown, state));
        self.shorten(witness, &mut table, most);
        table
    }

    pub fn shorten(&self, witness: &Witness, table: &mut Table, most: usize) {
        table.shorten(most, self.essential, witness.interval);
    }

    /// A value; or for a signal that changes within the column, its first and last, as in `1~18`.
    pub fn cell(&self, witness: &Witness, column: &Column, row: usize) -> String {
        let at = |step| {
            let state = witness.lasso.state(step).filter(|_| !matches!(column.kind, Kind::Repeats { .. }));
            state.map(|state| witness.show(&witness.values(&self.shown[row..=row], state)[0])).unwrap_or_default()
        };
        if let Some(value) = &column.cells[row] {
            return witness.show(value);
        }
        match (at(column.first), at(column.last)) {
            // `0~0` would read as a value that stays.
            (first, last) if first == last => VARIES.into(),
            (first, last) => format!("{first}{VARIES}{last}"),
        }
    }

    /// `x = 0, y = idle`, for the first few constant variables.
    pub fn constants(&self, witness: &Witness) -> Option<String> {
        let first = witness.lasso.state(0).filter(|_| !self.constant.is_empty())?;
        let values = witness.values(&self.constant, first);
        Some(assignments(witness, self.constant.iter().copied().zip(&values), MAX_CONSTANTS))
    }
}

/// `x = 0, y = idle and 3 more`.
pub fn assignments<'a>(
    witness: &Witness,
    mut values: impl Iterator<Item = (Signal, &'a Value)>,
    most: usize,
) -> String {
    let shown = values.by_ref().take(most);
    let text = shown.map(|(signal, value)| format!("{} = {}", witness.name(signal), witness.show(value))).join(", ");
    match values.count() {
        0 => text,
        more => format!("{text} and {more} more"),
    }
}
