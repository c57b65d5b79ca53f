//! Values as small numbers, and states as packed words.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::budget::Stop;
use crate::model::{Domain, Model, Value, VarId};

/// The values of one variable, numbered from 0 to `last`. Numbers keep their order.
pub struct Coding<'a> {
    domain: &'a Domain,
    pub last: u64,
    /// The number whose code is 0.
    offset: i128,
}

impl<'a> Coding<'a> {
    pub fn all(model: &'a Model) -> Result<Vec<Coding<'a>>, Stop> {
        let codings = model.variables.iter().map(|variable| {
            let (last, offset) = match variable.domain {
                Domain::Bool => (1, 0),
                Domain::Range { low, high } => (high.abs_diff(low), low.into()),
                Domain::Enum(ref values) => (values.len() as u64 - 1, 0),
                Domain::Word(word) if word.width <= u64::BITS => {
                    (u64::MAX >> (u64::BITS - word.width), if word.signed { -1 << (word.width - 1) } else { 0 })
                }
                Domain::Word(_) => {
                    let name = &variable.name;
                    return Err(Stop::limit(format!(
                        "`{name}` passes the explicit engine's limit of 64 bits for a word"
                    )));
                }
            };
            Ok(Coding { domain: &variable.domain, last, offset })
        });
        codings.collect()
    }

    pub fn value(&self, code: u64) -> Value {
        let number = self.offset + i128::from(code);
        match self.domain {
            Domain::Bool => Value::Bool(code == 1),
            Domain::Range { .. } => Value::Int(number as i64),
            Domain::Enum(values) => values[code as usize].clone(),
            Domain::Word(_) => Value::Word(Box::new(BigInt::from(number))),
        }
    }

    /// The code that a number has, or would have if the domain reached that far. `None` if codes have no order.
    pub fn rank(&self, value: &Value) -> Option<i128> {
        match (self.domain, value) {
            (Domain::Range { .. }, Value::Int(number)) => Some(i128::from(*number) - self.offset),
            (Domain::Word(_), Value::Word(number)) => Some(number.to_i128()? - self.offset),
            _ => None,
        }
    }

    pub fn code(&self, value: &Value) -> Option<u64> {
        match (self.domain, value) {
            (Domain::Bool, Value::Bool(value)) => Some(u64::from(*value)),
            (Domain::Enum(values), _) => values.iter().position(|own| own == value).map(|code| code as u64),
            _ => u64::try_from(self.rank(value)?).ok().filter(|&code| code <= self.last),
        }
    }
}

/// Where the codes of some variables lie in an array of words. None straddles two words.
pub struct Packing {
    fields: Vec<Field>,
    words: usize,
}

struct Field {
    variable: VarId,
    word: usize,
    shift: u32,
    mask: u64,
}

impl Packing {
    /// Of the inputs, or of the state variables. It has at least one word.
    pub fn new(model: &Model, codings: &[Coding], inputs: bool) -> Packing {
        let (mut word, mut shift) = (0, 0);
        let mut fields = Vec::new();
        for variable in model.variable_ids().filter(|&id| model.variable(id).is_input == inputs) {
            let bits = (codings[variable.index()].last | 1).ilog2() + 1;
            if shift + bits > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            fields.push(Field { variable, word, shift, mask: u64::MAX >> (u64::BITS - bits) });
            shift += bits;
        }
        Packing { fields, words: word + 1 }
    }

    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    /// `codes` is indexed by variable.
    pub fn pack(&self, codes: &[u64], packed: &mut Vec<u64>) {
        packed.clear();
        packed.resize(self.words, 0);
        for field in &self.fields {
            packed[field.word] |= codes[field.variable.index()] << field.shift;
        }
    }

    pub fn unpack<'a>(&'a self, packed: &'a [u64]) -> impl Iterator<Item = (VarId, u64)> + 'a {
        self.fields.iter().map(|field| (field.variable, packed[field.word] >> field.shift & field.mask))
    }
}
