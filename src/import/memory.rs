//! Memories, with a variable for each word.

use super::error::{ImportError, MAX_MEMORY_WORDS, Read};
use super::words::Words;
use crate::model::ExprId;

pub fn check_size(words: Option<u64>) -> Read<usize> {
    let too_large = || ImportError::new(format!("this memory passes the limit of {MAX_MEMORY_WORDS} words"));
    Ok(words.filter(|&words| words <= MAX_MEMORY_WORDS).ok_or_else(too_large)? as usize)
}

impl Words {
    /// The word at `index`, by a tree of choices. Past the last word it is some other one.
    pub fn select(&mut self, words: &[ExprId], index: ExprId) -> ExprId {
        if let [only] = *words {
            return only;
        }
        let position = (words.len() - 1).ilog2();
        let (below, above) = words.split_at(1 << position);
        let bit = if position < self.width(index) { self.slice(index, position, 1) } else { self.constant(0, 1) };
        if let Some(is_set) = self.exprs.as_truth(bit) {
            return self.select(if is_set { above } else { below }, index);
        }
        let (above, below) = (self.select(above, index), self.select(below, index));
        self.choose(bit, above, below)
    }
}
