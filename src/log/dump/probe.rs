//! The numbers that a signal's bits stand for.

use num_bigint::BigInt;

use super::changes::{Declared, Sort, Value};
use crate::log::cast::Cast;
use crate::log::flaw::quoted;
use crate::log::input::text;
use crate::log::{Cell, Decimal, Flaw, Undefined};

/// A wanted signal, or one bit of it.
pub struct Probe {
    pub cast: Cast,
    pub is_event: bool,
    /// Counted from the least significant.
    bit: Option<usize>,
    width: usize,
    is_signed: bool,
    /// A spec asks whether it is negative, and nothing says whether it can be.
    lacks_sign: bool,
    /// For a vector that is declared bit by bit: the bits so far, the most significant first.
    pub gathered: Vec<u8>,
}

impl Probe {
    pub fn new(signal: &Declared, bit: Option<i64>, cast: Cast, may_be_negative: bool) -> Result<Probe, Flaw> {
        let ends = signal.ends.filter(|_| signal.sort == Sort::Bits);
        let place = |bit: i64| match ends {
            Some((first, last)) if (first.min(last)..=first.max(last)).contains(&bit) => {
                Ok(bit.abs_diff(last) as usize)
            }
            _ => {
                let notes = ends.map(|(first, last)| format!("the signal has the bits {first} to {last}"));
                Err(notes.into_iter().fold(Flaw::new(format!("there is no bit {}", quoted(&cast.name))), Flaw::with))
            }
        };
        Ok(Probe {
            is_event: signal.sort == Sort::Event,
            bit: bit.map(place).transpose()?,
            width: signal.width as usize,
            is_signed: signal.is_signed == Some(true) && bit.is_none(),
            lacks_sign: may_be_negative && signal.is_signed.is_none() && bit.is_none() && signal.width > 1,
            gathered: Vec::new(),
            cast,
        })
    }

    pub fn read(&self, value: Value, undefined: Undefined) -> Result<Cell, Flaw> {
        self.cast.apply(match value {
            Value::Bits(bits) => self.number(bits, undefined)?,
            Value::Text(word) => Cell::of_word(&text(word)),
            // By way of the shortest digits that give this real, so that 0.1 is 0.1.
            Value::Real(real) => Decimal::parse(format!("{real:e}").as_bytes())
                .map_or(Cell::Undefined("is not a finite number"), Cell::Number),
        })
    }

    /// The bits that are left out at the top are 0, unless the first has no value.
    fn number(&self, bits: &[u8], undefined: Undefined) -> Result<Cell, Flaw> {
        let level = |bit: u8| match (bit.to_ascii_lowercase(), undefined) {
            (b'0' | b'l', _) | (b'x' | b'z' | b'u' | b'w' | b'-', Undefined::Zero) => Ok(Some(false)),
            (b'1' | b'h', _) | (b'x' | b'z' | b'u' | b'w' | b'-', Undefined::One) => Ok(Some(true)),
            (b'x' | b'z' | b'u' | b'w' | b'-', _) => Ok(None),
            _ => Err(Flaw::new(format!("{} is {}, which is no bits", quoted(&self.cast.name), quoted(&text(bits))))),
        };
        let padding = bits.first().copied().filter(|first| !b"01hlHL".contains(first)).unwrap_or(b'0');
        let width = bits.len().max(self.width);
        let places = self.bit.map_or(0..if padding == b'0' { bits.len() } else { width }, |bit| bit..bit + 1);
        // The last 64 bits, and the bytes above them.
        let (mut low, mut high, mut is_top_set) = (0_u64, Vec::new(), false);
        for place in places.rev() {
            let Some(is_set) = level(bits.len().checked_sub(place + 1).map_or(padding, |index| bits[index]))? else {
                return Ok(Cell::Undefined("is x or z"));
            };
            is_top_set |= is_set && place + 1 == width;
            if self.bit.is_none() && place >= 64 {
                high.push(u8::from(is_set))
            } else {
                low = low << 1 | u64::from(is_set)
            }
        }
        let cell = if high.is_empty() && !(is_top_set && self.is_signed) {
            Decimal::whole(low.into()).map(Cell::Number)
        } else {
            let sign = BigInt::from(is_top_set && self.is_signed) << width;
            BigInt::from_radix_be(num_bigint::Sign::Plus, &high, 2)
                .map(|high| Cell::of_whole((high << 64) + low - sign))
        };
        let cell = cell.expect("64 bits fit, and bits are binary digits");
        if is_top_set && self.lacks_sign {
            let name = &self.cast.name;
            let message =
                format!("a spec asks whether {} is negative, but the file does not say if it has a sign", quoted(name));
            return Err(Flaw::new(message)
                .with(format!("give `--signed {name}`, or `--unsigned {name}` to read it as {cell} here")));
        }
        Ok(cell)
    }
}
