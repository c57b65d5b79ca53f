//! A conjunction of plain facts about one interval, and the stretch that occurs iff such an interval does.

use crate::check::review::stretch::{Condition, Distance, Stretch};
use crate::logic::{Bound, Comparison};

/// No upper end to a range of lengths.
const UNBOUNDED: i64 = i64::MAX;
/// A look ahead may begin so many steps later, since each costs a bit of memory.
const MAX_DELAY: i64 = 3;

/// A condition on the steps that lie `from..=to` after a point.
#[derive(Clone, Debug)]
pub struct Ahead {
    pub condition: Condition,
    /// It holds at each of them, and not just at one.
    pub is_at_each: bool,
    pub from: i64,
    pub to: Option<i64>,
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub left: Condition,
    pub right: Condition,
    pub all: Condition,
    pub some: Vec<Condition>,
    pub maximal: Vec<Condition>,
    pub ahead: Vec<Ahead>,
    pub shortest: i64,
    pub longest: i64,
}

impl Default for Shape {
    fn default() -> Shape {
        let (left, right, all, some, maximal, ahead) = Default::default();
        Shape { left, right, all, some, maximal, ahead, shortest: 1, longest: UNBOUNDED }
    }
}

impl Shape {
    pub fn at_step(all: Condition) -> Shape {
        Shape { all, longest: 1, ..Shape::default() }
    }

    /// `all(condition)` has this value.
    pub fn all(condition: Condition, value: bool) -> Shape {
        match value {
            true => Shape { all: condition, ..Shape::default() },
            false => Shape { some: vec![condition.is(false)], ..Shape::default() },
        }
    }

    /// `len ~ c` has this value.
    pub fn lengths(Bound { comparison, constant }: Bound, value: bool) -> Vec<Shape> {
        let (low, high) = match comparison {
            Comparison::Less => (1, constant - 1),
            Comparison::AtMost => (1, constant),
            Comparison::Equal => (constant, constant),
            Comparison::AtLeast => (constant, UNBOUNDED),
            Comparison::Greater => (constant + 1, UNBOUNDED),
        };
        let above = (high != UNBOUNDED).then(|| (high + 1, UNBOUNDED));
        let ranges = if value { vec![(low, high)] } else { [(1, low - 1)].into_iter().chain(above).collect() };
        let shape = |(shortest, longest): (i64, i64)| Shape { shortest: shortest.max(1), longest, ..Shape::default() };
        ranges.into_iter().map(shape).filter(Shape::has_a_length).collect()
    }

    pub fn and(self, other: &Shape) -> Shape {
        let other = other.clone();
        Shape {
            left: self.left.and(other.left),
            right: self.right.and(other.right),
            all: self.all.and(other.all),
            some: [self.some, other.some].concat(),
            maximal: [self.maximal, other.maximal].concat(),
            ahead: [self.ahead, other.ahead].concat(),
            shortest: self.shortest.max(other.shortest),
            longest: self.longest.min(other.longest),
        }
    }

    pub fn has_a_length(&self) -> bool {
        self.shortest <= self.longest
    }

    /// `None` if one clock cannot watch for it.
    pub fn stretch(self) -> Option<Stretch> {
        let Shape { left, right, mut all, mut some, maximal, ahead, shortest, longest } = self;
        if longest == 1 {
            all = some.drain(..).fold(all, Condition::and);
        }
        // The distance, where the least length stands for itself and the distance is `less` below the length.
        let one_sided = |least: i64, less: i64| match longest {
            UNBOUNDED => Some(Distance::AtLeast((shortest - less).max(0))),
            _ => (shortest <= least && longest >= less).then_some(Distance::AtMost(longest - less)),
        };
        let (is_open, has_no_ends) = (left.is_true() || right.is_true(), left.is_true() && right.is_true());
        match (&some[..], &maximal[..], &ahead[..]) {
            ([], [], []) if longest == 1 => Some(Stretch::step(left.and(all).and(right))),
            ([], [], [ahead]) if longest == 1 => ahead.after(left.and(all).and(right)),
            ([], [], []) => {
                let (start, distance) = match one_sided(1, 1) {
                    // With an end that is free, a longer interval has one of just the least length in it.
                    _ if is_open => (left, Distance::AtLeast(shortest - 1)),
                    Some(distance) => (left, distance),
                    None => (left.and(all.clone()).before(), one_sided(2, 2)?),
                };
                Some(Stretch { start, end: all.clone().and(right), during: all, distance })
            }
            ([], [p], []) => {
                let Stretch { start, during, end, distance } = Stretch::run(p, one_sided(1, 0)?);
                let end = if right.is_true() { end } else { end.and(right.before()) };
                Some(Stretch { start: start.and(left), during: during.and(all), end, distance })
            }
            ([once], [], []) if has_no_ends && shortest == 1 => Some(Stretch::step(all.and(once.clone()))),
            ([off], [], []) if all.is_true() && left == right && *off == left.clone().is(false) && shortest <= 3 => {
                Some(Stretch::gap(&left, one_sided(3, 2)?))
            }
            _ => None,
        }
    }
}

impl Ahead {
    fn after(&self, point: Condition) -> Option<Stretch> {
        let Ahead { ref condition, is_at_each, from, to } = *self;
        if from > MAX_DELAY || to.is_some_and(|to| to < from) {
            return None;
        }
        let (start, span) = ((0..from).fold(point, |start, _| start.before()), to.map(|to| to - from));
        Some(match is_at_each {
            true => Stretch::throughout(start, condition.clone(), span.map_or(Distance::Forever, Distance::AtLeast)),
            false => {
                let distance = span.map_or(Distance::AtLeast(0), Distance::AtMost);
                Stretch { start, during: Condition::default(), end: condition.clone(), distance }
            }
        })
    }
}
