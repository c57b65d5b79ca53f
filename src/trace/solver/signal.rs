//! The truth of atoms along a lasso, as runs. A repeated block stays folded.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cell::{FREE, Run};
use crate::budget::{Budget, Stop};
use crate::logic::Atom;
use crate::model::Model;
use crate::trace::ramp::{self, Follower, Probe};
use crate::trace::{Lasso, MAX_TRACE_LENGTH};

/// A block with fewer repeats than this is not worth a beat.
const FEWEST_REPEATS: i64 = 16;
const LARGEST_BEAT: i64 = 1 << 10;
/// The most inner pieces of nested blocks that are taken one by one, since an atom changes among them.
const MAX_UNROLLED: u64 = 1 << 22;

/// From `start` to the next piece, `pattern` over and over. A constant pattern has one entry.
struct Piece {
    start: i64,
    pattern: Vec<bool>,
}

/// One atom over the prefix and one turn of the cycle.
#[derive(Default)]
struct Signal(Vec<Piece>);

impl Signal {
    fn push(&mut self, start: u64, pattern: &[bool]) {
        let pattern = if pattern.contains(&!pattern[0]) { pattern } else { &pattern[..1] };
        if pattern.len() > 1 || self.0.last().is_none_or(|piece| piece.pattern != pattern) {
            self.0.push(Piece { start: start as i64, pattern: pattern.to_vec() });
        }
    }

    /// Adds what a piece says of the probe with this index. `unrolled` counts the inner pieces that it goes through.
    fn follow(&mut self, mut start: u64, piece: &ramp::Piece, index: usize, unrolled: &mut u64) -> Result<(), Stop> {
        let pattern = piece.readings().iter().map(|(_, step)| step.holds(index)).collect_vec();
        if piece.pieces.is_empty() || pattern.iter().all_equal() {
            self.push(start, &pattern);
            return Ok(());
        }
        *unrolled = unrolled.saturating_add(piece.rounds.saturating_mul(piece.pieces.len() as u64));
        if *unrolled > MAX_UNROLLED {
            return Err(Stop::limit("a condition changes too often in the nested blocks of the trace"));
        }
        for (_, inner) in (0..piece.rounds).cartesian_product(&piece.pieces) {
            self.follow(start, inner, index, unrolled)?;
            start += inner.length();
        }
        Ok(())
    }

    /// Where the value stops changing, if it does so by `position`.
    fn constant_from(&self, position: i64) -> Option<i64> {
        self.0.last().filter(|piece| piece.pattern.len() == 1 && piece.start <= position).map(|piece| piece.start)
    }

    fn run(&self, position: i64, length: i64, beat: i64) -> Run {
        let next = self.0.partition_point(|piece| piece.start <= position);
        let (Piece { start, pattern }, end) = (&self.0[next - 1], self.0.get(next).map_or(length, |piece| piece.start));
        let at = |position: i64| pattern[((position - start) % pattern.len() as i64) as usize];
        let value = at(position);
        if beat % pattern.len() as i64 == 0 {
            return Run { first: *start, last: end - 1, value };
        }
        let first = (*start..position).rev().take_while(|&other| at(other) == value).last().unwrap_or(position);
        let last = (position..end).take_while(|&other| at(other) == value).last().unwrap_or(position);
        Run { first, last, value }
    }
}

pub struct Signals {
    signals: FxHashMap<Atom, Signal>,
    prefix: i64,
    cycle: i64,
    /// The size of the lasso as it is written down, once its ramps are cut where an atom changes.
    stored_states: u64,
}

impl Signals {
    /// The lasso has a cycle, and at most `MAX_TRACE_LENGTH` positions.
    pub fn new(model: &Model, atoms: &[Atom], lasso: &Lasso, budget: &Budget) -> Result<Signals, Stop> {
        let probes: Vec<Probe> = atoms.iter().map(|&atom| Probe::Expr(model.atom(atom).expr)).collect();
        let mut follower = Follower::new(model, &probes, budget);
        let mut signals: Vec<Signal> = atoms.iter().map(|_| Signal::default()).collect();
        let (mut stored_states, mut unrolled) = (0, 0);
        for (start, block, after) in lasso.seams() {
            follower.follow_to(block, after, |before, piece| {
                stored_states += piece.readings().len() as u64;
                let mut signals = signals.iter_mut().enumerate();
                signals.try_for_each(|(index, signal)| signal.follow(start + before, &piece, index, &mut unrolled))
            })?;
        }
        Ok(Signals {
            signals: atoms.iter().copied().zip(signals).collect(),
            prefix: lasso.prefix_length() as i64,
            cycle: lasso.cycle_length() as i64,
            stored_states: stored_states + unrolled,
        })
    }

    /// The atoms repeat from this position on.
    pub fn prefix(&self) -> i64 {
        self.prefix
    }

    /// A period of the atoms that is a multiple of the beat.
    pub fn period(&self, beat: i64) -> i64 {
        let is_constant = self.signals.values().all(|signal| signal.constant_from(self.prefix).is_some());
        if is_constant { beat } else { common_multiple(self.cycle, beat) }
    }

    /// A beat on which the atoms stand still in the longest repeated blocks, and if asked in the loop as a whole.
    pub fn beat(&self, with_loop: bool) -> i64 {
        let pieces = self.signals.values().flat_map(|Signal(pieces)| {
            let ends = pieces.iter().skip(1).map(|next| next.start).chain([self.prefix + self.cycle]);
            pieces.iter().zip(ends).map(|(piece, end)| (end - piece.start, piece.pattern.len() as i64))
        });
        let long = pieces.filter(|&(length, period)| period > 1 && length / period >= FEWEST_REPEATS);
        let periods = long.sorted_unstable().rev().map(|(_, period)| period);
        let fits = |beat: &i64| *beat <= LARGEST_BEAT && self.period(*beat) <= MAX_TRACE_LENGTH as i64;
        let periods = with_loop.then(|| self.period(1)).into_iter().chain(periods).unique();
        periods.fold(1, |beat, period| Some(common_multiple(beat, period)).filter(fits).unwrap_or(beat))
    }

    /// How many turns of the loop lie before a position.
    pub fn turns_before(&self, position: i64) -> i64 {
        (position - self.prefix).max(0) / self.cycle
    }

    /// How many cells to try in a search that has no horizon.
    pub(super) fn patience(&self) -> u64 {
        64 + 4 * self.stored_states
    }

    /// A run around a position. The atom has its value on those positions of it that are whole beats away.
    pub(super) fn run(&self, atom: Atom, position: i64, beat: i64) -> Run {
        let signal = &self.signals[&atom];
        if let Some(first) = signal.constant_from(self.prefix.min(position)) {
            return Run { first, last: FREE, value: signal.0[signal.0.len() - 1].pattern[0] };
        }
        let shift = self.turns_before(position) * self.cycle;
        let run = signal.run(position - shift, self.prefix + self.cycle, beat);
        if position >= self.prefix && beat % self.cycle == 0 {
            return Run { first: self.prefix, last: FREE, value: run.value };
        }
        let first = if shift > 0 { run.first.max(self.prefix) } else { run.first };
        Run { first: first + shift, last: run.last + shift, value: run.value }
    }
}

/// The least, or `i64::MAX` if that is larger.
fn common_multiple(a: i64, b: i64) -> i64 {
    let (mut divisor, mut rest) = (a, b);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (a / divisor).saturating_mul(b)
}
