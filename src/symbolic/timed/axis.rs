//! What stands for the timers in the BDD: for each, a code for its region and one for the step's effect on it.

use itertools::Itertools;

use crate::bdd::{Assignment, Bdd, Bit, Manager, Var};
use crate::bits::width_of;
use crate::zone::{Effect, Form, Span};

/// A small number in bits, the least significant first.
#[derive(Clone, Default)]
pub struct Code(pub Vec<Bit>);

impl Code {
    /// With room for this many values.
    pub fn new(manager: &Manager, values: usize) -> Code {
        let mut bits = (0..width_of(values.saturating_sub(1) as u64)).map(|_| manager.new_bit()).collect_vec();
        bits.reverse();
        Code(bits)
    }

    pub fn literals(&self, value: usize) -> impl Iterator<Item = (Var, bool)> {
        self.0.iter().zip(0..).map(move |(bit, place)| (bit.now(), value >> place & 1 == 1))
    }

    pub fn is(&self, manager: &Manager, value: usize) -> Bdd {
        manager.cube(self.literals(value))
    }

    pub fn is_one_of(&self, manager: &Manager, values: impl Iterator<Item = usize>) -> Bdd {
        manager.any(values.map(|value| self.is(manager, value)))
    }

    /// The function where this code has the value.
    pub fn fix(&self, function: &Bdd, value: usize) -> Bdd {
        if self.0.is_empty() {
            return function.clone();
        }
        function.restricted(|var| self.0.iter().position(|&bit| bit == var.bit).map(|place| value >> place & 1 == 1))
    }

    pub fn read(&self, assignment: &Assignment) -> usize {
        self.0.iter().zip(0..).map(|(bit, place)| usize::from(assignment.get(bit.now())) << place).sum()
    }

    pub fn write(&self, assignment: &mut Assignment, value: usize) {
        self.literals(value).for_each(|(var, is_set)| assignment.set(var, is_set));
    }
}

/// A timer, or a sum of several that the model compares.
pub struct Axis {
    pub form: Form,
    /// In order, and without gaps.
    pub regions: Vec<Span>,
    pub region: Code,
    /// The additions, the loads in order, and then the assignments. A sum has none.
    pub effects: Vec<Effect>,
    pub effect: Code,
    /// It tests a timer that the step has changed.
    pub reads_next: bool,
}

impl Axis {
    pub fn new(manager: &Manager, form: Form, regions: Vec<Span>, effects: Vec<Effect>) -> Axis {
        let (effect, region) = (Code::new(manager, effects.len()), Code::new(manager, regions.len()));
        Axis { form, regions, region, effects, effect, reads_next: false }
    }

    pub fn extent(&self) -> Span {
        self.regions[0].around(self.regions[self.regions.len() - 1])
    }

    pub fn region_of(&self, value: i64) -> usize {
        self.regions.partition_point(|region| region.high < value)
    }

    /// The region has a value of `span`.
    pub fn meets(&self, manager: &Manager, span: Span) -> Bdd {
        self.region.is_one_of(manager, self.regions.iter().positions(|region| region.and(span).is_some()))
    }

    /// The effects that are like this one, and share a value with its target.
    pub fn like(&self, effect: Effect) -> impl Iterator<Item = usize> {
        let meets = move |own: Span| effect.target().is_some_and(|span| own.and(span).is_some());
        self.effects.iter().positions(move |own| own.is_like(effect) && own.target().is_none_or(meets))
    }

    pub fn does(&self, manager: &Manager, effect: Effect) -> Bdd {
        self.effect.is_one_of(manager, self.like(effect))
    }

    pub fn bits(&self) -> impl Iterator<Item = Bit> {
        self.region.0.iter().chain(&self.effect.0).copied()
    }
}
