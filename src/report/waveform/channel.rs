//! A signal of a value change dump: its name, its kind, and how its values are written.

use std::io::{self, Write};

use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use vcd::{IdCode, ReferenceIndex, VarType, Writer};

use crate::model::{Type, Value};

/// Each text as one word that no reader takes for a command. Different texts stay different, and one that is
/// such a word already stays as it is.
pub fn words<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let word = |text: &str| {
        let word = text.replace(|symbol: char| symbol.is_whitespace() || symbol.is_control(), "_");
        if word.starts_with('$') || word.contains("$end") { word.replace('$', "_") } else { word }
    };
    let reserved: FxHashSet<&str> = texts.clone().filter(|text| word(text) == *text).collect();
    let mut taken = FxHashSet::default();
    let unique = |text: &str| {
        let plain = word(text);
        let mut candidates = [plain.clone()].into_iter().chain((2..).map(|number| format!("{plain}_{number}")));
        let is_free = |word: &String| (word == text || !reserved.contains(word.as_str())) && taken.insert(word.clone());
        candidates.find(is_free).expect("there are always more numbers")
    };
    texts.map(unique).collect()
}

pub struct Channel {
    code: IdCode,
    /// In bits. A signal that may be a symbol has none, and is dumped as a string.
    width: Option<u32>,
}

impl Channel {
    /// Viewers read an `integer` as signed, and a `wire` as unsigned.
    pub fn declare(
        name: &str,
        of_type: Type,
        range: Option<ReferenceIndex>,
        out: &mut Writer<impl Write>,
    ) -> io::Result<Channel> {
        let (kind, width) = match of_type {
            Type::Bool => (VarType::Wire, Some(1)),
            Type::Int { low: 0.., high } => (VarType::Wire, Some((64 - high.leading_zeros()).max(1))),
            Type::Int { .. } => (VarType::Integer, Some(64)),
            Type::Word(word) => (if word.signed { VarType::Integer } else { VarType::Wire }, Some(word.width)),
            Type::Enum => (VarType::String, None),
        };
        out.add_var(kind, width.unwrap_or(1), name, range).map(|code| Channel { code, width })
    }

    /// `symbols` has a word for each of the model's.
    pub fn change(&self, value: &Value, symbols: &[String], out: &mut Writer<impl Write>) -> io::Result<()> {
        let number = match value {
            &Value::Bool(bit) => return out.change_scalar(self.code, bit),
            Value::Symbol(symbol) => return out.change_string(self.code, &symbols[symbol.0 as usize]),
            &Value::Int(number) => BigInt::from(number),
            Value::Word(number) => (**number).clone(),
        };
        match self.width {
            Some(width) => out.change_vector(self.code, (0..width).rev().map(|bit| number.bit(bit.into()).into())),
            None => out.change_string(self.code, &number.to_string()),
        }
    }
}
