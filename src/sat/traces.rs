//! From runs of a circuit to traces of its model, by simulation. That gives values to the variables outside the cone
//! too, and a cycle is repeated until they come round as well.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::bits::value_of;
use crate::budget::{Budget, Stop};
use crate::circuit::{Circuit, Latch, Lit, ModelCircuit, Run, Simulator};
use crate::model::{Model, State};
use crate::trace::Lasso;

/// The most values in a trace, before it is folded.
const MOST_VALUES: usize = 1 << 22;

/// A simulator whose latches are those after these steps, of which there is one at least.
pub fn simulated<'c>(circuit: &'c Circuit, steps: &[Vec<Lit>], budget: &Budget) -> Result<Simulator<'c>, Stop> {
    let mut simulator = Simulator::starting(circuit, &steps[0]);
    for step in steps {
        budget.tick()?;
        simulator.settle_on(step);
        simulator.advance();
    }
    Ok(simulator)
}

/// The same inputs, with the cycle unfolded so that it brings back all latches. `None` if that takes more than `most`
/// further steps, or the run breaks a constraint or is not fair.
pub fn closed(circuit: &Circuit, run: &Run, most: usize, budget: &Budget) -> Result<Option<Run>, Stop> {
    let (prefix, cycle) = run.steps.split_at(run.cycle.expect("the run has a cycle"));
    let mut simulator = Simulator::starting(circuit, &run.steps[0]);
    let (mut seen, mut last_fair) = (FxHashMap::default(), vec![None; circuit.justice.len()]);
    let steps = prefix.iter().chain(cycle.iter().cycle());
    for (at, step) in steps.clone().enumerate().take(run.steps.len() + most + 1) {
        budget.tick()?;
        if at >= prefix.len() && (at - prefix.len()) % cycle.len() == 0 {
            let packed = |word: &[_]| {
                word.iter().fold(0u64, |bits, &Latch { now, .. }| bits << 1 | u64::from(simulator.holds(now)))
            };
            if let Some(start) = seen.insert(circuit.latches.chunks(64).map(packed).collect_vec(), at) {
                let is_fair = last_fair.iter().all(|&last| last >= Some(start));
                return Ok(is_fair.then(|| Run { steps: steps.take(at).cloned().collect(), cycle: Some(start) }));
            }
        }
        simulator.settle_on(step);
        if !circuit.constraints.iter().all(|&constraint| simulator.holds(constraint)) {
            break;
        }
        let fair = circuit.justice.iter().zip(&mut last_fair);
        fair.filter(|(fair, _)| simulator.holds(**fair)).for_each(|(_, last)| *last = Some(at));
        simulator.advance();
    }
    Ok(None)
}

pub fn lasso(model: &Model, built: &ModelCircuit, run: &Run, budget: &Budget) -> Result<Lasso, Stop> {
    budget.phase("building the trace");
    let most = MOST_VALUES / (model.variables.len() + 1);
    let too_long =
        || Stop::limit(format!("a trace was found, but the rest of the model does not repeat within {most} steps"));
    let unfolded = run.cycle.map(|_| closed(&built.circuit, run, most, budget)?.ok_or_else(too_long)).transpose()?;
    let run = unfolded.as_ref().unwrap_or(run);
    let (mut simulator, mut states) = (Simulator::starting(&built.circuit, &run.steps[0]), Vec::<State>::new());
    for step in &run.steps {
        budget.tick()?;
        simulator.settle_on(step);
        let values = model
            .variables
            .iter()
            .zip(&built.codes)
            .map(|(variable, code)| value_of(&variable.domain, code.iter().rev().map(|&bit| simulator.holds(bit))));
        states.push(values.collect());
        simulator.advance();
    }
    let cycle = states.split_off(run.cycle.unwrap_or(states.len()));
    Ok(Lasso::from_states(states, cycle))
}
