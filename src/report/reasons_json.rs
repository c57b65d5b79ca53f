//! Reasons and bindings in JSON, for a trace and for a log alike.

use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::outcome::Reason;

/// Pairs as an object, in their order.
pub fn entries<S: Serializer>(pairs: &[(impl Serialize, impl Serialize)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

#[derive(Serialize)]
pub struct ReasonJson<'a> {
    depth: usize,
    formula: &'a str,
    interval: (u64, u64),
    holds: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
}

impl<'a> From<&'a Reason> for ReasonJson<'a> {
    fn from(&Reason { depth, ref formula, interval, holds, ref note }: &'a Reason) -> Self {
        ReasonJson { depth, formula, interval, holds, note: note.as_deref() }
    }
}

/// An inner quantifier hides an outer one of the same name.
pub fn bindings(bindings: &[(String, String)]) -> Vec<(&str, Value)> {
    let typed = |value: &str| value.parse::<i64>().map_or_else(|_| value.into(), Value::from);
    let bindings: indexmap::IndexMap<_, _> =
        bindings.iter().map(|(variable, value)| (variable.as_str(), typed(value))).collect();
    bindings.into_iter().collect()
}
