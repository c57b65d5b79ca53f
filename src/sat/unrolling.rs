//! Bounded unrolling, and k-induction (Sheeran, Singh and Stålmarck), for which it is the base case.

use super::Search;
use super::frames::{Frames, Start};
use super::safety::Found;
use crate::budget::Stop;
use crate::circuit::{Circuit, Merges};

/// The decisions that induction may take at each depth, besides as many as unrolling has taken.
const INDUCTION_ALLOWANCE: u64 = 4_000;

impl Search<'_> {
    pub(super) fn unroll(self, circuit: &Circuit) -> Result<Found, Stop> {
        self.budget.phase("unrolling the circuit");
        let none = Merges::default();
        let [mut base, mut step] =
            [Start::Reset, Start::Any(&none)].map(|start| Frames::new(circuit, start, self.tuning, self.budget));
        let mut depth = 0;
        loop {
            self.budget.check()?;
            if self.tuning.k_induction {
                step.assert(depth, &circuit.constraints);
                let earned = base.solver.decisions() + INDUCTION_ALLOWANCE * (depth as u64 + 1);
                let left = earned.saturating_sub(step.solver.decisions());
                if left > 0 && step.allows_within(depth, circuit.bad, left)? == Some(false) {
                    return Ok(Found::Induction(depth));
                }
                step.assert(depth, &[!circuit.bad]);
            }
            base.assert(depth, &circuit.constraints);
            if base.allows(depth, circuit.bad)? {
                return Ok(Found::Run(base.run(depth)));
            }
            base.assert(depth, &[!circuit.bad]);
            let ((variables, clauses), (more_variables, more_clauses)) = (base.solver.size(), step.solver.size());
            self.report(depth, variables + more_variables, clauses + more_clauses);
            depth += 1;
        }
    }
}
