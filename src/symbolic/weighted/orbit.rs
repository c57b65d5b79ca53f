//! The layer after n steps, in time that does not grow with n.
//!
//! In the end the layers repeat with some period, each set gaining a fixed amount in a lap. Components with different
//! cycle means gain different amounts, and one that leads for a long time may be overtaken. So a period and its rates are
//! only guessed from the layers so far, and then proved: one lap on weights `value + k * rate` must give the same weights
//! with k + 1, and it tells up to which k all its comparisons stand. The jump goes no further than that.

use rustc_hash::FxHashMap;

use super::layer::{Layer, Stepper, Weight};
use crate::bdd::Bdd;
use crate::symbolic::search::Trail;

/// Layers that follow one another. The last one is the first of the next lap, or of the next stretch.
struct Stretch {
    layers: Vec<Layer>,
    laps: u64,
}

/// How far to go.
pub struct Course<'a> {
    pub steps: u64,
    /// A path may stay as it is, so that a layer has all paths up to some length. It then stops once nothing changes.
    pub stay: bool,
    /// It stops once one of these states has this weight.
    pub enough: Option<(&'a Bdd, i128)>,
    pub jumps: bool,
}

pub struct Orbit {
    stretches: Vec<Stretch>,
    stay: bool,
    pub last: Layer,
    /// More steps would change nothing.
    pub is_settled: bool,
}

impl Orbit {
    pub fn follow(stepper: &mut Stepper, start: Layer, course: &Course) -> Orbit {
        let (mut stretches, mut layers) = (Vec::new(), vec![start]);
        let (mut left, mut next_try, mut is_settled) = (course.steps, 0, false);
        loop {
            let now = &layers[layers.len() - 1];
            let is_enough =
                |(ends, least)| stepper.meeting(now, ends).next().is_some_and(|(best, _)| best.value >= least);
            if left == 0 || is_settled || course.enough.is_some_and(is_enough) {
                break;
            }
            if course.jumps && layers.len() >= next_try {
                next_try = layers.len() + 1 + layers.len() / 4;
                if let Some(jump) = jump(stepper, &layers, left, course) {
                    left -= jump.laps * (jump.layers.len() as u64 - 1);
                    let landing = stepper.in_lap(&jump.layers[0], jump.laps);
                    stretches
                        .extend([Stretch { layers: std::mem::replace(&mut layers, vec![landing]), laps: 1 }, jump]);
                    next_try = 0;
                    continue;
                }
            }
            let (next, _) = stepper.step(now, course.stay);
            is_settled = course.stay && next == *now;
            layers.push(next);
            left -= 1;
        }
        let last = layers[layers.len() - 1].clone();
        stretches.push(Stretch { layers, laps: 1 });
        Orbit { stretches, stay: course.stay, last, is_settled }
    }

    /// Extends a trail from the last layer back to the first, along a heaviest path. Once a lap ends as a later one did,
    /// the steps between are repeated: a state's weight and rate, and so its way back, are the same in every lap.
    pub fn trace_back(&self, stepper: &Stepper, trail: &mut Trail) {
        let constraints = &stepper.graph.system.constraints;
        for Stretch { layers, laps } in self.stretches.iter().rev() {
            let (mut left, mut seen) = (*laps, Some(FxHashMap::default()));
            while left > 0 {
                stepper.graph.settle(trail);
                let bits = constraints.state_bits.iter().chain(&constraints.input_bits);
                let step: Vec<_> = bits.map(|bit| trail.like.get(bit.now())).collect();
                if let Some((later, fixed)) = seen.as_mut().and_then(|seen| seen.insert(step, (left, trail.fixed()))) {
                    if trail.fixed() > fixed {
                        trail.repeat_front(trail.fixed() - fixed, left / (later - left));
                    }
                    (left, seen) = (left % (later - left), None);
                    continue;
                }
                layers.windows(2).rev().for_each(|pair| self.retreat(stepper, &pair[0], &pair[1], trail));
                left -= 1;
            }
        }
    }

    fn retreat(&self, stepper: &Stepper, earlier: &Layer, later: &Layer, trail: &mut Trail) {
        let own = stepper.graph.settle(trail);
        let weight = stepper.weight_of(later, &trail.like).expect("the trail is in the layer");
        if !self.stay || stepper.weight_of(earlier, &trail.like) != Some(weight) {
            let before = Weight { value: weight.value - own, ..weight };
            let &(_, set) = earlier.0.iter().find(|(weight, _)| *weight == before).expect("a weight has a source");
            stepper.graph.retreat(trail, stepper.set(set));
        }
    }
}

/// Laps that are proved to follow the last of `layers`, in at most `left` steps.
fn jump(stepper: &mut Stepper, layers: &[Layer], left: u64, course: &Course) -> Option<Stretch> {
    let period = period(layers)?;
    let (now, before) = (&layers[layers.len() - 1], &layers[layers.len() - 1 - period]);
    let rated = now.0.iter().zip(&before.0);
    let rated = Layer(
        rated.map(|(&(now, set), (before, _))| (Weight { rate: now.value - before.value, ..now }, set)).collect(),
    );
    let mut laps = left / period as u64;
    if let Some((ends, least)) = course.enough {
        // Landing just short of enough leaves the least length to the single steps.
        for (Weight { value, rate }, _) in stepper.meeting(&rated, ends).filter(|(weight, _)| weight.rate > 0) {
            laps = laps.min(u64::try_from((least - 1 - value) / rate).unwrap_or(u64::MAX));
        }
    }
    let (expected, mut lap) = (rated.a_lap_later(), vec![rated]);
    while laps > 1 && lap.len() <= period {
        let (next, horizon) = stepper.step(&lap[lap.len() - 1], course.stay);
        laps = laps.min(horizon.saturating_add(1));
        lap.push(next);
    }
    // A short jump would only cost the layers that show a longer period.
    let is_worthwhile = laps > 1 && laps * period as u64 >= layers.len() as u64 / 2;
    (is_worthwhile && lap.last() == Some(&expected)).then_some(Stretch { layers: lap, laps })
}

/// The least period with which the later layers have had the same sets in the same order, each gaining evenly.
fn period(layers: &[Layer]) -> Option<usize> {
    let recent = &layers[layers.len() / 3..];
    let has_same_sets = |a: &Layer, b: &Layer| a.0.iter().map(|(_, set)| set).eq(b.0.iter().map(|(_, set)| set));
    let gains_evenly = |a: &Layer, b: &Layer, c: &Layer| {
        itertools::izip!(&a.0, &b.0, &c.0).all(|((a, _), (b, _), (c, _))| b.value - a.value == c.value - b.value)
    };
    (1..recent.len().div_ceil(2)).find(|&period| {
        (period..recent.len()).rev().all(|at| {
            let (earlier, later) = (&recent[at - period], &recent[at]);
            has_same_sets(earlier, later) && (at < 2 * period || gains_evenly(&recent[at - 2 * period], earlier, later))
        })
    })
}
