//! Writes a lasso as JSON. States are made as they are written, so a ramp in format 1 takes no memory of its own.

use std::borrow::Cow;

use num_traits::ToPrimitive;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::model::{Domain, Model, Value};
use crate::trace::{Block, Lasso};

/// Readers that hold numbers as doubles are exact up to here. Larger ones are written as strings.
const LARGEST_NUMBER: u64 = 1 << 53;
/// The most values that a trace in format 1 or 2 may have.
const MAX_VALUES: u64 = 1 << 25;

/// A later format can say all that an earlier one can.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum JsonFormat {
    /// Ramps are spelled out.
    #[default]
    One = 1,
    /// A block may have a slope.
    Two = 2,
    /// A block may consist of blocks.
    Three = 3,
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

/// A block that is written as one block of the format.
struct WrittenBlock<'a> {
    block: Cow<'a, Block>,
    model: &'a Model,
    format: JsonFormat,
}

impl Serialize for WrittenBlock<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let WrittenBlock { ref block, model, format } = *self;
        let (mut fields, count) = (out.serialize_map(None)?, block.listed_states(format));
        let repeat = block.length() / count;
        fields.serialize_entry("repeat", &Scalar::number(&repeat))?;
        if repeat > 1 && block.is_ramp() {
            let slope = block.slope.iter().map(|(id, slope)| (&*model.variable(*id).name, Scalar::number(slope)));
            fields.serialize_entry("slope", &Fields(slope.collect()))?;
        }
        let state = |offset: u64| {
            let (names, state) = (model.variables.iter().map(|variable| &*variable.name), block.state(offset));
            Fields(names.zip(state.iter().map(|value| Scalar::of(model, value))).collect())
        };
        if block.is_nested() && format == JsonFormat::Three {
            fields.serialize_entry("blocks", &written(&block.blocks, model, format))?;
        } else {
            fields.serialize_entry("states", &List(|| (0..count).map(state)))?;
        }
        fields.end()
    }
}

fn written<'a>(blocks: &'a [Block], model: &'a Model, format: JsonFormat) -> impl Serialize + use<'a> {
    let opened = move || blocks.iter().flat_map(move |block| opened(Cow::Borrowed(block), format));
    List(move || opened().map(move |block| WrittenBlock { block, model, format }))
}

/// The block itself, or the inner blocks of each of its rounds if the format takes fewer states that way.
fn opened<'a>(block: Cow<'a, Block>, format: JsonFormat) -> Box<dyn Iterator<Item = Cow<'a, Block>> + 'a> {
    if format == JsonFormat::Three || block.size(format) == block.listed_states(format) {
        return Box::new(std::iter::once(block));
    }
    let inner = (0..block.repeat).flat_map(move |round| block.round(round).blocks);
    Box::new(inner.flat_map(move |inner| opened(Cow::Owned(inner), format)))
}

#[derive(Serialize)]
struct WrittenTrace<'a, B> {
    prefix: B,
    #[serde(rename = "loop")]
    cycle: B,
    #[serde(skip_serializing_if = "Fields::is_empty")]
    types: Fields<'a, StatedType<'a>>,
}

impl Block {
    /// How many states it takes to write the block as one, with no blocks inside.
    fn listed_states(&self, format: JsonFormat) -> u64 {
        if self.is_ramp() && format == JsonFormat::One { self.length() } else { self.period() }
    }

    /// The fewest states that it takes in format 1 or 2.
    fn size(&self, format: JsonFormat) -> u64 {
        let round = self.blocks.iter().map(|inner| inner.size(format)).reduce(u64::saturating_add);
        round.map_or(u64::MAX, |round| round.saturating_mul(self.repeat)).min(self.listed_states(format))
    }
}

impl Lasso {
    /// The earliest format that can hold the lasso: a later one only if what it folds would pass the limit.
    pub fn least_format(&self) -> JsonFormat {
        let is_too_large = |format| {
            let values = |block: &Block| block.size(format).saturating_mul(block.first().len() as u64);
            self.blocks().map(|(_, block)| values(block)).fold(0, u64::saturating_add) > MAX_VALUES
        };
        let has = |kind: fn(&Block) -> bool| self.blocks().flat_map(|(_, block)| block.parts()).any(kind);
        if has(Block::is_nested) && is_too_large(JsonFormat::Two) {
            JsonFormat::Three
        } else if has(Block::is_ramp) && is_too_large(JsonFormat::One) {
            JsonFormat::Two
        } else {
            JsonFormat::One
        }
    }

    /// The `trace` object of a result, in a format that is not before `least_format`.
    pub fn json<'a>(&'a self, model: &'a Model, format: JsonFormat) -> impl Serialize + use<'a> {
        let blocks = |blocks: &'a [Block]| written(blocks, model, format);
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
