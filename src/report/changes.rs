//! A trace as a list of what changes at each step, over all variables.

use itertools::Itertools;

use super::columns::{Table, loop_steps};
use super::rows::assignments;
use super::style::{Style, padded};
use crate::outcome::{Value, Witness};

const MAX_STEPS: usize = 12;
const MAX_CHANGES_IN_A_STEP: usize = 4;

pub fn changes(witness: &Witness, style: &Style) -> Vec<String> {
    let variables = witness.variables().collect_vec();
    let mut table = Table::new(&witness.lasso, &[], &|state| state.clone());
    table.shorten(style.at_most(MAX_STEPS), 0, None);
    let width = table.columns.iter().map(|column| column.steps().len()).fold("step".len(), usize::max);
    let loop_start = loop_steps(&witness.lasso).map(|(first, _)| first);
    let mut lines = vec![format!("{}  what changes", padded("step", width))];
    let mut before: &[Option<Value>] = &[];
    for column in &table.columns {
        if loop_start == Some(column.first) {
            lines.push("-- from here to the end, for ever".into());
        }
        let cells = column.cells.iter().enumerate().filter(|&(row, cell)| before.get(row) != Some(cell));
        let changed = cells.filter_map(|(row, cell)| Some((variables[row], cell.as_ref()?)));
        let text =
            column.footnote().unwrap_or_else(|| assignments(witness, changed, style.at_most(MAX_CHANGES_IN_A_STEP)));
        lines.push(format!("{}  {}", padded(&column.steps(), width), if text.is_empty() { "nothing" } else { &text }));
        before = &column.cells;
    }
    lines
}
