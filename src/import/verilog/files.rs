//! The files of a design, and the places in them that Yosys names.

use itertools::Itertools;

use crate::import::error::{line, lines};
use crate::syntax::{Diagnostic, FileId, Sources, Span};

pub struct Files<'a> {
    pub sources: &'a mut Sources,
    /// Those that Yosys is given, and then those that it has included.
    pub ids: Vec<FileId>,
}

/// A file's name as Yosys is told it. `|` parts the places of one cell.
fn told(name: &str) -> String {
    name.replace(|symbol: char| symbol.is_control() || "\"|".contains(symbol), "_")
}

/// What is left of a name in Yosys's JSON, where some versions write each byte past ASCII as U+FFFF and four digits.
fn surviving(name: &str) -> String {
    let parts = name.split('\u{ffff}').enumerate().map(|(at, part)| part.get(4 * at.min(1)..).unwrap_or_default());
    parts.flat_map(str::chars).filter(char::is_ascii).collect()
}

impl Files<'_> {
    /// One text, marked as Yosys's own preprocessor marks files. So an `include` is looked for beside its file.
    pub fn joined(&self) -> String {
        let marked = |&file| {
            format!("`file_push \"{}\"\n{}\n`file_pop\n", told(self.sources.name(file)), self.sources.text(file))
        };
        self.ids.iter().map(marked).collect()
    }

    fn file(&mut self, name: &str) -> Option<FileId> {
        let known = self.ids.iter().copied().find(|&file| surviving(&told(self.sources.name(file))) == surviving(name));
        known.or_else(|| {
            let bytes = std::fs::metadata(name).ok()?.is_file().then(|| std::fs::read(name).ok())??;
            self.sources.add(name, &bytes).ok().inspect(|&file| self.ids.push(file))
        })
    }

    /// A line of Yosys's log such as `a.v:7: ERROR: ...`, if it has this marker.
    pub fn diagnostic(&mut self, logged: &str, marker: &str) -> Option<Diagnostic> {
        let (place, message) = logged.split_once(marker)?;
        let place = place.trim_end_matches([':', ' ']);
        // Some messages end with their place instead.
        let trailing = message.rsplit_once(" at ").map(|(_, place)| place.trim_end_matches(['.', '!']));
        let span = [place].into_iter().chain(trailing).find_map(|place| {
            let (name, position) = place.rsplit_once(':')?;
            let (number, file) = (position.split('.').next()?.parse().ok()?, self.file(name)?);
            line(self.sources, file, number)
        });
        let lead = if span.is_some() || place.is_empty() { String::new() } else { format!("{place}: ") };
        let message = message.trim_end_matches(['.', '!']).replace("`\\", "`").replace("' ", "` ");
        Some(Diagnostic::error(
            span,
            format!("Yosys: {lead}{}", message.strip_suffix('\'').map_or(message.clone(), |rest| format!("{rest}`"))),
        ))
    }

    /// The places in a `src` attribute such as `a.v:3.5-4.9|b.v:1.1-1.8`.
    pub fn spans(&mut self, attribute: &str) -> Vec<Span> {
        let span = |place: &str| {
            let (name, range) = place.rsplit_once(':')?;
            let numbers = range.split(['.', '-']).map(|number| number.parse::<usize>().ok()?.checked_sub(1));
            let (first, from, last, to) = numbers.collect::<Option<Vec<_>>>()?.into_iter().collect_tuple()?;
            let file = self.file(name)?;
            let text = self.sources.text(file);
            // Macros are expanded before columns are counted, so a column may lie past the end of its line.
            let offset = |number: usize, column: usize| {
                let Span { start, end, .. } = lines(self.sources, file).nth(number)?;
                let margin = text[..start as usize].rfind('\n').map_or(0, |at| at + 1);
                Some(text.floor_char_boundary((margin + column).clamp(start as usize, end as usize)) as u32)
            };
            Some(Span { file, start: offset(first, from)?, end: offset(last, to)? })
                .filter(|span| span.start <= span.end)
        };
        attribute.split('|').filter_map(span).collect()
    }

    /// The statement in one of these places that starts with the keyword, up to its semicolon.
    pub fn statement(&mut self, attribute: &str, keyword: &str) -> Option<Span> {
        let spans = self.spans(attribute);
        let exact = spans.iter().find_map(|&span| {
            let is_in_word = |symbol: char| symbol.is_alphanumeric() || symbol == '_';
            let text = self.sources.slice(span);
            let is_word = |&(at, _): &(usize, _)| {
                !text[..at].ends_with(is_in_word) && !text[at + keyword.len()..].starts_with(is_in_word)
            };
            let start = span.start + text.rmatch_indices(keyword).find(is_word)?.0 as u32;
            let length = self.sources.text(span.file)[start as usize..].find(';')?;
            Some(Span { start, end: start + length as u32, ..span })
        });
        exact.or(spans.last().copied())
    }
}
