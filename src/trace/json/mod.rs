//! Lassos as JSON: `{"prefix": [BLOCK...], "loop": [BLOCK...]}`, a block being `{"repeat", "states"}`, and in
//! format 2 also `"slope"`.
//!
//! The values tell most types. For words and mixed enumerations they do not, so the optional
//! `"types"` object names those, and a saved trace evaluates as it did on its model.

mod columns;
mod document;
mod locate;
mod read;
mod write;

pub use document::Unreadable;
pub use read::{read_json, read_json_for};
pub use write::JsonFormat;
