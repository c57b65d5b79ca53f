//! A conjunction of conditions on an interval: on its ends, on its length, and on what it counts.

use indexmap::IndexMap;

use crate::bdd::{Bdd, Manager};
use crate::logic::{Bound, Comparison, Direction};
use crate::monitor::signal::Alphabet;

/// A weighted sum takes at most this many values on one step.
const MAX_WEIGHTS: usize = 4096;

/// The numbers `least..=most`, where `None` is no upper end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub least: i64,
    pub most: Option<i64>,
}

impl Range {
    pub const ANY: Range = Range::at_least(0);
    pub const ONE: Range = Range { least: 1, most: Some(1) };

    pub const fn at_least(least: i64) -> Range {
        Range { least, most: None }
    }

    pub const fn at_most(most: i64) -> Range {
        Range { least: 0, most: Some(most) }
    }

    /// The counts on which a bound has this value.
    pub fn of(Bound { comparison, constant }: Bound, value: bool) -> Vec<Range> {
        let (below, above) = (Range::at_most(constant - 1), Range::at_least(constant + 1));
        let (up_to, from) = (Range::at_most(constant), Range::at_least(constant));
        let ranges = match (comparison, value) {
            (Comparison::Less, true) | (Comparison::AtLeast, false) => vec![below],
            (Comparison::AtMost, true) | (Comparison::Greater, false) => vec![up_to],
            (Comparison::AtLeast, true) | (Comparison::Less, false) => vec![from],
            (Comparison::Greater, true) | (Comparison::AtMost, false) => vec![above],
            (Comparison::Equal, true) => vec![up_to.and(from)],
            (Comparison::Equal, false) => vec![below, above],
        };
        ranges.into_iter().map(|range| range.and(Range::ANY)).collect()
    }

    pub fn and(self, other: Range) -> Range {
        Range { least: self.least.max(other.least), most: self.most.into_iter().chain(other.most).min() }
    }

    pub fn admits(self, number: i64) -> bool {
        self.least <= number && self.most.is_none_or(|most| number <= most)
    }

    pub fn is_empty(self) -> bool {
        !self.admits(self.least)
    }
}

/// `goal` holds at some distance from a step, and `hold` from that step to just short of there. Or it is not so.
#[derive(Clone, PartialEq)]
pub struct Look {
    pub direction: Direction,
    pub exists: bool,
    pub distance: Range,
    pub hold: Bdd,
    pub goal: Bdd,
}

/// Conditions on a step, on the one before it, and on the one after it.
#[derive(Clone)]
pub struct Point {
    pub now: Bdd,
    pub before: Bdd,
    /// The value of `before` at step 0.
    pub at_origin: bool,
    pub after: Bdd,
    pub look: Option<Look>,
}

impl Point {
    pub fn plain(now: Bdd) -> Point {
        let any = now.manager().constant(true);
        Point { now, before: any.clone(), at_origin: true, after: any, look: None }
    }

    pub fn reads_before(&self) -> bool {
        !self.before.is_true() || !self.at_origin
    }

    pub fn is_plain(&self) -> bool {
        !self.reads_before() && self.after.is_true() && self.look.is_none()
    }

    pub fn is_false(&self) -> bool {
        self.now.is_false() || self.after.is_false() || self.before.is_false() && !self.at_origin
    }

    /// The point as one condition, with an echo for the step before.
    pub fn flattened(&self, alphabet: &mut Alphabet) -> Option<Bdd> {
        let before = match self.at_origin {
            _ if !self.after.is_true() || self.look.is_some() => return None,
            _ if !self.reads_before() => return Some(self.now.clone()),
            true => alphabet.echo(&self.before.not())?.not(),
            false => alphabet.echo(&self.before)?,
        };
        Some(self.now.and(&before))
    }

    /// `None` if there would be two looks.
    pub fn and(&self, other: &Point) -> Option<Point> {
        let are_two = self.look.is_some() && other.look.is_some() && self.look != other.look;
        (!are_two).then(|| Point {
            now: self.now.and(&other.now),
            before: self.before.and(&other.before),
            at_origin: self.at_origin && other.at_origin,
            after: self.after.and(&other.after),
            look: self.look.clone().or(other.look.clone()),
        })
    }
}

/// The weights of an interval's steps add up to at least `least`.
#[derive(Clone, PartialEq)]
pub struct Sum {
    /// Rising weights, each with the steps that have it. These are a partition, and none is empty.
    pub weights: Vec<(i128, Bdd)>,
    pub least: i128,
}

impl Sum {
    pub fn new(manager: &Manager, each: i128, counted: &[(i128, Bdd)], least: i128) -> Option<Sum> {
        let mut weights = IndexMap::from([(each, manager.constant(true))]);
        for (extra, signal) in counted {
            for (weight, steps) in std::mem::take(&mut weights) {
                let halves = [(weight + extra, steps.and(signal)), (weight, steps.and_not(signal))];
                for (weight, steps) in halves.into_iter().filter(|(_, steps)| !steps.is_false()) {
                    weights.entry(weight).and_modify(|known: &mut Bdd| *known = known.or(&steps)).or_insert(steps);
                }
            }
            if weights.len() > MAX_WEIGHTS {
                return None;
            }
        }
        weights.sort_keys();
        Some(Sum { weights: weights.into_iter().collect(), least })
    }

    /// The steps whose weight passes a test.
    pub fn steps(&self, test: impl Fn(i128) -> bool) -> Bdd {
        let passing = self.weights.iter().filter(|(weight, _)| test(*weight)).map(|(_, steps)| steps.clone());
        self.weights[0].1.manager().any(passing)
    }
}

#[derive(Clone)]
pub struct Clause {
    pub first: Point,
    pub last: Point,
    pub length: Range,
    /// How many steps meet each of some distinct conditions.
    pub counts: Vec<(Bdd, Range)>,
    pub sum: Option<Sum>,
}

impl Clause {
    pub fn any(manager: &Manager) -> Clause {
        let any = Point::plain(manager.constant(true));
        Clause { first: any.clone(), last: any, length: Range::at_least(1), counts: Vec::new(), sum: None }
    }

    pub fn of_point(point: Point) -> Clause {
        Clause { length: Range::ONE, first: point.clone(), ..Clause::any(point.now.manager()) }
    }

    pub fn manager(&self) -> &Manager {
        self.first.now.manager()
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Bdd> {
        let ends = [&self.first, &self.last].into_iter().flat_map(|end| [&end.now, &end.before, &end.after]);
        let look = self.first.look.iter().flat_map(|look| [&look.hold, &look.goal]);
        let weighed = self.sum.iter().flat_map(|sum| &sum.weights).map(|(_, steps)| steps);
        ends.chain(look).chain(weighed).chain(self.counts.iter().map(|(counted, _)| counted))
    }

    pub fn has_echo(&self, alphabet: &Alphabet) -> bool {
        self.conditions().any(|condition| alphabet.has_echo(condition))
    }

    pub fn counting(mut self, counted: Bdd, times: Range) -> Clause {
        match self.counts.iter_mut().find(|(known, _)| *known == counted) {
            Some((_, known)) => *known = known.and(times),
            None if counted.is_true() => self.length = self.length.and(times),
            None if times == Range::ANY || counted.is_false() && times.admits(0) => {}
            None => self.counts.push((counted, times)),
        }
        self
    }

    /// A sum in which only one weight is not 0 is a count.
    pub fn summing(self, sum: Sum) -> Clause {
        let nonzero: Vec<_> = sum.weights.iter().filter(|(weight, _)| *weight != 0).cloned().collect();
        let clamped = |number: i128| number.clamp(-1, 1 << 60) as i64;
        match &nonzero[..] {
            [] if sum.least <= 0 => self,
            [] => Clause { length: Range::at_most(-1), ..self },
            [(weight, steps)] if *weight > 0 => {
                self.counting(steps.clone(), Range::at_least(clamped(-(-sum.least).div_euclid(*weight)).max(0)))
            }
            [(weight, steps)] => {
                self.counting(steps.clone(), Range::at_most(clamped((-sum.least).div_euclid(-weight))))
            }
            _ => Clause { sum: Some(sum), ..self },
        }
    }

    /// `None` if there would be two sums, or two looks from one end.
    pub fn and(&self, other: &Clause) -> Option<Clause> {
        if self.sum.is_some() && other.sum.is_some() && self.sum != other.sum {
            return None;
        }
        let both = Clause {
            first: self.first.and(&other.first)?,
            last: self.last.and(&other.last)?,
            length: self.length.and(other.length),
            counts: self.counts.clone(),
            sum: self.sum.clone().or(other.sum.clone()),
        };
        Some(other.counts.iter().fold(both, |both, (counted, times)| both.counting(counted.clone(), *times)))
    }

    /// What holds at every step of the interval.
    pub fn throughout(&self) -> Bdd {
        let absent = self.counts.iter().filter(|(_, times)| times.most == Some(0));
        self.manager().all(absent.map(|(counted, _)| counted.not()))
    }

    /// True only if no interval meets the clause.
    pub fn is_false(&self) -> bool {
        let throughout = self.throughout();
        let is_unmet = |(counted, times): &(Bdd, Range)| {
            times.is_empty()
                || self.length.and(Range::at_least(times.least)).is_empty()
                || times.least > 0 && !counted.intersects(&throughout)
                || throughout.is_within(counted) && self.length.and(*times).is_empty()
        };
        let falls_short = |sum: &Sum| {
            let heaviest =
                sum.weights.iter().rfind(|(_, steps)| steps.intersects(&throughout)).map_or(0, |class| class.0);
            let best_length = if heaviest > 0 { self.length.most } else { Some(self.length.least) };
            best_length.is_some_and(|length| heaviest * i128::from(length) < sum.least)
        };
        self.length.is_empty()
            || [&self.first, &self.last].iter().any(|end| end.is_false() || !end.now.intersects(&throughout))
            || self.counts.iter().any(is_unmet)
            || self.sum.as_ref().is_some_and(falls_short)
    }

    /// What the clause says of an interval of one step.
    pub fn on_point(&self) -> Option<Point> {
        let constant = |value| self.manager().constant(value);
        let counts = self.counts.iter();
        let counts =
            counts.map(|(counted, times)| counted.choose(&constant(times.admits(1)), &constant(times.admits(0))));
        let sum = self.sum.iter().map(|sum| sum.steps(|weight| weight >= sum.least));
        let now = self.manager().all(counts.chain(sum).chain([constant(self.length.admits(1))]));
        self.first.and(&self.last)?.and(&Point::plain(now))
    }

    /// The form that `scan` takes: only the first step reads the one before, and only the last the one after.
    /// A look stands on `first`, and only if the interval is one step.
    pub fn scannable(self, alphabet: &mut Alphabet) -> Option<Clause> {
        let mut clause = self;
        if clause.length.most == Some(1) {
            let point = clause.on_point()?;
            clause = Clause::of_point(point.clone());
            clause.last.after = std::mem::replace(&mut clause.first.after, point.now.manager().constant(true));
        } else if clause.last.reads_before() {
            let any = Point::plain(clause.manager().constant(true));
            let now = Point { after: any.after.clone(), ..clause.last.clone() }.flattened(alphabet)?;
            clause.last = Point { now, after: clause.last.after, look: None, ..any };
        }
        let Clause { first, last, length, .. } = &clause;
        let can_look = length.most == Some(1) && last.after.is_true();
        let fits = first.after.is_true() && !last.reads_before() && last.look.is_none();
        (fits && (first.look.is_none() || can_look)).then_some(clause)
    }
}
