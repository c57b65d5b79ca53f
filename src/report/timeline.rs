//! A trace in the terminal: a row for each signal, a column for each run, and the interval and loop marked.

use std::ops::Range;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::changes::changes;
use super::columns::Table;
use super::rows::Rows;
use super::style::{Ink, Style, clipped, counted, padded};
use crate::outcome::Witness;

const MAX_ROWS: usize = 12;
const MAX_COLUMNS: usize = 30;
/// A table of more lines than this gives up columns, down to `MIN_COLUMNS`.
const MAX_LINES: usize = 48;
const MIN_COLUMNS: usize = 6;
const MAX_LABEL_WIDTH: usize = 36;
const GAP: &str = "  ";

/// The lines that show a trace. If the table lacks a variable that changes, a list of changes follows it.
pub fn trace(witness: &Witness, style: &Style) -> Vec<String> {
    let rows = Rows::new(witness, style, MAX_ROWS);
    let mut table = match rows.table(witness.interval.as_slice(), style, MAX_COLUMNS) {
        Ok(table) => table,
        Err(why) => return vec![why],
    };
    let mut lines = Timeline::new(&rows, &table, style).lines();
    for most in (MIN_COLUMNS..MAX_COLUMNS).rev() {
        if lines.len() <= style.at_most(MAX_LINES) {
            break;
        }
        rows.shorten(&mut table, most);
        lines = Timeline::new(&rows, &table, style).lines();
    }
    lines.extend(rows.footnotes(&table, style));
    if rows.left_out > 0 || style.full_trace && style.shown.is_empty() {
        if rows.left_out > 0 {
            lines.push(format!(
                "not in the table: {}; --full-trace shows all",
                counted(rows.left_out, "changing variable")
            ));
        }
        lines.push(String::new());
        lines.extend(changes(witness, style));
    } else {
        lines.extend(rows.constants().map(|constants| format!("throughout: {constants}")));
    }
    lines
}

struct Mark {
    label: &'static str,
    columns: Range<usize>,
    /// Its left end, its middle and its right end.
    shape: [char; 3],
    ink: Ink,
}

struct Timeline<'a> {
    style: &'a Style,
    /// Each row's label and cells, the steps first. A cell tells whether it has the value of the one before.
    rows: Vec<(String, Vec<(String, bool)>)>,
    marks: Vec<Mark>,
    widths: Vec<usize>,
}

impl<'a> Timeline<'a> {
    fn new(shown: &Rows, table: &Table, style: &'a Style) -> Timeline<'a> {
        let columns = &table.columns;
        let mut rows = vec![("step".to_owned(), columns.iter().map(|column| (column.steps(), false)).collect_vec())];
        let times = columns.iter().map(|column| Some((style.times((column.first, column.last))?, false)));
        rows.extend(times.collect::<Option<_>>().map(|cells| ("time".to_owned(), cells)));
        for (row, signal) in shown.shown.iter().enumerate() {
            let value = |at: usize| &columns[at].cells[row];
            let is_same = |at: usize| at > 0 && value(at).is_some() && value(at) == value(at - 1);
            let cells = columns.iter().enumerate().map(|(at, column)| (shown.cell(column, row), is_same(at)));
            rows.push((clipped(signal.name, style.at_most(MAX_LABEL_WIDTH)), cells.collect()));
        }
        let marks = [
            ("interval", shown.witness.interval, ['[', '=', ']'], Ink::Yellow),
            ("loop", shown.strip.loop_steps(), ['<', '-', '>'], Ink::Cyan),
        ];
        let marks = marks.into_iter().filter_map(|(label, steps, [open, fill, close], ink)| {
            let (first, last) = steps?;
            let covered = table.covering((first, last));
            // An end that lies outside the table is left open.
            let open = if columns[covered.clone()].first()?.first == first { open } else { fill };
            let close = if columns[covered.end - 1].last == last { close } else { fill };
            Some(Mark { label, columns: covered, shape: [open, fill, close], ink })
        });
        let width = |column: usize| rows.iter().map(|(_, cells)| cells[column].0.width()).fold(2, usize::max);
        Timeline { style, widths: (0..table.columns.len()).map(width).collect(), rows, marks: marks.collect() }
    }

    /// Columns that do not fit go into further panels below.
    fn lines(&self) -> Vec<String> {
        let labels = self.rows.iter().map(|(label, _)| label.width());
        let label_width = labels.chain(self.marks.iter().map(|mark| mark.label.len())).max().unwrap_or(0);
        let mut lines = Vec::new();
        let mut start = 0;
        while start < self.widths.len() {
            let mut used = GAP.len() + label_width;
            let fits = self.widths[start..].iter().take_while(|&width| {
                used += GAP.len() + width;
                used <= self.style.width
            });
            let panel = start..start + fits.count().max(1);
            if start > 0 {
                lines.push(String::new());
            }
            let cells = self.rows.iter().map(|(label, cells)| (label.as_str(), self.cells(cells, &panel)));
            let marks = self.marks.iter().filter_map(|mark| Some((mark.label, self.mark(mark, &panel)?)));
            let line =
                |(label, text): (&str, String)| format!("{}{GAP}{}", padded(label, label_width), text.trim_end());
            lines.extend(cells.chain(marks).map(line));
            start = panel.end;
        }
        lines
    }

    /// A value that has not changed since the column before is a dot.
    fn cells(&self, cells: &[(String, bool)], panel: &Range<usize>) -> String {
        let is_same = |at: usize| at > panel.start && cells[at].1;
        panel.clone().map(|at| padded(if is_same(at) { "." } else { &cells[at].0 }, self.widths[at])).join(GAP)
    }

    fn mark(&self, mark: &Mark, panel: &Range<usize>) -> Option<String> {
        let part = mark.columns.start.max(panel.start)..mark.columns.end.min(panel.end);
        if part.is_empty() {
            return None;
        }
        let extent = |columns: Range<usize>| columns.map(|at| self.widths[at] + GAP.len()).sum::<usize>();
        let [open, fill, close] = mark.shape;
        let open = if part.start == mark.columns.start { open } else { fill };
        let close = if part.end == mark.columns.end { close } else { fill };
        let bar = format!("{open}{}{close}", fill.to_string().repeat(extent(part.clone()) - GAP.len() - 2));
        Some(" ".repeat(extent(panel.start..part.start)) + &self.style.paint(mark.ink, &bar))
    }
}
