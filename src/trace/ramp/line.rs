//! Numbers that grow by the same amount with each round of a ramp, and for how long they do.
//!
//! Invariant: in round k, for every k before its horizon, a line's number is exactly `start + k * slope`.
//! Where an operation is not linear, the horizon is one round. In a nested block the number also moves with the
//! rounds of inner pieces, and a horizon is about all of those. It is no round at all if they disagree.

use std::ops::{Add, Mul, Neg, Sub};

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Euclid, One, Signed, ToPrimitive, Zero};

use crate::model::WordType;

/// How long a statement about the rounds from 0 on stays true.
#[derive(Clone, Copy, Debug)]
pub struct Horizon {
    pub rounds: u64,
    /// If that is down to a remainder, it has the same value once in so many rounds. Otherwise 1.
    pub stride: u64,
}

impl Horizon {
    pub const NEVER: Horizon = Horizon { rounds: u64::MAX, stride: 1 };
    pub const ONE_ROUND: Horizon = Horizon { rounds: 1, stride: 1 };

    const NO_ROUND: Horizon = Horizon { rounds: 0, stride: 1 };

    fn after(rounds: BigInt) -> Horizon {
        Horizon { rounds: rounds.to_u64().unwrap_or(u64::MAX), stride: 1 }
    }

    /// Ends no later than `other`, for the same cause.
    fn cut(self, other: Horizon) -> Horizon {
        Horizon { rounds: self.rounds.min(other.rounds), ..self }
    }

    pub fn nearer(self, other: Horizon) -> Horizon {
        if (other.rounds, self.stride) < (self.rounds, other.stride) { other } else { self }
    }
}

#[derive(Clone, Debug)]
pub struct Line {
    pub start: BigInt,
    pub slope: BigInt,
    /// For each inner piece, the outermost first: what its round adds, and its last round.
    pub inner: Vec<(BigInt, u64)>,
    pub horizon: Horizon,
}

impl Line {
    pub fn new(start: BigInt, slope: BigInt) -> Line {
        Line { start, slope, inner: Vec::new(), horizon: Horizon::NEVER }
    }

    pub fn constant(number: BigInt) -> Line {
        Line::new(number, BigInt::ZERO)
    }

    pub fn until(self, horizon: Horizon) -> Line {
        Line { horizon: self.horizon.nearer(horizon), ..self }
    }

    /// With a linear function applied to the number.
    fn map(self, linear: impl Fn(BigInt) -> BigInt) -> Line {
        let inner = self.inner.into_iter().map(|(slope, last)| (linear(slope), last)).collect();
        Line { start: linear(self.start), slope: linear(self.slope), inner, horizon: self.horizon }
    }

    /// Whether it moves within a round.
    fn sweeps(&self) -> bool {
        self.inner.iter().any(|(slope, _)| !slope.is_zero())
    }

    fn is_still(&self) -> bool {
        self.slope.is_zero() && !self.sweeps()
    }

    /// The first number, for as long as it stays.
    pub fn frozen(self) -> Line {
        let stays = if self.sweeps() { Horizon::NO_ROUND } else { Horizon::ONE_ROUND };
        if self.is_still() { self } else { Line::constant(self.start).until(self.horizon.cut(stays)) }
    }

    pub fn is_negative(&self) -> (bool, Horizon) {
        let is_negative = self.start.is_negative();
        let inwards = self.inner.iter().filter(|(slope, _)| slope.is_positive() == is_negative);
        let nearest = inwards.fold(self.start.clone(), |sum, (slope, last)| sum + slope * last);
        let turns = match is_negative {
            _ if nearest.is_negative() != is_negative => Horizon::NO_ROUND,
            true if self.slope.is_positive() => Horizon::after((-nearest - 1) / &self.slope + 1),
            false if self.slope.is_negative() => Horizon::after(nearest / -&self.slope + 1),
            _ => Horizon::NEVER,
        };
        (is_negative, self.horizon.cut(turns))
    }

    pub fn is_zero(&self) -> (bool, Horizon) {
        if self.sweeps() {
            let beside = if self.start.is_positive() { -self.clone() } else { self.clone() };
            let (is_apart, horizon) = beside.is_negative();
            return (!is_apart, if is_apart { horizon } else { Horizon::NO_ROUND });
        }
        let turns = if self.slope.is_zero() {
            Horizon::NEVER
        } else if self.start.is_zero() {
            Horizon::ONE_ROUND
        } else if self.start.sign() != self.slope.sign() && (&self.start % &self.slope).is_zero() {
            Horizon::after(-&self.start / &self.slope)
        } else {
            Horizon::NEVER
        };
        (self.start.is_zero(), self.horizon.cut(turns))
    }

    /// The quotient, rounded down, and the remainder. The divisor is positive.
    pub fn divided_down(&self, divisor: &BigInt) -> (Line, Line) {
        // Of the two ways round, the remainder takes the slower.
        let slower = |slope: BigInt| {
            let forward = slope.rem_euclid(divisor);
            if &forward * 2 > *divisor { forward - divisor } else { forward }
        };
        let remainder =
            Line { start: self.start.rem_euclid(divisor), horizon: Horizon::NEVER, ..self.clone().map(slower) };
        let quotient = (self.clone() - remainder.clone()).map(|multiple| multiple / divisor);
        let past_the_top = remainder.clone() - Line::constant(divisor.clone());
        let wraps = remainder.is_negative().1.nearer(past_the_top.is_negative().1);
        let stride = (divisor / gcd(remainder.slope.abs(), divisor.clone())).to_u64().unwrap_or(1);
        let horizon = self.horizon.nearer(Horizon { stride, ..wraps });
        (quotient.until(horizon), remainder.until(horizon))
    }

    /// The quotient, rounded towards zero, and the remainder. Both are 0 if the divisor is.
    pub fn divided(self, divisor: Line) -> (Line, Line) {
        let divisor = divisor.frozen();
        if divisor.start.is_zero() {
            return (divisor.clone(), divisor);
        }
        let (is_negative, keeps_its_sign) = self.is_negative();
        let negated_if = |negate: bool, line: Line| if negate { -line } else { line };
        let magnitude = negated_if(is_negative, self).until(keeps_its_sign).until(divisor.horizon);
        let (quotient, remainder) = magnitude.divided_down(&divisor.start.abs());
        (negated_if(is_negative != divisor.start.is_negative(), quotient), negated_if(is_negative, remainder))
    }

    /// The number of the lowest `count` bits.
    pub fn low_bits(&self, count: u32) -> Line {
        self.divided_down(&(BigInt::one() << count)).1
    }

    /// The number of a word that is equal modulo 2^width.
    pub fn wrapped(self, word: WordType) -> Line {
        let least = Line::constant(word.bounds().0);
        (self - least.clone()).low_bits(word.width) + least
    }

    /// The bits that both have, among the lowest `width`. Each run of ones in a mask is a difference of remainders.
    pub fn common_bits(self, other: Line, width: u32) -> Line {
        let (line, mask) = if self.is_still() { (other, self) } else { (self, other.frozen()) };
        let is_set = |bit: u32| bit < width && mask.start.bit(bit.into());
        let edges = (1..=width).filter(|&bit| is_set(bit) != is_set(bit - 1));
        edges.fold(Line::constant(BigInt::ZERO).until(mask.horizon), |sum, bit| {
            if is_set(bit) { sum - line.low_bits(bit) } else { sum + line.low_bits(bit) }
        })
    }
}

fn gcd(mut a: BigInt, mut b: BigInt) -> BigInt {
    while !a.is_zero() {
        (a, b) = (b % &a, a);
    }
    b
}

impl Neg for Line {
    type Output = Line;

    fn neg(self) -> Line {
        self.map(|number| -number)
    }
}

impl Add for Line {
    type Output = Line;

    fn add(self, other: Line) -> Line {
        let inner = self.inner.into_iter().zip_longest(other.inner).map(|both| both.reduce(|a, b| (a.0 + b.0, a.1)));
        let sum = Line { inner: inner.collect(), ..Line::new(self.start + other.start, self.slope + other.slope) };
        sum.until(self.horizon).until(other.horizon)
    }
}

impl Sub for Line {
    type Output = Line;

    fn sub(self, other: Line) -> Line {
        self + -other
    }
}

impl Mul for Line {
    type Output = Line;

    fn mul(self, other: Line) -> Line {
        let (line, factor) = if self.is_still() { (other, self) } else { (self, other.frozen()) };
        line.map(|number| number * &factor.start).until(factor.horizon)
    }
}
