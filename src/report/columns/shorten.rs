//! A table with too many columns, made to fit.

use itertools::Itertools;

use super::{Column, Kind, Table, common_cells};

impl Table {
    /// Leaves about `most` columns. The first `essential` rows are the last to lose detail.
    pub fn shorten(&mut self, most: usize, essential: usize) {
        if self.columns.len() > most && essential > 0 {
            self.ignore_busy_rows(most, essential);
        }
        self.omit_middles(most);
    }

    /// Joins columns that differ only in the rows that change most often, such as those of counters.
    fn ignore_busy_rows(&mut self, most: usize, essential: usize) {
        let columns = &self.columns;
        let changes = |row: usize| {
            let differ =
                move |pair: &[Column]| pair[0].cells[row].is_none() || pair[0].cells[row] != pair[1].cells[row];
            columns.windows(2).positions(differ).collect_vec()
        };
        let mut ends = columns.iter().map(|column| self.cut_from(column.last + 1) == column.last + 1).collect_vec();
        (0..essential).flat_map(changes).for_each(|at| ends[at] = true);
        let mut room = most.saturating_sub(1 + ends.iter().filter(|&&ends| ends).count());
        for changes in (essential..columns[0].cells.len()).map(changes).sorted_by_key(Vec::len) {
            let Some(left) = room.checked_sub(changes.iter().filter(|&&at| !ends[at]).count()) else { break };
            changes.into_iter().for_each(|at| ends[at] = true);
            room = left;
        }
        let mut rest = &columns[..];
        let joined = ends.split_inclusive(|&ends| ends).map(|group| {
            let (group, later) = rest.split_at(group.len());
            rest = later;
            joined(group, if group.len() == 1 { group[0].kind } else { Kind::Run })
        });
        self.columns = joined.collect();
    }

    /// Keeps the columns nearest to the ends and to the cuts.
    fn omit_middles(&mut self, most: usize) {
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
    Column { first: columns[0].first, last: columns[columns.len() - 1].last, cells: common_cells(columns), kind }
}
