//! Cells with line breaks. The parser takes any quote on trust, so a stray one would swallow the rows after it.

use csv::ByteRecord;

use super::Flaw;

pub fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// The error for a quote that does not enclose its cell, or unless `is_trusted`, for a cell whose lines would do as rows.
/// `written` is the record as it stands in the file, from the line `first_line` on.
pub fn inspect(record: &ByteRecord, written: &[u8], delimiter: u8, first_line: u64, is_trusted: bool) -> Option<Flaw> {
    let (written, mut line) = (String::from_utf8_lossy(written), first_line);
    for (place, field) in record.iter().enumerate().filter(|(_, field)| field.iter().any(is_break)) {
        let text = String::from_utf8_lossy(field);
        let is_enclosed = |text: &str| written.contains(&format!("\"{}\"", text.replace('"', "\"\"")));
        if !is_enclosed(&text) && !is_enclosed(text.trim_end_matches([' ', '\t'])) {
            let flaw = Flaw::new("a quote that opens on this line is never closed at the end of a cell");
            return Some(flaw.with("remove it, or put the cell in quotes and double each quote inside").at(line));
        }
        let delimiters = |line: Option<&str>| line.map_or(0, |line| line.matches(char::from(delimiter)).count());
        let mut lines = text.split(['\r', '\n']);
        if !is_trusted && (delimiters(lines.next()), delimiters(lines.next_back())) == (record.len() - 1 - place, place)
        {
            let message = "a quote on this line makes one cell of several lines that look like rows";
            return Some(Flaw::new(message).with("if they are rows, remove it; if not, give `--multiline`").at(line));
        }
        line += text.matches('\n').count() as u64;
    }
    None
}
