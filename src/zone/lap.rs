//! Moves that are taken again and again, as one jump: a wait, the cycle of a prescaler, or a cycle of such cycles.
//!
//! The moves are composed into one affine map, and their guards into guards on the point where the lap starts. If the
//! map adds the same to each point of a zone, and again to what comes out, any number of laps is a ray. A timer that
//! the lap resets must so come back to the one value that it has in the zone. A jump only ever adds points to a
//! search, so one that adds too many costs precision alone.

use std::rc::Rc;

use itertools::Itertools;

use super::{Affine, Clause, Effect, Form, MAX_VALUE, Move, Point, Span, Zone};

/// Each step that varies doubles the rays.
const MAX_VARYING: usize = 3;

/// A part of a lap. `T` is what the caller keeps with a move.
#[derive(Clone, PartialEq)]
pub enum Leg<T> {
    Step(Move, T),
    /// As many laps as the timers that are reset allow.
    Laps(Rc<Lap<T>>),
}

/// A timer that stands still in a lap, has many values, and is added to others, as the time of a scan is.
#[derive(Clone, PartialEq)]
pub struct Varying {
    pub timer: usize,
    /// What each unit of it adds to each timer.
    pub rates: Point,
    /// The lap ends by loading it anew.
    pub is_fresh: bool,
}

#[derive(PartialEq)]
pub struct Lap<T> {
    /// Each with how often it is taken, and with the timers before it as sums of those before the lap.
    pub legs: Vec<(Leg<T>, u64, Vec<Affine>)>,
    /// What a lap adds, but for `varying`.
    pub rates: Point,
    pub varying: Vec<Varying>,
    guards: Vec<(Form, Span)>,
}

/// So many laps, at least one, and the value that each fresh timer has in them.
type Run = (u64, Vec<(usize, i64)>);

/// `point`, with `rates` added so many times.
pub fn moved(point: &[i64], rates: &[i64], times: i64) -> Point {
    point.iter().zip(rates).map(|(value, rate)| value + times * rate).collect()
}

fn bounded(number: i128) -> Option<i64> {
    (number.abs() <= 2 * i128::from(MAX_VALUE)).then_some(number as i64)
}

impl<T> Leg<T> {
    /// Whether it gives a timer a value that does not come from adding to its own.
    fn resets(&self, timer: usize) -> bool {
        let resets = |clause: &Clause| match clause.effect.filter(|_| clause.form.timer() == timer) {
            Some(Effect::Assign(sum, _)) => sum.form.factor(timer) != 1,
            effect => matches!(effect, Some(Effect::Load(_))),
        };
        match self {
            Leg::Step(step, _) => step.0.iter().any(resets),
            Leg::Laps(lap) => lap.legs.iter().any(|(leg, ..)| leg.resets(timer)),
        }
    }
}

/// The legs so far, from any point of a zone.
struct Course<'z, Z> {
    zone: &'z Z,
    values: Vec<Affine>,
    guards: Vec<(Form, Span)>,
}

impl<Z: Zone> Course<'_, Z> {
    /// In the timers at the start.
    fn value(&self, Affine { form, constant }: Affine) -> Option<Affine> {
        let values = form.terms().map(|(timer, factor)| (self.values[timer], factor));
        let added: i128 = values.clone().map(|(value, factor)| i128::from(value.constant) * i128::from(factor)).sum();
        let terms =
            values.flat_map(|(value, factor)| value.form.terms().map(move |(timer, own)| (timer, own * factor)));
        let form = if form == Form::of(form.timer()) { self.values[form.timer()].form } else { Form::new(terms)? };
        Some(Affine { form, constant: bounded(added + i128::from(constant))? })
    }

    fn only_value(&self, value: Affine) -> Option<i64> {
        Some(self.zone.range(value.form)).filter(|range| range.is_single())?.low.checked_add(value.constant)
    }

    fn require(&mut self, value: Affine, span: Span) -> Option<()> {
        let span = span.shifted(-value.constant);
        match self.guards.iter_mut().find(|(form, _)| *form == value.form) {
            Some((_, known)) => *known = known.and(span)?,
            None => self.guards.extend((span != Span::ALL).then_some((value.form, span))),
        }
        Some(())
    }

    /// A load keeps the timer's value, unless that is known not to fit.
    fn step(&mut self, step: &Move) -> Option<()> {
        for &Clause { form, guard, effect } in &step.0 {
            let value = self.value(form.into())?;
            self.require(value, guard)?;
            let Some(effect) = effect else { continue };
            let value = match effect {
                Effect::Add(amount) => Affine { constant: value.constant + amount, ..value },
                Effect::Assign(sum, _) => self.value(sum)?,
                Effect::Load(span) => match self.only_value(value).filter(|&only| !span.contains(only)) {
                    Some(_) => Affine { form: Form::default(), constant: span.low },
                    None => value,
                },
            };
            self.require(value, effect.target().unwrap_or(Span::ALL))?;
            self.values[form.timer()] = value;
        }
        Some(())
    }

    /// Returns how many laps it takes.
    fn laps<T>(&mut self, lap: &Lap<T>, is_reset: impl Fn(usize) -> bool) -> Option<u64> {
        let room = lap.guards.iter().filter(|(form, _)| form.terms().any(|(timer, _)| is_reset(timer)));
        let room = room.filter_map(|&(form, span)| {
            let (value, rate) = (self.only_value(self.value(form.into())?)?, form.at(&lap.rates));
            value.abs_diff(if rate > 0 { span.high } else { span.low }).checked_div(rate.unsigned_abs())
        });
        // A jump whose step varies leaves its last lap to a step.
        let more = room.min().unwrap_or(0).checked_sub(u64::from(!lap.varying.is_empty()))?;
        for rounds in [more, 1] {
            lap.guards.iter().try_for_each(|&(form, span)| self.require(self.value(form.into())?, span))?;
            for timer in 1..self.values.len() {
                let times = |rate: i64| bounded(i128::from(rate) * i128::from(rounds));
                let varying = lap.varying.iter().map(|own| Some((own.timer, times(own.rates[timer])?)));
                let form = Form::new(varying.chain([Some((timer, 1))]).collect::<Option<Vec<_>>>()?)?;
                self.values[timer] = self.value(Affine { form, constant: times(lap.rates[timer])? })?;
            }
        }
        Some(more + 1)
    }
}

impl<T> Lap<T> {
    /// The legs in order, from `zone`. `None` if they make no lap that adds anything.
    pub fn new(legs: Vec<Leg<T>>, zone: &impl Zone) -> Option<Lap<T>> {
        let timers = 0..zone.dimension();
        let values = timers.clone().map(|timer| Form::of(timer).into()).collect();
        let (mut course, mut taken) = (Course { zone, values, guards: Vec::new() }, Vec::new());
        for leg in &legs {
            let before = course.values.clone();
            let times = match leg {
                Leg::Step(step, _) => course.step(step).map(|()| 1),
                Leg::Laps(lap) => course.laps(lap, |timer| legs.iter().any(|leg| leg.resets(timer))),
            };
            taken.push((times?, before));
        }
        let gain = |timer| match course.values[timer] {
            Affine { form, constant } if form == Form::of(timer) => Some(Affine { form: Form::default(), constant }),
            value => value.less(timer),
        };
        let gains: Vec<Affine> = timers.clone().map(gain).collect::<Option<_>>()?;
        let (mut rates, mut varying, mut steady) = (vec![0; gains.len()], Vec::<Varying>::new(), Vec::new());
        for (timer, &gain) in gains.iter().enumerate().filter(|&(_, &gain)| gain != Affine::default()) {
            let only = course.only_value(gain);
            if only.is_some() || gain.form.terms().any(|(read, _)| gains[read] != Affine::default()) {
                rates[timer] = bounded(only.unwrap_or(0).into())?;
                course.require(gain, Span::only(rates[timer]))?;
                steady.push(gain.form);
                continue;
            }
            rates[timer] = gain.constant;
            for (read, factor) in gain.form.terms() {
                let is_fresh = legs.last()?.resets(read);
                if varying.iter().all(|known| known.timer != read) {
                    varying.push(Varying { timer: read, rates: vec![0; gains.len()], is_fresh });
                }
                varying.iter_mut().rfind(|known| known.timer == read)?.rates[timer] = factor;
                // Otherwise the cycle is taken from another of its moves.
                (is_fresh || !legs.iter().any(|leg| leg.resets(read))).then_some(())?;
            }
        }
        let directions = || varying.iter().map(|varying| &varying.rates).chain([&rates]);
        let is_steady = directions().all(|rates| steady.iter().all(|form| form.at(rates) == 0));
        let is_once = |&(form, span): &(Form, Span)| span.is_single() && varying.is_empty() && form.at(&rates) != 0;
        let adds = !course.guards.iter().any(is_once) && directions().any(|rates| rates.iter().any(|&rate| rate != 0));
        let legs = legs.into_iter().zip(taken).map(|(leg, (times, before))| (leg, times, before)).collect();
        (is_steady && adds && varying.len() <= MAX_VARYING).then_some(Lap {
            legs,
            rates,
            varying,
            guards: course.guards,
        })
    }

    /// Whether each guard by itself meets the zone.
    pub fn may_start_in(&self, zone: &impl Zone) -> bool {
        self.guards.iter().all(|&(form, span)| zone.range(form).and(span).is_some())
    }

    fn enabled<Z: Zone>(&self, zone: &Z) -> Option<Z> {
        self.may_start_in(zone).then_some(())?;
        self.guards.iter().try_fold(zone.clone(), |zone, &(form, span)| zone.restricted(form, span))
    }

    /// What a lap from this point adds.
    pub fn rates_at(&self, point: &[i64]) -> Point {
        self.varying.iter().fold(self.rates.clone(), |rates, own| moved(&rates, &own.rates, point[own.timer]))
    }

    /// The points after one or more laps. The guards are convex, so they hold between the first and the last.
    /// Where the step varies, these are the points from which one more lap may start.
    pub fn after<Z: Zone>(&self, zone: &Z) -> Option<Z> {
        let mut zone = self.enabled(zone)?;
        let ends = self.varying.iter().map(|own| zone.range(Form::of(own.timer))).map(|span| [span.low, span.high]);
        for corner in ends.collect_vec().into_iter().multi_cartesian_product() {
            let each = self.varying.iter().zip(corner);
            zone.elapse(&each.fold(self.rates.clone(), |rates, (own, value)| moved(&rates, &own.rates, value)));
        }
        let mut zone = self.guards.iter().try_fold(zone, |zone, &(form, span)| zone.restricted(form, span))?;
        let last = self.rates.iter().enumerate().filter(|&(_, &rate)| rate != 0 && self.varying.is_empty());
        last.for_each(|(timer, &rate)| zone.shift(timer, rate));
        Some(zone)
    }

    /// Whether differences say exactly what `after` is: each timer runs at rate 1, or has one value.
    pub fn is_even(&self, after: &impl Zone) -> bool {
        let is_even = |(timer, &rate)| rate == 1 || rate == 0 && after.range(Form::of(timer)).is_single();
        self.rates.iter().enumerate().all(is_even)
    }

    /// About how many laps lie between `zone` and the far end of `after`.
    pub fn count(&self, zone: &impl Zone, after: &impl Zone) -> u64 {
        let running = self.rates.iter().enumerate().filter(|&(_, &rate)| rate != 0);
        let laps = running.map(|(timer, rate)| {
            let (from, to) = (zone.range(Form::of(timer)), after.range(Form::of(timer)));
            from.low.abs_diff(to.low).max(from.high.abs_diff(to.high)) / rate.unsigned_abs()
        });
        laps.max().filter(|_| self.varying.is_empty()).unwrap_or(u64::MAX)
    }

    /// Laps that lead from `zone` to a point of `after(zone)`, the last first.
    pub fn runs_to<Z: Zone>(&self, zone: &Z, end: &[i64]) -> Option<Vec<Run>> {
        let (mut start, fresh) = (self.enabled(zone)?, self.varying.iter().filter(|own| own.is_fresh).collect_vec());
        let mut still = end.to_vec();
        fresh.iter().for_each(|own| still[own.timer] = 0);
        let rates = self.rates_at(&still);
        if fresh.is_empty() {
            let laps = start.steps_back(end, &rates)?.high;
            return (laps >= 1).then(|| vec![(laps as u64, Vec::new())]);
        }
        let steps = fresh.iter().map(|own| (&own.rates[..], start.range(Form::of(own.timer)))).collect_vec();
        fresh.iter().for_each(|own| start.load(own.timer, Span::only(0)));
        let sums = start.sums_back(&still, &rates, &steps)?;
        let (laps, sums) = (sums[1], &sums[2..]);
        // Each sum is spread evenly, with its remainder on the last laps.
        let cuts = sums.iter().map(|sum| sum.rem_euclid(laps)).chain([0, laps]).sorted_unstable().dedup();
        let values = |done| {
            let value = |sum: &i64| sum.div_euclid(laps) + i64::from(done < sum.rem_euclid(laps));
            fresh.iter().map(|own| own.timer).zip(sums.iter().map(value)).collect()
        };
        Some(cuts.tuple_windows().map(|(from, to)| ((to - from) as u64, values(from))).collect())
    }
}
