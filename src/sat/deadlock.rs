//! A state with no successor. That no inputs at all lead on is too much for one SAT question. So the search is for a
//! state from which none of some known moves does, and a state that it finds wrongly adds a move.

use itertools::Itertools;

use super::frames::{Frames, Start};
use super::traces::simulated;
use super::{Answer, Search};
use crate::budget::Stop;
use crate::circuit::{Circuit, Image, Latch, Leaf, Lit, ModelCircuit, Run};
use crate::model::Model;

const MOST_MOVES: usize = 256;

impl Search<'_> {
    pub(super) fn find_deadlock(self, model: &Model, built: &ModelCircuit) -> Result<Answer, Stop> {
        let original = &built.circuit;
        let of_state = model.variables.iter().zip(&built.codes).filter(|(variable, _)| !variable.is_input);
        let latches = original.latches.iter().map(|latch| latch.now);
        let in_state = original.gates.cone(of_state.flat_map(|(_, code)| code).copied().chain(latches), |_| None);
        let mut stuck = Circuit { bad: Lit::TRUE, ..original.clone() };
        for _ in 0..MOST_MOVES {
            let answer = self.unheard().find_bad_run(&stuck)?;
            let Answer::Run(run) = &answer else { return Ok(answer) };
            let Some(way_on) = self.way_on(original, run, &in_state)? else { return Ok(answer) };
            let fails = !leads_on(original, &mut stuck, &way_on, &in_state);
            stuck.bad = stuck.gates.and(stuck.bad, fails);
        }
        Err(Stop::limit(format!("{MOST_MOVES} ways to take a step do not cover the reachable states")))
    }

    /// Two steps that start in the last state of a run.
    fn way_on(self, circuit: &Circuit, run: &Run, in_state: &[bool]) -> Result<Option<Run>, Stop> {
        let (last, before) = run.steps.split_last().expect("a run has a step");
        let there = if before.is_empty() { None } else { Some(simulated(circuit, before, self.budget)?) };
        let value = |latch: &Latch| match &there {
            Some(there) => there.holds(latch.now),
            None => latch.reset.unwrap_or_else(|| last.contains(&latch.now)),
        };
        let latches = circuit.latches.iter().map(|latch| Latch { reset: Some(value(latch)), ..*latch }).collect();
        let later = Circuit { latches, ..circuit.clone() };
        let mut frames = Frames::new(&later, Start::Reset, self.tuning, self.budget);
        let kept = circuit.inputs().into_iter().filter(|input| in_state[input.node()]);
        frames.assert(0, &kept.map(|input| input.is(last.contains(&input))).collect_vec());
        frames.assert(1, &circuit.constraints);
        Ok(frames.allows(1, Lit::TRUE)?.then(|| frames.run(1)))
    }
}

/// In `extended`, which has the nodes of `circuit`: the state has a successor under the inputs of `way_on`.
fn leads_on(circuit: &Circuit, extended: &mut Circuit, way_on: &Run, in_state: &[bool]) -> Lit {
    let (source, latches) = (&circuit.gates, circuit.latches_by_node());
    let (mut now, mut next) = (Image::of(source), Image::of(source));
    let given = |step: usize, input| Lit::constant(way_on.steps[step].contains(&input));
    let at_first = |_: &mut _, leaf: Lit| Leaf::Becomes(if in_state[leaf.node()] { leaf } else { given(0, leaf) });
    let mut at_second = |gates: &mut _, leaf: Lit| match latches[leaf.node()] {
        Some(latch) => Leaf::Becomes(now.copy_with(source, gates, latch.next, at_first)),
        None => Leaf::Becomes(given(1, leaf)),
    };
    let gates = &mut extended.gates;
    let met = circuit.constraints.iter().map(|&lit| next.copy_with(source, gates, lit, &mut at_second)).collect_vec();
    gates.all(met)
}
