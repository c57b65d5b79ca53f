//! When a term repeats with the lasso's period P. This is what makes a finite search exact.
//!
//! Invariant: split the variables into a staying part, which has the origin, and a moving part. If
//! `b - a >= T(a, b)` for every staying a and moving b, then adding P to all moving variables keeps
//! the term's value. (Terms for DHS need this, and have it, only where intervals are not reversed.)
//!
//! An atom repeats from the end of the prefix. A comparison is settled once its variables are far enough
//! apart. A Boolean combination takes the largest of each threshold. For `exists k`, let `low` be the
//! largest `a + T(a, k)` over staying a, and `high` the least `b - T(k, b)` over moving b. A witness up to
//! `high` can stay, and one from `low` on can move. If `low + P - 1 <= high`, every witness before the
//! move, and every witness after it, is of one of these kinds. So `T(a, k) + T(k, b) + P - 1` is enough.
//!
//! With k alone moving, the invariant says that a search for k may end P positions after `low`.

use super::point::{ORIGIN, Var};
use super::range::{Choice, Coupling, Edge, Link, Side};

/// The two variables do not constrain each other.
const NONE: i64 = i64::MIN;
/// No distance is known to be enough.
const NEVER: i64 = i64::MAX;

fn sum(a: i64, b: i64) -> i64 {
    match (a, b) {
        (NONE, _) | (_, NONE) => NONE,
        (NEVER, _) | (_, NEVER) => NEVER,
        _ => a.saturating_add(b).clamp(NONE + 1, NEVER - 1),
    }
}

#[derive(Clone, Debug)]
pub struct Thresholds {
    width: usize,
    distances: Vec<i64>,
}

impl Thresholds {
    pub fn none(width: usize) -> Thresholds {
        Thresholds { width, distances: vec![NONE; width * width] }
    }

    pub fn of_signal(prefix: i64) -> Thresholds {
        let mut thresholds = Thresholds::none(2);
        thresholds.require(ORIGIN, 1, prefix);
        thresholds
    }

    pub fn of_distance(limit: i64) -> Thresholds {
        let mut thresholds = Thresholds::none(3);
        thresholds.compare(1, 2, limit);
        thresholds
    }

    /// Of a sum that is settled once its interval has more than so many `turns` past its weights' `start`.
    pub fn of_sum(start: i64, turns: i64, period: i64) -> Thresholds {
        let stretch = (turns + 1).saturating_mul(period).min(NEVER - 1);
        // Either distance of the right end can make sure that the stretch lies past the start.
        let (extra_length, extra_position) = if start < stretch { (start, 0) } else { (0, stretch) };
        let mut thresholds = Thresholds::none(3);
        thresholds.require(ORIGIN, 1, start);
        thresholds.require(ORIGIN, 2, sum(start, extra_position));
        thresholds.require(1, 2, sum(stretch, extra_length));
        thresholds.require(2, 1, 1);
        thresholds
    }

    fn get(&self, staying: Var, moving: Var) -> i64 {
        self.distances[staying * self.width + moving]
    }

    fn require(&mut self, staying: Var, moving: Var, distance: i64) {
        if staying != moving && moving != ORIGIN {
            let old = &mut self.distances[staying * self.width + moving];
            *old = distance.max(*old);
        }
    }

    /// Settles `to - from <= limit`.
    fn compare(&mut self, from: Var, to: Var, limit: i64) {
        self.require(from, to, limit + 1);
        self.require(to, from, -limit);
    }

    /// The position from which a variable may move with all the others. It is huge if there is none.
    pub fn start(&self, var: Var) -> i64 {
        self.get(ORIGIN, var).max(0)
    }

    /// Lowers the threshold of a term over one variable, for a reason that the caller knows.
    pub fn start_by(&mut self, start: i64) {
        assert_eq!(self.width, 2);
        self.distances[1] = self.distances[1].min(start);
    }

    /// Adds the thresholds of a term whose variable n is `names[n]` here.
    pub fn absorb(&mut self, other: &Thresholds, names: &[Var]) {
        for (a, &staying) in names.iter().enumerate() {
            for (b, &moving) in names.iter().enumerate() {
                self.require(staying, moving, other.get(a, b));
            }
        }
    }

    /// The term repeats in `var` from the latest of these positions on.
    pub fn settling_edges(&self, var: Var) -> Option<Vec<Edge>> {
        let edges = (0..self.width).map(|anchor| Edge { offset: self.get(anchor, var), ..Edge::at(anchor) });
        edges.filter(|edge| edge.offset != NONE).map(|edge| (edge.offset != NEVER).then_some(edge)).collect()
    }

    /// From the thresholds of a body, those of its search. The chosen variable is the last.
    pub fn eliminate(mut self, choice: &Choice, period: i64) -> Thresholds {
        let k = choice.var;
        let plain = |edges: &[Edge]| edges.iter().filter(|edge| edge.gap.is_none()).copied().collect::<Vec<_>>();
        let (lower, upper) = (plain(&choice.lower), plain(&choice.upper));
        lower.iter().for_each(|edge| self.compare(k, edge.anchor, -edge.offset));
        upper.iter().for_each(|edge| self.compare(edge.anchor, k, edge.offset));
        if let Some(link) = choice.link {
            self.link(k, link, period);
        }
        // Witnesses all move with a lower edge that moves, and all stay with an upper edge that stays.
        let floor = |var: Var| lower.iter().filter(|edge| edge.anchor == var).map(|edge| edge.offset).max();
        let ceiling = |var: Var| upper.iter().filter(|edge| edge.anchor == var).map(|edge| edge.offset).min();
        let is_tied = (0..k).any(|var| floor(var).is_some() && ceiling(var).is_some());
        let mut outer = Thresholds::none(k);
        for (a, b) in itertools::iproduct!(0..k, 0..k) {
            let through_k = match (floor(b), ceiling(a)) {
                (Some(offset), _) => sum(self.get(a, k), -offset),
                (None, Some(offset)) => sum(self.get(k, b), offset),
                (None, None) if is_tied => NONE,
                (None, None) => sum(sum(self.get(a, k), self.get(k, b)), period - 1),
            };
            outer.require(a, b, through_k.max(self.get(a, b)));
        }
        outer
    }

    /// Accounts for limits that tie the distance d of `k` from an anchor to a gap g.
    fn link(&mut self, k: Var, link: Link, period: i64) {
        let (later, earlier) = link.gap;
        let (near, far) = if link.side == Side::After { (link.anchor, k) } else { (k, link.anchor) };
        let (gap, distance) = match (link.coupling, link.side) {
            // Once d or g alone passes the constants, d + g has passed them for good.
            (Coupling::Sum, _) => (link.magnitude + 1, link.magnitude + 1),
            // Such a gap never grows past its largest size, and d - g is then like d.
            (Coupling::Difference { largest_gap: Some(size) }, _) => (size + 1, link.magnitude + size + 1),
            // The anchor is the latest variable, so k moves with it. A gap that grows by P asks for a k
            // that is P further on, and the body repeats there if the gap was long enough.
            (Coupling::Difference { largest_gap: None }, Side::After) => {
                let settled = (1..k).map(|var| self.get(var, k)).fold(0, i64::max);
                self.require(link.anchor, later, 1);
                self.require(link.anchor, earlier, 1);
                (sum(settled, link.magnitude + period + 1), NONE)
            }
            // Looking back, the gap is compared with the distance to the prefix: no period describes that.
            (Coupling::Difference { largest_gap: None }, Side::Before) => {
                return (1..k).for_each(|var| self.require(ORIGIN, var, NEVER));
            }
        };
        self.require(earlier, later, gap);
        self.require(later, earlier, 1);
        self.require(near, far, distance);
        self.require(far, near, 1);
    }
}
