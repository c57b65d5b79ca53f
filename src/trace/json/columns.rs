//! The values of a saved trace's variables, and the types that they add up to.

use indexmap::IndexSet;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde_json::Value as Json;

use crate::model::{Domain, Symbol, Value, WordType};
use crate::trace::replay::{in_domain, rounds_to_check, stays_in};

/// No saved word is wider, nor has its number more digits.
const MAX_WIDTH: u32 = 1 << 16;

/// A JSON integer, or a string of digits.
pub fn integer(json: &Json) -> Option<BigInt> {
    match json {
        Json::Number(number) => number.as_i128().map(BigInt::from),
        Json::String(text) if is_decimal(text) && text.len() <= MAX_WIDTH as usize => text.parse().ok(),
        _ => None,
    }
}

fn is_decimal(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn scalar(json: &Json, symbols: &mut IndexSet<String>) -> Result<Value, String> {
    match json {
        Json::Bool(truth) => Ok(Value::Bool(*truth)),
        Json::String(text) if text == "TRUE" || text == "FALSE" => Ok(Value::Bool(text == "TRUE")),
        Json::String(text) if !is_decimal(text) => {
            Ok(Value::Symbol(Symbol(symbols.insert_full(text.clone()).0 as u32)))
        }
        Json::String(_) | Json::Number(_) => match integer(json).map(|number| number.to_i64()) {
            Some(Some(number)) => Ok(Value::Int(number)),
            None if json.is_number() => Err("is not a whole number; write a large one as a string of digits".into()),
            _ => Err("does not fit in 64 bits; if it is a word, give its type under \"types\"".into()),
        },
        _ => Err("must be a Boolean, a whole number or a string".into()),
    }
}

fn word_type(text: &str) -> Option<WordType> {
    let (sign, width) = text.strip_suffix(']')?.split_once("word[")?;
    let width = width.parse().ok().filter(|width| (1..=MAX_WIDTH).contains(width))?;
    ["", "unsigned", "signed"].contains(&sign.trim()).then(|| WordType { width, signed: sign.trim() == "signed" })
}

fn outside(domain: &Domain) -> String {
    match domain {
        Domain::Bool => "must be `true` or `false`".into(),
        Domain::Range { low, high } => format!("is outside its stated type, {low}..{high}"),
        Domain::Word(word) => format!("is outside its stated type, {word}"),
        Domain::Enum(_) => "is outside its stated type, an enumeration".into(),
    }
}

/// One variable.
pub enum Column {
    Stated(Domain),
    Inferred {
        /// The distinct values so far, and the ends of ramps: Booleans only, or none.
        seen: IndexSet<Value>,
        has_slope: bool,
    },
}

impl Column {
    /// From an entry of `"types"`.
    pub fn stated(json: &Json, symbols: &mut IndexSet<String>) -> Option<Column> {
        let domain = match json {
            Json::String(text) => Domain::Word(word_type(text)?),
            Json::Array(members) if !members.is_empty() => {
                let member = |json| scalar(json, symbols).ok().filter(|value| !matches!(value, Value::Bool(_)));
                Domain::Enum(members.iter().map(member).collect::<Option<IndexSet<_>>>()?.into_iter().collect())
            }
            _ => return None,
        };
        Some(Column::Stated(domain))
    }

    /// An error completes the sentence "the value of x ...".
    pub fn read(&mut self, json: &Json, symbols: &mut IndexSet<String>) -> Result<Value, String> {
        match self {
            Column::Stated(domain) => {
                let value = match domain {
                    Domain::Word(_) => integer(json).map(|number| Value::Word(Box::new(number))),
                    _ => Some(scalar(json, symbols)?),
                };
                value.filter(|value| in_domain(domain, value)).ok_or_else(|| outside(domain))
            }
            Column::Inferred { seen, has_slope } => {
                let value = scalar(json, symbols)?;
                if *has_slope && !matches!(value, Value::Int(_)) {
                    return Err("must be a number, since it has a slope".into());
                }
                let is_boolean = |value: &Value| matches!(value, Value::Bool(_));
                if seen.first().is_some_and(|first| is_boolean(first) != is_boolean(&value)) {
                    return Err("must be a Boolean in every state or in none".into());
                }
                seen.insert(value.clone());
                Ok(value)
            }
        }
    }

    /// How many rounds of a ramp must be looked at, beside its last, to see that it stays in the type.
    pub fn rounds_to_check(&self) -> u64 {
        if let Column::Stated(domain) = self { rounds_to_check(domain) } else { 1 }
    }

    /// Takes in a ramp from a value that has been read. An error completes the sentence "x ...".
    pub fn ramp(&mut self, first: &Value, slope: i64, repeat: u64) -> Result<(), &'static str> {
        const NO_NUMBER: &str = "has a slope, so it must be a number in every state";
        match (self, first) {
            (_, Value::Bool(_) | Value::Symbol(_)) => Err(NO_NUMBER),
            (Column::Inferred { seen, has_slope }, &Value::Int(first)) => {
                if !std::mem::replace(has_slope, true) && !seen.iter().all(|value| matches!(value, Value::Int(_))) {
                    return Err(NO_NUMBER);
                }
                let last = i128::from(first) + i128::from(slope) * i128::from(repeat - 1);
                seen.insert(Value::Int(
                    last.try_into().map_err(|_| "does not fit in 64 bits by the end of this ramp")?,
                ));
                Ok(())
            }
            (Column::Stated(domain), _) if stays_in(domain, first, slope, repeat) => Ok(()),
            _ => Err("leaves its stated type in this ramp"),
        }
    }

    /// The narrowest domain that has the values read. There was at least one.
    pub fn domain(self) -> Domain {
        let seen = match self {
            Column::Stated(domain) => return domain,
            Column::Inferred { seen, .. } => seen,
        };
        // Values are ordered by kind first, so the extremes tell whether all are of one kind.
        match (seen.iter().min(), seen.iter().max()) {
            (Some(Value::Bool(_)), _) => Domain::Bool,
            (Some(&Value::Int(low)), Some(&Value::Int(high))) => Domain::Range { low, high },
            _ => Domain::Enum(seen.into_iter().collect()),
        }
    }
}
