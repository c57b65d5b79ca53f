//! A BTOR2 file in the form that `flussab-btor2` takes: one space between fields, and no negated operand.

use crate::import::error::{ImportError, Read, lines};
use crate::syntax::{FileId, Sources, Span};

pub struct Text {
    pub plain: String,
    /// For each line of `plain`: its place without the comment, and which fields from the third on had a minus.
    pub lines: Vec<(Span, Vec<bool>)>,
}

impl Text {
    pub fn new(sources: &Sources, file: FileId) -> Read<Text> {
        let mut text = Text { plain: String::new(), lines: Vec::new() };
        for span in lines(sources, file) {
            let line = sources.slice(span);
            let comment = line.match_indices(';').find(|&(at, _)| at == 0 || line[..at].ends_with([' ', '\t']));
            let line = line[..comment.map_or(line.len(), |(at, _)| at)].trim_end();
            if line.is_empty() {
                continue;
            }
            if span.end as usize == sources.text(file).len() && comment.is_none() {
                return Err(ImportError::new("the last line has no end, so the file may be cut short").at(span));
            }
            let (mut negated, mut is_constant) = (Vec::new(), false);
            for (index, field) in line.split_whitespace().enumerate() {
                is_constant |= index == 1 && field == "constd";
                let operand =
                    field.strip_prefix('-').filter(|id| index > 1 && !is_constant && id.parse::<u64>().is_ok());
                text.plain.extend([if index > 0 { " " } else { "" }, operand.unwrap_or(field)]);
                negated.extend((index > 1).then_some(operand.is_some()));
            }
            text.plain.push('\n');
            text.lines.push((Span { end: span.start + line.len() as u32, ..span }, negated));
        }
        Ok(text)
    }
}
