//! Zones with any linear bounds. They follow timers that pause or run at different rates, which differences cannot.
//!
//! The operations are exact over the rationals. A row has the constant, or a vertex's denominator, in place 0.

use super::cone::{Row, Side, combined, dot, entry, negated, product};
use super::{Affine, Form, Point, Span, Zone};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polytope {
    dimension: usize,
    constraints: Side,
    generators: Side,
}

fn homogeneous(first: i128, values: &[i64]) -> Row {
    [first].into_iter().chain(values[1..].iter().map(|&value| value.into())).collect()
}

impl Polytope {
    fn everything(dimension: usize) -> Polytope {
        let unit = |axis| (0..dimension).map(|place| i128::from(place == axis)).collect();
        Polytope {
            dimension,
            constraints: Side { two_way: Vec::new(), one_way: vec![unit(0)] },
            generators: Side { two_way: (1..dimension).map(unit).collect(), one_way: vec![unit(0)] },
        }
    }

    /// `form - value`.
    fn row(&self, form: Form, value: i64) -> Row {
        let mut row = vec![0; self.dimension];
        form.terms().for_each(|(timer, factor)| row[timer] = factor.into());
        row[0] = (-value).into();
        row
    }

    fn cut(mut self, row: Row, is_equality: bool) -> Option<Polytope> {
        self.constraints.add(&mut self.generators, row, is_equality);
        self.generators.one_way.iter().any(|generator| generator[0] > 0).then_some(self)
    }

    fn bounded(self, form: Form, span: Span) -> Option<Polytope> {
        let (above, below) = (self.row(form, span.low), negated(&self.row(form, span.high)));
        match span {
            _ if span.is_single() => self.cut(above, true),
            Span { low, high } => [(low > Span::ALL.low, above), (high < Span::ALL.high, below)]
                .into_iter()
                .try_fold(self, |rest, (is_bound, row)| if is_bound { rest.cut(row, false) } else { Some(rest) }),
        }
    }

    fn inequalities(&self) -> impl Iterator<Item = Row> {
        let halves = self.constraints.two_way.iter().flat_map(|row| [row.clone(), negated(row)]);
        halves.chain(self.constraints.one_way.iter().cloned())
    }

    /// Whether a bound keeps all of `other` more than one step away.
    fn is_far_from(&self, other: &Polytope) -> bool {
        let is_beyond = |row: &Row, sign| other.generators.one_way.iter().all(|at| sign * dot(row, at) < -at[0]);
        self.constraints.one_way.iter().any(|row| is_beyond(row, 1))
            || self.constraints.two_way.iter().any(|row| is_beyond(row, 1) || is_beyond(row, -1))
    }
}

impl Zone for Polytope {
    const KNOWS_ONLY_DIFFERENCES: bool = false;

    fn rows(&self) -> Vec<Vec<i128>> {
        self.inequalities().map(|row| row.to_vec()).collect()
    }

    fn boxed(spans: &[Span]) -> Polytope {
        let bound = |rest: Polytope, timer: usize| rest.bounded(Form::of(timer), spans[timer]);
        (1..spans.len()).try_fold(Polytope::everything(spans.len()), bound).expect("no span is empty")
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn cost(&self) -> u64 {
        let rows = self.dimension + self.constraints.one_way.len();
        (40 + self.generators.one_way.len() * rows * self.dimension / 8) as u64
    }

    fn range(&self, form: Form) -> Span {
        let row = self.row(form, 0);
        let greatest = |sign: i128| {
            let reach = |generator: &Row| match (sign * dot(&row, generator), generator[0]) {
                (height, 0) => (height > 0).then_some(i128::MAX),
                (height, 1) => Some(height),
                (height, denominator) => Some(height.div_euclid(denominator)),
            };
            let is_endless = self.generators.two_way.iter().any(|line| dot(&row, line) != 0);
            let most = self.generators.one_way.iter().filter_map(reach).max().filter(|_| !is_endless);
            most.unwrap_or(i128::MAX).clamp(Span::ALL.low.into(), Span::ALL.high.into()) as i64
        };
        Span { low: -greatest(-1), high: greatest(1) }
    }

    fn restricted(self, form: Form, span: Span) -> Option<Polytope> {
        let mut rest = self.bounded(form, span)?;
        // A vertex between the integers is shaved off, as far as the timers' own bounds do that.
        for form in (1..rest.dimension).map(Form::of) {
            if rest.generators.one_way.iter().any(|generator| generator[0] > 1) {
                let range = rest.range(form);
                rest = rest.bounded(form, range)?;
            }
        }
        Some(rest)
    }

    fn shift(&mut self, timer: usize, by: i64) {
        for row in self.generators.one_way.iter_mut() {
            row[timer] = entry(row[timer] + product(row[0], by.into()));
        }
        for row in self.constraints.two_way.iter_mut().chain(&mut self.constraints.one_way) {
            row[0] = entry(row[0] - product(row[timer], by.into()));
        }
    }

    fn load(&mut self, timer: usize, span: Span) {
        let form = Form::of(timer);
        let before = self.range(form).low;
        if span.is_single() && self.generators.meets(&self.row(form, before), true) {
            return self.shift(timer, span.low - before);
        }
        let line = self.row(form, 0);
        self.generators.add(&mut self.constraints, line, true);
        *self = self.clone().bounded(form, span).expect("a free timer takes any value");
    }

    fn assign(&mut self, timer: usize, sum: Affine) {
        let mut row = self.row(sum.form, -sum.constant);
        let own = row[timer];
        if own == 0 {
            self.load(timer, Span::ALL);
            row[timer] = -1;
            return self.constraints.add(&mut self.generators, row, true);
        }
        for generator in self.generators.two_way.iter_mut().chain(&mut self.generators.one_way) {
            generator[timer] = entry(dot(&row, generator));
        }
        // The old value is written in terms of the new.
        row[timer] -= 1;
        for bound in self.constraints.two_way.iter_mut().chain(&mut self.constraints.one_way) {
            *bound = combined(own.abs(), bound, own.signum() * bound[timer], &row);
        }
    }

    fn elapse(&mut self, rates: &[i64]) {
        self.generators.add(&mut self.constraints, homogeneous(0, rates), false);
    }

    /// A line through the zone must hold an integer point, so one of its ends must be one.
    fn cast(&mut self, timer: usize, step: i64) {
        if [1, -1].into_iter().any(|side| self.inequalities().all(|row| row[timer] * side <= 1)) {
            self.elapse(&(0..self.dimension).map(|own| if own == timer { step } else { 0 }).collect::<Vec<_>>());
        }
    }

    fn includes(&self, other: &Polytope) -> bool {
        self.constraints.two_way.iter().all(|row| other.generators.meets(row, true))
            && self.constraints.one_way.iter().all(|row| other.generators.meets(row, false))
    }

    fn steps_back(&self, point: &[i64], rates: &[i64]) -> Option<Span> {
        let (point, rates) = (homogeneous(1, point), homogeneous(0, rates));
        self.inequalities().try_fold(Span::ALL, |steps, row| steps.solving(dot(&row, &point), -dot(&row, &rates)))
    }

    fn sums_back(&self, point: &[i64], rates: &[i64], varying: &[(&[i64], Span)]) -> Option<Point> {
        let size = 2 + varying.len();
        let directions = [rates].into_iter().chain(varying.iter().map(|own| own.0)).map(|rates| homogeneous(0, rates));
        let (point, directions) = (homogeneous(1, point), directions.collect::<Vec<_>>());
        let leads_inside = self.inequalities().map(|row| {
            [dot(&row, &point)].into_iter().chain(directions.iter().map(|rates| -dot(&row, rates))).map(entry).collect()
        });
        let fit_their_spans = varying.iter().zip(2..).flat_map(|(&(_, span), place)| {
            [(span.low, 1), (-span.high, -1)].map(|(each, sign)| {
                let mut row = vec![0; size];
                (row[1], row[place]) = (-i128::from(each), sign);
                row
            })
        });
        let some = Polytope::everything(size).bounded(Form::of(1), Span { low: 1, ..Span::ALL })?;
        leads_inside.chain(fit_their_spans).try_fold(some, |rest, row| rest.cut(row, false))?.pick()
    }

    fn contains(&self, point: &[i64]) -> bool {
        let point = homogeneous(1, point);
        self.constraints.two_way.iter().all(|row| dot(row, &point) == 0)
            && self.constraints.one_way.iter().all(|row| dot(row, &point) >= 0)
    }

    /// The bounds of each that the other meets too, if what they enclose beyond one zone lies in the other.
    fn union(&self, other: &Polytope) -> Option<Polytope> {
        if self.is_far_from(other) || other.is_far_from(self) {
            return None;
        }
        let (shared, own): (Vec<_>, Vec<_>) = self.inequalities().partition(|row| other.generators.meets(row, false));
        let mut bounds = shared.into_iter().chain(other.inequalities().filter(|row| self.generators.meets(row, false)));
        let envelope = bounds.try_fold(Polytope::everything(self.dimension), |rest, row| rest.cut(row, false))?;
        let is_covered_beyond = |row: Row| {
            let mut beyond = negated(&row);
            beyond[0] = entry(beyond[0] - 1);
            envelope.clone().cut(beyond, false).is_none_or(|part| other.includes(&part))
        };
        let is_bounded =
            envelope.generators.two_way.is_empty() && envelope.generators.one_way.iter().all(|at| at[0] > 0);
        (is_bounded && own.into_iter().all(is_covered_beyond)).then_some(envelope)
    }
}
