//! Formulas as text that reads back.

use super::{Atom, Formula};
use crate::budget::Stop;

impl Formula {
    /// Text that reads back as this formula. `atom_text` gives a name or a comparison for each atom.
    /// Stops with `Limit` if the text would be too long.
    pub fn to_text(&self, _atom_text: &dyn Fn(Atom) -> String) -> Result<String, Stop> {
        todo!()
    }
}
