//! Durations with units, such as `250ms` and `1.5s`. They are exact: nothing is rounded.

use std::time::Duration;

const SECOND: u128 = 1_000_000_000;

/// Each with its nanoseconds, smallest first.
const UNITS: [(&str, u128); 6] =
    [("ns", 1), ("us", 1_000), ("ms", 1_000_000), ("s", SECOND), ("min", 60 * SECOND), ("h", 3_600 * SECOND)];

pub const UNIT_LIST: &str = "ns, us, ms, s, min and h";

pub fn is_unit(word: &str) -> bool {
    UNITS.iter().any(|&(unit, _)| unit == word)
}

/// A decimal number and a unit, perhaps with a space between them.
pub fn parse(text: &str) -> Result<Duration, String> {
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
        return Err(format!("`{text}` is not a whole number of nanoseconds"));
    }
    let nanoseconds = scaled / scale;
    Ok(Duration::new((nanoseconds / SECOND).try_into().map_err(|_| too_long())?, (nanoseconds % SECOND) as u32))
}

/// The number of steps that a duration takes.
pub fn steps(text: &str, step: Option<Duration>) -> Result<i64, String> {
    let time = parse(text)?.as_nanos();
    let Some(step) = step.filter(|step| !step.is_zero()) else {
        return Err(format!("`{text}` needs the time that one step takes, as in `--step 10ms`"));
    };
    let count = time / step.as_nanos();
    if !time.is_multiple_of(step.as_nanos()) {
        let (step, more) = (show(step), count + 1);
        return Err(format!("`{text}` is no whole number of steps of {step}: it lies between {count} and {more}"));
    }
    count.try_into().map_err(|_| format!("`{text}` passes the integer limit of 64 bits with sign"))
}

/// The value of a `-D`: an integer, or a duration as its steps.
pub fn constant(text: &str, step: Option<Duration>) -> Result<i64, String> {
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

/// The shortest exact spelling in a unit that is not larger than the duration. `parse` reads it back.
pub fn show(duration: Duration) -> String {
    let time = duration.as_nanos();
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
        ];
        for (text, shown) in spellings {
            assert_eq!(show(parse(text).unwrap()), shown);
            assert_eq!(parse(shown), parse(text));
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
