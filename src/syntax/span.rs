//! Places in the texts of a run.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub(super) u32);

impl FileId {
    /// The built-in patterns, which every `Sources` has.
    pub const PATTERNS: FileId = FileId(u32::MAX);
}

/// The bytes `start..end` of a decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}
