//! The texts of one run, and places in them.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// The bytes `start..end` of a decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Sources {}

impl Sources {
    /// Adds a file as people save it (any line ending, a BOM, UTF-16, Latin-1), or says why not.
    pub fn add(&mut self, _name: &str, _bytes: &[u8]) -> Result<FileId, super::Diagnostic> {
        todo!()
    }

    pub fn name(&self, _file: FileId) -> &str {
        todo!()
    }

    /// The decoded text: UTF-8, with `\n` line ends and plain spaces.
    pub fn text(&self, _file: FileId) -> &str {
        todo!()
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[span.start as usize..span.end as usize]
    }

    /// The text of a span on one line, without comments.
    pub fn one_line(&self, _span: Span) -> String {
        todo!()
    }

    /// Where a span starts. Both count from 1.
    pub fn line_and_column(&self, _span: Span) -> (usize, usize) {
        todo!()
    }
}
