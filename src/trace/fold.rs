use super::Lasso;
use crate::model::State;

impl Lasso {
    /// The tidied lasso of plain lists of states. An empty cycle gives a finite path.
    pub fn from_states(_prefix: Vec<State>, _cycle: Vec<State>) -> Lasso {
        todo!()
    }

    /// The same word with its repeats folded, its shortest cycle, and its shortest prefix.
    pub fn tidied(self) -> Lasso {
        todo!()
    }
}
