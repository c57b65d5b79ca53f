//! A text as the words between its spaces. It reads no further than the end of a word, since a stream may pause there.

use std::io::Read;
use std::ops::Range;

use crate::log::Halt;
use crate::log::input::{BUFFER_BYTES, MAX_ROW_BYTES, too_long};

pub struct Words {
    source: Box<dyn Read>,
    buffer: Vec<u8>,
    filled: usize,
    word: Range<usize>,
    pub line: u64,
    /// The input ends in the word, which may then be incomplete, or before it.
    pub has_ended: bool,
}

impl Words {
    pub fn new(source: Box<dyn Read>) -> Words {
        Words { source, buffer: vec![0; BUFFER_BYTES], filled: 0, word: 0..0, line: 1, has_ended: false }
    }

    #[inline]
    pub fn word(&self) -> &[u8] {
        &self.buffer[self.word.clone()]
    }

    /// The next `advance` stays at this word.
    pub fn put_back(&mut self) {
        self.word.end = self.word.start;
    }

    /// False at the end.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Halt> {
        let mut start = self.word.end;
        loop {
            let unread = &self.buffer[..self.filled];
            while let Some(&space) = unread.get(start).filter(|&&byte| byte <= b' ') {
                (start, self.line) = (start + 1, self.line + u64::from(space == b'\n'));
            }
            let length = unread[start..].iter().position(|&byte| byte <= b' ');
            if length.is_some() || self.has_ended {
                self.word = start..length.map_or(self.filled, |length| start + length);
                return Ok(!self.word.is_empty());
            }
            self.refill(std::mem::take(&mut start))?;
        }
    }

    #[cold]
    fn refill(&mut self, kept_from: usize) -> Result<(), Halt> {
        self.buffer.copy_within(kept_from..self.filled, 0);
        self.filled -= kept_from;
        if self.filled > MAX_ROW_BYTES {
            return Err(too_long().at(self.line).into());
        }
        self.buffer.resize(self.buffer.len().max(self.filled + BUFFER_BYTES), 0);
        let count = self.source.read(&mut self.buffer[self.filled..])?;
        (self.filled, self.has_ended) = (self.filled + count, count == 0);
        Ok(())
    }
}
