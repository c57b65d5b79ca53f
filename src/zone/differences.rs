//! Zones as difference-bound matrices over the integers. Every bound is tight.

use itertools::iproduct;

use super::{Affine, Form, Span, Zone};

const UNBOUNDED: i64 = i64::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Differences {
    dimension: usize,
    /// Row i, column j holds the greatest value of timer i less timer j.
    bounds: Box<[i64]>,
}

fn sum(a: i64, b: i64) -> i64 {
    if a == UNBOUNDED || b == UNBOUNDED { UNBOUNDED } else { a.saturating_add(b) }
}

fn ends(form: Form) -> (usize, usize) {
    form.as_difference().expect("other forms are left to polytopes")
}

impl Differences {
    fn at(&self, i: usize, j: usize) -> i64 {
        self.bounds[i * self.dimension + j]
    }

    fn set(&mut self, i: usize, j: usize, bound: i64) {
        self.bounds[i * self.dimension + j] = bound;
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        iproduct!(0..self.dimension, 0..self.dimension)
    }

    /// Bounds timer i less timer j by a value that leaves a point.
    fn tighten(&mut self, i: usize, j: usize, bound: i64) {
        if bound >= self.at(i, j) {
            return;
        }
        for from in 0..self.dimension {
            let to_j = sum(self.at(from, i), bound);
            if to_j < self.at(from, j) {
                for to in 0..self.dimension {
                    self.set(from, to, self.at(from, to).min(sum(to_j, self.at(j, to))));
                }
            }
        }
    }

    /// The places where this zone's bound is the tighter one.
    fn tighter_than(&self, other: &Differences) -> Vec<(usize, usize)> {
        self.pairs().filter(|&(i, j)| self.at(i, j) < other.at(i, j)).collect()
    }
}

impl Zone for Differences {
    const KNOWS_ONLY_DIFFERENCES: bool = true;

    fn rows(&self) -> Vec<Vec<i128>> {
        let is_needed = |&(i, j): &(usize, usize)| {
            i != j && self.at(i, j) < if i == 0 || j == 0 { UNBOUNDED } else { sum(self.at(i, 0), self.at(0, j)) }
        };
        let row = |(i, j)| {
            let factors = (1..self.dimension).map(move |timer| i128::from(timer == j) - i128::from(timer == i));
            [self.at(i, j).into()].into_iter().chain(factors).collect()
        };
        self.pairs().filter(is_needed).map(row).collect()
    }

    fn boxed(spans: &[Span]) -> Differences {
        let dimension = spans.len();
        let bound = |(i, j): (usize, usize)| if i == j { 0 } else { spans[i].high - spans[j].low };
        Differences { dimension, bounds: iproduct!(0..dimension, 0..dimension).map(bound).collect() }
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn cost(&self) -> u64 {
        4 + self.bounds.len() as u64 / 16
    }

    fn range(&self, form: Form) -> Span {
        let (plus, minus) = ends(form);
        Span { low: -self.at(minus, plus), high: self.at(plus, minus) }
    }

    fn restricted(mut self, form: Form, span: Span) -> Option<Differences> {
        let Span { low, high } = self.range(form).and(span)?;
        let (plus, minus) = ends(form);
        self.tighten(plus, minus, high);
        self.tighten(minus, plus, -low);
        Some(self)
    }

    fn shift(&mut self, timer: usize, by: i64) {
        for other in (0..self.dimension).filter(|&other| other != timer) {
            self.set(timer, other, sum(self.at(timer, other), by));
            self.set(other, timer, sum(self.at(other, timer), -by));
        }
    }

    fn load(&mut self, timer: usize, span: Span) {
        for other in (0..self.dimension).filter(|&other| other != timer) {
            self.set(timer, other, sum(self.at(0, other), span.high));
            self.set(other, timer, sum(self.at(other, 0), -span.low));
        }
    }

    fn assign(&mut self, timer: usize, Affine { form, constant }: Affine) {
        let source = form.timer();
        assert_eq!(form, Form::of(source), "other sums are left to polytopes");
        for other in (0..self.dimension).filter(|&other| other != timer) {
            self.set(timer, other, sum(self.at(source, other), constant));
            self.set(other, timer, sum(self.at(other, source), -constant));
        }
    }

    /// Exact if each rate is 0 or 1, and each timer that stands still has one value.
    fn elapse(&mut self, rates: &[i64]) {
        self.pairs().filter(|&(i, j)| rates[i] > rates[j]).for_each(|(i, j)| self.set(i, j, UNBOUNDED));
    }

    fn cast(&mut self, timer: usize, step: i64) {
        for other in (0..self.dimension).filter(|&other| other != timer) {
            if step > 0 { self.set(timer, other, UNBOUNDED) } else { self.set(other, timer, UNBOUNDED) }
        }
    }

    fn includes(&self, other: &Differences) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(own, other)| own >= other)
    }

    fn steps_back(&self, point: &[i64], rates: &[i64]) -> Option<Span> {
        self.pairs().try_fold(Span::ALL, |steps, (i, j)| {
            steps.solving(i128::from(self.at(i, j)) - i128::from(point[i] - point[j]), (rates[i] - rates[j]).into())
        })
    }

    fn contains(&self, point: &[i64]) -> bool {
        self.pairs().all(|(i, j)| point[i] - point[j] <= self.at(i, j))
    }

    /// The hull is too large iff one of its points breaks a bound of each zone.
    fn union(&self, other: &Differences) -> Option<Differences> {
        if self.pairs().any(|(i, j)| sum(self.at(i, j), other.at(j, i)) < -1) {
            return None;
        }
        let hull = |i, j| self.at(i, j).max(other.at(i, j));
        let (own, others) = (self.tighter_than(other), other.tighter_than(self));
        let has_stray = iproduct!(&own, &others)
            .any(|(&(i, j), &(k, l))| sum(self.at(i, j), other.at(k, l)) + 2 <= sum(hull(i, l), hull(k, j)));
        let bounds = || self.pairs().map(|(i, j)| hull(i, j)).collect();
        (!has_stray).then(|| Differences { dimension: self.dimension, bounds: bounds() })
    }
}
