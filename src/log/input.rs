//! The bytes under a parser: decoded, limited, and interruptible.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::rc::Rc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::Flaw;
use crate::budget::Budget;

/// The longest row of a CSV file, and the longest command of a VCD file.
pub const MAX_ROW_BYTES: usize = 1 << 20;
pub const BUFFER_BYTES: usize = 1 << 16;
const POLL: Duration = Duration::from_millis(50);

/// The budget of the moment, which ends a wait for input or a long search in it.
pub type Patience = Rc<RefCell<Budget>>;

pub trait Seekable: BufRead + Seek + Send {}
impl<T: BufRead + Seek + Send> Seekable for T {}

pub enum Input {
    File(File),
    Stream(Box<dyn Read>),
}

struct Obedient(Box<dyn Read>, Patience);

impl Read for Obedient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.borrow().check().map_err(io::Error::other)?;
        self.0.read(buffer)
    }
}

impl Input {
    pub fn bytes(self, patience: &Patience) -> impl Read + use<> {
        let bytes = match self {
            Input::File(file) => Box::new(file),
            Input::Stream(stream) => stream,
        };
        Obedient(bytes, Rc::clone(patience))
    }

    pub(super) fn text(self, patience: &Patience) -> Box<dyn Read> {
        Box::new(
            encoding_rs_io::DecodeReaderBytesBuilder::new()
                .utf8_passthru(true)
                .strip_bom(true)
                .build(self.bytes(patience)),
        )
    }

    /// A stream is kept in memory.
    pub(super) fn seekable(self, patience: &Patience) -> io::Result<Box<dyn Seekable>> {
        if let Input::File(file) = self {
            return Ok(Box::new(BufReader::new(file)));
        }
        let mut bytes = Vec::new();
        self.bytes(patience).read_to_end(&mut bytes)?;
        Ok(Box::new(Cursor::new(bytes)))
    }
}

/// A name or a cell without the space around it.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    match String::from_utf8_lossy(bytes) {
        Cow::Borrowed(text) => text.trim().into(),
        Cow::Owned(text) => text.trim().to_owned().into(),
    }
}

/// Refuses a row that is too long before the parser has gathered it.
pub struct Limited<R> {
    pub inner: R,
    /// The bytes given out since the row began.
    taken: usize,
    pub has_ended: bool,
    /// The last bytes given out, and their offset.
    recent: Vec<u8>,
    offset: u64,
    /// The bytes from this offset on stay in `recent`.
    kept_from: u64,
}

impl<R> Limited<R> {
    pub fn new(inner: R) -> Limited<R> {
        Limited { inner, taken: 0, has_ended: false, recent: Vec::new(), offset: 0, kept_from: u64::MAX }
    }

    pub fn begin_row(&mut self) {
        self.taken = 0;
    }

    /// Keeps the bytes from this offset on, which the parser has just reached.
    pub fn keep_from(&mut self, offset: u64) {
        self.kept_from = offset;
    }

    /// The kept bytes up to an offset.
    pub fn kept(&self, end: u64) -> &[u8] {
        &self.recent[(self.kept_from - self.offset) as usize..(end - self.offset) as usize]
    }

    /// Whether the byte at this offset, which the parser has just passed, is a line feed.
    pub fn is_feed(&self, offset: u64) -> bool {
        self.recent.get(offset.wrapping_sub(self.offset) as usize) == Some(&b'\n')
    }
}

pub fn too_long() -> Flaw {
    Flaw::new(format!("this row passes the limit of {MAX_ROW_BYTES} bytes"))
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken > MAX_ROW_BYTES {
            return Err(io::Error::other(too_long()));
        }
        let count = self.inner.read(buffer)?;
        self.taken += count;
        self.has_ended = count == 0;
        let passed = (self.kept_from - self.offset).min(self.recent.len() as u64);
        self.offset += passed;
        self.recent.drain(..passed as usize);
        self.recent.extend(&buffer[..count]);
        Ok(count)
    }
}

struct Relay {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    budget: Patience,
}

/// A stream that may fall silent. A thread waits for it, so that the budget of the moment can end the wait.
pub fn interruptible(mut stream: Box<dyn Read + Send>, budget: &Patience) -> Box<dyn Read> {
    let (sender, chunks) = sync_channel(4);
    std::thread::spawn(move || {
        let mut buffer = vec![0; BUFFER_BYTES];
        loop {
            let chunk = match stream.read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read.map(|count| buffer[..count].to_vec()),
            };
            if sender.send(chunk).is_err() {
                return;
            }
        }
    });
    Box::new(Relay { chunks, chunk: Cursor::default(), budget: Rc::clone(budget) })
}

impl Read for Relay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 {
            match self.chunks.recv_timeout(POLL) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => self.budget.borrow().check().map_err(io::Error::other)?,
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.chunk.read(buffer)
    }
}
