//! The variables, constants and compounds made so far.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::items::{Compound, Item, Scalar, Sort};
use crate::elaborate::diagnostics::Diagnostics;
use crate::model::{Domain, Expr, ExprId, Exprs, Model, ReadingKind, Symbol, Type, Value, VarId, Variable};

/// The variables that stand for what a formula reads of a log, by kind, text, and whether it is read as a Boolean.
type Cells = FxHashMap<(ReadingKind, String, bool), VarId>;

pub struct Values<'a> {
    pub(super) diag: &'a Diagnostics<'a>,
    /// Its variables, symbols, expressions and hazards. The other parts hand in the rest at the end.
    pub model: Model,
    /// For each variable.
    types: Vec<(Type, Sort)>,
    /// The values of the enumerations that are assigned. Each of many processes may assign the same one.
    pub(super) members: FxHashMap<VarId, FxHashSet<Value>>,
    pub frozen: IndexSet<VarId, FxBuildHasher>,
    /// `main` and the `process` instances, by name, and the input that picks one. Empty without processes.
    pub processes: Vec<Symbol>,
    pub selector: Option<VarId>,
    compounds: Vec<Rc<Compound>>,
    /// `None` unless the formulas are about a log.
    pub(super) cells: Option<Cells>,
}

impl<'a> Values<'a> {
    pub fn new(diag: &'a Diagnostics<'a>, is_log: bool) -> Values<'a> {
        let (model, types, members, frozen, processes, selector, compounds) = Default::default();
        Values {
            diag,
            model,
            types,
            members,
            frozen,
            processes,
            selector,
            compounds,
            cells: is_log.then(Cells::default),
        }
    }

    pub fn exprs(&mut self) -> &mut Exprs {
        &mut self.model.exprs
    }

    /// With `is_open`, an enumeration may have other values than those of its domain.
    pub fn add_variable(&mut self, variable: Variable, is_open: bool) -> VarId {
        let of_type = variable.domain.value_type();
        let is_integer = |value: &Value| matches!(value, Value::Int(_));
        let is_mixed = matches!(&variable.domain, Domain::Enum(values) if values.iter().any(is_integer));
        self.types.push((of_type, Sort::of(of_type, is_mixed || is_open)));
        self.model.variables.push(variable);
        VarId(self.model.variables.len() as u32 - 1)
    }

    pub fn variable(&mut self, variable: VarId, next: bool) -> Scalar {
        let (of_type, sort) = self.types[variable.index()];
        Scalar::new(self.exprs().add(if next { Expr::Next(variable) } else { Expr::Var(variable) }, of_type), sort)
    }

    /// As in NuSMV, a variable that has only one value is that constant, even if it is an input.
    pub fn only_value(&mut self, variable: VarId) -> Option<Scalar> {
        let value = match self.model.variable(variable).domain {
            Domain::Range { low, high } if low == high => Value::Int(low),
            Domain::Enum(ref values) if values.len() == 1 => values[0].clone(),
            _ => return None,
        };
        let (of_type, sort) = self.types[variable.index()];
        Some(Scalar::new(self.exprs().constant(value, of_type), sort))
    }

    pub fn is_number(&self, variable: VarId) -> bool {
        matches!(self.types[variable.index()].1, Sort::Int | Sort::Word(_))
    }

    /// Whether the process with this number takes the step.
    pub fn running(&mut self, process: usize) -> ExprId {
        let Some(selector) = self.selector else { return self.exprs().truth(true) };
        let (selector, name) = (self.variable(selector, false), self.model.exprs.symbol(self.processes[process]));
        self.exprs().equal(selector.expr, name)
    }

    pub fn unchanged(&mut self, variable: VarId) -> ExprId {
        let [next, now] = [true, false].map(|next| self.variable(variable, next).expr);
        self.exprs().equal(next, now)
    }

    pub fn add_compound(&mut self, compound: Compound) -> Item {
        self.compounds.push(Rc::new(compound));
        Item::Compound(self.compounds.len() - 1)
    }

    pub fn compound(&self, item: Item) -> Option<Rc<Compound>> {
        if let Item::Compound(index) = item { Some(self.compounds[index].clone()) } else { None }
    }

    pub fn truth(&mut self, value: bool) -> Scalar {
        Scalar::new(self.exprs().truth(value), Sort::Bool)
    }

    pub fn integer(&mut self, number: i64) -> Scalar {
        Scalar::new(self.exprs().integer(number), Sort::Int)
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Scalar {
        Scalar::new(self.exprs().symbol(symbol), Sort::Symbol)
    }

    /// The sort of an opened scalar, or of the members of a set.
    pub fn sort_of(&self, item: Item) -> Option<Sort> {
        match item {
            Item::Scalar(scalar) => Some(scalar.sort),
            Item::Place(..) => None,
            Item::Compound(index) => match *self.compounds[index] {
                Compound::Range(..) => Some(Sort::Int),
                Compound::Union(sort, _) => Some(sort),
                Compound::Array(_) => None,
                Compound::Choice { sort, .. } => sort,
            },
        }
    }
}
