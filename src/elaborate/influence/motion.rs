//! How a value moves as the parameter grows. A truth value rises when it goes from false to true.

use crate::model::Trend;
use crate::syntax::Span;

/// What is known of a term for all states, intervals and values of the parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Motion {
    pub trend: Trend,
    /// Bounds on a number. They give the sign of a factor.
    pub range: Option<(i64, i64)>,
}

impl Motion {
    pub const FLAT: Motion = Motion { trend: Trend::Flat, range: None };
    pub const PARAMETER: Motion = Motion { trend: Trend::Rising, range: None };

    pub fn constant(number: Option<i64>) -> Motion {
        Motion { trend: Trend::Flat, range: number.map(|number| (number, number)) }
    }

    /// The same, for a number of points.
    pub fn counting(self) -> Motion {
        Motion { range: Some((0, i64::MAX)), ..self }
    }

    pub fn is_flat(self) -> bool {
        self.trend == Trend::Flat
    }

    /// The negation of a number or of a truth value.
    pub fn reversed(self) -> Motion {
        let trend = match self.trend {
            Trend::Rising => Trend::Falling,
            Trend::Falling => Trend::Rising,
            other => other,
        };
        Motion { trend, range: self.range.and_then(|(low, high)| high.checked_neg().zip(low.checked_neg())) }
    }

    pub fn reversed_if(self, condition: bool) -> Motion {
        if condition { self.reversed() } else { self }
    }

    /// A term at `at` that never falls when one of its parts rises.
    pub fn monotone(parts: impl IntoIterator<Item = Motion>, at: Span) -> Motion {
        let trend = parts.into_iter().fold(Trend::Flat, |so_far, part| match (so_far, part.trend) {
            (mixed @ Trend::Mixed(_), _) | (_, mixed @ Trend::Mixed(_)) => mixed,
            (Trend::Flat, only) | (only, Trend::Flat) => only,
            (first, second) if first == second => first,
            _ => Trend::Mixed(at),
        });
        Motion { trend, range: None }
    }

    /// A term at `at` that may do anything when one of its parts moves.
    pub fn erratic(parts: impl IntoIterator<Item = Motion>, at: Span) -> Motion {
        Motion::monotone(parts.into_iter().flat_map(|part| [part, part.reversed()]), at)
    }

    /// A term at `at` whose value is that of one of the choices.
    pub fn one_of(choices: &[Motion], at: Span) -> Motion {
        let hull = |a: Option<(i64, i64)>, b: Option<(i64, i64)>| a.zip(b).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1)));
        let range = choices.iter().map(|choice| choice.range).reduce(hull).flatten();
        Motion { range, ..Motion::monotone(choices.iter().copied(), at) }
    }

    /// With the range of `operation` on the two, which must take its extremes at the corners.
    fn ranging(self, a: Motion, b: Motion, operation: fn(i64, i64) -> Option<i64>) -> Motion {
        let range = a.range.zip(b.range).and_then(|(a, b)| {
            let corners = [operation(a.0, b.0)?, operation(a.0, b.1)?, operation(a.1, b.0)?, operation(a.1, b.1)?];
            corners.into_iter().min().zip(corners.into_iter().max())
        });
        Motion { range, ..self }
    }

    /// This, times or over a constant of known sign.
    fn scaled(self, by: Motion) -> Option<Motion> {
        let (low, high) = by.range.filter(|&(low, high)| by.is_flat() && (low >= 0 || high <= 0))?;
        Some(Motion { range: None, ..self.reversed_if(low < 0 && high <= 0) })
    }

    pub fn plus(self, other: Motion, at: Span) -> Motion {
        Motion::monotone([self, other], at).ranging(self, other, |a, b| Some(a.saturating_add(b)))
    }

    pub fn times(self, other: Motion, at: Span) -> Motion {
        let product = self.scaled(other).or(other.scaled(self)).unwrap_or(Motion::erratic([self, other], at));
        product.ranging(self, other, |a, b| Some(a.saturating_mul(b)))
    }

    pub fn over(self, divisor: Motion, at: Span) -> Motion {
        match self.scaled(divisor) {
            Some(quotient) => quotient.ranging(self, divisor, i64::checked_div),
            None => Motion::erratic([self, divisor], at),
        }
    }

    pub fn to_the(self, exponent: Motion, at: Span) -> Motion {
        if !self.is_flat() || self.range.is_none_or(|(low, _)| low < 1) {
            return Motion::erratic([self, exponent], at);
        }
        exponent.ranging(self, exponent, |base, exponent| base.checked_pow(exponent.try_into().ok()?))
    }
}
