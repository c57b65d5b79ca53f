//! Sums of a few timers, each times a constant.

use itertools::Itertools;

const MAX_TERMS: usize = 4;

/// The terms are in the order of their timers. Those not in use come last, and are `(0, 0)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Form([(u16, i32); MAX_TERMS]);

impl Form {
    /// Timer 0 is the zero.
    pub fn of(timer: usize) -> Form {
        Form([(timer as u16, i32::from(timer > 0)), (0, 0), (0, 0), (0, 0)])
    }

    /// One timer less an earlier one.
    pub fn between(plus: usize, minus: usize) -> Form {
        if minus == 0 { Form::of(plus) } else { Form([(minus as u16, -1), (plus as u16, 1), (0, 0), (0, 0)]) }
    }

    /// `None` if there are too many terms, or a factor is too large.
    pub fn new(terms: impl IntoIterator<Item = (usize, i64)>) -> Option<Form> {
        let joined = terms.into_iter().sorted_unstable().coalesce(|a, b| match a.0 == b.0 {
            true => Ok((a.0, a.1.saturating_add(b.1))),
            false => Err((a, b)),
        });
        let mut form = Form::default();
        for (index, (timer, factor)) in joined.filter(|&(_, factor)| factor != 0).enumerate() {
            *form.0.get_mut(index)? = (timer.try_into().ok()?, factor.try_into().ok()?);
        }
        Some(form)
    }

    pub fn terms(self) -> impl Iterator<Item = (usize, i64)> + Clone {
        self.0.into_iter().take_while(|term| term.1 != 0).map(|(timer, factor)| (timer.into(), factor.into()))
    }

    pub fn factor(self, timer: usize) -> i64 {
        self.terms().find(|term| term.0 == timer).map_or(0, |term| term.1)
    }

    /// The timer of a form that is just one.
    pub fn timer(self) -> usize {
        self.0[0].0.into()
    }

    /// The timer that is added and the one that is taken away, if that is all. Either may be the zero.
    pub fn as_difference(self) -> Option<(usize, usize)> {
        match self.0 {
            [(plus, 0 | 1), (minus, 0 | -1), (_, 0), _] | [(minus, -1), (plus, 0 | 1), (_, 0), _] => {
                Some((plus.into(), minus.into()))
            }
            _ => None,
        }
    }

    /// It stops at the ends of `i64`.
    pub fn at(self, point: &[i64]) -> i64 {
        let sum: i128 = self.terms().map(|(timer, factor)| i128::from(factor) * i128::from(point[timer])).sum();
        sum.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }
}

/// A form plus a constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Affine {
    pub form: Form,
    pub constant: i64,
}

impl Affine {
    pub fn at(self, point: &[i64]) -> i64 {
        self.form.at(point).saturating_add(self.constant)
    }

    /// The same less a timer.
    pub fn less(self, timer: usize) -> Option<Affine> {
        Some(Affine { form: Form::new(self.form.terms().chain([(timer, -1)]))?, ..self })
    }
}

impl From<Form> for Affine {
    fn from(form: Form) -> Affine {
        Affine { form, constant: 0 }
    }
}
