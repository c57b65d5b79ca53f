//! The binary code of a variable's value. The codes of a domain are consecutive.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::number::width_of;
use crate::model::{Domain, Value};

/// The bits of a variable in binary.
pub fn width(domain: &Domain) -> usize {
    match domain {
        Domain::Bool => 1,
        Domain::Range { low, high } => width_of(high.abs_diff(*low)),
        Domain::Enum(values) => width_of(values.len() as u64 - 1),
        Domain::Word(word) => word.width as usize,
    }
}

/// The value of code 0 in a range. It is 0 itself where that costs no bit, which spares an adder.
pub fn range_base(low: i64, high: i64) -> i64 {
    if low > 0 && width_of(high as u64) == width_of(high.abs_diff(low)) { 0 } else { low }
}

/// The codes that stand for a value, or `None` if all do.
pub fn codes(domain: &Domain) -> Option<RangeInclusive<u64>> {
    let (least, most) = match *domain {
        Domain::Bool | Domain::Word(_) => return None,
        Domain::Range { low, high } => (low.abs_diff(range_base(low, high)), high.abs_diff(range_base(low, high))),
        Domain::Enum(ref values) => (0, values.len() as u64 - 1),
    };
    (least > 0 || most.count_ones() as usize != width(domain)).then_some(least..=most)
}

/// `None` unless the value is in the domain, and that is not of words.
pub fn code_of(domain: &Domain, value: &Value) -> Option<u64> {
    match (domain, value) {
        (Domain::Bool, &Value::Bool(truth)) => Some(truth.into()),
        (&Domain::Range { low, high }, Value::Int(number)) => {
            (low..=high).contains(number).then(|| number.abs_diff(range_base(low, high)))
        }
        (Domain::Enum(values), _) => values.iter().position(|known| known == value).map(|code| code as u64),
        _ => None,
    }
}

/// The value of a code, given from its most significant bit. There must be one.
pub fn value_of(domain: &Domain, bits: impl Iterator<Item = bool>) -> Value {
    if let Domain::Word(word) = domain {
        let digits: Vec<u8> = bits.map(u8::from).collect();
        return word.wrap(BigUint::from_radix_be(&digits, 2).expect("the digits are binary").into());
    }
    let code = bits.fold(0u64, |code, bit| code << 1 | u64::from(bit));
    match domain {
        Domain::Range { low, high } => Value::Int(range_base(*low, *high).wrapping_add_unsigned(code)),
        Domain::Enum(values) => values[code as usize].clone(),
        _ => Value::Bool(code == 1),
    }
}
