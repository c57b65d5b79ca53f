//! The search of one quantifier, from cell to cell.
//!
//! A witness holds wherever its cell meets the range. A search that fails has covered the range with a
//! chain of cells, and fails wherever each link of that chain still reaches the next.

use std::collections::BTreeMap;

use super::cell::{Cell, FREE, widen};
use super::exact::too_hard;
use super::point::{ORIGIN, Var};
use super::range::{Choice, Edge};
use super::state::{LAST_UNSETTLED, Solver};
use super::term::{Search, Terms};
use crate::budget::{Stop, StopCode};

/// No search goes further, so that sums of a few positions never overflow.
const LAST_POSITION: i64 = 1 << 60;

/// The cells that a search has passed, on the positions that have one remainder by the beat.
/// Positions are multiplied by `sign`, so that it always goes up.
struct Chain {
    sign: i64,
    /// The position just before the next to try.
    covered: i64,
    /// The chain ends at the nearest of these edges. Each lies this far past its present end.
    ends: Vec<(Edge, i64)>,
}

impl Chain {
    /// Keeps the chain's end from falling behind `edge`, which it now passes by `spare`.
    fn keep_past(&self, edge: &Edge, spare: i64, cell: &mut Cell) {
        for (end, further) in &self.ends {
            let (low, high) = if self.sign > 0 { (edge, end) } else { (end, edge) };
            cell.keep_order(low, high, widen(spare, *further));
        }
    }

    /// Adds the cell of the next position, and narrows `cell` to where the chain holds together.
    /// Returns whether some positions are still not covered.
    fn extend(&mut self, link: &Cell, k: Var, beat: i64, cell: &mut Cell) -> bool {
        let upward = self.sign > 0;
        let slack = |a: Var, b: Var| if upward { link.slack(a, b) } else { link.slack(b, a) };
        cell.absorb_outer(link);
        for var in (0..k).filter(|&var| slack(var, k) != FREE) {
            self.keep_past(&Edge::at(var), slack(var, k), cell);
        }
        // The part of a stride that would overflow is given up.
        let stride = (0..k).map(|var| slack(k, var)).fold(2 * LAST_POSITION / beat * beat, i64::min);
        self.ends.clear();
        let ends = (0..k).filter(|&var| slack(k, var) != FREE);
        self.ends.extend(ends.map(|var| (Edge::at(var), slack(k, var) - stride)));
        self.covered += beat + stride;
        !self.ends.is_empty()
    }
}

impl Solver<'_> {
    /// The first witness, if any, and a cell in which there is one, or is none.
    pub(super) fn scan(&mut self, terms: &Terms, search: &Search, outer: &[i64]) -> Result<(Option<i64>, Cell), Stop> {
        if !self.exact.has_decided(search) {
            match self.walk(terms, search, outer) {
                Err(stop) if stop.code == StopCode::Undecidable => {}
                settled => return settled,
            }
        }
        let mut only_here = Cell::free(outer.len());
        for var in 1..outer.len() {
            only_here.limit(var, ORIGIN, 0);
            only_here.limit(ORIGIN, var, 0);
        }
        Ok((self.exact.first(terms, search, outer)?, only_here))
    }

    fn walk(&mut self, terms: &Terms, search: &Search, outer: &[i64]) -> Result<(Option<i64>, Cell), Stop> {
        let Search { choice, body, settles } = search;
        let (sign, near, far) =
            if choice.downward { (-1, &choice.upper, &choice.lower) } else { (1, &choice.lower, &choice.upper) };
        let along = |edge: &Edge| sign * edge.position(outer);
        let start = near.iter().max_by_key(|edge| (along(edge), edge.gap.is_none())).expect("a choice has a start");
        let finish = far.iter().min_by_key(|edge| along(edge));
        let settles = settles.as_ref().filter(|_| !choice.downward).map(|edges| edges.iter().chain([start]));
        let one_period_past = |edge: &Edge| along(edge).saturating_add(terms.period() - 1);
        let horizon = settles.clone().and_then(|edges| edges.map(one_period_past).max());

        let (beat, first) = (self.beat, along(start));
        let chain_from = |position: i64| Chain { sign, covered: position - 1, ends: vec![(*start, 0)] };
        // The chain that lags goes next, so that the first witness is found first.
        let (mut chain, mut waiting) = (chain_from(first), BTreeMap::new());
        let mut point = [outer, &[0]].concat();
        let (mut cell, mut link) = (Cell::free(outer.len()), Cell::free(point.len()));
        let mut patience = self.signals.patience().saturating_mul(beat as u64);
        loop {
            let (covered, mut is_open) = (chain.covered, false);
            if let Some(finish) = finish.filter(|finish| along(finish) <= covered) {
                chain.keep_past(finish, covered - along(finish), &mut cell);
            } else if horizon.is_some_and(|horizon| horizon <= covered) {
                for edge in settles.clone().into_iter().flatten() {
                    chain.keep_past(edge, covered - one_period_past(edge), &mut cell);
                }
            } else {
                if finish.is_none() && horizon.is_none() {
                    patience = patience.checked_sub(1).filter(|_| covered < LAST_UNSETTLED).ok_or_else(too_hard)?;
                }
                if covered >= LAST_POSITION {
                    return Err(Stop::limit("evaluating the formula on the trace passed the limit of 2^60 positions"));
                }
                point[choice.var] = sign * (covered + 1);
                self.furthest = self.furthest.max(point[choice.var]);
                link.clear();
                if self.evaluate(terms, body, &point, &mut link)? {
                    return Ok((Some(point[choice.var]), around_witness(choice, &point, link, beat)));
                }
                link.round_down(beat);
                is_open = chain.extend(&link, choice.var, beat, &mut cell);
                // A chain that ends before its first position speaks for those that would start after it.
                if covered + 2 < first + beat {
                    waiting.insert(covered + 1, chain_from(covered + 2));
                }
            }
            match waiting.first_entry() {
                Some(lagging) if !is_open || *lagging.key() < chain.covered => {
                    let passed = std::mem::replace(&mut chain, lagging.remove());
                    waiting.extend(is_open.then_some((passed.covered, passed)));
                }
                None if !is_open => return Ok((None, cell)),
                _ => {}
            }
        }
    }
}

fn around_witness(choice: &Choice, point: &[i64], mut cell: Cell, beat: i64) -> Cell {
    let (witness, position) = (Edge::at(choice.var), point[choice.var]);
    choice.lower.iter().for_each(|edge| cell.keep_order(edge, &witness, position - edge.position(point)));
    choice.upper.iter().for_each(|edge| cell.keep_order(&witness, edge, edge.position(point) - position));
    cell.round_down(beat);
    cell.project()
}
