//! Durations with units, such as `250ms` and `1.5s`. They are exact: nothing is rounded.

use std::str::FromStr;
use std::time::Duration;

const NANOSECOND: u128 = 1_000_000;
const SECOND: u128 = 1_000_000_000 * NANOSECOND;

/// Each with its femtoseconds, smallest first.
const UNITS: [(&str, u128); 8] = [
    ("fs", 1),
    ("ps", 1_000),
    ("ns", NANOSECOND),
    ("us", 1_000 * NANOSECOND),
    ("ms", SECOND / 1_000),
    ("s", SECOND),
    ("min", 60 * SECOND),
    ("h", 3_600 * SECOND),
];

pub const UNIT_LIST: &str = "fs, ps, ns, us, ms, s, min and h";

/// The time that a step takes, exact to the femtosecond. It is made from a [`Duration`], or parsed from `"2.5ps"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period(u128);

impl From<Duration> for Period {
    fn from(duration: Duration) -> Period {
        Period(duration.as_nanos() * NANOSECOND)
    }
}

impl FromStr for Period {
    type Err = String;

    fn from_str(text: &str) -> Result<Period, String> {
        femtoseconds(text).map(Period)
    }
}

impl Period {
    /// Its length.
    pub fn femtoseconds(self) -> u128 {
        self.0
    }

    pub(crate) fn times(self, count: u64) -> Period {
        Period(self.0.saturating_mul(count.into()))
    }

    /// As an exact decimal, with no unit.
    pub(crate) fn seconds(self) -> String {
        let digits = format!("{}.{:015}", self.0 / SECOND, self.0 % SECOND);
        digits.trim_end_matches('0').trim_end_matches('.').into()
    }

    /// The value of a `-D`: an integer, or a duration as its steps.
    pub fn constant(text: &str, step: Option<Period>) -> Result<i64, String> {
        let text = text.trim();
        match (text.parse(), text.strip_prefix('-')) {
            (Ok(number), _) => Ok(number),
            _ if !text.ends_with(char::is_alphabetic) || !text.contains(|c: char| c.is_ascii_digit()) => {
                Err(format!("`{text}` is neither an integer of 64 bits nor a duration such as `250ms`"))
            }
            (_, Some(magnitude)) => steps(magnitude, step).map(|count| -count),
            (_, None) => steps(text, step),
        }
    }
}

pub fn is_unit(word: &str) -> bool {
    UNITS.iter().any(|&(unit, _)| unit == word)
}

/// A decimal number and a unit, perhaps with a space between them.
pub fn parse(text: &str) -> Result<Duration, String> {
    let time = Some(femtoseconds(text)?).filter(|time| time.is_multiple_of(NANOSECOND));
    let time = time.ok_or_else(|| format!("`{}` is not a whole number of nanoseconds", text.trim()))?;
    Ok(Duration::from_nanos_u128(time / NANOSECOND))
}

/// The seconds fit in 64 bits.
fn femtoseconds(text: &str) -> Result<u128, String> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let unit = unit.trim_start().replace(['µ', 'μ'], "u");
    let is_number = number.contains(|c: char| c.is_ascii_digit()) && !fraction.contains('.');
    let Some(&(_, size)) = UNITS.iter().find(|&&(known, _)| is_number && known == unit) else {
        return Err(format!("`{text}` is not a duration such as `250ms` or `1.5s`; the units are {UNIT_LIST}"));
    };
    let fraction = fraction.trim_end_matches('0');
    let too_long = || format!("`{text}` has too many digits for a duration");
    let scaled = format!("0{whole}{fraction}").parse::<u128>().ok().and_then(|digits| digits.checked_mul(size));
    let (scaled, scale) = scaled.zip(10_u128.checked_pow(fraction.len() as u32)).ok_or_else(too_long)?;
    if !scaled.is_multiple_of(scale) {
        return Err(format!("`{text}` is not a whole number of femtoseconds"));
    }
    Some(scaled / scale).filter(|time| u64::try_from(time / SECOND).is_ok()).ok_or_else(too_long)
}

/// The number of steps that a duration takes.
pub fn steps(text: &str, step: Option<Period>) -> Result<i64, String> {
    let time = femtoseconds(text)?;
    let Some(step) = step.filter(|step| step.0 > 0) else {
        return Err(format!("`{text}` needs the time that one step takes, as in `--step 10ms`"));
    };
    let count = time / step.0;
    if !time.is_multiple_of(step.0) {
        let (step, more) = (show(step), count + 1);
        return Err(format!("`{text}` is no whole number of steps of {step}: it lies between {count} and {more}"));
    }
    count.try_into().map_err(|_| format!("`{text}` passes the integer limit of 64 bits with sign"))
}

/// As [`Period::constant`], for a step of whole nanoseconds.
pub fn constant(text: &str, step: Option<Duration>) -> Result<i64, String> {
    Period::constant(text, step.map(Period::from))
}

/// The shortest exact spelling in a unit that is not larger than the duration. `parse` reads it back.
pub fn show(Period(time): Period) -> String {
    let fits = |&&(_, size): &&(&str, u128)| size <= time && (size <= SECOND || time.is_multiple_of(size));
    let &(unit, size) = UNITS.iter().rfind(fits).unwrap_or(&("s", SECOND));
    match time % size {
        0 => format!("{}{unit}", time / size),
        rest => {
            let fraction = format!("{rest:0digits$}", digits = size.ilog10() as usize);
            format!("{}.{}{unit}", time / size, fraction.trim_end_matches('0'))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_exact_and_read_back() {
        let spellings = [
            ("1500ms", "1.5s"),
            ("0.25 s", "250ms"),
            ("1.5min", "90s"),
            ("120s", "2min"),
            ("7µs", "7us"),
            ("0h", "0s"),
            ("0.0025ns", "2.5ps"),
        ];
        for (text, shown) in spellings {
            assert_eq!(show(text.parse().unwrap()), shown);
            assert_eq!(femtoseconds(shown), femtoseconds(text));
        }
        for text in ["", "ms", "10", "1.2.3s", ".s", "5sec", "-1s", "0.5ns", "1e3s", &format!("{}h", "9".repeat(30))] {
            assert!(parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_constant_is_a_whole_number_of_steps() {
        let step = Some(Duration::from_millis(100));
        assert_eq!(["7", "-7", "0.3s", "-1min"].map(|text| constant(text, step).unwrap()), [7, -7, 3, -600]);
        assert!(constant("250ms", step).unwrap_err().contains("between 2 and 3"));
        assert!(constant("1s", None).unwrap_err().contains("--step"));
        assert!(constant("1.5", step).is_err());
    }
}
