//! The syntax of AIGER. `flussab-aiger` reads the circuit. But it counts properties as variables, limits their symbols
//! by the number of latches, and wants comments in UTF-8. So it is given more variables, and the rest is read here.

use std::io::Read;

use flussab_aiger::aig::{Aig, Symbol, SymbolTarget};
use flussab_aiger::{InnerParseError, ascii, binary};
use itertools::Itertools;

/// The most inputs of a file, and the most latches.
pub const MAX_VARIABLES: usize = 1_000_000;

pub struct Slip {
    /// From 1. The gates of a binary file have none.
    pub line: Option<usize>,
    pub message: String,
}

fn slip<T>(line: Option<usize>, message: impl Into<String>) -> Result<T, Slip> {
    Err(Slip { line, message: message.into() })
}

fn numbers(line: &[u8]) -> Vec<usize> {
    String::from_utf8_lossy(line).split_whitespace().flat_map(str::parse).collect()
}

pub fn parse(bytes: &[u8]) -> Result<Aig<u32>, Slip> {
    let (is_binary, mut lines) = (bytes.starts_with(b"aig "), bytes.split_inclusive(|&byte| byte == b'\n'));
    let header = lines.next().unwrap_or_default();
    let counts = numbers(header);
    let count = |index: usize| counts.get(index).copied().unwrap_or(0);
    // The parser reserves memory by the header's word.
    if count(1).max(count(2)) > MAX_VARIABLES {
        return slip(Some(1), format!("the design passes the size limit of {MAX_VARIABLES} variables"));
    }
    if counts.iter().skip(2).any(|&count| count > bytes.len()) {
        return slip(Some(1), "the header counts more than the file can hold");
    }
    let listed = count(2) + count(3) + count(5) + count(6) + if is_binary { 0 } else { count(1) };
    let mut end = header.len() + lines.by_ref().take(listed).map(<[u8]>::len).sum::<usize>();
    let sizes = lines.by_ref().take(count(7)).inspect(|line| end += line.len()).flat_map(numbers);
    let listed = sizes.fold(count(8) + if is_binary { 0 } else { count(4) }, usize::saturating_add);
    end += lines.take(listed).map(<[u8]>::len).sum::<usize>();
    let gates_line = bytes[..end].iter().filter(|&&byte| byte == b'\n').count() + 1;
    if is_binary && count(4) > 0 {
        let last = bytes[end..].iter().positions(|&byte| byte < 0x80).nth(2 * count(4) - 1);
        end = last.map_or(bytes.len(), |last| end + last + 1);
    }

    let most = count(0).saturating_add(counts.iter().skip(5).sum());
    let header = String::from_utf8_lossy(header).replacen(&count(0).to_string(), &most.to_string(), 1);
    let body = header
        .as_bytes()
        .chain(&bytes[bytes.split_inclusive(|&byte| byte == b'\n').next().map_or(0, <[u8]>::len)..end]);
    let parsed = match is_binary {
        true => binary::Parser::from_read(body, Default::default()).and_then(binary::Parser::parse).map(Aig::from),
        false => ascii::Parser::from_read(body, Default::default()).and_then(ascii::Parser::parse),
    };
    let has_lines = |line: usize| Some(line).filter(|&line| !is_binary || count(4) == 0 || line < gates_line);
    let mut aig: Aig<u32> = parsed.or_else(|error| match *error {
        InnerParseError::SyntaxError(error) => slip(has_lines(error.location.line), error.msg),
        other => slip(None, other.to_string()),
    })?;
    let rest = String::from_utf8_lossy(&bytes[end..]);
    let mut lines = rest.lines().zip(gates_line..).filter(|(line, _)| !line.trim().is_empty());
    for (line, number) in lines.by_ref().take_while(|(line, _)| line.trim_end() != "c") {
        match symbol(line, count) {
            Some(symbol) => aig.symbols.push(symbol),
            None => {
                return slip(has_lines(number), "expected the name of something in the file, as in `i0 reset`, or `c`");
            }
        }
    }
    aig.comment = Some(lines.map(|(line, _)| line).join("\n"));
    Ok(aig)
}

/// `count` gives a field of the header.
fn symbol(line: &str, count: impl Fn(usize) -> usize) -> Option<Symbol<'static>> {
    use SymbolTarget::*;
    let (kind, rest) = line.split_at_checked(1)?;
    let (index, name) = rest.split_once(' ')?;
    let (field, target): (_, fn(usize) -> _) = match kind {
        "i" => (1, Input),
        "l" => (2, Latch),
        "o" => (3, Output),
        "b" => (5, BadStateProperty),
        "c" => (6, InvariantConstraint),
        "j" => (7, JusticeProperty),
        "f" => (8, FairnessConstraint),
        _ => return None,
    };
    let index = index.parse().ok().filter(|&index| index < count(field))?;
    Some(Symbol { target: target(index), name: name.to_owned().into() })
}
