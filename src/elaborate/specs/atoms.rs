//! The atoms of all formulas. Equal expressions are one atom.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::atom_text::atom_text;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::expressions::Expressions;
use crate::elaborate::scopes::Closure;
use crate::logic::Atom;
use crate::model::{AtomDefinition, ExprId};

#[derive(Default)]
pub struct Atoms {
    /// Constant ones are told apart by their text.
    keys: IndexSet<(ExprId, Option<String>), FxBuildHasher>,
    pub definitions: Vec<AtomDefinition>,
}

impl Atoms {
    /// The atom for `expr`, which is the value of `written`.
    pub fn add(&mut self, lower: &mut Expressions, expr: ExprId, written: Closure) -> Lowered<Atom> {
        let is_constant = lower.values.model.exprs.as_truth(expr).is_some();
        let mut text = || atom_text(lower, written.term, written.scope);
        let key = (expr, is_constant.then(&mut text).transpose()?);
        if !self.keys.contains(&key) {
            self.definitions.push(AtomDefinition { expr, text: text()? });
        }
        Ok(Atom(self.keys.insert_full(key).0 as u32))
    }

    pub fn expr(&self, atom: Atom) -> ExprId {
        self.definitions[atom.0 as usize].expr
    }
}
