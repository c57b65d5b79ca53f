//! Whether a circuit has a bad run: simplify it, search, and carry the answer back.

use super::proof::{Proof, Reduction};
use super::{Method, Search, ic3};
use crate::budget::Stop;
use crate::circuit::{Circuit, Lit, Merges, Run};

pub enum Answer {
    /// If it has a cycle, the latches in the cone of the question come back to their values there.
    Run(Run),
    /// It has been checked.
    Proof(Box<Proof>),
}

/// What a method says of a simplified circuit.
pub enum Found {
    Run(Run),
    /// No run is bad within so many steps, nor right after so many that are not.
    Induction(usize),
    /// Cubes of latches. That a state is in none of them is inductive, and excludes `bad`.
    Blocked(Vec<Vec<Lit>>),
}

impl Search<'_> {
    /// It ignores `justice`.
    pub(super) fn find_bad_run(self, circuit: &Circuit) -> Result<Answer, Stop> {
        self.budget.phase("simplifying the circuit");
        let mut circuit = Circuit { justice: Vec::new(), ..circuit.clone() };
        let is_merged = self.tuning.equal_latches && self.method != Method::Random;
        let merges = if is_merged { circuit.equal_latches(self.budget)? } else { Merges::default() };
        let mut reduced = circuit.reduced(&merges);
        let found = match self.method {
            Method::Unrolling => self.unroll(&reduced.circuit)?,
            Method::Random => self.run_at_random(&reduced.circuit)?,
            Method::Ic3 | Method::KLiveness | Method::Lemmas => ic3::search(self, &reduced.circuit)?,
        };
        let (mut lemmas, mut depth) = (Vec::new(), 1);
        match found {
            Found::Run(run) => return Ok(Answer::Run(reduced.original_run(&run))),
            Found::Induction(0) => {}
            Found::Induction(steps) => {
                lemmas.push(!reduced.circuit.bad);
                depth = steps;
            }
            Found::Blocked(cubes) => lemmas.extend(cubes.into_iter().map(|cube| !reduced.circuit.gates.all(cube))),
        }
        let lemmas = reduced.original_functions(&lemmas, &mut circuit.gates);
        let mut proof = Proof { circuit, reduction: Reduction::None, merges, echoes: Vec::new(), lemmas, depth };
        assert!(proof.is_valid(self.tuning, self.budget)?, "a proof failed its check");
        Ok(Answer::Proof(Box::new(proof)))
    }
}
