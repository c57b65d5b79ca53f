//! How the drawn signals repeat, with neighbouring steps that look alike joined.

use crate::trace::{Piece, Reading};

pub enum Shape {
    /// Each step is a round of the reading.
    Run {
        steps: u64,
        reading: Reading,
    },
    Rounds {
        parts: Vec<Shape>,
        rounds: u64,
    },
    /// Rounds of several steps, in which some signal moves on from round to round.
    Drift(Piece),
    /// Rounds of several pieces.
    Nest(Piece),
}

impl Shape {
    pub fn of(piece: &Piece) -> Shape {
        match &piece.steps[..] {
            [] if piece.drifts.iter().all(Vec::is_empty) => {
                Shape::rounds(piece.pieces.iter().map(Shape::of), piece.rounds)
            }
            [] => Shape::Nest(piece.clone()),
            [reading] if piece.rounds > 1 => Shape::Run { steps: piece.rounds, reading: reading.clone() },
            steps if piece.rounds > 1 && steps.iter().any(|step| !step.slopes.is_empty()) => {
                Shape::Drift(piece.clone())
            }
            _ => Shape::rounds(Shape::round(piece, 0), piece.rounds),
        }
    }

    /// The single steps of one round.
    pub fn round(piece: &Piece, round: u64) -> impl Iterator<Item = Shape> {
        let still = move |step: &Reading| Reading { values: step.in_round(round), slopes: Vec::new() };
        piece.steps.iter().map(move |step| Shape::Run { steps: 1, reading: still(step) })
    }

    pub fn rounds(parts: impl IntoIterator<Item = Shape>, rounds: u64) -> Shape {
        let mut merged: Vec<Shape> = Vec::new();
        for part in parts {
            match (merged.last_mut(), part) {
                (Some(Shape::Run { steps, reading }), Shape::Run { steps: more, reading: same })
                    if *reading == same && same.slopes.is_empty() =>
                {
                    *steps += more;
                }
                (_, part) => merged.push(part),
            }
        }
        match &merged[..] {
            [Shape::Run { steps, reading }] if reading.slopes.is_empty() => {
                Shape::Run { steps: steps * rounds, reading: reading.clone() }
            }
            _ => Shape::Rounds { parts: merged, rounds },
        }
    }

    pub fn steps(&self) -> u64 {
        match self {
            Shape::Run { steps, .. } => *steps,
            Shape::Rounds { parts, rounds } => parts.iter().map(Shape::steps).sum::<u64>() * rounds,
            Shape::Drift(piece) | Shape::Nest(piece) => piece.length(),
        }
    }
}
