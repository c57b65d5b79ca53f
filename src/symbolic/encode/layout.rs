//! Which bits hold each variable, and which code stands for each value.
//!
//! Every variable has bits for a binary code. A process index also has one bit for each value, and each slice
//! chooses which of the two it uses.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::indices::{self, Index};
use super::order;
use super::order_file::{Digit, VariableOrder, digits};
use crate::bdd::{Assignment, Bdd, Bit, Manager, Var, halt};
use crate::bits::{Number, codes, value_of, width};
use crate::budget::Stop;
use crate::model::{Model, Value, VarId};
use crate::tuning::Tuning;

/// Bits left free at the top of the order, where most testers fit without moving the model's.
const SPARE_BITS: usize = 12;
/// A variable of up to this many bits is sifted as one block.
const TIED_BITS: usize = 3;

pub struct Layout<'a> {
    pub model: &'a Model,
    pub manager: Manager,
    pub tuning: Tuning,
    /// For each variable, most significant first.
    binary: Vec<Vec<Bit>>,
    indices: Vec<Index>,
    /// For each index, in the order of its values.
    indicators: FxHashMap<VarId, Vec<Bit>>,
    /// The indices that use their indicators at present. Sorted.
    one_hot: Vec<VarId>,
    /// Bits that are no variable's. Each product with a tester uses them anew.
    pub spare: Vec<Bit>,
}

enum Code {
    Digit(Digit),
    /// A variable has its n-th value.
    Indicator(VarId, usize),
}

impl<'a> Layout<'a> {
    /// The most bits of a whole model. Only those in the cone of a question cost more than a few bytes.
    pub const MAX_BITS: usize = 1 << 24;

    pub fn new(model: &'a Model, manager: Manager, tuning: Tuning) -> Layout<'a> {
        Layout::ordered(model, manager, tuning, &VariableOrder::default())
    }

    /// The bits that `given` lists go on top, in its order.
    pub fn ordered(model: &'a Model, manager: Manager, tuning: Tuning, given: &VariableOrder) -> Layout<'a> {
        let widths: Vec<_> = model.variables.iter().map(|variable| width(&variable.domain)).collect();
        let (total, most): (usize, _) = (widths.iter().sum(), Layout::MAX_BITS);
        if total > most {
            halt(Stop::limit(format!("the model has {total} state bits (the limit on BDD variables is {most} bits)")));
        }
        let indices = if tuning.one_hot { indices::find(model, tuning.eager, &manager) } else { Vec::new() };
        let groups = match tuning.dependency_order {
            true => order::by_dependency(
                model,
                &widths,
                &indices.iter().map(|index| index.variable).collect_vec(),
                tuning,
                &manager,
            ),
            false => model.variable_ids().map(|variable| vec![variable]).collect(),
        };
        let interleaved = |group: Vec<VarId>| {
            let digits = group.into_iter().flat_map(|variable| digits(model, variable));
            digits.sorted_by_key(|digit| usize::MAX - digit.significance)
        };
        let own = groups.into_iter().flat_map(interleaved).collect_vec();
        let spare = (0..SPARE_BITS).map(|_| manager.new_bit()).collect();
        let (binary, indicators, one_hot) = Default::default();
        let mut layout = Layout { model, manager, tuning, binary, indices, indicators, one_hot, spare };
        layout.make_bits(&if given.is_empty() { own } else { given.completed(own) });
        layout
    }

    fn make_bits(&mut self, order: &[Digit]) {
        let mut tops = vec![0; self.model.variables.len()];
        order.iter().enumerate().rev().for_each(|(place, digit)| tops[digit.variable.index()] = place);
        // A value goes amid the process that tests it, or else after the value before it.
        let mut indicators = Vec::new();
        for index in &self.indices {
            let mut place = 0;
            for (value, testers) in index.testers.iter().enumerate() {
                let mut places = testers.iter().map(|tester| tops[tester.index()]).sorted();
                place = places.nth(testers.len().saturating_sub(1) / 2).unwrap_or(place);
                indicators.push((place, Code::Indicator(index.variable, value)));
            }
        }
        let digits = order.iter().enumerate().map(|(place, &digit)| (place, Code::Digit(digit)));
        let codes = indicators.into_iter().chain(digits).sorted_by_key(|&(place, _)| place);
        let (mut binary, mut indicators) = (vec![Vec::new(); tops.len()], Vec::new());
        for (_, code) in codes {
            self.manager.poll();
            match (code, self.manager.new_bit()) {
                (Code::Digit(digit), bit) => binary[digit.variable.index()].push((digit.significance, bit)),
                (Code::Indicator(variable, value), bit) => indicators.push((variable, value, bit)),
            }
        }
        self.binary =
            binary.into_iter().map(|bits| bits.into_iter().sorted().rev().map(|(_, bit)| bit).collect()).collect();
        self.indicators
            .extend(indicators.into_iter().sorted().map(|(variable, _, bit)| (variable, bit)).into_group_map());
        let is_small_and_whole = |bits: &&Vec<Bit>| {
            bits.len() <= TIED_BITS && bits.windows(2).all(|pair| pair[0].index() + 1 == pair[1].index())
        };
        self.binary.iter().filter(is_small_and_whole).for_each(|bits| self.manager.tie(bits));
    }

    /// The order of the binary bits as it is now.
    pub fn order(&self) -> VariableOrder {
        let placed = self
            .model
            .variable_ids()
            .flat_map(|variable| digits(self.model, variable).zip(&self.binary[variable.index()]));
        VariableOrder(placed.sorted_by_key(|&(_, &bit)| self.manager.position(bit)).map(|(digit, _)| digit).collect())
    }

    /// The variables for which one bit for each value pays, in the part of the model that is `inside`.
    pub fn indices_within(&self, inside: impl Fn(VarId) -> bool) -> Vec<VarId> {
        self.indices.iter().filter(|index| index.pays(&inside)).map(|index| index.variable).collect()
    }

    /// The variables that have one bit for each value, in the encoding of the slice in use.
    pub fn one_hot(&self) -> &[VarId] {
        &self.one_hot
    }

    pub(super) fn set_one_hot(&mut self, variables: &[VarId]) {
        self.one_hot = variables.to_vec();
    }

    pub fn is_one_hot(&self, variable: VarId) -> bool {
        self.one_hot.binary_search(&variable).is_ok()
    }

    /// Most significant first, or for a one-hot variable in the order of its values.
    pub fn bits(&self, variable: VarId) -> &[Bit] {
        if self.is_one_hot(variable) { &self.indicators[&variable] } else { &self.binary[variable.index()] }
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

    /// The code of the variable's first value. The others follow it.
    fn first_code(&self, variable: VarId) -> u64 {
        codes(&self.model.variable(variable).domain).map_or(0, |codes| *codes.start())
    }

    /// The binary code of the variable's value.
    pub fn code(&self, variable: VarId, is_next: bool) -> Number {
        if !self.is_one_hot(variable) {
            return Number::of_vars(&self.manager, self.vars(variable, is_next));
        }
        let digit = |significance| {
            let coded = self.vars(variable, is_next).zip(self.first_code(variable)..);
            self.manager
                .any(coded.filter(|(_, code)| code >> significance & 1 == 1).map(|(var, _)| self.manager.var(var)))
        };
        Number::unsigned(&self.manager, (0..self.binary[variable.index()].len()).map(digit))
    }

    /// The code must be that of a value.
    pub fn has_code(&self, variable: VarId, is_next: bool, code: u64) -> Bdd {
        if self.is_one_hot(variable) {
            return self
                .manager
                .var(Var { bit: self.bits(variable)[(code - self.first_code(variable)) as usize], is_next });
        }
        self.manager.cube(self.vars(variable, is_next).rev().zip(0..).map(|(var, i)| (var, code >> i & 1 == 1)))
    }

    /// The variable's bits stand for a value of its domain.
    pub fn in_domain(&self, variable: VarId, is_next: bool) -> Bdd {
        match codes(&self.model.variable(variable).domain) {
            _ if self.is_one_hot(variable) => self.manager.exactly_one(self.vars(variable, is_next)),
            None => self.manager.constant(true),
            Some(codes) => self.code(variable, is_next).within((*codes.start()).into(), (*codes.end()).into()),
        }
    }

    /// The bits must stand for a value of the domain.
    pub fn decode(&self, variable: VarId, is_next: bool, assignment: &Assignment) -> Value {
        let domain = &self.model.variable(variable).domain;
        let mut bits = self.vars(variable, is_next).map(|var| assignment.get(var));
        if !self.is_one_hot(variable) {
            return value_of(domain, bits);
        }
        let code = self.first_code(variable) + bits.position(|bit| bit).unwrap_or(0) as u64;
        value_of(domain, (0..width(domain)).rev().map(|place| code >> place & 1 == 1))
    }
}
