//! Fair runs. A run that has come to `bad` counts only if it can go on fairly. Mostly a short search or a simulation
//! finds how. If not, the whole question is reduced to one about bad runs.

use super::proof::Reduction;
use super::traces::{closed, simulated};
use super::{Answer, Method, Search};
use crate::budget::Stop;
use crate::circuit::{Circuit, Run};
use crate::tuning::Tuning;

/// The checks of the budget that the search for a short cycle may take.
const SHORT_SEARCH: u64 = 1_000;
/// The gates that the simulation of one guessed cycle may evaluate.
const GUESSED_WORK: usize = 1 << 25;

impl Search<'_> {
    /// `bad_run` is one of the circuit.
    pub(super) fn find_fair_run(self, circuit: &Circuit, bad_run: &Run) -> Result<Answer, Stop> {
        let search = self.unheard();
        if let Some(run) = search.continued(circuit, bad_run)? {
            return Ok(Answer::Run(run));
        }
        if self.method != Method::KLiveness {
            return search.find_cycle(circuit);
        }
        let mut rounds = 1;
        loop {
            match search.find_bad_run(&circuit.with_rounds_counted(rounds))? {
                Answer::Run(run) if let Some(run) = search.continued(circuit, &run)? => return Ok(Answer::Run(run)),
                Answer::Run(_) => rounds *= 2,
                Answer::Proof(mut proof) => {
                    proof.reduction = Reduction::Rounds(rounds);
                    return Ok(Answer::Proof(proof));
                }
            }
        }
    }

    fn find_cycle(self, circuit: &Circuit) -> Result<Answer, Stop> {
        let (saving, saves) = circuit.with_saved_state();
        let mut answer = self.find_bad_run(&saving)?;
        match &mut answer {
            Answer::Proof(proof) => proof.reduction = Reduction::SavedState,
            Answer::Run(Run { steps, cycle }) => {
                // The last step is the saved one again.
                steps.pop();
                *cycle = Some(steps.iter().position(|step| step.contains(&saves)).expect("a bad run saves a state"));
            }
        }
        Ok(answer)
    }

    /// A fair run that shares all but the inputs of the last step with `run`, if one is easy to find.
    fn continued(self, circuit: &Circuit, run: &Run) -> Result<Option<Run>, Stop> {
        let (last, before) = run.steps.split_last().expect("a run has a step");
        let mut later = circuit.clone();
        if !before.is_empty() {
            let there = simulated(circuit, before, self.budget)?;
            later.latches.iter_mut().for_each(|latch| latch.reset = Some(there.holds(latch.now)));
        }
        let (budget, tuning) = (self.budget.within_checks(SHORT_SEARCH), Tuning { k_induction: false, ..self.tuning });
        if let Ok(Answer::Run(rest)) = Search::new(Method::Unrolling, tuning, &budget).find_cycle(&later) {
            let cycle = rest.cycle.map(|cycle| before.len() + cycle);
            return Ok(Some(Run { steps: [before, &rest.steps].concat(), cycle }));
        }
        // Timers may need very many steps to come to rest, or to come round.
        for inputs in [Vec::new(), last.clone(), circuit.inputs()] {
            let guess = Run { steps: [&run.steps[..], &[inputs]].concat(), cycle: Some(run.steps.len()) };
            if let Some(run) = closed(circuit, &guess, GUESSED_WORK / circuit.gates.size(), self.budget)? {
                return Ok(Some(run));
            }
        }
        Ok(None)
    }
}
