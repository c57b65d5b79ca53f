//! Which signals a drawing of a trace shows, and on which steps.

mod signal;
mod time;

pub use signal::Row;

use std::ops::RangeInclusive;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Column, Kind, Strip, Table};
use super::style::Style;
use crate::outcome::Witness;
use crate::trace::MAX_TRACE_LENGTH;

/// Marks a cell whose signal changes within its column.
const VARIES: char = '~';
/// A full table keeps this many variables with one waveform.
const MAX_ALIKE: usize = 3;
const MAX_CONSTANTS: usize = 3;
/// No later step is drawn, so that sums of steps never overflow.
const MAX_STEP: u64 = MAX_TRACE_LENGTH << 5;

pub struct Rows<'a> {
    pub witness: &'a Witness,
    /// What the spec reads, then other variables that change.
    pub shown: Vec<Row<'a>>,
    pub strip: Strip,
    /// How many of the first rows are the spec's own signals.
    essential: usize,
    /// Variables that change and did not fit.
    pub left_out: usize,
    /// Variables that keep one value and are not shown.
    constant: Vec<Row<'a>>,
}

impl<'a> Rows<'a> {
    /// The signals that the style names. If it names none: at most `most`, or in a full trace every variable.
    pub fn new(witness: &'a Witness, style: &Style, most: usize) -> Rows<'a> {
        let (model, most) = (&*witness.model, style.at_most(most));
        if !style.shown.is_empty() {
            return Rows::exactly(witness, Row::matching(model, &style.shown));
        }
        let waveforms = signal::waveforms(witness);
        let is_dull = |row: &Row| row.as_variable().is_some_and(|id| waveforms[id.index()].is_none());
        let relevant = witness.relevant.iter().map(|&signal| Row::of(model, signal)).collect_vec();
        let others = witness.underlying.iter().map(|&signal| Row::of(model, signal)).chain(Row::variables(model));
        let others = others.filter(|row| most == usize::MAX || !is_dull(row));
        let mut shown = relevant.iter().copied().chain(others).unique().collect_vec();
        if shown.len() > most {
            // Of a thousand processes that move in step, the few that do not are the ones to see.
            let mut alike = FxHashMap::<_, usize>::default();
            shown.retain(|row| {
                row.as_variable().is_none_or(|id| {
                    let count = alike.entry(waveforms[id.index()]).or_default();
                    *count += 1;
                    *count <= MAX_ALIKE
                })
            });
            shown.truncate(most);
        }
        let rows = Rows::exactly(witness, shown);
        let relevant: FxHashSet<_> = relevant.into_iter().collect();
        let essential = rows.shown.iter().take_while(|row| relevant.contains(row)).count();
        let is_shown: FxHashSet<_> = rows.shown.iter().copied().collect();
        let (constant, left_out): (Vec<_>, Vec<_>) =
            Row::variables(model).filter(|row| !is_shown.contains(row)).partition(is_dull);
        Rows { left_out: left_out.len(), constant, essential, ..rows }
    }

    /// These rows, less the expressions among them if one changes too often along a ramp to be drawn.
    pub fn exactly(witness: &'a Witness, shown: Vec<Row<'a>>) -> Rows<'a> {
        let probes = shown.iter().map(|row| row.probe).collect_vec();
        match Strip::new(&witness.model, &witness.lasso, &probes) {
            Ok(strip) => Rows { witness, shown, strip, essential: 0, left_out: 0, constant: Vec::new() },
            Err(_) => Rows::exactly(witness, shown.into_iter().filter(|row| row.as_variable().is_some()).collect()),
        }
    }

    /// The steps that the style asks for, as far as the trace has them: `None` if it has none of them. Unless told
    /// where to end, it shows the prefix, a whole round of the loop, and as many more steps as the intervals reach.
    pub fn window(&self, intervals: &[(u64, u64)], style: &Style) -> Option<RangeInclusive<u64>> {
        let (from, to) = style.steps.clone().map_or((0, u64::MAX), RangeInclusive::into_inner);
        let (from, last) = (from.min(MAX_STEP + 1), self.strip.length().checked_sub(1)?);
        let to = match self.strip.loop_steps() {
            None => to.min(last),
            Some(_) if to < u64::MAX => to,
            Some((first, _)) => intervals.iter().map(|steps| steps.1).fold(last.max(from + (last - first)), u64::max),
        };
        Some(from..=to.min(MAX_STEP)).filter(|window| !window.is_empty())
    }

    /// About `most` columns, split at the ends of `intervals`. If there is nothing to show, the error says why.
    pub fn table(&self, intervals: &[(u64, u64)], style: &Style, most: usize) -> Result<Table, String> {
        let window = self.window(intervals, style).ok_or_else(|| self.no_such_steps())?;
        let mut table = Table::new(&self.strip, intervals, window);
        self.shorten(&mut table, style.at_most(most));
        Ok(table)
    }

    pub fn no_such_steps(&self) -> String {
        let last = if self.strip.cycle.is_empty() { self.strip.length().saturating_sub(1) } else { MAX_STEP };
        format!("the trace has none of the steps asked for: they go from 0 to {last}")
    }

    pub fn shorten(&self, table: &mut Table, most: usize) {
        table.shorten(most, self.essential, self.witness.interval);
    }

    pub fn footnotes(&self, table: &Table, style: &Style) -> Vec<String> {
        let matches_nothing =
            |pattern: &&String| Row::matching(&self.witness.model, std::slice::from_ref(pattern)).is_empty();
        let unmatched = style.shown.iter().filter(matches_nothing);
        let unmatched =
            unmatched.map(|pattern| format!("`{pattern}` matches no variable, and no DEFINE that is free of `next`"));
        table.footnotes(|row| self.shown[row].name).into_iter().chain(unmatched).collect()
    }

    /// A value. For a signal that changes within the column, its first and last: `1..18` if it counts, or else `1~18`.
    pub fn cell(&self, column: &Column, row: usize) -> String {
        if let Some(value) = &column.cells[row] {
            return self.witness.model.show(value);
        }
        let has_ends = !matches!(column.kind, Kind::Repeats { .. }) || column.ramps.contains(&row);
        let at =
            |step| self.strip.values(step).filter(|_| has_ends).map(|values| self.witness.model.show(&values[row]));
        match at(column.first).zip(at(column.last)) {
            Some((first, last)) if column.is_ramp(row) => format!("{first}..{last}"),
            // `0~0` would read as a value that stays.
            Some((first, last)) if first != last => format!("{first}{VARIES}{last}"),
            _ => VARIES.into(),
        }
    }

    /// `x = 0, y = idle`, for the first few constant variables.
    pub fn constants(&self) -> Option<String> {
        let first = self.witness.lasso.state(0).filter(|_| !self.constant.is_empty())?;
        let value = |row: &Row<'a>| Some((row.name, self.witness.model.show(&first[row.as_variable()?.index()])));
        Some(assignments(self.constant.iter().filter_map(value), MAX_CONSTANTS))
    }
}

/// `x = 0, y = idle and 3 more`.
pub fn assignments<'a>(mut values: impl Iterator<Item = (&'a str, String)>, most: usize) -> String {
    let text = values.by_ref().take(most).map(|(name, value)| format!("{name} = {value}")).join(", ");
    match values.count() {
        0 => text,
        more => format!("{text} and {more} more"),
    }
}
