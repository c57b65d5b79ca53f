//! Writes a lasso as JSON. States are made as they are written, so a ramp in format 1 takes no memory of its own.

use num_traits::ToPrimitive;
use serde::{Serialize, Serializer};

use crate::model::{Domain, Model, Value};
use crate::trace::lasso::{Block, Lasso};

/// Readers that hold numbers as doubles are exact up to here. Larger ones are written as strings.
const LARGEST_NUMBER: u64 = 1 << 53;
/// The most values that a trace in format 1 may have.
const MAX_VALUES: u64 = 1 << 25;

/// The later format can say all that the earlier can.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum JsonFormat {
    /// Ramps are spelled out.
    #[default]
    One = 1,
    /// A block may have a slope.
    Two = 2,
}

/// A list whose items are made on demand.
struct List<F>(F);

impl<I: Iterator<Item: Serialize>, F: Fn() -> I> Serialize for List<F> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.0())
    }
}

/// An object, with its fields in this order.
struct Fields<'a, T>(Vec<(&'a str, T)>);

impl<T> Fields<'_, T> {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T: Serialize> Serialize for Fields<'_, T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Scalar<'a> {
    Bool(bool),
    Number(i64),
    Digits(String),
    Symbol(&'a str),
}

impl<'a> Scalar<'a> {
    fn number(number: &(impl ToPrimitive + ToString)) -> Scalar<'a> {
        let small = number.to_i64().filter(|small| small.unsigned_abs() <= LARGEST_NUMBER);
        small.map_or_else(|| Scalar::Digits(number.to_string()), Scalar::Number)
    }

    fn of(model: &'a Model, value: &Value) -> Scalar<'a> {
        match value {
            Value::Bool(truth) => Scalar::Bool(*truth),
            Value::Int(number) => Scalar::number(number),
            Value::Word(number) => Scalar::number(&**number),
            Value::Symbol(symbol) => Scalar::Symbol(&model.symbols[symbol.0 as usize]),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum StatedType<'a> {
    Word(String),
    Members(Vec<Scalar<'a>>),
}

fn stated_type<'a>(model: &'a Model, domain: &Domain) -> Option<StatedType<'a>> {
    let is_symbol = |value: &Value| matches!(value, Value::Symbol(_));
    match domain {
        Domain::Word(word) => Some(StatedType::Word(word.to_string())),
        Domain::Enum(values) if values.iter().any(is_symbol) && !values.iter().all(is_symbol) => {
            Some(StatedType::Members(values.iter().map(|member| Scalar::of(model, member)).collect()))
        }
        _ => None,
    }
}

#[derive(Serialize)]
struct WrittenBlock<'a, States> {
    repeat: Scalar<'a>,
    #[serde(skip_serializing_if = "Fields::is_empty")]
    slope: Fields<'a, Scalar<'a>>,
    states: States,
}

#[derive(Serialize)]
struct WrittenTrace<'a, B> {
    prefix: Vec<B>,
    #[serde(rename = "loop")]
    cycle: Vec<B>,
    #[serde(skip_serializing_if = "Fields::is_empty")]
    types: Fields<'a, StatedType<'a>>,
}

impl Block {
    /// How many states it takes to write the block without a slope.
    fn spelled_out(&self) -> u64 {
        if self.is_ramp() { self.length() } else { self.states.len() as u64 }
    }

    fn written<'a>(&'a self, model: &'a Model, format: JsonFormat) -> impl Serialize {
        let (repeat, count, slope) = match (self.is_ramp(), format) {
            (true, JsonFormat::One) => (1, self.length(), &[][..]),
            (true, JsonFormat::Two) => (self.repeat, self.states.len() as u64, &self.slope[..]),
            (false, _) => (self.repeat, self.states.len() as u64, &[][..]),
        };
        let slope = slope.iter().map(|(variable, slope)| (&*model.variable(*variable).name, Scalar::number(slope)));
        let state = move |offset: u64| {
            let (names, state) = (model.variables.iter().map(|variable| &*variable.name), self.state(offset));
            Fields(names.zip(state.iter().map(|value| Scalar::of(model, value))).collect())
        };
        let states = List(move || (0..count).map(state));
        WrittenBlock { repeat: Scalar::number(&repeat), slope: Fields(slope.collect()), states }
    }
}

impl Lasso {
    /// The earliest format that can hold the lasso: the second only if its ramps, spelled out, pass the first's limit.
    pub fn least_format(&self) -> JsonFormat {
        let values = |block: &Block| block.spelled_out().saturating_mul(block.states[0].len() as u64);
        let values = self.blocks().map(|(_, block)| values(block)).fold(0, u64::saturating_add);
        if values > MAX_VALUES && self.blocks().any(|(_, block)| block.is_ramp()) {
            JsonFormat::Two
        } else {
            JsonFormat::One
        }
    }

    /// The `trace` object of a result, in a format that is not before `least_format`.
    pub fn json<'a>(&'a self, model: &'a Model, format: JsonFormat) -> impl Serialize + use<'a> {
        let blocks = |blocks: &'a [Block]| blocks.iter().map(|block| block.written(model, format)).collect();
        let typed = model.variables.iter();
        let types = typed.filter_map(|variable| Some((&*variable.name, stated_type(model, &variable.domain)?)));
        WrittenTrace { prefix: blocks(&self.prefix), cycle: blocks(&self.cycle), types: Fields(types.collect()) }
    }

    /// The same as a tree, in the earliest format.
    #[cfg(test)]
    pub fn to_json(&self, model: &Model) -> serde_json::Value {
        serde_json::to_value(self.json(model, self.least_format())).expect("every key is a string")
    }
}
