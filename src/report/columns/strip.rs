//! A trace cut down to the signals that are drawn. Repeats and ramps stay folded.

use crate::budget::{Budget, Stop};
use crate::model::{Model, Value};
use crate::trace::{Block, Follower, Lasso, Piece, Probe};

/// A drawing reads at most this many steps of a trace's ramps, besides one round of each.
const MAX_EXTRA_STEPS: u64 = 50_000;

pub struct Strip {
    pub prefix: Vec<Piece>,
    pub cycle: Vec<Piece>,
}

fn length(pieces: &[Piece]) -> u64 {
    pieces.iter().map(Piece::length).sum()
}

impl Strip {
    /// No probe reads the next state. It stops only if an expression changes too often along a ramp.
    pub fn new(model: &Model, lasso: &Lasso, probes: &[Probe]) -> Result<Strip, Stop> {
        let budget = Budget::default();
        let mut follower = Follower::new(model, probes, &budget).within(MAX_EXTRA_STEPS);
        let mut pieces = |blocks: &[Block]| {
            let mut pieces = Vec::new();
            for block in blocks {
                follower.follow(block, block.repeat, |_, piece| {
                    if piece.rounds == 1 && !piece.pieces.is_empty() {
                        pieces.extend(piece.pieces);
                    } else {
                        pieces.push(piece);
                    }
                    Ok::<(), Stop>(())
                })?;
            }
            Ok::<_, Stop>(pieces)
        };
        Ok(Strip { prefix: pieces(&lasso.prefix)?, cycle: pieces(&lasso.cycle)? })
    }

    /// The steps of the prefix and of one round of the loop.
    pub fn length(&self) -> u64 {
        length(&self.prefix) + length(&self.cycle)
    }

    /// The steps of the loop's first round.
    pub fn loop_steps(&self) -> Option<(u64, u64)> {
        (!self.cycle.is_empty()).then(|| (length(&self.prefix), self.length() - 1))
    }

    /// The signals' values at a step, in any round of the loop. `None` past the end of a finite path.
    pub fn values(&self, step: u64) -> Option<Vec<Value>> {
        let offset = match self.loop_steps() {
            Some((first, last)) if step > last => first + (step - first) % (last - first + 1),
            _ => step,
        };
        Piece::values_among(self.prefix.iter().chain(&self.cycle), offset)
    }
}
