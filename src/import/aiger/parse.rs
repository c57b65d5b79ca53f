//! An AIGER file among the texts of a run, and the places of its faults.

use flussab_aiger::aig::Aig;

use super::graph::Flaw;
use crate::circuit::aiger::{self, Slip};
use crate::import::error::{ImportError, Read, line, lines};
use crate::syntax::{FileId, Sources};

pub struct Layout {
    name: String,
    /// The text of an ASCII file.
    file: Option<FileId>,
    /// The line of the first output, from 1.
    pub first_output: usize,
}

impl Layout {
    fn error(&self, number: Option<usize>, message: String, sources: &Sources) -> ImportError {
        match (self.file.zip(number).and_then(|(file, number)| line(sources, file, number)), number) {
            (Some(span), _) => ImportError::new(message).at(span),
            (None, Some(number)) => ImportError::new(format!("{}:{number}: {message}", self.name)),
            (None, None) => ImportError::new(format!("{}: {message}", self.name)),
        }
    }

    /// Points at the last line that has the literal, if the file is text.
    pub fn locate(&self, Flaw { literal, what }: Flaw, sources: &Sources) -> ImportError {
        let has_it = |text: &str| {
            text.starts_with(|first: char| first.is_ascii_digit())
                && text.split(' ').any(|field| field.parse().is_ok_and(|own: u32| own / 2 == literal / 2))
        };
        let found = self
            .file
            .and_then(|file| (1..).zip(lines(sources, file)).filter(|&(_, span)| has_it(sources.slice(span))).last());
        self.error(found.map(|(number, _)| number), format!("the literal {literal} {what}"), sources)
    }
}

pub fn parse(name: &str, bytes: &[u8], sources: &mut Sources) -> Read<(Aig<u32>, Layout)> {
    let file = (!bytes.starts_with(b"aig ") || bytes.len() > Sources::MAX_FILE_BYTES).then(|| sources.add(name, bytes));
    let mut layout = Layout { name: name.into(), file: file.transpose()?, first_output: 2 };
    let bytes = layout.file.map_or(bytes, |file| sources.text(file).as_bytes());
    let aig = aiger::parse(bytes).map_err(|Slip { line, message }| layout.error(line, message, sources))?;
    layout.first_output += aig.latches.len() + layout.file.map_or(0, |_| aig.inputs.len());
    Ok((aig, layout))
}
