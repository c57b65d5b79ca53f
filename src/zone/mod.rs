//! Convex sets of timer values, and what a step or a wait does to them.
//!
//! Timers are numbered from 1, and number 0 is the constant zero. A zone stands for its integer points. Every
//! operation keeps all points of the true result. All but [`Zone::elapse`] add none to a [`Differences`], which
//! takes no form but a difference.

mod cone;
mod differences;
mod form;
mod lap;
mod moves;
mod polytope;
mod span;
#[cfg(test)]
mod tests;

use itertools::Itertools;

pub use cone::unless_overflow;
pub use differences::Differences;
pub use form::{Affine, Form};
pub use lap::{Lap, Leg, moved};
pub use moves::{Clause, Effect, Move};
pub use polytope::Polytope;
pub use span::{MAX_VALUE, Span};

/// A value for each timer, after the zero.
pub type Point = Vec<i64>;

/// Never empty.
pub trait Zone: Clone + PartialEq {
    const KNOWS_ONLY_DIFFERENCES: bool;

    /// Each timer in its span. The first span is that of the zero.
    fn boxed(spans: &[Span]) -> Self;

    /// The timers and the zero.
    fn dimension(&self) -> usize;

    /// What an operation that changes the zone costs, in steps of a BDD operation.
    fn cost(&self) -> u64;

    fn range(&self, form: Form) -> Span;

    /// The part in which `form` lies in `span`.
    fn restricted(self, form: Form, span: Span) -> Option<Self>;

    fn shift(&mut self, timer: usize, by: i64);

    fn load(&mut self, timer: usize, span: Span);

    fn assign(&mut self, timer: usize, sum: Affine);

    /// Adds every multiple of `rates`. The result is unbounded until it is restricted.
    fn elapse(&mut self, rates: &[i64]);

    /// Adds the points that a timer reaches from one of the zone by steps of 1, or of -1. It may add none instead.
    fn cast(&mut self, timer: usize, step: i64);

    fn includes(&self, other: &Self) -> bool;

    /// The k for which `point - k * rates` lies in the zone.
    fn steps_back(&self, point: &[i64], rates: &[i64]) -> Option<Span>;

    /// The same where each of the k steps also adds each of some rates, times any value of its span. After the zero
    /// comes a k of at least 1, and then the sum of these values for each.
    fn sums_back(&self, _point: &[i64], _rates: &[i64], _varying: &[(&[i64], Span)]) -> Option<Point> {
        None
    }

    fn contains(&self, point: &[i64]) -> bool;

    /// A zone with the points of both and no others, if one is found.
    fn union(&self, other: &Self) -> Option<Self>;

    /// Its bounds. In each row, the first number plus the others times the timers is at least 0.
    fn rows(&self) -> Vec<Vec<i128>>;

    fn of_point(point: &[i64]) -> Self {
        Self::boxed(&point.iter().map(|&value| Span::only(value)).collect::<Vec<_>>())
    }

    /// A point with early timers as low as they can be. A thin polytope may hide its points from this.
    fn pick(&self) -> Option<Point> {
        let point = |order: Vec<usize>| {
            let fixed = order.into_iter().try_fold(self.clone(), |rest, timer| {
                let (form, Span { low, high }) = (Form::of(timer), rest.range(Form::of(timer)));
                [low, high].into_iter().find_map(|value| rest.clone().restricted(form, Span::only(value)))
            })?;
            let point = (0..self.dimension()).map(|timer| fixed.range(Form::of(timer)).low).collect_vec();
            self.contains(&point).then_some(point)
        };
        // Where one timer is a multiple of another, the one with fewer values must come first.
        let narrow_first =
            || (1..self.dimension()).sorted_by_key(|&timer| self.range(Form::of(timer)).size()).collect();
        point((1..self.dimension()).collect()).or_else(|| point(narrow_first()))
    }

    /// How many timers have more than one value.
    fn freedom(&self) -> usize {
        (1..self.dimension()).filter(|&timer| !self.range(Form::of(timer)).is_single()).count()
    }
}

/// A zone within `domains` around all of `zones`, bounded by differences. `earlier` are hulls that it includes. A
/// bound that has had more than `patience` values in them is dropped, so that a drift comes to an end.
pub fn hull<Z: Zone>(zones: &[&Z], earlier: &[&Z], patience: usize, domains: &[Span]) -> Z {
    let forms = (1..domains.len()).flat_map(|plus| (0..plus).map(move |minus| Form::between(plus, minus)));
    forms.fold(Z::boxed(domains), |hull, form| {
        let span = zones.iter().map(|zone| zone.range(form)).reduce(Span::around).unwrap_or(Span::ALL);
        let settled = |end: fn(Span) -> i64| {
            let has_moved = earlier.last().is_some_and(|last| end(last.range(form)) != end(span));
            let values = earlier.iter().map(|zone| end(zone.range(form))).dedup().count();
            // Bounds that imply each other can take turns to move, so in the end one is dropped even while it rests.
            let drifts = values > if has_moved { patience } else { 2 * patience };
            end(if drifts { Span::ALL } else { span })
        };
        let span = Span { low: settled(|span| span.low), high: settled(|span| span.high) };
        // Only polytopes without an integer point leave nothing.
        hull.clone().restricted(form, span).unwrap_or(hull)
    })
}
