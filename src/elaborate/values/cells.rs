//! What formulas read of a log. Its columns and their types are not known yet, so each name, decimal and text is
//! a variable of its own: an integer of any size, and a Boolean too where one is needed.

use super::items::{Scalar, Sort};
use super::store::Values;
use crate::model::{Domain, Expr, Reading, ReadingKind, VarId, Variable};
use crate::syntax::Span;

impl Values<'_> {
    pub fn is_log(&self) -> bool {
        self.cells.is_some()
    }

    pub fn cell(&mut self, kind: ReadingKind, name: &str, span: Span) -> VarId {
        self.view(Reading { kind, span }, name.into(), false)
    }

    fn view(&mut self, reading: Reading, name: String, is_boolean: bool) -> VarId {
        let fresh = VarId(self.model.variables.len() as u32);
        let id = *self.cells.get_or_insert_default().entry((reading.kind, name.clone(), is_boolean)).or_insert(fresh);
        if id == fresh {
            let domain = if is_boolean { Domain::Bool } else { Domain::Range { low: i64::MIN, high: i64::MAX } };
            self.add_variable(Variable { name, domain, is_input: false }, false);
            self.model.readings.push(reading);
        }
        id
    }

    /// A column as a Boolean, if that is wanted; any other scalar as it is.
    pub fn read_as(&mut self, wanted: Sort, scalar: Scalar) -> Scalar {
        let (cell, next) = match self.model.exprs[scalar.expr] {
            _ if !self.is_log() || (wanted, scalar.sort) != (Sort::Bool, Sort::Int) => return scalar,
            Expr::Var(cell) => (cell, false),
            Expr::Next(cell) => (cell, true),
            _ => return scalar,
        };
        let reading = self.model.readings[cell.index()];
        if reading.kind == ReadingKind::Decimal {
            return scalar;
        }
        // Where a Boolean is needed, a text in quotes can only be the name of a column.
        let kind = if reading.kind == ReadingKind::Text { ReadingKind::Column } else { reading.kind };
        let truth = self.view(Reading { kind, ..reading }, self.model.variable(cell).name.clone(), true);
        Scalar { fault: scalar.fault, ..self.variable(truth, next) }
    }
}
