//! Units as titles, rows of units and cells write them.

use super::timeline::{NANOSECOND, SECOND, Time};

pub const DAY: Time = 86_400 * SECOND;

/// The first spelling is the one that messages give.
const OF_TIME: [(&[&str], Time); 9] = [
    (&["fs", "femtosecond"], 1),
    (&["ps", "picosecond"], 1_000),
    (&["ns", "nsec", "nanos", "nanosecond"], NANOSECOND),
    (&["us", "µs", "μs", "usec", "µsec", "micros", "microsecond"], 1_000 * NANOSECOND),
    (&["ms", "msec", "millis", "millisecond"], SECOND / 1_000),
    (&["s", "sec", "second"], SECOND),
    (&["min", "minute"], 60 * SECOND),
    (&["h", "hr", "hour"], 3_600 * SECOND),
    (&["days", "d", "day"], DAY),
];

const PREFIXES: [&str; 10] = ["", "k", "M", "G", "h", "c", "m", "u", "µ", "n"];
const OTHERS: &str = "V A W Wh VA var J N Nm Pa bar psi K C F degC degF m g l L Hz rpm rad deg ohm Ohm Ω dB dBm ppm \
                      Volt Volts Amps bool bit bits count counts";

/// The time that a unit stands for.
pub fn of_time(word: &str) -> Option<Time> {
    let word = word.trim().trim_end_matches('.').to_lowercase();
    let is_it = |name: &&str| *name == word || name.len() > 1 && word.strip_suffix('s') == Some(name);
    OF_TIME.iter().find(|(names, _)| names.iter().any(is_it)).map(|&(_, time)| time)
}

pub fn list_of_times() -> String {
    OF_TIME.map(|(names, _)| names[0]).join(", ")
}

/// `Speed (km/h)` as what stands before its last brackets, and what stands in them.
pub fn bracketed(title: &str) -> Option<(&str, &str)> {
    title.trim_end().strip_suffix([')', ']', '）'])?.rsplit_once(['(', '[', '（'])
}

/// A title such as `time (ms)`, `time_ms` or `timeMs`, as its name and its unit of time.
pub fn in_title(title: &str) -> Option<(&str, Time)> {
    let title = title.trim_end_matches([')', ']', '）']);
    let starts_word = |&(at, c): &(usize, char)| {
        let before = title[..at].chars().next_back();
        before.is_none_or(|before| !before.is_alphanumeric() || before.is_lowercase() && c.is_uppercase())
    };
    title.char_indices().filter(starts_word).find_map(|(at, _)| Some((&title[..at], of_time(&title[at..])?)))
}

/// Whether a cell is spelt as a unit, such as `mV`, `km/h` or `%`.
pub fn is_unit(word: &str) -> bool {
    let is_simple = |word: &str| {
        let mut bare = PREFIXES.iter().filter_map(|prefix| word.strip_prefix(prefix));
        word.is_empty() || of_time(word).is_some() || bare.any(|bare| OTHERS.split(' ').any(|unit| unit == bare))
    };
    word.starts_with(['%', '°']) || word.split(|c: char| !c.is_alphabetic() || "²³".contains(c)).all(is_simple)
}
