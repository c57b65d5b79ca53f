//! Sums of a model's numbers, each times a constant, and the conditions under which an expression is one.

use itertools::Itertools;

use crate::model::{ExprId, VarId};

/// Neither a factor nor a constant passes this, so that a factor times a value of a timer has room.
const LARGEST: i128 = 1 << 66;
const MAX_TERMS: usize = 12;

/// A variable, and whether in the next state.
pub type Reading = (VarId, bool);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    /// Sorted. No factor is 0.
    pub terms: Vec<(Reading, i128)>,
    pub constant: i128,
}

impl Sum {
    pub fn constant(constant: i128) -> Sum {
        Sum { terms: Vec::new(), constant }
    }

    pub fn of(reading: Reading) -> Sum {
        Sum { terms: vec![(reading, 1)], constant: 0 }
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> + Clone {
        self.terms.iter().map(|&((variable, _), _)| variable).dedup()
    }

    /// This sum, and another so many times. `None` if that is too large.
    pub fn plus(&self, times: i128, other: &Sum) -> Option<Sum> {
        let fits = |number: &i128| number.abs() <= LARGEST;
        let scaled =
            other.terms.iter().map(|&(reading, factor)| Some((reading, factor.checked_mul(times).filter(fits)?)));
        let all = scaled.collect::<Option<Vec<_>>>()?.into_iter().merge(self.terms.iter().copied());
        let joined = all.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        let terms = joined.filter(|&(_, factor)| factor != 0).collect_vec();
        let constant = other.constant.checked_mul(times)?.checked_add(self.constant).filter(fits)?;
        (terms.len() <= MAX_TERMS && terms.iter().all(|term| fits(&term.1))).then_some(Sum { terms, constant })
    }

    pub fn times(&self, factor: i128) -> Option<Sum> {
        Sum::default().plus(factor, self)
    }

    /// The same where a reading has this value.
    pub fn given(&self, reading: Reading, value: i128) -> Option<Sum> {
        let factor = self.terms.iter().find(|term| term.0 == reading).map_or(0, |term| term.1);
        self.plus(-factor, &Sum { constant: -value, ..Sum::of(reading) })
    }
}

/// Conditions, each with the value that it must have. They are sorted, and none is a negation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Guard(pub Vec<(ExprId, bool)>);

impl Guard {
    /// `None` if they plainly exclude each other.
    pub fn and(&self, other: &Guard) -> Option<Guard> {
        let all = self.0.iter().merge(&other.0).copied().dedup().collect_vec();
        all.iter().tuple_windows().all(|(a, b)| a.0 != b.0).then_some(Guard(all))
    }
}

/// A number is the sum of the one piece whose guard holds.
pub type Pieces = Vec<(Guard, Sum)>;
