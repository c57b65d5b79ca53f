//! A table with too many columns, made to fit.

use std::ops::Range;

use itertools::Itertools;

use super::column::{Column, Kind, common_cells};
use super::table::Table;
use crate::model::Value;

impl Table {
    /// Leaves about `most` columns. The first `essential` rows are the last to lose detail, then the steps of `focus`.
    pub fn shorten(&mut self, most: usize, essential: usize, focus: Option<(u64, u64)>) {
        if self.columns.len() > most && essential > 0 {
            self.ignore_busy_rows(most, essential, focus);
        }
        self.omit_middles(most, None);
    }

    /// The columns among `within` after which the row changes, or may.
    fn changes(&self, row: usize, within: Range<usize>) -> Vec<usize> {
        let differ = |pair: &[Column]| pair[0].cells[row].is_none() || pair[0].cells[row] != pair[1].cells[row];
        self.columns[within.clone()].windows(2).positions(differ).map(|at| within.start + at).collect()
    }

    /// Joins columns that differ only in the rows that change most often, such as those of counters.
    fn ignore_busy_rows(&mut self, most: usize, essential: usize, focus: Option<(u64, u64)>) {
        let (columns, all) = (&self.columns, 0..self.columns.len());
        let mut ends = columns.iter().map(|column| self.cut_from(column.last + 1) == column.last + 1).collect_vec();
        (0..essential).flat_map(|row| self.changes(row, all.clone())).for_each(|at| ends[at] = true);
        let mut room = most.saturating_sub(1 + ends.iter().filter(|&&ends| ends).count());
        for within in focus.map(|steps| self.covering(steps)).into_iter().chain([all.clone()]) {
            let rows = (essential..columns[0].cells.len()).map(|row| (row, self.changes(row, within.clone())));
            for (row, mut changes) in rows.sorted_by_key(|(_, changes)| changes.len()) {
                changes.retain(|&at| !ends[at]);
                let excess = changes.len().saturating_sub(room);
                // An interval fails by its last steps, so these are worth a part of a row. A count is not.
                let is_number = |column: &Column| matches!(column.cells[row], Some(Value::Int(_) | Value::Word(_)));
                if excess > 0 && (within == all || columns.iter().any(is_number)) {
                    break;
                }
                changes[excess..].iter().for_each(|&at| ends[at] = true);
                room -= changes.len() - excess;
            }
        }
        let mut rest = &columns[..];
        let joined = ends.split_inclusive(|&ends| ends).map(|group| {
            let (group, later) = rest.split_at(group.len());
            rest = later;
            if let [only] = group { only.clone() } else { joined(group, Kind::Run) }
        });
        self.columns = joined.collect();
    }

    /// Keeps the columns nearest to the ends and to the cuts, those of `focus` before any others.
    pub fn omit_middles(&mut self, most: usize, focus: Option<(u64, u64)>) {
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
        if let Some(focus) = focus.map(|steps| self.covering(steps)) {
            let outside = distances.iter_mut().enumerate().filter(|(index, _)| !focus.contains(index));
            outside.for_each(|(_, distance)| *distance = distance.saturating_mul(count));
        }
        let reach = (*distances.clone().select_nth_unstable(most).1).max(1);
        let mut kept = Vec::new();
        let mut start = 0;
        for group in distances.chunk_by(|a, b| (*a < reach) == (*b < reach)) {
            let columns = &self.columns[start..start + group.len()];
            start += group.len();
            if group[0] >= reach && columns.len() > 1 {
                kept.push(joined(columns, Kind::Omitted));
            } else {
                kept.extend_from_slice(columns);
            }
        }
        self.columns = kept;
    }
}

fn joined(columns: &[Column], kind: Kind) -> Column {
    let (first, last) = (columns[0].first, columns[columns.len() - 1].last);
    Column { first, last, cells: common_cells(columns), ramps: Vec::new(), kind }
}
