//! The circuit of each question about a model. All but that of the hazards presume that no hazard occurs.

use itertools::Itertools;

use super::tester::add_tester;
use super::variables::{Conditions, Variables};
use super::{Circuit, Lit, Wire, Wires};
use crate::bits::{Boolean, Encode};
use crate::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::model::{ExprId, Invariant, Model, VarId};
use crate::tester::{Compiler, Tester};
use crate::tuning::Tuning;

#[derive(Clone, Copy)]
pub enum Question<'a> {
    /// Is there a fair path on which the formula has this value?
    Trace(&'a Formula, bool),
    /// Is there a fair path?
    FairPath,
    /// Does a finite path break the invariant?
    Violation(Invariant),
    /// Does a path end in a state with no successor? The runs of the circuit are the finite paths, and `bad` is false.
    Deadlock,
}

/// Latches that hold a number, least significant first.
#[derive(Clone)]
pub struct Register {
    /// The variable whose code it is, from the second step on at least. `None` in the tester.
    pub variable: Option<VarId>,
    pub bits: Vec<Lit>,
}

pub struct ModelCircuit {
    pub circuit: Circuit,
    /// For each variable, its code at this step, least significant bit first.
    pub codes: Vec<Vec<Lit>>,
    pub registers: Vec<Register>,
    /// That of a question about a formula.
    pub tester: Option<Tester>,
    /// The tester's atoms, or the invariant.
    pub asked: Vec<Lit>,
    /// For each compassion constraint, the latch that says it is never asked again.
    pub stops: Vec<Lit>,
}

impl ModelCircuit {
    /// Of `tuning`, only the switches of the tester matter.
    pub fn new(model: &Model, question: Question, tuning: Tuning, budget: &Budget) -> Result<ModelCircuit, Stop> {
        let mut circuit = Circuit::default();
        let built = circuit.extend(budget, |wires| build(wires, model, question, tuning))?;
        circuit.constraints = circuit.constraints.iter().copied().filter(|&lit| lit != Lit::TRUE).unique().collect();
        Ok(ModelCircuit { circuit, ..built })
    }
}

/// The circuit itself is left in `wires`.
fn build(wires: Wires, model: &Model, question: Question, tuning: Tuning) -> ModelCircuit {
    let tester = if let Question::Trace(formula, wanted) = question {
        // One circuit has no place for several checks, nor for a clock outside it.
        let mut compiler = Compiler::new(Tuning { split_cases: false, outer_clock: false, ..tuning }, wires.budget);
        let term = compiler.cases(formula, wanted)[0];
        Some(compiler.tester(term))
    } else {
        None
    };
    wires.budget.phase("building the circuit");
    let asked: Vec<ExprId> = match question {
        Question::Violation(invariant) => vec![invariant.expr],
        _ => tester.iter().flat_map(|tester| &tester.atoms).map(|&(_, atom)| model.atom(atom).expr).collect(),
    };
    let mut variables = Variables::of_model(model, wires, &asked);
    let Conditions { of_states, mut of_steps } = variables.connect();
    let asked = asked.into_iter().map(|expr| variables.boolean(expr)).collect_vec();
    let stored = |variable| Some(Register { variable: Some(variable), bits: variables.latches(variable)? });
    let mut registers = model.variable_ids().filter_map(stored).collect_vec();
    let mut stops = Vec::new();
    match question {
        Question::Trace(..) | Question::FairPath => {
            wires.edit(|circuit| circuit.bad = Lit::TRUE);
            let groups = tester.iter().flat_map(|tester| add_tester(wires, tester, &asked));
            registers.extend(groups.map(|bits| Register { variable: None, bits }));
            stops = add_fairness(wires, &mut variables);
        }
        Question::Violation(_) | Question::Deadlock => wires.edit(|circuit| {
            // The last state needs no successor, so a step is judged once it has been taken.
            if !of_steps.is_empty() {
                let is_allowed = circuit.gates.all(of_steps.drain(..));
                of_steps.push(circuit.delayed(is_allowed, true));
            }
            if let Question::Violation(Invariant { over_steps, .. }) = question {
                circuit.bad = if over_steps { circuit.delayed(!asked[0].lit, false) } else { !asked[0].lit };
            }
        }),
    }
    wires.edit(|circuit| circuit.constraints.extend(of_states.into_iter().chain(of_steps)));
    let codes = model.variable_ids().map(|variable| variables.bits(variable, false)).collect();
    let asked = asked.iter().map(|wire| wire.lit).collect();
    ModelCircuit { circuit: Circuit::default(), codes, registers, tester, asked, stops }
}

fn add_fairness<'c>(wires: Wires<'c>, variables: &mut Variables<'_, 'c>) -> Vec<Lit> {
    let (model, mut all_stopped) = (variables.model(), Vec::new());
    let mut justice: Vec<Wire> = model.justice.iter().map(|&expr| variables.boolean(expr)).collect();
    // Compassion as justice: either it is granted again and again, or from some point it is never asked.
    for &(asked, granted) in &model.compassion {
        let (index, stopped) = wires.edit(|circuit| circuit.latch(Some(false)));
        let stopped = wires.wire(*all_stopped.push_mut(stopped));
        let (stops, breach) = (stopped.or(&wires.input()), stopped.and(&variables.boolean(asked)));
        justice.push(stopped.or(&variables.boolean(granted)));
        wires.edit(|circuit| {
            circuit.latches[index].next = stops.lit;
            circuit.constraints.push(!breach.lit);
        });
    }
    wires.edit(|circuit| circuit.justice.extend(justice.iter().map(|wire| wire.lit).chain([circuit.bad])));
    all_stopped
}

/// A model's hazards, over any values in the domains. There are no latches.
pub struct Hazards {
    pub circuit: Circuit,
    /// For each hazard.
    pub occurs: Vec<Lit>,
    /// The code of each variable that a hazard reads, with whether in the next state.
    pub codes: rustc_hash::FxHashMap<(VarId, bool), Vec<Lit>>,
}

impl Hazards {
    pub fn new(model: &Model, budget: &Budget) -> Result<Hazards, Stop> {
        let mut circuit = Circuit::default();
        let (occurs, codes) = circuit.extend(budget, |wires| {
            let mut variables = Variables::free(model, wires);
            let occurs = model.hazards.iter().map(|hazard| variables.boolean(hazard.occurs).lit).collect();
            let below = model.exprs.below(model.hazards.iter().map(|hazard| hazard.occurs));
            let read = below.into_iter().filter_map(|id| model.exprs[id].as_variable());
            (occurs, read.map(|reading| (reading, variables.bits(reading.0, reading.1))).collect())
        })?;
        Ok(Hazards { circuit, occurs, codes })
    }
}
