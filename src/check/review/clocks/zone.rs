//! Sets of clock values. Each clock is tested from one side only, so a smaller value of a capped clock is always the
//! better one, and a larger value of any other. A zone holds all that is worse than one of its members. Of a
//! difference bound matrix that leaves the bounds on y - x, where x is capped or 0, and y is not capped, or 0.

use super::moves::{Effect, Move, Watch, members};

const UNBOUNDED: i64 = i64::MAX / 4;

fn sum(a: i64, b: i64) -> i64 {
    if a.max(b) >= UNBOUNDED { UNBOUNDED } else { a + b }
}

/// Row 0 and column 0 stand for the constant 0.
#[derive(Clone)]
pub struct Zone {
    columns: usize,
    bounds: Vec<i64>,
}

enum Line {
    Row(usize),
    Column(usize),
}

fn line(watch: &Watch, clock: usize) -> Line {
    let place = |among: u64| 1 + (among & ((1 << clock) - 1)).count_ones() as usize;
    if watch.capped >> clock & 1 == 1 {
        Line::Column(place(watch.capped))
    } else {
        Line::Row(place(watch.timed & !watch.capped))
    }
}

impl Zone {
    /// No clock runs.
    pub fn new(watch: &Watch) -> Zone {
        let [rows, columns] =
            [watch.timed & !watch.capped, watch.capped].map(|clocks| 1 + clocks.count_ones() as usize);
        let mut bounds = vec![UNBOUNDED; rows * columns];
        bounds[0] = 0;
        Zone { columns, bounds }
    }

    pub fn size(&self) -> usize {
        self.bounds.len()
    }

    pub fn includes(&self, other: &Zone) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(own, other)| own >= other)
    }

    fn at(&self, row: usize, column: usize) -> i64 {
        self.bounds[row * self.columns + column]
    }

    /// Sets each bound of a line from the zone, its row and its column.
    fn set(&mut self, line: Line, bound: impl Fn(&Zone, usize, usize) -> i64) {
        let (rows, columns) = match line {
            Line::Row(row) => (row..row + 1, 0..self.columns),
            Line::Column(column) => (0..self.size() / self.columns, column..column + 1),
        };
        for row in rows {
            for column in columns.clone() {
                self.bounds[row * self.columns + column] = bound(self, row, column);
            }
        }
    }

    /// Adds the constraint x - y <= most, for the x of a column and the y of a row. `None` if nothing is left.
    fn constrain(&mut self, x: usize, y: usize, most: i64) -> Option<()> {
        if sum(self.at(y, x), most) < 0 {
            return None;
        }
        for row in 0..self.size() / self.columns {
            let through = sum(self.at(row, x), most);
            self.set(Line::Row(row), |zone, _, column| zone.at(row, column).min(sum(through, zone.at(y, column))));
        }
        Some(())
    }

    fn apply(&mut self, effect: Effect, watch: &Watch) -> Option<()> {
        for clock in members(effect.tested) {
            match line(watch, clock) {
                Line::Column(x) => self.constrain(x, 0, watch.limit(clock))?,
                Line::Row(y) => self.constrain(0, y, -watch.limit(clock))?,
            }
        }
        for clock in members(effect.started) {
            match line(watch, clock) {
                own @ Line::Column(_) => self.set(own, |zone, row, _| zone.at(row, 0)),
                own @ Line::Row(_) => self.set(own, |zone, _, column| zone.at(0, column)),
            }
        }
        Some(())
    }

    /// The values at the step after the move. Those past a clock's limit are not told apart.
    pub fn after(&self, next: &Move, watch: &Watch) -> Option<Zone> {
        let mut zone = self.clone();
        zone.apply(next.first, watch)?;
        if let Some(last) = next.last {
            zone.set(Line::Column(0), |_, row, _| if row == 0 { 0 } else { UNBOUNDED });
            zone.apply(last, watch)?;
        }
        zone.set(Line::Column(0), |zone, row, _| if row == 0 { 0 } else { sum(zone.at(row, 0), 1) });
        zone.set(Line::Row(0), |zone, _, column| if column == 0 { 0 } else { sum(zone.at(0, column), -1) });
        for clock in members(watch.timed) {
            let (limit, is_running) = (watch.limit(clock), next.to.running >> clock & 1 == 1);
            match line(watch, clock) {
                own if !is_running => zone.set(own, |_, _, _| UNBOUNDED),
                own @ Line::Column(_) => zone.set(own, |zone, row, column| zone.at(row, column).max(-limit - 1)),
                own @ Line::Row(_) => zone.set(own, |zone, row, column| {
                    Some(zone.at(row, column)).filter(|&bound| bound < limit).unwrap_or(UNBOUNDED)
                }),
            }
        }
        Some(zone)
    }
}
