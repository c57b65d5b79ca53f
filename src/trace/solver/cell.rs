//! Regions around a point, given by how far each difference of two variables may grow.
//!
//! Invariant: no slack is negative, so a cell holds its own point. A smaller cell is always as true.

use super::point::{ORIGIN, Var};
use super::range::Edge;

/// The slack of a difference that may grow for ever.
pub const FREE: i64 = i64::MAX;

/// The sum of two slacks. Finite ones stay finite.
pub fn widen(a: i64, b: i64) -> i64 {
    if a == FREE || b == FREE { FREE } else { a.saturating_add(b).min(FREE - 1) }
}

/// The positions `first..=last` have one value. A run without an end has `FREE` as its last.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub first: i64,
    pub last: i64,
    pub value: bool,
}

#[derive(Clone, Debug)]
pub struct Cell {
    width: usize,
    slack: Vec<i64>,
}

impl Cell {
    pub fn free(width: usize) -> Cell {
        Cell { width, slack: vec![FREE; width * width] }
    }

    pub fn clear(&mut self) {
        self.slack.fill(FREE);
    }

    /// How much `plus - minus` may grow.
    pub fn slack(&self, plus: Var, minus: Var) -> i64 {
        self.slack[plus * self.width + minus]
    }

    pub fn limit(&mut self, plus: Var, minus: Var, slack: i64) {
        assert!(slack >= 0);
        let old = &mut self.slack[plus * self.width + minus];
        if plus != minus && slack < *old {
            *old = slack;
        }
    }

    /// Keeps a variable, now at `position`, inside a run.
    pub fn keep_within(&mut self, var: Var, position: i64, run: Run) {
        if run.first > 0 {
            self.limit(ORIGIN, var, position - run.first);
        }
        if run.last != FREE {
            self.limit(var, ORIGIN, run.last - position);
        }
    }

    /// Gives up the slack that no move by beats can use.
    pub fn round_down(&mut self, beat: i64) {
        if beat > 1 {
            self.slack.iter_mut().filter(|slack| **slack != FREE).for_each(|slack| *slack -= *slack % beat);
        }
    }

    /// Lets `low - high` grow by at most `spare`. If that is a sum of several differences, each gets a share.
    pub fn keep_order(&mut self, low: &Edge, high: &Edge, spare: i64) {
        if low.gap == high.gap {
            return self.limit(low.anchor, high.anchor, spare);
        }
        let differences = [Some((low.anchor, high.anchor)), low.gap, high.gap.map(|(plus, minus)| (minus, plus))];
        let moving = || differences.into_iter().flatten().filter(|(plus, minus)| plus != minus);
        let share = spare / moving().count().max(1) as i64;
        moving().for_each(|(plus, minus)| self.limit(plus, minus, share));
    }

    pub fn intersect(&mut self, other: &Cell) {
        self.slack.iter_mut().zip(&other.slack).for_each(|(own, &other)| *own = other.min(*own));
    }

    /// Intersects with a cell whose variable n is `names[n]` here.
    pub fn absorb(&mut self, other: &Cell, names: &[Var]) {
        for (&plus, row) in names.iter().zip(other.slack.chunks(other.width)) {
            for (&minus, &slack) in names.iter().zip(row).filter(|&(_, &slack)| slack != FREE) {
                self.limit(plus, minus, slack);
            }
        }
    }

    /// Intersects with those limits of a wider cell that do not speak of its last variable.
    pub fn absorb_outer(&mut self, wider: &Cell) {
        for (own, other) in self.slack.chunks_mut(self.width).zip(wider.slack.chunks(wider.width)) {
            own.iter_mut().zip(other).for_each(|(own, &other)| *own = other.min(*own));
        }
    }

    /// The points at which the last variable has some position in this cell.
    pub fn project(&self) -> Cell {
        let last = self.width - 1;
        let mut outer = Cell::free(last);
        outer.absorb_outer(self);
        for plus in 0..last {
            for minus in 0..last {
                outer.limit(plus, minus, widen(self.slack(plus, last), self.slack(last, minus)));
            }
        }
        outer
    }

    /// Turns this into a cell of the point `shift` later, a whole number of periods. Each variable could
    /// fall by `room` before its threshold. A cell without an upper end holds the later point already.
    pub fn move_forward(&mut self, shift: i64, room: impl Fn(Var) -> i64) {
        let endless = (1..self.width).all(|var| self.slack(var, ORIGIN) == FREE);
        for var in 1..self.width {
            let fall = self.slack(ORIGIN, var);
            self.slack[var] = if endless { widen(fall, shift) } else { fall.min(room(var)) };
        }
    }

    /// This cell of the point `from`, as a cell of the point `to`, if it holds that.
    pub fn recentred(&self, from: &[i64], to: &[i64]) -> Option<Cell> {
        let moved = |var: Var| to[var] - from[var];
        let left = |index: usize| match self.slack[index] {
            FREE => FREE,
            slack => slack.saturating_sub(moved(index / self.width) - moved(index % self.width)).min(FREE - 1),
        };
        let indices = 0..self.slack.len();
        let inside = indices.clone().all(|index| left(index) >= 0);
        inside.then(|| Cell { width: self.width, slack: indices.map(left).collect() })
    }
}
