//! Comparisons of a variable that has one bit for each value, also after arithmetic with constants.
//! They are worked out value by value, and read only the bits that matter.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::indices::values;
use super::layout::Layout;
use crate::bdd::{Bdd, Manager, Var};
use crate::budget::deep;
use crate::model::{Arithmetic, Expr, ExprId, Value};

/// Each value of an expression, with the bits under which it has that value. Exactly one of all the bits is set.
struct Table(IndexMap<Value, Vec<Var>, FxBuildHasher>);

impl Table {
    fn of(entries: impl Iterator<Item = (Value, Var)>) -> Table {
        let mut table = Table(IndexMap::default());
        entries.for_each(|(value, var)| table.0.entry(value).or_default().push(var));
        table
    }

    fn has(&self, value: &Value, manager: &Manager) -> Bdd {
        any(self.0.get(value).into_iter().flatten(), manager)
    }

    fn meets(&self, condition: impl Fn(&Value) -> bool, manager: &Manager) -> Bdd {
        any(self.0.iter().filter(|(value, _)| condition(value)).flat_map(|(_, vars)| vars), manager)
    }
}

fn any<'a>(vars: impl Iterator<Item = &'a Var>, manager: &Manager) -> Bdd {
    manager.any(vars.map(|&var| manager.var(var)))
}

#[derive(Default)]
pub struct Tables(FxHashMap<ExprId, Option<Rc<Table>>>);

impl Tables {
    /// `None` unless the expression compares such a variable with a constant, or equates two.
    pub fn comparison(&mut self, layout: &Layout, id: ExprId) -> Option<Bdd> {
        let (exprs, manager) = (&layout.model.exprs, &layout.manager);
        let (Expr::Equal(a, b) | Expr::Less(a, b)) = exprs[id] else { return None };
        if layout.one_hot().is_empty() {
            return None;
        }
        Some(match (matches!(exprs[id], Expr::Equal(..)), self.table(layout, a), self.table(layout, b)) {
            (true, Some(a), Some(b)) => {
                let all_values = a.0.keys().chain(b.0.keys().filter(|&value| !a.0.contains_key(value)));
                manager.all(all_values.map(|value| a.has(value, manager).iff(&b.has(value, manager))))
            }
            (true, Some(table), None) => table.has(exprs.as_constant(b)?, manager),
            (true, None, Some(table)) => table.has(exprs.as_constant(a)?, manager),
            (false, Some(table), None) => exprs.as_constant(b).map(|b| table.meets(|a| a < b, manager))?,
            (false, None, Some(table)) => exprs.as_constant(a).map(|a| table.meets(|b| a < b, manager))?,
            _ => return None,
        })
    }

    fn table(&mut self, layout: &Layout, id: ExprId) -> Option<Rc<Table>> {
        if let Some(known) = self.0.get(&id) {
            return known.clone();
        }
        let table = deep(|| self.build(layout, id)).map(Rc::new);
        self.0.insert(id, table.clone());
        table
    }

    fn build(&mut self, layout: &Layout, id: ExprId) -> Option<Table> {
        let exprs = &layout.model.exprs;
        match exprs[id] {
            Expr::Var(variable) | Expr::Next(variable) if layout.is_one_hot(variable) => {
                let is_next = matches!(exprs[id], Expr::Next(_));
                let vars = layout.bits(variable).iter().map(|&bit| Var { bit, is_next });
                Some(Table::of(values(&layout.model.variable(variable).domain).into_iter().zip(vars)))
            }
            Expr::Arithmetic(operator, a, b) => {
                let (left, right) = (exprs.as_integer(a), exprs.as_integer(b));
                left.or(right)?;
                let operand = self.table(layout, if left.is_some() { b } else { a })?;
                let entries = operand.0.iter().flat_map(|(value, vars)| {
                    let &Value::Int(number) = value else { unreachable!("arithmetic is on integers") };
                    let result = apply(operator, left.unwrap_or(number), right.unwrap_or(number));
                    vars.iter().map(move |&var| (Value::Int(result), var))
                });
                layout.manager.poll();
                Some(Table::of(entries))
            }
            _ => None,
        }
    }
}

/// The type of an expression rules out overflow.
fn apply(operator: Arithmetic, a: i64, b: i64) -> i64 {
    match operator {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide => a.checked_div(b).unwrap_or(0),
        Arithmetic::Remainder => a.checked_rem(b).unwrap_or(0),
    }
}
