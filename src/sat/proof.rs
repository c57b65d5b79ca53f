//! A proof that a circuit has no bad run, and its check. The check has solvers of its own, and sees the circuit as it
//! was before any simplification.

use itertools::Itertools;

use super::frames::{Frames, Start};
use crate::budget::{Budget, Stop};
use crate::circuit::{Circuit, Gates, Lit, Merges};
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

/// Latches that equal functions of other latches, where a guard holds.
pub struct Echo {
    pub guard: Lit,
    pub merges: Merges,
}

impl Echo {
    pub fn equalities(&self, gates: &mut Gates) -> Vec<Lit> {
        equalities(gates, self.guard, &self.merges)
    }
}

fn equalities(gates: &mut Gates, guard: Lit, merges: &Merges) -> Vec<Lit> {
    let equality = |(&latch, &other)| {
        let differ = gates.xor(latch, other);
        !gates.and(guard, differ)
    };
    merges.iter().sorted().map(equality).collect()
}

/// The invariant is that all lemmas and echoes hold, and each merged latch equals its replacement.
/// Under the constraints, it holds
/// in the first `depth` steps, it holds after any `depth` steps in which it does, and it excludes `bad`.
pub struct Proof {
    /// That of the question, with more gates at the end, and with what `reduction` adds.
    pub circuit: Circuit,
    pub reduction: Reduction,
    pub merges: Merges,
    pub echoes: Vec<Echo>,
    /// Functions of the latches. Only k-induction has one that reads inputs too.
    pub lemmas: Vec<Lit>,
    /// 1, but for k-induction.
    pub depth: usize,
}

impl Proof {
    /// Literals of `circuit` whose conjunction is the invariant.
    pub fn invariant(&mut self) -> Vec<Lit> {
        self.parts().concat()
    }

    /// Those of each echo, and then all others.
    fn parts(&mut self) -> Vec<Vec<Lit>> {
        let gates = &mut self.circuit.gates;
        let plain = [equalities(gates, Lit::TRUE, &self.merges), self.lemmas.clone()].concat();
        self.echoes.iter().map(|echo| echo.equalities(gates)).chain([plain]).collect()
    }

    pub fn is_valid(&mut self, tuning: Tuning, budget: &Budget) -> Result<bool, Stop> {
        budget.phase("checking the proof");
        let (parts, invariant, Proof { circuit, merges, echoes, depth, .. }) = (self.parts(), self.invariant(), &*self);
        let mut base = Frames::new(circuit, Start::Reset, tuning, budget);
        for step in 0..*depth {
            base.assert(step, &circuit.constraints);
            if !implies(&mut base, step, &invariant)? {
                return Ok(false);
            }
            base.assert(step, &invariant);
        }
        // Equal latches are replaced, since hashing then sees at once what a solver may never see.
        let is_kept = |merges, case, goals: &[Lit]| {
            let mut frames = Frames::new(circuit, Start::Any(merges), tuning, budget);
            frames.assert(0, &[case]);
            for step in 0..*depth {
                frames.assert(step, &circuit.constraints);
                frames.assert(step, &invariant);
                if step == 0 && !implies(&mut frames, 0, &[!circuit.bad])? {
                    return Ok(false);
                }
            }
            frames.assert(*depth, &circuit.constraints);
            implies(&mut frames, *depth, goals)
        };
        for (echo, goals) in echoes.iter().zip(&parts) {
            if !is_kept(&echo.merges, echo.guard, goals)? || !is_kept(merges, !echo.guard, goals)? {
                return Ok(false);
            }
        }
        Ok(*depth > 0 && is_kept(merges, Lit::TRUE, &parts[echoes.len()])?)
    }
}

fn implies(frames: &mut Frames, step: usize, goals: &[Lit]) -> Result<bool, Stop> {
    // All are copied first, so that the clauses show which gates they share.
    goals.iter().for_each(|&goal| _ = frames.at(step, goal));
    goals.iter().try_fold(true, |so_far, &goal| Ok(so_far && !frames.allows(step, !goal)?))
}
