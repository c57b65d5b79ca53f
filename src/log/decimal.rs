//! Decimal numbers, so that `0.1 + 0.2 = 0.3` and `x <= 0.3` mean what they say.
//!
//! Comparisons are exact. So is arithmetic, while a result has at most 37 digits.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;

/// `digits` times ten to the `exponent`. Invariant: `digits` is smaller than `LIMIT` in magnitude.
// Packed, since that halves a cell, and each row's cells are copied.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub struct Decimal {
    digits: i128,
    exponent: i32,
}

const LIMIT: u128 = 10_u128.pow(37);
const MAX_EXPONENT: i32 = 9999;

impl From<i64> for Decimal {
    fn from(whole: i64) -> Decimal {
        Decimal { digits: whole.into(), exponent: 0 }
    }
}

impl Decimal {
    pub const ZERO: Decimal = Decimal { digits: 0, exponent: 0 };
    pub const ONE: Decimal = Decimal { digits: 1, exponent: 0 };

    /// `None` if it has too many digits to be exact.
    pub fn whole(digits: i128) -> Option<Decimal> {
        (digits.unsigned_abs() < LIMIT).then_some(Decimal { digits, exponent: 0 })
    }

    /// Such as `-12`, `.5` and `1.5e-3`. A whole number with too many digits is refused, and a fraction is cut.
    pub fn parse(text: &[u8]) -> Option<Decimal> {
        let (is_negative, text) = match text {
            [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
            _ => (false, text),
        };
        let (mut digits, mut exponent, mut is_fraction, mut has_digit) = (0_u128, 0_i32, false, false);
        for (index, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' if digits < LIMIT / 10 => {
                    digits = digits * 10 + u128::from(byte - b'0');
                    exponent -= i32::from(is_fraction);
                    has_digit = true;
                }
                b'0'..=b'9' if is_fraction => {}
                b'.' if !is_fraction => is_fraction = true,
                b'e' | b'E' => {
                    let power: i32 = str::from_utf8(&text[index + 1..]).ok()?.parse().ok()?;
                    exponent = exponent.checked_add(power)?;
                    break;
                }
                _ => return None,
            }
        }
        let digits = if is_negative { -(digits as i128) } else { digits as i128 };
        (has_digit && (-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent)).then_some(Decimal { digits, exponent })
    }

    /// The digits at an exponent that is no larger, if they fit.
    fn digits_at(self, exponent: i32) -> Option<i128> {
        match (self.digits, self.exponent.abs_diff(exponent)) {
            (0, _) | (_, 0) => Some(self.digits),
            (digits, shift) => digits.checked_mul(10_i128.checked_pow(shift)?).filter(|d| d.unsigned_abs() < LIMIT),
        }
    }

    /// The nearest whole number of units of ten to the `exponent`.
    pub fn rounded(self, exponent: i32) -> Option<i128> {
        if exponent <= self.exponent {
            return self.digits_at(exponent);
        }
        let unit = 10_i128.checked_pow(self.exponent.abs_diff(exponent));
        Some(unit.map_or(0, |unit| (self.digits + self.digits.signum() * (unit / 2)) / unit))
    }

    pub fn as_whole(self) -> Option<i128> {
        self.rounded(0).filter(|&digits| Decimal { digits, exponent: 0 } == self)
    }

    pub fn as_large_whole(self) -> Option<BigInt> {
        let scaled = |power| BigInt::from(self.digits) * BigInt::from(10).pow(power);
        u32::try_from(self.exponent).ok().map(scaled).or_else(|| self.as_whole().map(BigInt::from))
    }

    /// Whether it has nearly all the digits that fit.
    pub fn is_long(self) -> bool {
        self.digits.unsigned_abs() >= LIMIT / 1000
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0
    }

    fn shortened(self) -> Decimal {
        Decimal { digits: self.digits / 10, exponent: self.exponent.saturating_add(1) }
    }

    fn fitted(mut self) -> Decimal {
        while self.digits.unsigned_abs() >= LIMIT {
            self = self.shortened();
        }
        self
    }

    pub fn negated(self) -> Decimal {
        Decimal { digits: -self.digits, ..self }
    }

    pub fn plus(self, other: Decimal) -> Decimal {
        let (mut fine, coarse) = if self.exponent <= other.exponent { (self, other) } else { (other, self) };
        loop {
            match coarse.digits_at(fine.exponent) {
                Some(digits) => return Decimal { digits: digits + fine.digits, ..fine }.fitted(),
                None if fine.is_zero() => return coarse,
                None => fine = fine.shortened(),
            }
        }
    }

    pub fn times(mut self, mut other: Decimal) -> Decimal {
        loop {
            match self.digits.checked_mul(other.digits) {
                Some(digits) => {
                    return Decimal { digits, exponent: self.exponent.saturating_add(other.exponent) }.fitted();
                }
                None if self.digits.abs() > other.digits.abs() => self = self.shortened(),
                None => other = other.shortened(),
            }
        }
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Decimal) -> Ordering {
        let exponent = self.exponent.min(other.exponent);
        // Digits that no longer fit are the larger in magnitude.
        match (self.digits_at(exponent), other.digits_at(exponent)) {
            (Some(own), Some(others)) => own.cmp(&others),
            (None, _) => { self.digits }.cmp(&0),
            (_, None) => 0.cmp(&{ other.digits }),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Decimal) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Decimal) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl Eq for Decimal {}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Decimal { mut digits, mut exponent } = *self;
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent.saturating_add(1));
        }
        let (sign, text) = (if digits < 0 { "-" } else { "" }, digits.unsigned_abs().to_string());
        let places = exponent.unsigned_abs() as usize;
        match exponent {
            _ if digits == 0 => out.write_str("0"),
            0..=37 => write!(out, "{sign}{text}{}", "0".repeat(places)),
            -37..0 => {
                let text = format!("{text:0>width$}", width = places + 1);
                let (whole, fraction) = text.split_at(text.len() - places);
                write!(out, "{sign}{whole}.{fraction}")
            }
            _ => write!(out, "{sign}{text}e{exponent}"),
        }
    }
}
