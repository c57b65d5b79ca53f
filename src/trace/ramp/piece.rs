//! What some probes read along a stretch of a trace on which each keeps its value or grows steadily.

use crate::model::{Evaluator, ExprId, Model, Value, VarId};
use crate::trace::block::advanced;

/// Something that has a value at each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Probe {
    Variable(VarId),
    Expr(ExprId),
}

/// The probes that move, by their indices, with what each round adds. None of these is 0.
pub type Slopes = Vec<(usize, i64)>;

/// The probes at one step of a round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// In the first round.
    pub values: Vec<Value>,
    pub slopes: Slopes,
}

fn advance(values: &mut [Value], slopes: &Slopes, rounds: u64) {
    slopes.iter().for_each(|&(index, slope)| values[index] = advanced(&values[index], slope, rounds));
}

impl Reading {
    /// On a single step. `next` may be empty if no probe reads it.
    pub fn of(model: &Model, probes: &[Probe], now: &[Value], next: &[Value]) -> Reading {
        let mut step = Evaluator::new(model, now, next);
        let value = |probe: &Probe| match *probe {
            Probe::Variable(variable) => now[variable.index()].clone(),
            Probe::Expr(expr) => step.value(expr),
        };
        Reading { values: probes.iter().map(value).collect(), slopes: Vec::new() }
    }

    pub fn in_round(&self, round: u64) -> Vec<Value> {
        let mut values = self.values.clone();
        advance(&mut values, &self.slopes, round);
        values
    }

    pub fn holds(&self, index: usize) -> bool {
        self.values[index] == Value::Bool(true)
    }
}

/// One round, `rounds` times over. The round is either `steps` or `pieces`, and the other is empty.
#[derive(Clone, Debug)]
pub struct Piece {
    pub rounds: u64,
    pub steps: Vec<Reading>,
    pub pieces: Vec<Piece>,
    /// What a round of this piece adds to each reading of `pieces`, in order.
    pub drifts: Vec<Slopes>,
}

impl Piece {
    pub fn flat(rounds: u64, steps: Vec<Reading>) -> Piece {
        Piece { rounds, steps, pieces: Vec::new(), drifts: Vec::new() }
    }

    pub fn period(&self) -> u64 {
        self.steps.len() as u64 + self.pieces.iter().map(Piece::length).sum::<u64>()
    }

    pub fn length(&self) -> u64 {
        self.rounds * self.period()
    }

    /// Each reading, with the offset at which it first stands. A Boolean probe has its value wherever else it does.
    pub fn readings(&self) -> Vec<(u64, &Reading)> {
        let (mut readings, mut start): (Vec<_>, _) = ((0..).zip(&self.steps).collect(), 0);
        for piece in &self.pieces {
            readings.extend(piece.readings().into_iter().map(|(offset, reading)| (start + offset, reading)));
            start += piece.length();
        }
        readings
    }

    /// The inner pieces as they are in a round.
    pub fn round(&self, round: u64) -> Vec<Piece> {
        fn apply(pieces: &mut [Piece], drifts: &mut std::slice::Iter<Slopes>, round: u64) {
            for piece in pieces {
                piece
                    .steps
                    .iter_mut()
                    .zip(&mut *drifts)
                    .for_each(|(step, drift)| advance(&mut step.values, drift, round));
                apply(&mut piece.pieces, drifts, round);
            }
        }
        let mut pieces = self.pieces.clone();
        apply(&mut pieces, &mut self.drifts.iter(), round);
        pieces
    }

    /// The probes' values so many steps into it.
    pub fn values(&self, offset: u64) -> Vec<Value> {
        let (round, offset) = (offset / self.period(), offset % self.period());
        match self.steps.get(offset as usize) {
            Some(step) => step.in_round(round),
            None => Piece::values_among(&self.round(round), offset).expect("the pieces fill a round"),
        }
    }

    /// The same for pieces in a row. `None` past their end.
    pub fn values_among<'a>(pieces: impl IntoIterator<Item = &'a Piece>, mut offset: u64) -> Option<Vec<Value>> {
        let mut is_before = |piece: &Piece| offset.checked_sub(piece.length()).map(|rest| offset = rest).is_some();
        pieces.into_iter().find(|piece| !is_before(piece)).map(|piece| piece.values(offset))
    }

    /// Whether each probe has one value throughout, and the same in all of them.
    pub fn are_still(pieces: &[Piece]) -> bool {
        fn drifts(piece: &Piece) -> bool {
            piece.drifts.iter().any(|drift| !drift.is_empty()) || piece.pieces.iter().any(drifts)
        }
        let mut readings = pieces.iter().flat_map(Piece::readings).map(|(_, reading)| reading).peekable();
        let first = readings.peek().copied();
        readings.all(|reading| Some(reading) == first && reading.slopes.is_empty()) && !pieces.iter().any(drifts)
    }
}
