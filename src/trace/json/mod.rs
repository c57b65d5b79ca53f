//! Lassos as JSON: `{"prefix": [BLOCK...], "loop": [BLOCK...]}`, a block being `{"repeat", "states"}`.
//!
//! The values tell most types. For words and mixed enumerations they do not, so the optional
//! `"types"` object names those, and a saved trace evaluates as it did on its model.

mod columns;
mod locate;
mod read;

pub use read::{Unreadable, read_json};

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde_json::{Map, Value as Json, json};

use super::{Block, Lasso};
use crate::model::{Domain, Model, State, Value};

/// Readers that hold numbers as doubles are exact up to here. Larger ones are written as strings.
const LARGEST_NUMBER: u64 = 1 << 53;

fn number(number: &BigInt) -> Json {
    let small = number.to_i64().filter(|small| small.unsigned_abs() <= LARGEST_NUMBER);
    small.map_or_else(|| number.to_string().into(), Json::from)
}

fn value(model: &Model, value: &Value) -> Json {
    match value {
        Value::Bool(truth) => (*truth).into(),
        Value::Int(int) => number(&(*int).into()),
        Value::Word(word) => number(word),
        Value::Symbol(_) => model.show(value).into(),
    }
}

fn stated_type(model: &Model, domain: &Domain) -> Option<Json> {
    let is_symbol = |value: &Value| matches!(value, Value::Symbol(_));
    match domain {
        Domain::Word(word) => {
            Some(format!("{} word[{}]", if word.signed { "signed" } else { "unsigned" }, word.width).into())
        }
        Domain::Enum(values) if values.iter().any(is_symbol) && !values.iter().all(is_symbol) => {
            Some(values.iter().map(|member| value(model, member)).collect())
        }
        _ => None,
    }
}

impl Lasso {
    /// The `trace` object of a result.
    pub fn to_json(&self, model: &Model) -> Json {
        let state = |state: &State| -> Map<_, _> {
            model
                .variables
                .iter()
                .zip(state)
                .map(|(variable, own)| (variable.name.clone(), value(model, own)))
                .collect()
        };
        let block = |block: &Block| {
            let states = block.states.iter().map(state).collect();
            Map::from_iter([("repeat".into(), number(&block.repeat.into())), ("states".into(), states)])
        };
        let mut trace = json!({});
        trace["prefix"] = self.prefix.iter().map(block).collect();
        trace["loop"] = self.cycle.iter().map(block).collect();
        let typed = model.variables.iter();
        let types: Map<_, _> =
            typed.filter_map(|variable| Some((variable.name.clone(), stated_type(model, &variable.domain)?))).collect();
        if !types.is_empty() {
            trace["types"] = types.into();
        }
        trace
    }
}
