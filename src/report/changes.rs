//! A trace as a list of what changes at each step, over all variables.

use super::columns::{Column, Table};
use super::rows::{Row, Rows, assignments};
use super::style::{Style, padded};
use crate::model::Value;
use crate::outcome::Witness;

const MAX_STEPS: usize = 12;
const MAX_CHANGES_IN_A_STEP: usize = 4;

pub fn changes(witness: &Witness, style: &Style) -> Vec<String> {
    let rows = Rows::exactly(witness, Row::variables(&witness.model).collect());
    let interval = witness.interval.as_slice();
    let Some(window) = rows.window(interval, style) else { return Vec::new() };
    let mut table = Table::new(&rows.strip, interval, window);
    table.omit_middles(style.at_most(MAX_STEPS), witness.interval);
    let label = |column: &Column| match style.times((column.first, column.last)) {
        Some(times) => format!("{} ({times})", column.steps()),
        None => column.steps(),
    };
    let width = table.columns.iter().map(|column| label(column).len()).fold("step".len(), usize::max);
    let loop_steps = rows.strip.loop_steps();
    let mut lines = vec![format!("{}  what changes", padded("step", width))];
    let mut before: &[Option<Value>] = &[];
    for column in &table.columns {
        match loop_steps {
            Some((first, _)) if first == column.first => lines.push("-- the loop starts here".into()),
            Some((_, last)) if last + 1 == column.first => lines.push("-- and goes round again, for ever".into()),
            _ => {}
        }
        let changes = |&row: &usize| match &column.cells[row] {
            None => column.is_ramp(row),
            cell => before.get(row) != Some(cell),
        };
        let changed = (0..rows.shown.len()).filter(changes).map(|row| (rows.shown[row].name, rows.cell(column, row)));
        let footnote = column.footnote(|row| rows.shown[row].name);
        let text = footnote.unwrap_or_else(|| assignments(changed, style.at_most(MAX_CHANGES_IN_A_STEP)));
        lines.push(format!("{}  {}", padded(&label(column), width), if text.is_empty() { "nothing" } else { &text }));
        before = &column.cells;
    }
    lines
}
