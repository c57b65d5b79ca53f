//! The rows between a header and the data: units, radixes, and the like. A row that may be data is never taken for one.

use super::units::{self, bracketed};
use super::{Cell, Kind};

/// As logic analysers name them. A column in `ascii` has words, which any radix leaves alone.
const RADIXES: [(&[&str], u32); 4] = [
    (&["binary", "bin"], 2),
    (&["octal", "oct"], 8),
    (&["unsigned", "signed", "decimal", "dec", "ascii", ""], 10),
    (&["hex", "hexadecimal"], 16),
];

/// The radix of each column, if the row has nothing else.
pub fn radixes(cells: &[String]) -> Option<Vec<u32>> {
    let radix = |cell: &String| {
        let word = cell.to_lowercase();
        let word = word.trim_start_matches("radix").trim_start_matches([' ', '-', ':']);
        RADIXES.iter().find(|(names, _)| names.contains(&word)).map(|&(_, radix)| radix)
    };
    let is_announced = cells[0].to_lowercase().starts_with("radix");
    cells.iter().map(radix).collect::<Option<_>>().filter(|_| is_announced || cells.len() > 1 && !cells[0].is_empty())
}

/// Whether a row says what the columns hold. `time` is the place of a column of times, `read` are the columns that the
/// specs read, and `is_first` says that the header is just above.
pub fn describes(cells: &[String], time: Option<usize>, read: &[(usize, Kind)], is_first: bool) -> bool {
    let is_bracketed = |cell: &str| bracketed(cell).is_some_and(|(before, _)| before.is_empty());
    let is_number = |cell: &String| cell.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
    let is_truth = |cell: &String| Cell::Text(cell.as_str().into()).spelt_truth(Kind::Boolean).is_some();
    let has_values = cells.iter().any(|cell| is_truth(cell) || is_number(cell) && !cell.starts_with("1/"));
    match time.map(|time| &*cells[time]) {
        Some(time) if units::of_time(time).is_some() || is_bracketed(time) && !time.contains(char::is_numeric) => true,
        _ if has_values => false,
        Some(time) if !time.contains(char::is_numeric) && (!time.is_empty() || !is_first) => true,
        _ => {
            let (words, others): (Vec<_>, Vec<_>) = read.iter().partition(|(_, kind)| *kind == Kind::Any);
            let is_blank =
                |&(field, _): &(usize, Kind)| matches!(&*cells[field], "" | "-") || is_bracketed(&cells[field]);
            cells.iter().all(|cell| is_bracketed(cell) || units::is_unit(cell))
                && words.iter().all(is_blank)
                && (cells.iter().any(|cell| is_bracketed(cell))
                    || others.iter().any(|(field, _)| !cells[*field].is_empty()))
        }
    }
}
