use super::Lasso;
use crate::model::Model;
use crate::syntax::{Diagnostic, FileId, Sources};

/// A word in Spot's syntax.
#[derive(Clone, Debug)]
pub struct Word {}

pub fn read_word(_: &Sources, _: FileId) -> Result<Word, Diagnostic> {
    todo!()
}

impl Word {
    /// The propositions that some letter mentions, in order of first use.
    pub fn propositions(&self) -> impl Iterator<Item = &str> {
        std::iter::empty()
    }

    /// The word over the variables of a model loaded with `Universe::Propositions`.
    pub fn lasso(&self, _: &Model) -> Lasso {
        todo!()
    }
}
