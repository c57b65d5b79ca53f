//! A proof that a circuit has no bad run, and its check. The check has solvers of its own, and sees the circuit as it
//! was before any simplification.

use itertools::Itertools;

use super::frames::{Frames, Start};
use crate::budget::{Budget, Stop};
use crate::circuit::{Circuit, Lit, Merges};
use crate::tuning::Tuning;

/// How the circuit of a proof came from that of the question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// It has the same bad states.
    None,
    /// By [`Circuit::with_saved_state`].
    SavedState,
    /// By [`Circuit::with_rounds_counted`].
    Rounds(usize),
}

/// The invariant is that all lemmas hold and each merged latch equals its replacement. Under the constraints, it holds
/// in the first `depth` steps, it holds after any `depth` steps in which it does, and it excludes `bad`.
pub struct Proof {
    /// That of the question, with more gates at the end, and with what `reduction` adds.
    pub circuit: Circuit,
    pub reduction: Reduction,
    pub merges: Merges,
    /// Functions of the latches. Only k-induction has one that reads inputs too.
    pub lemmas: Vec<Lit>,
    /// 1, but for k-induction.
    pub depth: usize,
}

impl Proof {
    /// Literals of `circuit` whose conjunction is the invariant.
    pub fn invariant(&mut self) -> Vec<Lit> {
        let merges = self.merges.iter().sorted();
        merges.map(|(&latch, &other)| !self.circuit.gates.xor(latch, other)).chain(self.lemmas.clone()).collect()
    }

    pub fn is_valid(&mut self, tuning: Tuning, budget: &Budget) -> Result<bool, Stop> {
        budget.phase("checking the proof");
        let (invariant, Proof { circuit, merges, depth, .. }) = (self.invariant(), &*self);
        let implies = |frames: &mut Frames, step, goals: &[Lit]| {
            // All are copied first, so that the clauses show which gates they share.
            goals.iter().for_each(|&goal| _ = frames.at(step, goal));
            goals.iter().try_fold(true, |so_far, &goal| Ok::<_, Stop>(so_far && !frames.allows(step, !goal)?))
        };
        let [mut base, mut step] =
            [Start::Reset, Start::Any(merges)].map(|start| Frames::new(circuit, start, tuning, budget));
        for at in 0..*depth {
            base.assert(at, &circuit.constraints);
            if !implies(&mut base, at, &invariant)? {
                return Ok(false);
            }
            base.assert(at, &invariant);
            step.assert(at, &circuit.constraints);
            step.assert(at, &invariant);
            if at == 0 && !implies(&mut step, 0, &[!circuit.bad])? {
                return Ok(false);
            }
        }
        step.assert(*depth, &circuit.constraints);
        Ok(*depth > 0 && implies(&mut step, *depth, &invariant)?)
    }
}
