//! Gates as an algebra, so that `bits` can do arithmetic on them.

use std::cell::RefCell;

use itertools::Itertools;

use super::{Circuit, Lit};
use crate::bdd::{OrHalt, catch};
use crate::bits::{Algebra, Boolean, Number};
use crate::budget::{Budget, Stop};

/// So many gates count as one tick of the budget.
const GATES_PER_TICK: usize = 16;

/// A circuit while it is being extended.
#[derive(Clone, Copy)]
pub struct Wires<'c> {
    circuit: &'c RefCell<Circuit>,
    pub(super) budget: &'c Budget,
}

#[derive(Clone, Copy)]
pub struct Wire<'c> {
    wires: Wires<'c>,
    pub lit: Lit,
}

impl Circuit {
    /// Adds gates by way of `Wire`s, whose operations halt when the budget runs out.
    pub fn extend<T>(&mut self, budget: &Budget, work: impl FnOnce(Wires) -> T) -> Result<T, Stop> {
        let circuit = RefCell::new(std::mem::take(self));
        let result = catch(|| work(Wires { circuit: &circuit, budget }));
        *self = circuit.into_inner();
        result
    }
}

impl<'c> Wires<'c> {
    pub fn wire(self, lit: Lit) -> Wire<'c> {
        Wire { wires: self, lit }
    }

    /// The unsigned number with these bits, least significant first.
    pub fn number(self, bits: &[Lit]) -> Number<Wire<'c>> {
        Number::unsigned(&self, bits.iter().map(|&bit| self.wire(bit)))
    }

    /// `change` must not use a `Wire`.
    pub fn edit<T>(self, change: impl FnOnce(&mut Circuit) -> T) -> T {
        change(&mut self.circuit.borrow_mut())
    }

    pub fn input(self) -> Wire<'c> {
        self.make(|circuit| circuit.gates.leaf())
    }

    fn make(self, make: impl FnOnce(&mut Circuit) -> Lit) -> Wire<'c> {
        let (before, lit, after) = self.edit(|circuit| (circuit.gates.size(), make(circuit), circuit.gates.size()));
        if before / GATES_PER_TICK != after / GATES_PER_TICK {
            self.poll();
        }
        self.wire(lit)
    }
}

impl<'c> Algebra for Wires<'c> {
    type Bit = Wire<'c>;

    fn constant(&self, value: bool) -> Wire<'c> {
        self.wire(Lit::constant(value))
    }

    fn all(&self, parts: impl IntoIterator<Item = Wire<'c>>) -> Wire<'c> {
        let parts = parts.into_iter().map(|part| part.lit).collect_vec();
        self.make(|circuit| circuit.gates.all(parts))
    }

    fn any(&self, parts: impl IntoIterator<Item = Wire<'c>>) -> Wire<'c> {
        let parts = parts.into_iter().map(|part| part.lit).collect_vec();
        self.make(|circuit| circuit.gates.any(parts))
    }

    fn poll(&self) {
        self.budget.tick().or_halt();
    }
}

impl<'c> Boolean for Wire<'c> {
    type Algebra = Wires<'c>;

    fn algebra(&self) -> &Wires<'c> {
        &self.wires
    }

    fn as_constant(&self) -> Option<bool> {
        self.lit.as_constant()
    }

    fn not(&self) -> Self {
        self.wires.wire(!self.lit)
    }

    fn and(&self, other: &Self) -> Self {
        self.wires.make(|circuit| circuit.gates.and(self.lit, other.lit))
    }

    fn or(&self, other: &Self) -> Self {
        self.wires.make(|circuit| circuit.gates.or(self.lit, other.lit))
    }

    fn xor(&self, other: &Self) -> Self {
        self.wires.make(|circuit| circuit.gates.xor(self.lit, other.lit))
    }

    fn iff(&self, other: &Self) -> Self {
        self.xor(other).not()
    }

    fn choose(&self, yes: &Self, no: &Self) -> Self {
        self.wires.make(|circuit| circuit.gates.choose(self.lit, yes.lit, no.lit))
    }
}
