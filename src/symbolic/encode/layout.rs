//! Which bits hold each variable, and which code stands for each value.

use num_bigint::{BigInt, BigUint};

use super::order;
use crate::bdd::{Assignment, Bdd, Bit, MAX_BITS, Manager, Var, halt};
use crate::budget::Stop;
use crate::model::{Domain, Model, Value, VarId};
use crate::symbolic::Tuning;
use crate::symbolic::number::{Number, width_of};

/// Bits left free at the top of the order, where most testers fit without moving the model's.
const SPARE_BITS: usize = 12;
/// A variable of up to this many bits is sifted as one block.
const TIED_BITS: usize = 3;

pub struct Layout<'a> {
    pub model: &'a Model,
    pub manager: Manager,
    /// For each variable, most significant first.
    bits: Vec<Vec<Bit>>,
    /// Bits that are no variable's. Each product with a tester uses them anew.
    pub spare: Vec<Bit>,
}

pub fn width(domain: &Domain) -> usize {
    match domain {
        Domain::Bool => 1,
        Domain::Range { low, high } => width_of(high.abs_diff(*low)),
        Domain::Enum(values) => width_of(values.len() as u64 - 1),
        Domain::Word(word) => word.width as usize,
    }
}

/// The value of code 0 in a range. It is 0 itself where that costs no bit, which spares an adder.
pub fn range_base(low: i64, high: i64) -> i64 {
    if low > 0 && width_of(high as u64) == width_of(high.abs_diff(low)) { 0 } else { low }
}

impl<'a> Layout<'a> {
    pub fn new(model: &'a Model, manager: Manager, tuning: Tuning) -> Layout<'a> {
        let widths: Vec<_> = model.variables.iter().map(|variable| width(&variable.domain)).collect();
        let total: usize = widths.iter().sum();
        if total > MAX_BITS {
            halt(Stop::limit(format!(
                "the model has {total} state bits (the limit on BDD variables is {MAX_BITS} bits)"
            )));
        }
        let spare = (0..SPARE_BITS.min(MAX_BITS - total)).map(|_| manager.new_bit()).collect();
        let groups = match tuning.dependency_order {
            true => order::by_dependency(model, &widths, &manager),
            false => model.variable_ids().map(|variable| vec![variable]).collect(),
        };
        let mut bits = vec![Vec::new(); widths.len()];
        for group in groups {
            let widest = group.iter().map(|variable| widths[variable.index()]).max().unwrap_or(0);
            for significance in (0..widest).rev() {
                for variable in group.iter().filter(|variable| significance < widths[variable.index()]) {
                    bits[variable.index()].push(manager.new_bit());
                }
            }
            if let [only] = group[..]
                && widest <= TIED_BITS
            {
                manager.tie(&bits[only.index()]);
            }
        }
        Layout { model, manager, bits, spare }
    }

    pub fn bits(&self, variable: VarId) -> &[Bit] {
        &self.bits[variable.index()]
    }

    /// The bits of the state variables among `variables`, and those of the inputs.
    pub fn state_and_input_bits(&self, variables: impl IntoIterator<Item = VarId>) -> (Vec<Bit>, Vec<Bit>) {
        let (mut state, mut inputs) = (Vec::new(), Vec::new());
        for variable in variables {
            let kind = if self.model.variable(variable).is_input { &mut inputs } else { &mut state };
            kind.extend(self.bits(variable));
        }
        (state, inputs)
    }

    fn vars(&self, variable: VarId, is_next: bool) -> impl DoubleEndedIterator<Item = Var> {
        self.bits(variable).iter().map(move |&bit| Var { bit, is_next })
    }

    pub fn code(&self, variable: VarId, is_next: bool) -> Number {
        Number::of_vars(&self.manager, self.vars(variable, is_next))
    }

    pub fn has_code(&self, variable: VarId, is_next: bool, code: u64) -> Bdd {
        self.manager.cube(self.vars(variable, is_next).rev().zip(0..).map(|(var, i)| (var, code >> i & 1 == 1)))
    }

    /// The variable's bits stand for a value of its domain.
    pub fn in_domain(&self, variable: VarId, is_next: bool) -> Bdd {
        let (least, most) = match self.model.variable(variable).domain {
            Domain::Bool | Domain::Word(_) => return self.manager.constant(true),
            Domain::Range { low, high } => (low.abs_diff(range_base(low, high)), high.abs_diff(range_base(low, high))),
            Domain::Enum(ref values) => (0, values.len() as u64 - 1),
        };
        let code = self.code(variable, is_next);
        code.at_least(least.into()).and_not(&code.at_least(i128::from(most) + 1))
    }

    /// The bits must stand for a value of the domain.
    pub fn decode(&self, variable: VarId, is_next: bool, assignment: &Assignment) -> Value {
        let bits = || self.vars(variable, is_next).map(|var| assignment.get(var));
        let code = || bits().fold(0u64, |code, bit| code << 1 | u64::from(bit));
        match &self.model.variable(variable).domain {
            Domain::Bool => Value::Bool(code() == 1),
            Domain::Range { low, high } => Value::Int(range_base(*low, *high).wrapping_add_unsigned(code())),
            Domain::Enum(values) => values[code() as usize].clone(),
            Domain::Word(word) => {
                let magnitude = BigInt::from(bits().fold(BigUint::ZERO, |code, bit| (code << 1u8) + u8::from(bit)));
                let is_negative = word.signed && bits().next() == Some(true);
                Value::Word(Box::new(magnitude - (BigInt::from(is_negative) << word.width)))
            }
        }
    }
}
