//! Integers whose bits are BDDs. Arithmetic is on the bits, so no range is ever enumerated.

use crate::bdd::{Bdd, Manager, Var};

/// Two's complement, least significant bit first. Every bit past the last equals `fill`.
#[derive(Clone, PartialEq, Eq)]
pub struct Number {
    bits: Vec<Bdd>,
    fill: Bdd,
}

/// The bits needed for the values `0..=most`.
pub fn width_of(most: u64) -> usize {
    (u64::BITS - most.leading_zeros()) as usize
}

impl Number {
    pub fn constant(manager: &Manager, value: i128) -> Number {
        let width = i128::BITS - if value < 0 { value.leading_ones() } else { value.leading_zeros() };
        let constants = [manager.constant(false), manager.constant(true)];
        let bits = (0..width).map(|i| constants[(value >> i & 1) as usize].clone()).collect();
        Number { bits, fill: constants[usize::from(value < 0)].clone() }
    }

    pub fn unsigned(manager: &Manager, bits: impl IntoIterator<Item = Bdd>) -> Number {
        Number { bits: bits.into_iter().collect(), fill: manager.constant(false) }
    }

    /// The unsigned number in `vars`, most significant first.
    pub fn of_vars(manager: &Manager, vars: impl DoubleEndedIterator<Item = Var>) -> Number {
        Number::unsigned(manager, vars.rev().map(|var| manager.var(var)))
    }

    fn manager(&self) -> &Manager {
        self.fill.manager()
    }

    pub fn bit(&self, index: usize) -> &Bdd {
        self.bits.get(index).unwrap_or(&self.fill)
    }

    /// The value modulo 2^width, read as signed or not.
    pub fn wrapped(&self, width: usize, signed: bool) -> Number {
        Number {
            bits: (0..width - usize::from(signed)).map(|i| self.bit(i).clone()).collect(),
            fill: if signed { self.bit(width - 1).clone() } else { self.manager().constant(false) },
        }
    }

    pub fn map(&self, change: impl Fn(&Bdd) -> Bdd) -> Number {
        Number { bits: self.bits.iter().map(&change).collect(), fill: change(&self.fill) }
    }

    pub fn zip(&self, other: &Number, join: impl Fn(&Bdd, &Bdd) -> Bdd) -> Number {
        let bits = (0..self.bits.len().max(other.bits.len())).map(|i| join(self.bit(i), other.bit(i))).collect();
        Number { bits, fill: join(&self.fill, &other.fill) }
    }

    /// This number where `condition` holds, and 0 elsewhere.
    pub fn when(&self, condition: &Bdd) -> Number {
        self.map(|bit| bit.and(condition))
    }

    pub fn choose(condition: &Bdd, yes: &Number, no: &Number) -> Number {
        yes.zip(no, |yes, no| condition.choose(yes, no))
    }

    pub fn equals(&self, other: &Number) -> Bdd {
        let same = self.zip(other, Bdd::iff);
        // From the least significant bit, which is lowest in the order, so that partial results stay small.
        // Each operation copies its result, so a long word is taken in runs.
        const RUN: usize = 64;
        let run = |bits: &[Bdd]| bits.iter().fold(self.manager().constant(true), |all, bit| all.and(bit));
        self.manager().all(same.bits.chunks(RUN).map(run)).and(&same.fill)
    }

    pub fn is_zero(&self) -> Bdd {
        self.equals(&Number::constant(self.manager(), 0))
    }

    pub fn less(&self, other: &Number) -> Bdd {
        let below = (0..self.bits.len().max(other.bits.len())).fold(self.manager().constant(false), |below, i| {
            self.bit(i).xor(other.bit(i)).choose(other.bit(i), &below)
        });
        self.fill.xor(&other.fill).choose(&self.fill, &below)
    }

    pub fn at_least(&self, least: i128) -> Bdd {
        self.less(&Number::constant(self.manager(), least)).not()
    }

    /// The low `width` bits of the sum, as an unsigned number.
    pub fn add(&self, other: &Number, width: usize) -> Number {
        self.add_with_carry(other, self.manager().constant(false), width)
    }

    pub fn subtract(&self, other: &Number, width: usize) -> Number {
        self.add_with_carry(&other.map(Bdd::not), self.manager().constant(true), width)
    }

    pub fn increment(&self, condition: &Bdd, width: usize) -> Number {
        self.add_with_carry(&Number::constant(self.manager(), 0), condition.clone(), width)
    }

    fn add_with_carry(&self, other: &Number, mut carry: Bdd, width: usize) -> Number {
        let bits = (0..width).map(|i| {
            let differ = self.bit(i).xor(other.bit(i));
            let sum = differ.xor(&carry);
            if i + 1 < width {
                carry = differ.choose(&carry, self.bit(i));
            }
            sum
        });
        Number::unsigned(self.manager(), bits)
    }

    pub fn multiply(&self, other: &Number, width: usize) -> Number {
        // A constant multiplier adds only one row for each of its ones.
        let is_constant = self.bits.iter().all(|bit| bit.is_true() || bit.is_false());
        let (row, multiplier) = if is_constant { (other, self) } else { (self, other) };
        (0..width).filter(|&i| !multiplier.bit(i).is_false()).fold(Number::constant(self.manager(), 0), |sum, i| {
            sum.add(&row.shifted_left(i).wrapped(width, false).when(multiplier.bit(i)), width)
        })
    }

    /// The low `width` bits of the quotient, rounded towards zero, and of the remainder. Both are 0
    /// where the divisor is.
    pub fn divide(&self, other: &Number, width: usize) -> (Number, Number) {
        let (dividend, divisor) = (self.magnitude(), other.magnitude());
        let mut rest = Number::constant(self.manager(), 0);
        let mut quotient = Vec::new();
        for bit in dividend.bits.iter().rev() {
            rest.bits.insert(0, bit.clone());
            let fits = rest.less(&divisor).not();
            let kept = rest.bits.len().min(divisor.bits.len());
            rest = Number::choose(&fits, &rest.subtract(&divisor, kept), &rest.wrapped(kept, false));
            quotient.push(fits);
        }
        let quotient = Number::unsigned(self.manager(), quotient.into_iter().rev());
        let defined = other.is_zero().not();
        (
            quotient.negated_if(&self.fill.xor(&other.fill), width).when(&defined),
            rest.negated_if(&self.fill, width).when(&defined),
        )
    }

    fn magnitude(&self) -> Number {
        self.negated_if(&self.fill, self.bits.len() + usize::from(!self.fill.is_false()))
    }

    fn negated_if(&self, condition: &Bdd, width: usize) -> Number {
        self.map(|bit| bit.xor(condition)).increment(condition, width)
    }

    pub fn shifted_left(&self, by: usize) -> Number {
        let zeros = std::iter::repeat_n(self.manager().constant(false), by);
        Number { bits: zeros.chain(self.bits.iter().cloned()).collect(), fill: self.fill.clone() }
    }

    pub fn shifted_right(&self, by: usize) -> Number {
        Number { bits: self.bits.iter().skip(by).cloned().collect(), fill: self.fill.clone() }
    }
}
