//! A `DEFINE` that has the name of a column hides it. The two must then agree.

use super::atoms::Atoms;
use super::uses::{Defined, Uses};
use crate::log::{Cell, Flaw, Kind, Reader, quoted};

struct Rival {
    /// Its place in `Uses::defines`, and that of its column among the cells.
    define: usize,
    cell: usize,
    name: String,
    title: String,
    kind: Kind,
}

pub struct Rivals(Vec<Rival>);

impl Rivals {
    pub fn new(uses: &Uses, reader: &Reader) -> Rivals {
        let rival = |(define, own): (usize, &Defined)| {
            let cell = uses.variables.len() + define;
            let (name, title) = (uses.wanted[cell].name.clone(), reader.columns[cell].clone()?);
            let is_exact = title.strip_suffix(&name).is_some_and(|scope| scope.is_empty() || scope.ends_with('.'));
            // `BUSY := 2` beside `busy`, and `alarm := col("Alarm") = 2`, mean no slip.
            let is_distinct =
                own.reads.is_empty() || own.reads.iter().any(|&read| reader.found[read] == reader.found[cell]);
            (is_exact || !is_distinct).then_some(Rival { define, cell, name, title, kind: own.kind })
        };
        Rivals(uses.defines.iter().enumerate().filter_map(rival).collect())
    }

    /// The atoms have been evaluated on these cells.
    #[inline]
    pub fn check(&self, cells: &[Cell], atoms: &Atoms, step: u64) -> Result<(), Flaw> {
        for Rival { define, cell, name, title, kind } in &self.0 {
            let (own, logged) = (atoms.defined(*define, cells), &cells[*cell]);
            let as_truth = logged.spelt_truth(*kind).map(Cell::of_truth);
            if atoms.are_equal(own, as_truth.as_ref().unwrap_or(logged)) == Cell::of_truth(false) {
                let [own, logged] = [own, logged].map(|cell| quoted(&cell.to_string()));
                let message =
                    format!("the DEFINE `{name}` is {own} at step {step}, but the log's {} is {logged}", quoted(title));
                return Err(
                    Flaw::new(message).with("remove the DEFINE to read the log's values, or give it another name")
                );
            }
        }
        Ok(())
    }
}
