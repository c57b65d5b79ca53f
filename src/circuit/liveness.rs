//! Fair runs as bad states. Each reduction only adds to a circuit, so the nodes of the original stay what they are.

use itertools::Itertools;

use super::{Circuit, Lit};

impl Circuit {
    /// A circuit with a bad run iff this one has a fair run (Biere, Artho and Schuppan). It saves the latches of the
    /// cone in the first step at which the returned input is true, and is bad when they are back after a fair cycle.
    pub fn with_saved_state(&self) -> (Circuit, Lit) {
        let (inside, mut circuit) = (self.cone(), self.clone());
        let (saves, (index, saved)) = (circuit.gates.leaf(), circuit.latch(Some(false)));
        let in_cycle = circuit.gates.or(saved, saves);
        circuit.latches[index].next = in_cycle;
        let mut conditions = Vec::new();
        for latch in self.latches.iter().filter(|latch| inside[latch.now.node()]) {
            let (index, copy) = circuit.latch(Some(latch.reset == Some(true)));
            circuit.latches[index].next = circuit.gates.choose(saved, copy, latch.now);
            conditions.push(!circuit.gates.xor(copy, latch.now));
        }
        for &fair in &self.justice {
            let (index, seen) = circuit.latch(Some(false));
            let sees = circuit.gates.and(in_cycle, fair);
            circuit.latches[index].next = circuit.gates.or(seen, sees);
            conditions.push(seen);
        }
        circuit.bad = circuit.gates.all(conditions);
        (Circuit { justice: Vec::new(), ..circuit }, saves)
    }

    /// A circuit that is bad once all of `justice` have held in `rounds` rounds. If it has no bad run, this one has no
    /// fair run, and for some number of rounds the converse holds too (k-liveness, by Claessen and Sörensson).
    pub fn with_rounds_counted(&self, rounds: usize) -> Circuit {
        let mut circuit = self.clone();
        let mut watch = |&fair| {
            let (index, seen) = circuit.latch(Some(false));
            (index, circuit.gates.or(seen, fair))
        };
        let seen = self.justice.iter().map(&mut watch).collect_vec();
        let ends = circuit.gates.all(seen.iter().map(|&(_, seen)| seen));
        for (index, seen) in seen {
            circuit.latches[index].next = circuit.gates.and(seen, !ends);
        }
        circuit.bad = (0..rounds).fold(Lit::TRUE, |fewer, _| {
            let ((index, done), completes) = (circuit.latch(Some(false)), circuit.gates.and(fewer, ends));
            circuit.latches[index].next = circuit.gates.or(done, completes);
            done
        });
        Circuit { justice: Vec::new(), ..circuit }
    }
}
