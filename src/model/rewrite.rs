//! A model with other expressions in some places.

use rustc_hash::FxHashMap;

use super::{Condition, Expr, ExprId, Exprs, Model, Type, Value, VarId};

impl Exprs {
    /// As `add`, with constants folded.
    fn simplified(&mut self, expr: Expr, of_type: Type) -> ExprId {
        match expr {
            Expr::Not(a) => self.not(a),
            Expr::And(all) => self.and(all),
            Expr::Or(all) => self.or(all),
            Expr::Equal(a, b) => self.equal(a, b),
            Expr::Less(a, b) => self.less(a, b),
            Expr::Case { branches, otherwise } => self.case(branches, otherwise),
            other => self.folded(other, of_type),
        }
    }
}

impl Model {
    /// Those of the first state, of every state and of every step.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.init.iter().chain(&self.invar).chain(&self.trans)
    }

    pub fn drop_assignments(&mut self, is_dropped: impl Fn(VarId) -> bool) {
        for conditions in [&mut self.init, &mut self.invar, &mut self.trans] {
            conditions.retain(|condition| !condition.assigns.is_some_and(&is_dropped));
        }
    }

    /// The condition that a variable has this value now.
    pub fn has_value(&mut self, variable: VarId, value: Value) -> ExprId {
        let of_type = self.variable(variable).domain.value_type();
        let (name, value) = (self.exprs.add(Expr::Var(variable), of_type), self.exprs.constant(value, of_type));
        self.exprs.equal(name, value)
    }

    /// Puts what `replaced` gives in the place of subexpressions: in the conditions, in fairness, in `roots` and in
    /// the atoms that are among these. Hazards, definitions and specs stay as they are.
    pub fn rewrite(&mut self, roots: &mut [ExprId], mut replaced: impl FnMut(&mut Exprs, ExprId) -> Option<ExprId>) {
        let read = self.conditions().map(|condition| condition.expr).chain(self.fairness());
        let mut images = FxHashMap::default();
        for id in self.exprs.below(read.chain(roots.iter().copied())) {
            let image = replaced(&mut self.exprs, id).unwrap_or_else(|| {
                let expr = self.exprs[id].with_children(|child| images[&child]);
                if expr == self.exprs[id] { id } else { self.exprs.simplified(expr, self.exprs.type_of(id)) }
            });
            images.insert(id, image);
        }
        let conditions = self.init.iter_mut().chain(&mut self.invar).chain(&mut self.trans).map(|own| &mut own.expr);
        let compassion = self.compassion.iter_mut().flat_map(|(asked, granted)| [asked, granted]);
        let atoms = self.atoms.iter_mut().map(|atom| &mut atom.expr);
        for expr in conditions.chain(&mut self.justice).chain(compassion).chain(atoms).chain(roots) {
            *expr = *images.get(expr).unwrap_or(expr);
        }
    }
}
