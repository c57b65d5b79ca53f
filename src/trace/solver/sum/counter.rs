//! The running total of some weights along a lasso, found as far as it is asked for.

use crate::budget::Stop;
use crate::trace::solver::cell::{Cell, FREE, widen};
use crate::trace::solver::point::ORIGIN;
use crate::trace::solver::state::{LAST_UNSETTLED, Solver};
use crate::trace::solver::tally::{Segment, Tally, Turn};
use crate::trace::solver::term::{Terms, Weights};

/// How many segments to look ahead where the weights may never repeat.
const SEGMENTS_AHEAD: usize = 4;

/// Positions at which the total grows by `rate` with each beat.
pub struct Slope {
    pub first: i64,
    pub last: i64,
    pub rate: i128,
}

pub struct Counter<'s, 'a> {
    pub solver: &'s mut Solver<'a>,
    pub terms: &'s Terms,
    pub weights: &'s Weights,
    pub tally: &'s mut Tally,
}

impl Counter<'_, '_> {
    fn add_segment(&mut self) -> Result<(), Stop> {
        let (first, beat, period) = (self.tally.segments.end(), self.solver.beat, self.terms.period());
        let (mut weights, mut end) = (Vec::new(), FREE);
        for position in first..first + beat {
            let (mut cell, mut weight) = (Cell::free(2), i128::from(self.weights.each));
            for (amount, body) in &self.weights.parts {
                if self.solver.evaluate(self.terms, body, &[0, position], &mut cell)? {
                    weight += i128::from(*amount);
                }
            }
            cell.round_down(beat);
            end = end.min(widen(position + beat, cell.slack(1, ORIGIN)));
            weights.push(weight);
        }
        let Tally { segments, start, turn } = &mut *self.tally;
        if end == FREE {
            *start = first.min(*start);
        }
        segments.push(&weights, end.min(if first < *start { *start } else { *start + period }));
        if segments.end() == *start + period {
            let (first_segment, count) = (segments.index(*start), segments.all.len());
            let drift = segments.all[count - 1].total(*start + period) - segments.all[first_segment].total(*start);
            *turn = Some(Turn { drift, extremes: segments.extremes(first_segment..count), first_segment });
        }
        Ok(())
    }

    fn is_in_reach(&self) -> bool {
        self.tally.start <= LAST_UNSETTLED
    }

    /// The first turn, and the difference between the extremes up to its end. `None` if that is out of reach.
    pub fn survey(&mut self) -> Result<Option<(Turn, i128)>, Stop> {
        while self.tally.turn.is_none() && self.is_in_reach() {
            self.add_segment()?;
        }
        Ok(self.tally.turn.map(|turn| {
            let extremes = self.tally.segments.extremes(0..self.tally.segments.all.len());
            (turn, extremes.greatest - extremes.least)
        }))
    }

    /// How many whole turns lie before a position, and the index of its segment once it is moved back by those.
    fn locate(&mut self, position: i64) -> Result<(i64, usize), Stop> {
        while self.tally.turn.is_none() && self.tally.segments.end() <= position {
            self.add_segment()?;
        }
        let turns = (position - self.tally.start).max(0) / self.terms.period();
        Ok((turns, self.tally.segments.index(position - turns * self.terms.period())))
    }

    /// The sum of the weights before a position.
    pub fn total(&mut self, position: i64) -> Result<i128, Stop> {
        let (turns, index) = self.locate(position)?;
        let gained = self.tally.turn.map_or(0, |turn| i128::from(turns) * turn.drift);
        Ok(self.tally.segments.all[index].total(position - turns * self.terms.period()) + gained)
    }

    pub fn slope(&mut self, position: i64) -> Result<Slope, Stop> {
        let (turns, index) = self.locate(position)?;
        let (segment, shift) = (&self.tally.segments.all[index], turns * self.terms.period());
        let Segment { first, end, .. } = *segment;
        let is_endless = first == self.tally.start && end - first == self.terms.period();
        let (first, last) = if is_endless { (first, FREE) } else { (first + shift, end + shift) };
        Ok(Slope { first, last, rate: segment.rate() })
    }

    /// How far a position may move, by beats and in one direction, before `sign * total` has grown by more than `spare`.
    pub fn leeway(&mut self, position: i64, forward: bool, sign: i128, spare: i128) -> Result<i64, Stop> {
        let Slope { first, last, rate } = self.slope(position)?;
        let (room, harm) =
            if forward { (widen(last, -position), sign * rate) } else { (position - first, -sign * rate) };
        if harm > 0 {
            let distance = clamped((spare / harm).saturating_mul(self.solver.beat.into()));
            if distance < room {
                return Ok(distance);
            }
        }
        if room == FREE {
            return Ok(FREE);
        }
        let (turns, index) = self.locate(position)?;
        let base = position - turns * self.terms.period();
        let ceiling = sign * self.tally.segments.all[index].total(base) + spare;
        if forward {
            self.ahead(base, index, sign, ceiling)
        } else {
            Ok(self.behind(base, turns, index, sign, ceiling).max(room))
        }
    }

    /// `leeway`, for a position that is stored and may move to its segment's end.
    fn ahead(&mut self, position: i64, index: usize, sign: i128, ceiling: i128) -> Result<i64, Stop> {
        let (mut next, mut added) = (index + 1, 0);
        loop {
            let segments = &self.tally.segments;
            next += segments.passing(next, true, |extremes| extremes.peak(sign) <= ceiling);
            let distance = segments.all[next - 1].end - position;
            let may_go_on = self.is_in_reach() || added < SEGMENTS_AHEAD && segments.end() < LAST_UNSETTLED;
            match self.tally.turn {
                _ if next < segments.all.len() => return Ok(distance),
                Some(turn) => return Ok(widen(distance, self.safe_turns(turn, sign * turn.drift, sign, ceiling))),
                None if may_go_on => self.add_segment()?,
                None => return Ok(distance),
            }
            added += 1;
        }
    }

    /// `leeway`, for a position that was moved back by `turns` and may move to its segment's start.
    fn behind(&self, position: i64, turns: i64, index: usize, sign: i128, ceiling: i128) -> i64 {
        let segments = &self.tally.segments;
        let reached = index - segments.passing(index, false, |extremes| extremes.peak(sign) <= ceiling);
        match self.tally.turn {
            Some(turn) if turns > 0 && reached <= turn.first_segment => {
                let earlier = self.safe_turns(turn, -sign * turn.drift, sign, ceiling);
                position - self.tally.start + earlier.min(turns * self.terms.period())
            }
            _ if reached == 0 && turns == 0 => FREE,
            _ => position - segments.all[reached].first,
        }
    }

    /// The positions of the neighbouring turns that stay under the ceiling, if each lies `harm` above the one before.
    fn safe_turns(&self, turn: Turn, harm: i128, sign: i128, ceiling: i128) -> i64 {
        match ceiling - turn.extremes.peak(sign) {
            spare if spare < harm => 0,
            _ if harm <= 0 => FREE,
            spare => clamped((spare / harm).saturating_mul(self.terms.period().into())),
        }
    }
}

/// A slack that is finite.
pub fn clamped(distance: i128) -> i64 {
    distance.min(i128::from(FREE - 1)) as i64
}
