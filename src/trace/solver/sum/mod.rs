//! Sums of weights over an interval: `dur`, and linear comparisons of `dur` and `len`.
//!
//! The sum over `from..=to` is the running total at `to + 1`, less that at `from`. It stays on its side of a limit
//! while the two totals together move by no more than the margin.

mod counter;

use super::cell::{Cell, FREE, widen};
use super::point::ORIGIN;
use super::state::Solver;
use super::tally::Tally;
use super::term::{Terms, Weights};
use crate::budget::{Stop, StopCode};
use counter::{Counter, clamped};

impl Solver<'_> {
    fn with_counter<R>(&mut self, terms: &Terms, weights: &Weights, work: impl FnOnce(&mut Counter) -> R) -> R {
        let stored = self.tallies.remove_entry(weights);
        let (key, mut tally) = stored.unwrap_or_else(|| (weights.clone(), Tally::new(terms.start_of(weights))));
        let result = work(&mut Counter { solver: self, terms, weights, tally: &mut tally });
        self.tallies.insert(key, tally);
        result
    }

    pub fn sum(&mut self, terms: &Terms, weights: &Weights, from: i64, to: i64) -> Result<i128, Stop> {
        self.with_counter(terms, weights, |counter| Ok(counter.total(to + 1)? - counter.total(from)?))
    }

    /// Once an interval has more whole turns of the loop than this, a further one does not carry its sum past a
    /// constant of this size: either a turn adds nothing, or the sum has left such constants behind for good.
    pub fn turns_to_settle(&mut self, terms: &Terms, weights: &Weights, size: i64) -> Result<i64, Stop> {
        match self.with_counter(terms, weights, |counter| counter.survey()) {
            Ok(Some((turn, _))) if turn.drift == 0 => Ok(0),
            Ok(Some((turn, spread))) => Ok(clamped((i128::from(size) + 2 * spread) / turn.drift.abs() + 2)),
            Err(stop) if stop.code != StopCode::Undecidable => Err(stop),
            _ => Ok(FREE - 1),
        }
    }

    pub(super) fn sum_at_most(
        &mut self,
        terms: &Terms,
        weights: &Weights,
        limit: i64,
        [from, to]: [i64; 2],
    ) -> Result<(bool, Cell), Stop> {
        let beat = i128::from(self.beat);
        self.with_counter(terms, weights, |counter| {
            let spare = i128::from(limit) - (counter.total(to + 1)? - counter.total(from)?);
            // `sign * sum` may grow by the margin.
            let (sign, margin) = if spare >= 0 { (1, spare) } else { (-1, -spare - 1) };
            let (mut cell, ends) = (Cell::free(3), [(1, from), (2, to + 1)]);
            let slopes = [counter.slope(from)?, counter.slope(to + 1)?];
            let rate = slopes[0].rate;
            let is_long = |slope: &counter::Slope| i128::from(slope.last - slope.first) / beat * rate.abs() > margin;
            if rate == slopes[1].rate && slopes.iter().all(is_long) {
                // While both ends stay on long slopes that are alike, the sum follows the length, so the window can slide.
                for ((var, position), slope) in ends.into_iter().zip(slopes) {
                    cell.limit(ORIGIN, var, position - slope.first);
                    cell.limit(var, ORIGIN, widen(slope.last, -position));
                }
                let distance = clamped((margin / rate.abs()).saturating_mul(beat));
                if sign * rate > 0 { cell.limit(2, 1, distance) } else { cell.limit(1, 2, distance) }
            } else {
                let shares = [(-sign, margin / 2), (sign, margin - margin / 2)];
                for ((var, position), (sign, share)) in ends.into_iter().zip(shares) {
                    cell.limit(var, ORIGIN, counter.leeway(position, true, sign, share)?);
                    cell.limit(ORIGIN, var, counter.leeway(position, false, sign, share)?);
                }
            }
            Ok((spare >= 0, cell))
        })
    }
}
