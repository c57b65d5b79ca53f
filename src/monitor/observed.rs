//! What a log can show of a model: its variables and its `DEFINE`s, each by the column of its name.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::log::{Cell, Kind, Need, Reader, Wanted};
use crate::model::{Condition, Domain, Expr, ExprId, Model, Type, Value, VarId, Variable};

/// A variable, or the expression of a `DEFINE`.
#[derive(Clone, Copy)]
enum Source {
    Variable(VarId),
    Define(ExprId),
}

pub struct Observable {
    pub wanted: Vec<Wanted>,
    sources: Vec<Source>,
}

/// The model with a variable for each column, which a `DEFINE` had not.
pub struct Observed {
    pub model: Model,
    pub variables: Vec<(VarId, ExprId)>,
    /// The place of each among the cells.
    pub cells: Vec<usize>,
}

impl Observable {
    pub fn new(model: &Model) -> Observable {
        let is_in_state = |expr: ExprId| {
            model.exprs.as_constant(expr).is_none()
                && !model.exprs.below([expr]).iter().any(|&id| matches!(model.exprs[id], Expr::Next(_)))
        };
        let variables = model
            .variable_ids()
            .map(|id| (&model.variable(id).name, model.variable(id).domain.value_type(), Source::Variable(id)));
        let defines = model.defines.iter().filter(|define| is_in_state(define.expr));
        let defines =
            defines.map(|define| (&define.name, model.exprs.type_of(define.expr), Source::Define(define.expr)));
        let each = variables.chain(defines).unique_by(|(name, ..)| *name).map(|(name, of_type, source)| {
            let kind = match of_type {
                Type::Bool => Kind::Boolean,
                Type::Enum => Kind::Any,
                Type::Int { .. } | Type::Word(_) => Kind::Number,
            };
            (Wanted { need: Need::ColumnOrSymbol, ..Wanted::column(&name.replace('"', ""), kind) }, source)
        });
        let (wanted, sources) = each.unzip();
        Observable { wanted, sources }
    }

    /// A column that several names find, as `busy` and `tx.busy` may, belongs to the one that spells most of it.
    pub fn observed(&self, model: &Model, reader: &Reader, times: &[String]) -> Observed {
        let mut owners = FxHashMap::default();
        for (cell, (wanted, title)) in self.wanted.iter().zip(&reader.columns).enumerate() {
            let Some(title) = title.as_ref().filter(|_| !times.contains(&wanted.name)) else { continue };
            let claim = (title.ends_with(&wanted.name), wanted.name.len(), cell);
            owners.entry(title).and_modify(|best| *best = claim.max(*best)).or_insert(claim);
        }
        let (cells, mut model) = (owners.into_values().map(|(.., cell)| cell).sorted().collect_vec(), model.clone());
        let variable = |&cell: &usize| match self.sources[cell] {
            Source::Variable(id) => (id, model.exprs.add(Expr::Var(id), model.variable(id).domain.value_type())),
            Source::Define(expr) => variable_for(&mut model, &self.wanted[cell].name, expr),
        };
        Observed { variables: cells.iter().map(variable).collect(), model, cells }
    }
}

/// A new variable that always equals the expression.
fn variable_for(model: &mut Model, name: &str, expr: ExprId) -> (VarId, ExprId) {
    let (parts, id) = (model.exprs.below([expr]), VarId(model.variables.len() as u32));
    let read = || {
        parts
            .iter()
            .filter_map(|&part| if let Expr::Var(own) = model.exprs[part] { Some(model.variable(own)) } else { None })
    };
    let domain = match model.exprs.type_of(expr) {
        Type::Bool => Domain::Bool,
        Type::Int { low, high } => Domain::Range { low, high },
        Type::Word(word) => Domain::Word(word),
        Type::Enum => {
            let listed = read().flat_map(|own| if let Domain::Enum(values) = &own.domain { &values[..] } else { &[] });
            let constants = parts.iter().filter_map(|&part| model.exprs.as_constant(part));
            Domain::Enum(
                listed
                    .chain(constants)
                    .filter(|value| matches!(value, Value::Int(_) | Value::Symbol(_)))
                    .unique()
                    .cloned()
                    .collect(),
            )
        }
    };
    let is_input = read().any(|own| own.is_input);
    let own = model.exprs.add(Expr::Var(id), domain.value_type());
    model.variables.push(Variable { name: name.into(), domain, is_input });
    let condition = Condition { expr: model.exprs.equal(own, expr), span: None, assigns: None };
    if is_input { &mut model.trans } else { &mut model.invar }.push(condition);
    (id, own)
}

impl Observed {
    /// The values of the variables in a row. One outside its domain is `None`.
    pub fn values(&self, cells: &[Cell]) -> Vec<Option<Value>> {
        let value = |(&(variable, _), &cell): (&(VarId, ExprId), &usize)| {
            self.value(&self.model.variable(variable).domain, &cells[cell])
        };
        self.variables.iter().zip(&self.cells).map(value).collect()
    }

    fn value(&self, domain: &Domain, cell: &Cell) -> Option<Value> {
        match (domain, cell) {
            (Domain::Bool, _) => Some(Value::Bool(cell.is_true())),
            // A dump does not say which vectors have a sign.
            (Domain::Word(word), _) => {
                let fits = |number: &BigInt| *number >= word.bounds().0 && number.bits() <= word.width.into();
                cell.as_whole().filter(fits).map(|number| word.wrap(number))
            }
            (Domain::Enum(values), Cell::Text(word)) => {
                let named = |is_it: fn(&str, &str) -> bool| {
                    values.iter().filter(|value| is_it(&self.model.show(value), word)).exactly_one().ok()
                };
                named(|own, word| own == word).or_else(|| named(str::eq_ignore_ascii_case)).cloned()
            }
            _ => Some(Value::Int(cell.as_whole()?.try_into().ok()?)).filter(|value| domain.contains(value)),
        }
    }
}
