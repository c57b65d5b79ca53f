//! The search of one quantifier, from cell to cell.
//!
//! A witness holds wherever its cell meets the range. A search that fails has covered the range with a
//! chain of cells, and fails wherever each link of that chain still reaches the next.

use super::Solver;
use super::cell::{Cell, FREE, widen};
use super::range::{Choice, Edge};
use super::term::{Search, Terms, Var};
use crate::budget::{Stop, StopCode};

/// No search goes further, so that sums of a few positions never overflow.
const LAST_POSITION: i64 = 1 << 60;
/// A search with no end gives up here, since its strides may double. That leaves room for the searches inside it.
pub(super) const LAST_UNSETTLED: i64 = 1 << 57;

/// The cells that a search has passed. Positions are multiplied by `sign`, so that it always goes up.
struct Chain {
    sign: i64,
    /// Where the chain holds together.
    cell: Cell,
    /// The chain ends at the nearest of these edges. Each lies this far past its present end.
    ends: Vec<(Edge, i64)>,
}

impl Chain {
    /// Keeps the chain's end from falling behind `edge`, which it now passes by `spare`.
    fn keep_past(&mut self, edge: &Edge, spare: i64) {
        for (end, further) in &self.ends {
            let (low, high) = if self.sign > 0 { (edge, end) } else { (end, edge) };
            self.cell.keep_order(low, high, widen(spare, *further));
        }
    }

    /// Adds the cell of the position just past the end. Returns how many more positions that covers.
    fn extend(&mut self, link: &Cell, k: Var) -> i64 {
        let upward = self.sign > 0;
        let slack = |a: Var, b: Var| if upward { link.slack(a, b) } else { link.slack(b, a) };
        self.cell.absorb_outer(link);
        for var in (0..k).filter(|&var| slack(var, k) != FREE) {
            self.keep_past(&Edge::at(var), slack(var, k));
        }
        let stride = (0..k).map(|var| slack(k, var)).fold(FREE, i64::min);
        self.ends.clear();
        let ends = (0..k).filter(|&var| slack(k, var) != FREE);
        self.ends.extend(ends.map(|var| (Edge::at(var), slack(k, var) - stride)));
        stride
    }
}

impl Solver<'_> {
    /// The first witness, if any, and a cell in which there is one, or is none.
    pub(super) fn scan(&mut self, terms: &Terms, search: &Search, outer: &[i64]) -> Result<(Option<i64>, Cell), Stop> {
        let Search { choice, body, settles } = search;
        let (sign, near, far) =
            if choice.downward { (-1, &choice.upper, &choice.lower) } else { (1, &choice.lower, &choice.upper) };
        let along = |edge: &Edge| sign * edge.position(outer);
        let start = near.iter().max_by_key(|edge| (along(edge), edge.gap.is_none())).expect("a choice has a start");
        let finish = far.iter().min_by_key(|edge| along(edge));
        let settles = settles.as_ref().filter(|_| !choice.downward).map(|edges| edges.iter().chain([start]));
        let one_period_past = |edge: &Edge| along(edge).saturating_add(terms.period() - 1);
        let horizon = settles.clone().and_then(|edges| edges.map(one_period_past).max());

        let mut chain = Chain { sign, cell: Cell::free(outer.len()), ends: vec![(*start, 0)] };
        let mut covered = along(start) - 1;
        let mut point = [outer, &[0]].concat();
        let mut link = Cell::free(point.len());
        let mut patience = self.signals.patience();
        loop {
            if let Some(finish) = finish.filter(|finish| along(finish) <= covered) {
                chain.keep_past(finish, covered - along(finish));
                return Ok((None, chain.cell));
            }
            if horizon.is_some_and(|horizon| horizon <= covered) {
                settles.into_iter().flatten().for_each(|edge| chain.keep_past(edge, covered - one_period_past(edge)));
                return Ok((None, chain.cell));
            }
            if finish.is_none() && horizon.is_none() {
                patience = patience.checked_sub(1).filter(|_| covered < LAST_UNSETTLED).ok_or_else(unsettled)?;
            }
            if covered >= LAST_POSITION {
                return Err(Stop::limit("evaluating the formula on the trace passed the limit of 2^60 positions"));
            }
            point[choice.var] = sign * (covered + 1);
            link.clear();
            if self.evaluate(terms, body, &point, &mut link)? {
                return Ok((Some(point[choice.var]), around_witness(choice, &point, link)));
            }
            match chain.extend(&link, choice.var) {
                FREE => return Ok((None, chain.cell)),
                stride => covered += 1 + shorten(&mut chain, stride),
            }
        }
    }
}

/// Gives up the part of a stride that would overflow.
fn shorten(chain: &mut Chain, stride: i64) -> i64 {
    let kept = stride.min(2 * LAST_POSITION);
    chain.ends.iter_mut().for_each(|(_, further)| *further += stride - kept);
    kept
}

fn around_witness(choice: &Choice, point: &[i64], mut cell: Cell) -> Cell {
    let (witness, position) = (Edge::at(choice.var), point[choice.var]);
    choice.lower.iter().for_each(|edge| cell.keep_order(edge, &witness, position - edge.position(point)));
    choice.upper.iter().for_each(|edge| cell.keep_order(&witness, edge, edge.position(point) - position));
    cell.project()
}

fn unsettled() -> Stop {
    let reason = "a difference constraint on Abar, Lbar or Obar is read on ever later intervals, where its value \
                  need not repeat with the loop; bound the current interval's length, as in `len <= 10 & ...`";
    Stop::new(StopCode::Undecidable, reason)
}
