//! A design's names as a spec writes them.

use itertools::Itertools;

/// Starts the name of a variable that the designer did not write, such as the value of an `x`.
pub const HIDDEN: &str = "_$";

pub fn is_hidden(name: &str) -> bool {
    name.starts_with(HIDDEN)
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && text.chars().all(|symbol| symbol.is_ascii_alphanumeric() || "_$".contains(symbol))
}

/// `a[1]` as `a` and 1.
pub fn indexed(text: &str) -> Option<(&str, i64)> {
    let (base, digits) = text.strip_suffix(']')?.rsplit_once('[')?;
    Some((base, digits.parse::<i32>().ok().filter(|index| index.to_string() == digits)?.into()))
}

/// Whether it is like `a` or `a[1][2]`.
pub fn is_plain(part: &str) -> bool {
    std::iter::successors(Some(part), |part| Some(indexed(part)?.0)).last().is_some_and(is_identifier)
}

/// The parts between the dots stay as they are if they are plain, and otherwise go into quotes.
pub fn path(text: &str) -> String {
    let quoted = |part: &str| format!("\"{}\"", part.replace(|symbol: char| symbol == '"' || symbol.is_control(), "_"));
    text.split('.').map(|part| if is_plain(part) { part.to_owned() } else { quoted(part) }).join(".")
}

/// A name as Verilog can read it, whatever it holds but white space.
pub fn escaped(name: &str) -> String {
    if is_identifier(name) { name.into() } else { format!("\\{name} ") }
}
