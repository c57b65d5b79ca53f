//! The file that stands for a question. Certificates are about this circuit, and add their lemmas to it.

use super::Aiger;
use crate::bdd::{VarSet, catch};
use crate::bits::{Encode, Encoded, Number, codes};
use crate::budget::{Budget, Stop};
use crate::circuit::{Circuit, Lit, ModelCircuit, Wire, Wires};
use crate::model::{ExprId, Model, VarId};

/// Past this much work, a tester is taken to need the justice form, which is never wrong.
const MOST_WORK: u64 = 1 << 24;

/// The kind of property that a file has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// If no bad state is reachable, there is no path that the question asks for. But a bad state may have no fair future.
    Bad,
    /// There is a fair run just if there is such a path. An invariant does not have this form.
    Justice,
}

impl ModelCircuit {
    /// `Bad` if the tester owes nothing once it is at its goal: it has no Büchi set, and no atom can stop it there.
    pub fn form(&self) -> Result<Form, Stop> {
        let Some(tester) = &self.tester else { return Ok(Form::Bad) };
        let gadgets = [&tester.determined, &tester.guessed];
        let next: VarSet =
            gadgets.iter().flat_map(|gadget| gadget.bits.iter().flatten()).map(|bit| bit.next()).collect();
        let owes_nothing = || {
            let steps = gadgets.iter().flat_map(|gadget| &gadget.steps);
            let can_step = steps.fold(tester.goal.clone(), |all, step| all.and(step)).exists(&next);
            can_step.support().iter().all(|var| tester.atoms.iter().all(|&(atom, _)| atom != var.bit))
        };
        let is_unfair = gadgets.iter().all(|gadget| gadget.fair.is_empty());
        let is_finite = catch(|| is_unfair && tester.goal.manager().attempt(MOST_WORK, owes_nothing) == Some(true))?;
        Ok(if is_finite { Form::Bad } else { Form::Justice })
    }

    /// The latches of a variable are named after it, and hold its code.
    pub fn file(&self, model: &Model, form: Form) -> Vec<u8> {
        let circuit = match form {
            Form::Bad => Circuit { justice: Vec::new(), ..self.circuit.clone() },
            Form::Justice => Circuit { bad: Lit::FALSE, ..self.circuit.clone() },
        };
        let names = self.registers.iter().flat_map(|register| {
            register.bits.iter().enumerate().filter_map(move |(place, &bit)| {
                let name = model.variable(register.variable?).name.replace(char::is_control, "_");
                Some((bit, if register.bits.len() > 1 { format!("{name}[{place}]") } else { name }))
            })
        });
        Aiger { circuit, shadows: Vec::new() }.write(&names.collect())
    }
}

/// The variables of a circuit that is built, at one step.
struct Built<'m, 'c> {
    model: &'m Model,
    codes: &'m [Vec<Lit>],
    wires: Wires<'c>,
    encoded: Encoded<Wire<'c>>,
}

impl<'m, 'c> Encode<'m, Wire<'c>> for Built<'m, 'c> {
    fn model(&self) -> &'m Model {
        self.model
    }

    fn algebra(&self) -> Wires<'c> {
        self.wires
    }

    fn encoded(&mut self) -> &mut Encoded<Wire<'c>> {
        &mut self.encoded
    }

    fn code(&mut self, variable: VarId, is_next: bool) -> Number<Wire<'c>> {
        assert!(!is_next, "only the present step has codes");
        self.wires.number(&self.codes[variable.index()])
    }
}

impl ModelCircuit {
    /// Adds a code for each of some conditions on one step, as if it were one more variable.
    pub fn add_truths(&mut self, model: &Model, conditions: &[ExprId], budget: &Budget) -> Result<(), Stop> {
        let truths: Vec<_> = self.circuit.extend(budget, |wires| {
            let mut built = Built { model, codes: &self.codes, wires, encoded: Encoded::default() };
            conditions.iter().map(|&condition| vec![built.boolean(condition).lit]).collect()
        })?;
        self.codes.extend(truths);
        Ok(())
    }

    /// For each variable, that its code stands for a value.
    pub fn in_domains(
        &mut self,
        model: &Model,
        variables: impl Iterator<Item = VarId>,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        self.circuit.extend(budget, |wires| {
            let within = |variable: VarId| {
                let (least, most) = codes(&model.variable(variable).domain)?.into_inner();
                Some(wires.number(&self.codes[variable.index()]).within(least.into(), most.into()).lit)
            };
            variables.filter_map(within).collect()
        })
    }
}
