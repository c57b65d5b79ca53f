//! One search for each value of the settings: the small variables that never change, such as a prescaler's tap.
//!
//! With a setting's value filled in, what the other values need is folded away. The cases together have every path.

use itertools::Itertools;

use super::oracle::Oracle;
use super::pinned::{Pins, filled_in, hold};
use crate::budget::{Budget, Stop};
use crate::model::{Domain, ExprId, Model, Value, VarId};
use crate::symbolic::Cone;
use crate::trace::Lasso;

const MOST_CASES: usize = 32;

/// Those in the cone of `roots`, each with its values, as long as there are few cases.
pub fn settings(model: &Model, roots: &[ExprId]) -> Vec<(VarId, Vec<Value>)> {
    let inside = Cone::of(model, roots.iter().copied()).variables().collect_vec();
    let mut cases = 1;
    let with_values = |id: VarId| {
        let values: Vec<Value> = match &model.variable(id).domain {
            Domain::Bool => [false, true].map(Value::Bool).into(),
            Domain::Enum(members) => members.to_vec(),
            &Domain::Range { low, high } => (low..=high).take(MOST_CASES + 1).map(Value::Int).collect(),
            Domain::Word(word) => (0..=MOST_CASES).map(|code| word.wrap(code.into())).unique().collect(),
        };
        cases *= Some(values.len()).filter(|&count| count > 1 && cases * count <= MOST_CASES)?;
        Some((id, values))
    };
    model.frozen().filter(|id| inside.binary_search(id).is_ok()).filter_map(with_values).collect()
}

pub fn find_in_cases(
    model: &Model,
    roots: &[ExprId],
    oracle: &impl Oracle,
    budget: &Budget,
) -> Result<Option<Lasso>, Stop> {
    let choices = settings(model, roots).into_iter().map(|(id, values)| values.into_iter().map(move |own| (id, own)));
    for pins in choices.multi_cartesian_product().map(Pins::from_iter) {
        budget.phase("filling in the settings");
        let (mut case, roots) = filled_in(model, &pins, roots);
        // A setting's first value may be restricted.
        case.init.iter_mut().for_each(|own| own.assigns = own.assigns.filter(|id| !pins.contains_key(id)));
        hold(&mut case, pins);
        if let Some(path) = oracle.find(case, &roots, budget)? {
            return Ok(Some(path));
        }
    }
    Ok(None)
}
