//! Expressions as BDDs. Where a variable's bits stand for no value of its domain the result means nothing: every use
//! is under the domain constraints.

use super::layout::Layout;
use super::one_hot::Tables;
use super::sums::{BoundedSum, bounded_sum};
use crate::bdd::{Bdd, Manager};
use crate::bits::{Encode, Encoded, Number, width_of};
use crate::model::{ExprId, Model, VarId};

/// Remembers what it has encoded, until it is told to forget.
pub struct Encoder<'a> {
    pub layout: Layout<'a>,
    encoded: Encoded<Bdd>,
    tables: Tables,
}

impl<'a> Encoder<'a> {
    pub fn new(layout: Layout<'a>) -> Encoder<'a> {
        Encoder { layout, encoded: Encoded::default(), tables: Tables::default() }
    }

    pub fn manager(&self) -> &Manager {
        &self.layout.manager
    }

    /// Frees the subexpressions, which would also distract reordering.
    pub fn forget(&mut self) {
        self.encoded = Encoded::default();
    }

    /// From now on these indices have one bit for each value, and all other variables are binary.
    pub fn use_one_hot(&mut self, variables: &[VarId]) {
        if self.layout.one_hot() != variables {
            self.forget();
            self.tables = Tables::default();
            self.layout.set_one_hot(variables);
        }
    }

    pub fn boolean(&mut self, id: ExprId) -> Bdd {
        Encode::boolean(self, id)
    }
}

impl<'a> Encode<'a, Bdd> for Encoder<'a> {
    fn model(&self) -> &'a Model {
        self.layout.model
    }

    fn algebra(&self) -> Manager {
        self.manager().clone()
    }

    fn encoded(&mut self) -> &mut Encoded<Bdd> {
        &mut self.encoded
    }

    fn code(&mut self, variable: VarId, is_next: bool) -> Number {
        self.layout.code(variable, is_next)
    }

    fn has_code(&mut self, variable: VarId, is_next: bool, code: u64) -> Bdd {
        self.layout.has_code(variable, is_next, code)
    }

    fn comparison(&mut self, id: ExprId) -> Option<Bdd> {
        let (exprs, tuning) = (&self.layout.model.exprs, self.layout.tuning);
        if let Some(direct) = self.tables.comparison(&self.layout, id) {
            return Some(direct);
        }
        let BoundedSum { terms, least, most } = tuning.bounded_sums.then(|| bounded_sum(exprs, id, tuning.eager))??;
        let mut weighted = Vec::new();
        for term in terms {
            let (number, width) = (self.number(term), width_of(exprs.bounds(term)?.1 as u64));
            weighted.extend((0..width).map(|i| (number.bit(i).clone(), 1 << i)).filter(|(bit, _)| !bit.is_false()));
        }
        Some(self.manager().sum_within(&weighted, least, most))
    }
}
