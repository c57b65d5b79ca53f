//! Integers whose bits are Boolean functions. Arithmetic is on the bits, so no range is ever enumerated.

use super::algebra::{Algebra, Boolean};
use crate::bdd::{Bdd, Manager, Var};

/// Two's complement, least significant bit first. Every bit past the last equals `fill`.
#[derive(Clone, PartialEq, Eq)]
pub struct Number<B = Bdd> {
    bits: Vec<B>,
    fill: B,
}

/// The bits needed for the values `0..=most`.
pub fn width_of(most: u64) -> usize {
    (u64::BITS - most.leading_zeros()) as usize
}

impl Number {
    /// The unsigned number in `vars`, most significant first.
    pub fn of_vars(manager: &Manager, vars: impl DoubleEndedIterator<Item = Var>) -> Number {
        Number::unsigned(manager, vars.rev().map(|var| manager.var(var)))
    }
}

impl<B: Boolean> Number<B> {
    pub fn constant(algebra: &impl Algebra<Bit = B>, value: i128) -> Self {
        let width = i128::BITS - if value < 0 { value.leading_ones() } else { value.leading_zeros() };
        let constants = [algebra.constant(false), algebra.constant(true)];
        let bits = (0..width).map(|i| constants[(value >> i & 1) as usize].clone()).collect();
        Number { bits, fill: constants[usize::from(value < 0)].clone() }
    }

    pub fn unsigned(algebra: &impl Algebra<Bit = B>, bits: impl IntoIterator<Item = B>) -> Self {
        Number { bits: bits.into_iter().collect(), fill: algebra.constant(false) }
    }

    fn algebra(&self) -> &B::Algebra {
        self.fill.algebra()
    }

    pub fn bit(&self, index: usize) -> &B {
        self.bits.get(index).unwrap_or(&self.fill)
    }

    /// The value modulo 2^width, read as signed or not.
    pub fn wrapped(&self, width: usize, signed: bool) -> Self {
        Number {
            bits: (0..width - usize::from(signed)).map(|i| self.bit(i).clone()).collect(),
            fill: if signed { self.bit(width - 1).clone() } else { self.algebra().constant(false) },
        }
    }

    pub fn map(&self, change: impl Fn(&B) -> B) -> Self {
        Number { bits: self.bits.iter().map(&change).collect(), fill: change(&self.fill) }
    }

    pub fn zip(&self, other: &Self, join: impl Fn(&B, &B) -> B) -> Self {
        let bits = (0..self.bits.len().max(other.bits.len())).map(|i| join(self.bit(i), other.bit(i))).collect();
        Number { bits, fill: join(&self.fill, &other.fill) }
    }

    /// This number where `condition` holds, and 0 elsewhere.
    pub fn when(&self, condition: &B) -> Self {
        self.map(|bit| bit.and(condition))
    }

    pub fn choose(condition: &B, yes: &Self, no: &Self) -> Self {
        yes.zip(no, |yes, no| condition.choose(yes, no))
    }

    pub fn equals(&self, other: &Self) -> B {
        let same = self.zip(other, B::iff);
        // From the least significant bit, which is lowest in the order, so that partial results stay small.
        // Each operation copies its result, so a long word is taken in runs.
        const RUN: usize = 64;
        let run = |bits: &[B]| bits.iter().fold(self.algebra().constant(true), |all, bit| all.and(bit));
        self.algebra().all(same.bits.chunks(RUN).map(run)).and(&same.fill)
    }

    pub fn is_zero(&self) -> B {
        self.equals(&Number::constant(self.algebra(), 0))
    }

    pub fn less(&self, other: &Self) -> B {
        let below = (0..self.bits.len().max(other.bits.len())).fold(self.algebra().constant(false), |below, i| {
            self.bit(i).xor(other.bit(i)).choose(other.bit(i), &below)
        });
        self.fill.xor(&other.fill).choose(&self.fill, &below)
    }

    pub fn at_least(&self, least: i128) -> B {
        self.less(&Number::constant(self.algebra(), least)).not()
    }

    pub fn within(&self, least: i128, most: i128) -> B {
        self.at_least(least).and(&self.at_least(most + 1).not())
    }

    /// The low `width` bits of the sum, as an unsigned number.
    pub fn add(&self, other: &Self, width: usize) -> Self {
        self.add_with_carry(other, self.algebra().constant(false), width)
    }

    pub fn subtract(&self, other: &Self, width: usize) -> Self {
        self.add_with_carry(&other.map(B::not), self.algebra().constant(true), width)
    }

    pub fn increment(&self, condition: &B, width: usize) -> Self {
        self.add_with_carry(&Number::constant(self.algebra(), 0), condition.clone(), width)
    }

    fn add_with_carry(&self, other: &Self, mut carry: B, width: usize) -> Self {
        let bits = (0..width).map(|i| {
            let differ = self.bit(i).xor(other.bit(i));
            let sum = differ.xor(&carry);
            if i + 1 < width {
                carry = differ.choose(&carry, self.bit(i));
            }
            sum
        });
        Number::unsigned(self.algebra(), bits)
    }

    pub fn multiply(&self, other: &Self, width: usize) -> Self {
        // A constant multiplier adds only one row for each of its ones.
        let is_constant = self.bits.iter().all(|bit| bit.as_constant().is_some());
        let (row, multiplier) = if is_constant { (other, self) } else { (self, other) };
        (0..width)
            .filter(|&i| multiplier.bit(i).as_constant() != Some(false))
            .fold(Number::constant(self.algebra(), 0), |sum, i| {
                sum.add(&row.shifted_left(i).wrapped(width, false).when(multiplier.bit(i)), width)
            })
    }

    /// The low `width` bits of the quotient, rounded towards zero, and of the remainder. Both are 0
    /// where the divisor is.
    pub fn divide(&self, other: &Self, width: usize) -> (Self, Self) {
        let (dividend, divisor) = (self.magnitude(), other.magnitude());
        let mut rest = Number::constant(self.algebra(), 0);
        let mut quotient = Vec::new();
        for bit in dividend.bits.iter().rev() {
            rest.bits.insert(0, bit.clone());
            let fits = rest.less(&divisor).not();
            let kept = rest.bits.len().min(divisor.bits.len());
            rest = Number::choose(&fits, &rest.subtract(&divisor, kept), &rest.wrapped(kept, false));
            quotient.push(fits);
        }
        let quotient = Number::unsigned(self.algebra(), quotient.into_iter().rev());
        let defined = other.is_zero().not();
        (
            quotient.negated_if(&self.fill.xor(&other.fill), width).when(&defined),
            rest.negated_if(&self.fill, width).when(&defined),
        )
    }

    fn magnitude(&self) -> Self {
        self.negated_if(&self.fill, self.bits.len() + usize::from(self.fill.as_constant() != Some(false)))
    }

    fn negated_if(&self, condition: &B, width: usize) -> Self {
        self.map(|bit| bit.xor(condition)).increment(condition, width)
    }

    pub fn shifted_left(&self, by: usize) -> Self {
        let zeros = std::iter::repeat_n(self.algebra().constant(false), by);
        Number { bits: zeros.chain(self.bits.iter().cloned()).collect(), fill: self.fill.clone() }
    }

    pub fn shifted_right(&self, by: usize) -> Self {
        Number { bits: self.bits.iter().skip(by).cloned().collect(), fill: self.fill.clone() }
    }
}
