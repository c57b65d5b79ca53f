//! The texts of one run, and places in them.

use std::sync::LazyLock;

use super::decode::decode;
use super::token::raw_tokens;
use super::{Diagnostic, FileId, Span};

const MAX_FILE_MEGABYTES: usize = 64;

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

impl File {
    fn new(name: &str, text: String) -> File {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        File { name: name.to_string(), text, line_starts }
    }
}

static PATTERNS: LazyLock<File> = LazyLock::new(|| File::new("built-in patterns", include_str!("patterns.smv").into()));

#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// The largest file that `add` takes. A reader may stop one byte after it.
    pub const MAX_FILE_BYTES: usize = MAX_FILE_MEGABYTES << 20;

    /// Adds a file as people save it (any line ending, a byte order mark, UTF-16), or says why not.
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<FileId, Diagnostic> {
        if bytes.len() > Sources::MAX_FILE_BYTES {
            let message = format!("{name} passes the file size limit of {MAX_FILE_MEGABYTES} MB");
            return Err(Diagnostic::error(None, message));
        }
        let text = decode(bytes)
            .ok_or_else(|| Diagnostic::error(None, format!("{name} is not a text file: it has a NUL byte")))?;
        self.files.push(File::new(name, text));
        Ok(FileId(self.files.len() as u32 - 1))
    }

    fn file(&self, file: FileId) -> &File {
        if file == FileId::PATTERNS { &PATTERNS } else { &self.files[file.0 as usize] }
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.file(file).name
    }

    /// The decoded text: UTF-8, with `\n` line ends.
    pub fn text(&self, file: FileId) -> &str {
        &self.file(file).text
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[span.start as usize..span.end as usize]
    }

    /// The text of a span on one line, without comments.
    pub fn one_line(&self, span: Span) -> String {
        self.first_tokens(span, usize::MAX)
    }

    fn first_tokens(&self, span: Span, count: usize) -> String {
        let text = self.slice(span);
        let mut line = String::new();
        let mut previous_end = None;
        for (start, _, end) in raw_tokens(text).take(count) {
            if previous_end.is_some_and(|previous| previous < start) {
                line.push(' ');
            }
            line.push_str(&text[start as usize..end as usize]);
            previous_end = Some(end);
        }
        line
    }

    /// `one_line`, cut short enough to stand inside a message.
    pub fn brief(&self, span: Span) -> String {
        const LONGEST: usize = 60;
        let line = self.first_tokens(span, LONGEST + 1);
        match line.char_indices().nth(LONGEST) {
            Some((cut, _)) => format!("{}...", &line[..cut]),
            None => line,
        }
    }

    /// Where a span starts. Both count from 1.
    pub fn line_and_column(&self, span: Span) -> (usize, usize) {
        let file = self.file(span.file);
        let line = file.line_starts.partition_point(|&start| start <= span.start);
        let before = &file.text[file.line_starts[line - 1] as usize..span.start as usize];
        (line, before.chars().count() + 1)
    }

    /// `file:line`, for a message that points at a second place.
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.name(span.file), self.line_and_column(span).0)
    }
}
