//! The positions that a quantifier ranges over, in terms of the variables outside it.

use super::point::{ORIGIN, Var};
use crate::logic::{Bound, Comparison, MAX_CONSTANT, Window};

/// The numbers `min..=max`, where `None` is no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub min: Option<i64>,
    pub max: Option<i64>,
}

impl Limits {
    pub fn at_least(min: i64) -> Limits {
        Limits { min: Some(min), max: None }
    }

    pub fn exactly(number: i64) -> Limits {
        Limits { min: Some(number), max: Some(number) }
    }

    pub fn plus(self, offset: i64) -> Limits {
        Limits { min: self.min.map(|min| min + offset), max: self.max.map(|max| max + offset) }
    }

    pub fn negated(self) -> Limits {
        Limits { min: self.max.map(|max| -max), max: self.min.map(|min| -min) }
    }

    fn magnitude(self) -> i64 {
        self.min.into_iter().chain(self.max).map(i64::abs).max().unwrap_or(0)
    }
}

impl From<Bound> for Limits {
    fn from(Bound { comparison, constant }: Bound) -> Limits {
        match comparison {
            Comparison::Less => Limits { min: None, max: Some(constant - 1) },
            Comparison::AtMost => Limits { min: None, max: Some(constant) },
            Comparison::Equal => Limits::exactly(constant),
            Comparison::AtLeast => Limits::at_least(constant),
            Comparison::Greater => Limits::at_least(constant + 1),
        }
    }
}

impl From<Window> for Limits {
    fn from(window: Window) -> Limits {
        assert!(window.to.unwrap_or(window.from) <= MAX_CONSTANT as u64);
        Limits { min: Some(window.from as i64), max: window.to.map(|to| to as i64) }
    }
}

/// Where the chosen position lies, seen from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    After,
    Before,
}

/// The position `anchor + offset`, plus `gap.0 - gap.1` if there is a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub anchor: Var,
    pub offset: i64,
    pub gap: Option<(Var, Var)>,
}

impl Edge {
    pub fn at(anchor: Var) -> Edge {
        Edge { anchor, offset: 0, gap: None }
    }

    pub fn position(&self, point: &[i64]) -> i64 {
        let gap = self.gap.map_or(0, |(plus, minus)| point[plus] - point[minus]);
        (point[self.anchor] + gap).saturating_add(self.offset)
    }
}

/// How the chosen position's distance d from an anchor is limited together with a gap g between two
/// other variables. Neither is ever negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coupling {
    /// The limits are on d + g.
    Sum,
    /// The limits are on d - g. The gap may be known never to pass some size.
    Difference { largest_gap: Option<i64> },
}

/// What [`Choice::coupled`] was told, kept for the thresholds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub coupling: Coupling,
    pub side: Side,
    pub anchor: Var,
    /// The later variable, then the earlier.
    pub gap: (Var, Var),
    pub magnitude: i64,
}

/// A variable to choose at or above every lower edge, and at or below every upper edge.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub var: Var,
    pub(super) lower: Vec<Edge>,
    pub(super) upper: Vec<Edge>,
    pub(super) link: Option<Link>,
    /// Tried from the latest position down.
    pub(super) downward: bool,
}

impl Choice {
    /// The positions on one side of `anchor` at the given distances, tried from the nearest.
    pub fn new(var: Var, side: Side, anchor: Var, distances: Limits) -> Choice {
        let (lower, upper) = (vec![Edge::at(ORIGIN)], Vec::new());
        Choice { var, lower, upper, link: None, downward: side == Side::Before }.and(side, anchor, distances)
    }

    /// Only those that also lie on this side of `anchor` at these distances.
    pub fn and(self, side: Side, anchor: Var, distances: Limits) -> Choice {
        self.with_edges(side, anchor, distances, None)
    }

    /// Only those whose distance from `anchor`, coupled with the gap `later - earlier`, is within the limits.
    /// For a difference after the anchor, the anchor must be an edge already, no variable but these three may
    /// be in use, and `later` must not be after the anchor.
    pub fn coupled(mut self, side: Side, anchor: Var, coupling: Coupling, gap: (Var, Var), limits: Limits) -> Choice {
        self.link = Some(Link { coupling, side, anchor, gap, magnitude: limits.magnitude() });
        let (later, earlier) = gap;
        let adds = (coupling == Coupling::Sum) == (side == Side::Before);
        self.with_edges(side, anchor, limits, Some(if adds { (later, earlier) } else { (earlier, later) }))
    }

    fn with_edges(mut self, side: Side, anchor: Var, distances: Limits, gap: Option<(Var, Var)>) -> Choice {
        let offsets = if side == Side::After { distances } else { distances.negated() };
        self.lower.extend(offsets.min.map(|offset| Edge { anchor, offset, gap }));
        self.upper.extend(offsets.max.map(|offset| Edge { anchor, offset, gap }));
        self
    }

    /// The first and the last position of the range at a point. It may be empty.
    pub fn extent(&self, point: &[i64]) -> (i64, Option<i64>) {
        let position = |edge: &Edge| edge.position(point);
        (self.lower.iter().map(position).fold(0, i64::max), self.upper.iter().map(position).min())
    }

    pub(super) fn outer_variables(&self) -> impl Iterator<Item = Var> {
        let edges = self.lower.iter().chain(&self.upper);
        edges.flat_map(|edge| edge.gap.into_iter().flat_map(|(plus, minus)| [plus, minus]).chain([edge.anchor]))
    }

    pub(super) fn renamed(&self, name: impl Fn(Var) -> Var) -> Choice {
        let pair = |(a, b): (Var, Var)| (name(a), name(b));
        let edge = |edge: &Edge| Edge { anchor: name(edge.anchor), gap: edge.gap.map(pair), ..*edge };
        Choice {
            var: name(self.var),
            lower: self.lower.iter().map(edge).collect(),
            upper: self.upper.iter().map(edge).collect(),
            link: self.link.map(|link| Link { anchor: name(link.anchor), gap: pair(link.gap), ..link }),
            downward: self.downward,
        }
    }
}
