//! The signals of a VCD file: how they are declared, and the numbers that their bits stand for.

use vcd::{IdCode, ReferenceIndex, Value, VarType};

use super::flaw::quoted;
use super::{Cell, Decimal, Flaw, Kind, Undefined, Wanted};

pub struct Declared {
    pub code: IdCode,
    pub of_type: VarType,
    pub width: u32,
    /// The indices of its first and last bit.
    pub ends: (i64, i64),
}

/// A wanted signal, or one bit of it.
pub struct Probe {
    pub cell: usize,
    pub kind: Kind,
    pub name: String,
    /// Counted from the least significant.
    bit: Option<usize>,
    width: u32,
    is_signed: bool,
    /// The value of the top bit, where a spec takes an unsigned vector for a signed one.
    sign_bit: Option<Decimal>,
}

/// Some writers join a vector's range to its name, and some declare each bit on its own.
pub fn declared_name(name: &str, index: Option<ReferenceIndex>, width: u32) -> (String, (i64, i64)) {
    let name = name.trim_start_matches('\\');
    let joined = name.rfind('[').and_then(|open| Some((&name[..open], name[open..].parse().ok()?)));
    match (index, joined) {
        (Some(ReferenceIndex::Range(first, last)), _) => (name.into(), (first.into(), last.into())),
        (None, Some((name, ReferenceIndex::Range(first, last)))) => (name.into(), (first.into(), last.into())),
        (Some(ReferenceIndex::BitSelect(bit)), _) => (format!("{name}[{bit}]"), (0, 0)),
        _ => (name.into(), (i64::from(width) - 1, 0)),
    }
}

impl Declared {
    pub fn probe(
        &self,
        cell: usize,
        wanted: &Wanted,
        name: String,
        bit: Option<i64>,
        is_signed: bool,
    ) -> Result<Probe, Flaw> {
        let (first, last) = self.ends;
        let has_bits = !matches!(self.of_type, VarType::Real | VarType::String);
        if self.of_type == VarType::Event {
            return Err(Flaw::new(format!("{} is an event, which has no value between its times", quoted(&name))));
        }
        if bit.is_some_and(|bit| !has_bits || !(first.min(last)..=first.max(last)).contains(&bit)) {
            let flaw = Flaw::new(format!("there is no bit {}", quoted(&name)));
            return Err(if has_bits { flaw.with(format!("the signal has the bits {first} to {last}")) } else { flaw });
        }
        let bit = bit.map(|bit| bit.abs_diff(last) as usize);
        let is_signed = is_signed || self.of_type == VarType::Integer;
        let is_doubted = wanted.may_be_negative && has_bits && !is_signed && bit.is_none() && self.width > 1;
        let sign_bit = is_doubted.then(|| Decimal::whole(2_i128.checked_pow(self.width - 1)?)).flatten();
        Ok(Probe { cell, kind: wanted.kind, name, bit, width: self.width, is_signed, sign_bit })
    }
}

impl Probe {
    /// A warning for the first value that would be negative, if a spec expects such values.
    pub fn doubt_sign(&mut self, cell: &Cell) -> Option<Flaw> {
        self.sign_bit.take_if(|sign_bit| matches!(cell, Cell::Number(number) if number >= sign_bit))?;
        let name = quoted(&self.name);
        let message = format!("a spec asks whether {name} is negative, but it is read as unsigned, and is {cell} here");
        Some(Flaw::warning("unsigned", message).with(format!("if it is signed, give `--signed {}`", self.name)))
    }

    /// `bits` starts with the most significant. Those left out before it are 0, or `x` or `z` if it is.
    pub fn read(&self, bits: &[Value], undefined: Undefined) -> Result<Cell, Flaw> {
        let padding = bits.first().copied().filter(|&first| first != Value::V1).unwrap_or(Value::V0);
        let width = bits.len().max(self.width as usize);
        let places = self.bit.map_or(0..if padding == Value::V0 { bits.len() } else { width }, |bit| bit..bit + 1);
        let mut number: i128 = 0;
        for place in places.rev() {
            let is_set = match (bits.len().checked_sub(place + 1).map_or(padding, |index| bits[index]), undefined) {
                (Value::V0, _) | (Value::X | Value::Z, Undefined::Zero) => false,
                (Value::V1, _) | (_, Undefined::One) => true,
                _ => return Ok(Cell::Undefined("is x or z")),
            };
            let is_sign = self.is_signed && self.bit.is_none() && place + 1 == width;
            number = number.saturating_mul(2).saturating_add(i128::from(is_set) * if is_sign { -1 } else { 1 });
        }
        Decimal::whole(number).map(Cell::Number).ok_or_else(|| {
            Flaw::new(format!("{} passes the limit of 37 digits", quoted(&self.name))).with("read its bits one by one")
        })
    }
}
