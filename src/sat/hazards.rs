//! Model errors, each one question about values in the domains.

use super::cnf::Cnf;
use super::solver::Solver;
use crate::bits::value_of;
use crate::budget::{Budget, Stop};
use crate::circuit::{Hazards, Lit, Simulator};
use crate::model::{Model, Valuation};
use crate::tuning::Tuning;

/// The index of each hazard that can occur, with values for the variables that it reads.
pub fn hazards(model: &Model, tuning: Tuning, budget: &Budget) -> Result<Vec<(usize, Valuation)>, Stop> {
    budget.phase("checking the model for errors");
    let Hazards { circuit, occurs, codes } = Hazards::new(model, budget)?;
    let mut cnf = Cnf::new(circuit.gates.clone(), occurs.iter().copied(), tuning.gate_cuts);
    let (mut solver, mut found) = (Solver::new(budget), Vec::new());
    for (index, &occurs) in occurs.iter().enumerate().filter(|&(_, &occurs)| occurs != Lit::FALSE) {
        if !solver.allows(&mut cnf, &[occurs])? {
            continue;
        }
        let (mut simulator, mut valuation) = (Simulator::new(&circuit, |_| 0), Valuation::default());
        simulator.settle(|input| solver.value(&cnf.gates, input).into());
        let below = model.exprs.below([model.hazards[index].occurs]);
        for (variable, is_next) in below.into_iter().filter_map(|id| model.exprs[id].as_variable()) {
            let bits = codes[&(variable, is_next)].iter().rev().map(|&bit| simulator.holds(bit));
            let values = if is_next { &mut valuation.next } else { &mut valuation.now };
            values.push((variable, value_of(&model.variable(variable).domain, bits)));
        }
        found.push((index, valuation));
    }
    Ok(found)
}
