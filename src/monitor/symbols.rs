//! A bare name beside `=` is a column if the header has one, and else a symbol. The rows may show that to be a slip.

use std::rc::Rc;

use itertools::Itertools;

use super::atoms::{Atoms, is_same_word};
use super::uses::Uses;
use crate::log::{Cell, Flaw, Reader, quoted};

/// This many of a column's words are kept, to tell whether a symbol is misspelt.
const MAX_WORDS: usize = 64;

/// A column, and a name that it is compared with.
struct Pair {
    column: usize,
    title: String,
    wanted: usize,
    name: String,
    meaning: Meaning,
}

enum Meaning {
    /// With its title.
    Column(String),
    /// A symbol that has not occurred yet.
    Unseen {
        /// Those that the column has shown.
        words: Vec<Rc<str>>,
        /// The error for its missing column, if another column is a slip away from it.
        as_column: Option<Flaw>,
    },
}

pub struct Symbols(Vec<Pair>);

impl Symbols {
    pub fn new(uses: &Uses, reader: &Reader) -> Symbols {
        let pair = |&(column, wanted): &(usize, usize)| {
            let title = reader.columns[column].clone()?;
            let is_near = || reader.nearest(wanted).is_some_and(|near| near != title);
            let unseen = || Meaning::Unseen { words: Vec::new(), as_column: is_near().then(|| reader.missing(wanted)) };
            let meaning = reader.columns[wanted].clone().map_or_else(unseen, Meaning::Column);
            Some(Pair { column, title, wanted, name: uses.wanted[wanted].name.clone(), meaning })
        };
        Symbols(uses.pairs.iter().filter_map(pair).collect())
    }

    /// Takes a row. It is an error if a name that was taken for a column is a value as well.
    #[inline]
    pub fn observe(&mut self, cells: &[Cell]) -> Result<(), Flaw> {
        let mut seen = Vec::new();
        for pair in &mut self.0 {
            let Cell::Text(word) = &cells[pair.column] else { continue };
            match (&mut pair.meaning, is_same_word(&pair.name, word)) {
                (Meaning::Column(rival), true) => {
                    let (name, title) = (quoted(&pair.name), quoted(&pair.title));
                    let flaw =
                        Flaw::new(format!("{name} may be the column {}, or this value of {title}", quoted(rival)))
                            .with(format!(
                                "write `\"{}\"` for the value, or `col(\"{rival}\")` for the column",
                                pair.name
                            ));
                    return Err(Flaw { wanted: Some(pair.wanted), ..flaw.voiding() });
                }
                (Meaning::Unseen { .. }, true) => seen.push(pair.wanted),
                (Meaning::Unseen { words, .. }, false) if words.len() < MAX_WORDS && !words.contains(word) => {
                    words.push(Rc::clone(word));
                }
                _ => {}
            }
        }
        if !seen.is_empty() {
            self.0.retain(|pair| !seen.contains(&pair.wanted));
        }
        Ok(())
    }

    /// A warning for each symbol that has never occurred, if that looks like a slip. It is an error if only a column
    /// can have been meant.
    pub fn doubts(self, atoms: &Atoms) -> Vec<Flaw> {
        let doubt = |Pair { title, wanted, name, meaning, .. }| {
            let Meaning::Unseen { words, as_column } = meaning else { return None };
            let (title, lower) = (quoted(&title), name.to_lowercase());
            let is_slip = |word: &str| name.len() > 3 && strsim::osa_distance(&word.to_lowercase(), &lower) == 1;
            let notes = match (words.iter().find(|word| is_slip(word) && !atoms.names(word)), as_column) {
                (Some(word), _) => vec![format!("did you mean {}?", quoted(word))],
                (_, Some(missing)) if words.is_empty() => return Some(missing),
                (_, Some(missing)) => [missing.notes, vec![format!("for a value, write `\"{name}\"`")]].concat(),
                _ if words.is_empty() => vec![format!("{title} has only numbers: for a constant, give it with -D")],
                _ => return None,
            };
            let message = format!("{} is no column, and {title} never has it as its value", quoted(&name));
            Some(Flaw { wanted: Some(wanted), notes, ..Flaw::warning("unseen-symbol", message) })
        };
        self.0.into_iter().filter_map(doubt).unique_by(|flaw| flaw.wanted).collect()
    }
}
