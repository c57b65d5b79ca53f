//! A timer's values as coordinates of a zone: `value = stride * coordinate + residue`.
//!
//! The stride makes a timer that counts down, or in tens, advance by 1. The residue is kept in the BDD.

use itertools::{Itertools, iproduct};

use super::behaviour::{Behaviour, Change, counts_down};
use crate::zone::Span;

const MAX_RESIDUES: usize = 64;

pub struct Lattice {
    pub stride: i64,
    /// Those that the timer can have.
    pub residues: Vec<i64>,
}

impl Lattice {
    pub fn of_all_values(counts_down: bool) -> Lattice {
        Lattice { stride: if counts_down { -1 } else { 1 }, residues: vec![0] }
    }

    /// `initial` covers the values that the timer can start with.
    pub fn of(behaviour: &Behaviour, initial: impl Iterator<Item = Span>) -> Lattice {
        let plain = Lattice::of_all_values(counts_down(&behaviour.amounts));
        let amounts = || behaviour.amounts.iter().map(|amount| amount.abs()).filter(|&amount| amount > 0);
        let Some(unit) = amounts().min().filter(|unit| amounts().all(|amount| amount % unit == 0)) else {
            return plain;
        };
        let loaded = behaviour.cells.iter().filter_map(|cell| match cell.change {
            Change::Load(target) => Some(behaviour.targets[target]),
            Change::Add(_) => None,
        });
        let values = initial.chain(loaded).flat_map(|span| (span.low..=span.high).take(MAX_RESIDUES + 1));
        let residues = values.map(|value| value.rem_euclid(unit)).sorted().dedup().collect_vec();
        if (1..=MAX_RESIDUES).contains(&residues.len()) {
            Lattice { stride: plain.stride * unit, residues }
        } else {
            plain
        }
    }

    /// With a stride so many times as long. A lap that adds that many then advances the timer by 1, exactly.
    pub fn stretched(self, period: i64) -> Lattice {
        let residues = iproduct!(0..period, &self.residues).map(|(laps, residue)| laps * self.stride.abs() + residue);
        Lattice { residues: residues.collect(), stride: self.stride * period }
    }

    /// For each residue in turn: what adding `amount` adds to the coordinate, and the index of the new residue.
    pub fn carries(&self, amount: i64) -> impl Iterator<Item = (i64, usize)> {
        self.residues.iter().map(move |residue| {
            let (sum, unit) = (residue + amount, self.stride.abs());
            let index = self.residues.iter().position(|&known| known == sum.rem_euclid(unit));
            (sum.div_euclid(unit) * self.stride.signum(), index.expect("the residues are closed under steps"))
        })
    }

    /// The coordinates of those `values` that have this residue.
    pub fn coordinates(&self, values: Span, residue: i64) -> Option<Span> {
        let unit = self.stride.abs();
        let span = Span::new(-(residue - values.low).div_euclid(unit), (values.high - residue).div_euclid(unit))?;
        Some(if self.stride < 0 { span.negated() } else { span })
    }

    /// Spans of coordinates, in order, each of which lies within one of `pieces` under any residue.
    pub fn refine(&self, pieces: &[Span]) -> Vec<Span> {
        let spans = iproduct!(pieces, &self.residues).filter_map(|(&piece, &residue)| self.coordinates(piece, residue));
        let whole = spans.clone().reduce(Span::around).expect("a residue is that of a value");
        whole.cut(spans.flat_map(|span| [span.low, span.high + 1]))
    }
}
