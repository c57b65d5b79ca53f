//! What a witness must satisfy. The names and formulas are those of Certifaiger.
//!
//! The model's inputs and latches are the first ones of the witness. By *reset* and *transition*, each run of the
//! model is part of a run of the witness. By *base* and *inductive*, that run keeps the invariant, and by *safety* it
//! is never bad in the model.
//!
//! The witness's justice signals compare two states. Let Q(x, y) say that one of them is false. By *decrease* and
//! *closure*, Q holds between any two states of a cycle. By *consistent*, one and the same signal is then false on
//! all its steps, and by *liveness* so is that of the model. So no cycle is fair.

use itertools::Itertools;

use super::Rejection;
use super::solver::implies;
use crate::budget::Budget;
use crate::circuit::aiger::Aiger;
use crate::circuit::{Circuit, Gates, Image, Latch, Lit};

/// Both circuits at one step, as functions in the gates of an `Unrolling`.
#[derive(Clone)]
struct Step {
    /// The inputs and then the latches of the witness.
    leaves: Vec<Lit>,
    model: Signals,
    witness: Signals,
    /// What each shadow stands for.
    shadowed: Vec<Lit>,
}

#[derive(Clone)]
struct Signals {
    next: Vec<Lit>,
    /// All constraints hold.
    allowed: Lit,
    good: Lit,
    justice: Vec<Lit>,
}

struct Unrolling<'a> {
    model: &'a Circuit,
    witness: &'a Aiger,
    gates: Gates,
    budget: &'a Budget,
}

fn leaves(circuit: &Circuit) -> Vec<Lit> {
    circuit.inputs().into_iter().chain(circuit.latches.iter().map(|latch| latch.now)).collect()
}

impl Unrolling<'_> {
    fn image(circuit: &Circuit, values: impl IntoIterator<Item = Lit>) -> Image {
        let mut image = Image::of(&circuit.gates);
        leaves(circuit).into_iter().zip(values).for_each(|(leaf, value)| image.set(leaf, value));
        image
    }

    fn copies(&mut self, circuit: &Circuit, image: &mut Image, lits: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
        lits.into_iter().map(|lit| image.copy(&circuit.gates, &mut self.gates, lit)).collect()
    }

    fn signals(&mut self, circuit: &Circuit, image: &mut Image) -> Signals {
        let constraints = self.copies(circuit, image, circuit.constraints.clone());
        Signals {
            next: self.copies(circuit, image, circuit.latches.iter().map(|latch| latch.next)),
            allowed: self.gates.all(constraints),
            good: !image.copy(&circuit.gates, &mut self.gates, circuit.bad),
            justice: self.copies(circuit, image, circuit.justice.clone()),
        }
    }

    /// A step with any inputs. The first latches have these values, where there are some, and the others have any.
    fn step(&mut self, latches: impl IntoIterator<Item = Option<Lit>>) -> Step {
        let (model, Aiger { circuit, shadows }) = (self.model, self.witness);
        let inputs = circuit.inputs().iter().map(|_| self.gates.leaf()).collect_vec();
        let latches = latches.into_iter().pad_using(circuit.latches.len(), |_| None);
        let latches = latches.map(|value| value.unwrap_or_else(|| self.gates.leaf())).collect_vec();
        let shared = inputs[..model.inputs().len()].iter().chain(&latches).copied();
        let (mut of_model, leaves) = (Unrolling::image(model, shared), [inputs, latches].concat());
        let mut image = Unrolling::image(circuit, leaves.clone());
        let shadowed = self.copies(circuit, &mut image, shadows.iter().map(|shadow| shadow.of));
        Step { model: self.signals(model, &mut of_model), witness: self.signals(circuit, &mut image), leaves, shadowed }
    }

    fn first(&mut self, latches: &[Latch]) -> Step {
        self.step(latches.iter().map(|latch| latch.reset.map(Lit::constant)))
    }

    fn after(&mut self, signals: &Signals) -> Step {
        self.step(signals.next.iter().copied().map(Some))
    }

    /// The witness's justice signals between two states, each negated; and their disjunction, Q.
    fn compared(&mut self, own: &Step, other: &Step) -> (Vec<Lit>, Lit) {
        let Aiger { circuit, shadows } = self.witness;
        let mut image = Unrolling::image(circuit, own.leaves.clone());
        shadows.iter().zip(&other.shadowed).for_each(|(shadow, &value)| image.set(shadow.input, value));
        let unmet = self.copies(circuit, &mut image, circuit.justice.iter().map(|&signal| !signal));
        let any = self.gates.any(unmet.clone());
        (unmet, any)
    }

    fn implications(&mut self, premises: &[Lit], conclusions: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
        premises.iter().zip(conclusions).map(|(&premise, conclusion)| self.gates.or(!premise, conclusion)).collect()
    }

    fn demand(&self, name: &str, premises: &[Lit], conclusions: &[Lit]) -> Result<(), Rejection> {
        match implies(&self.gates, premises, conclusions, self.budget)? {
            true => Ok(()),
            false => Err(Rejection::Invalid(format!("the condition `{name}` fails"))),
        }
    }

    fn simulation(&mut self, s: &Step) -> Result<(), Rejection> {
        let (shared, own) = (&self.model.latches, &self.witness.circuit.latches);
        let start = self.first(shared);
        let values = &start.leaves[start.leaves.len() - own.len()..][..shared.len()];
        let resets = own.iter().zip(values).filter_map(|(latch, value)| Some(value.is(latch.reset?)));
        self.demand("reset", &[start.model.allowed], &resets.chain([start.witness.allowed]).collect_vec())?;

        let t = self.after(&s.model);
        let alike = s.model.next.iter().zip(&s.witness.next).map(|(&a, &b)| !self.gates.xor(a, b));
        let conclusions = alike.chain([t.witness.allowed]).collect_vec();
        self.demand("transition", &[s.model.allowed, t.model.allowed, s.witness.allowed], &conclusions)?;
        self.demand("safety", &[s.model.allowed, s.witness.allowed, s.witness.good], &[s.model.good])
    }

    /// `t` follows `s`.
    fn induction(&mut self, s: &Step, t: &Step) -> Result<(), Rejection> {
        let start = self.first(&self.witness.circuit.latches).witness;
        self.demand("base", &[start.allowed], &[start.good])?;
        self.demand("inductive", &[s.witness.allowed, s.witness.good, t.witness.allowed], &[t.witness.good])
    }

    /// `t` follows `s`.
    fn ranking(&mut self, s: &Step, t: &Step) -> Result<(), Rejection> {
        let given = |steps: &[&Step], more: &[Lit]| {
            steps.iter().flat_map(|step| [step.witness.allowed, step.witness.good]).chain(more.to_vec()).collect_vec()
        };
        let ((unmet, q_st), (_, q_ts)) = (self.compared(s, t), self.compared(t, s));
        let conclusions = self.implications(&unmet, s.model.justice.iter().map(|&signal| !signal));
        self.demand("liveness", &given(&[s, t], &[s.model.allowed, t.model.allowed]), &conclusions)?;
        self.demand("decrease", &given(&[s, t], &[]), &[q_ts])?;

        let other = self.step([]);
        let ((_, q_s), (_, q_t)) = (self.compared(s, &other), self.compared(t, &other));
        self.demand("closure", &given(&[s, t, &other], &[q_s]), &[q_t])?;

        let u = self.after(&t.witness);
        let (still_unmet, q_tu) = self.compared(t, &u);
        let conclusions = self.implications(&unmet, still_unmet);
        self.demand("consistent", &given(&[s, t, &u], &[q_st, q_tu]), &conclusions)
    }
}

pub fn discharge(model: &Circuit, witness: &Aiger, budget: &Budget) -> Result<(), Rejection> {
    let own = &witness.circuit;
    if own.inputs().len() < model.inputs().len()
        || own.latches.len() < model.latches.len()
        || own.justice.len() != model.justice.len()
    {
        return Err(Rejection::Invalid("it lacks inputs or latches of the model, or has other properties".into()));
    }
    let mut unrolling = Unrolling { model, witness, gates: Gates::default(), budget };
    let s = unrolling.step([]);
    let t = unrolling.after(&s.witness);
    unrolling.simulation(&s)?;
    unrolling.induction(&s, &t)?;
    if model.justice.is_empty() { Ok(()) } else { unrolling.ranking(&s, &t) }
}
