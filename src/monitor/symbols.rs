//! A bare name beside `=` is a column if the header has one, and else a symbol. The rows may show that to be a slip.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::atoms::{Atoms, is_same_word};
use super::uses::Uses;
use crate::budget::{Budget, Stop};
use crate::log::{Cell, Flaw, Names, Need, Reader, quoted};

/// This many of a column's words are kept, so that each is compared with a symbol only once.
const MAX_WORDS: usize = 256;

/// A column, and a name that it is compared with.
struct Pair {
    column: usize,
    title: String,
    wanted: usize,
    name: String,
    meaning: Meaning,
}

enum Meaning {
    Column {
        title: String,
        /// Its letter case is not the column's, and sets it apart: by its capitals, or from the other name.
        may_be_constant: bool,
    },
    /// A symbol that has not occurred yet.
    Unseen {
        /// Those that the column has shown.
        words: FxHashSet<Rc<str>>,
        /// One of them that is nearly the symbol, and that no spec names.
        near: Option<Rc<str>>,
    },
}

pub struct Symbols {
    pairs: Vec<Pair>,
    names: Rc<Names>,
}

impl Symbols {
    pub fn new(uses: &Uses, reader: &Reader) -> Symbols {
        let is_recased =
            |own: usize| reader.found[own].is_some_and(|found| reader.names.is_recased(&uses.wanted[own].name, found));
        let is_bare = |own: usize| uses.wanted[own].need == Need::ColumnOrSymbol;
        let pair = |&(column, wanted): &(usize, usize)| {
            let name = uses.wanted[wanted].name.clone();
            let stands_out = name.contains(char::is_uppercase) || is_bare(column) && !is_recased(column);
            let may_be_constant = is_bare(wanted) && is_recased(wanted) && stands_out;
            let unseen = Meaning::Unseen { words: FxHashSet::default(), near: None };
            let meaning =
                reader.columns[wanted].clone().map_or(unseen, |title| Meaning::Column { title, may_be_constant });
            Some(Pair { column, title: reader.columns[column].clone()?, wanted, name, meaning })
        };
        Symbols { pairs: uses.pairs.iter().filter_map(pair).collect(), names: Rc::clone(&reader.names) }
    }

    /// Takes a row. It is an error if a name that was taken for a column may be a value as well.
    #[inline]
    pub fn observe(&mut self, cells: &[Cell], atoms: &Atoms) -> Result<(), Flaw> {
        let mut seen = Vec::new();
        for Pair { column, title, wanted, name, meaning } in &mut self.pairs {
            let (rival, value, fix) = match (meaning, &cells[*column]) {
                (Meaning::Column { title: rival, .. }, Cell::Text(word)) if is_same_word(name, word) => {
                    (rival, "this value", format!("write `\"{name}\"` for the value"))
                }
                (Meaning::Column { title: rival, may_be_constant: true }, cell)
                    if cell.is_number() && (cells[*wanted].is_number() || name.contains(char::is_uppercase)) =>
                {
                    (rival, "a name for a value", format!("give the value with `-D {name}=...`"))
                }
                (Meaning::Unseen { words, near }, Cell::Text(word)) if !words.contains(word) => {
                    if is_same_word(name, word) {
                        seen.push(*wanted);
                    } else if near.is_none() && is_slip(name, word) && !atoms.names(word) {
                        *near = Some(Rc::clone(word));
                    }
                    words.extend((words.len() < MAX_WORDS).then(|| Rc::clone(word)));
                    continue;
                }
                _ => continue,
            };
            let flaw = Flaw::new(format!(
                "{} may be the column {}, or {value} of {}",
                quoted(name),
                quoted(rival),
                quoted(title)
            ));
            let flaw = flaw.with(format!("{fix}, or write `col(\"{rival}\")` for the column"));
            return Err(Flaw { wanted: Some(*wanted), ..flaw.voiding() });
        }
        if !seen.is_empty() {
            self.pairs.retain(|pair| !seen.contains(&pair.wanted));
        }
        Ok(())
    }

    /// An error for each symbol that has never occurred, if that looks like a slip.
    pub fn slips(&self, budget: &Budget) -> Result<Vec<Flaw>, Stop> {
        let mut slips = Vec::new();
        for Pair { title, wanted, name, meaning, .. } in &self.pairs {
            let Meaning::Unseen { words, near } = meaning else { continue };
            budget.check()?;
            let note = match near.as_deref().or_else(|| self.names.nearest(name).filter(|near| near != title)) {
                Some(near) => format!("did you mean {}?", quoted(near)),
                None if words.is_empty() => {
                    format!("{} has only numbers: for a constant, give `-D {name}=...`", quoted(title))
                }
                None => continue,
            };
            let flaw =
                Flaw::new(format!("{} is no column, and {} never has it as its value", quoted(name), quoted(title)));
            let flaw = flaw.with(note).with(format!("if it is a value that need not occur, write `\"{name}\"`"));
            slips.push(Flaw { wanted: Some(*wanted), ..flaw.voiding() });
        }
        Ok(slips)
    }
}

/// Whether two words differ only in their punctuation, or if they are long enough, in one letter.
fn is_slip(name: &str, word: &str) -> bool {
    let [name, word] = [name, word].map(|text| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), ""));
    name == word || name.len() > 3 && name.len().abs_diff(word.len()) <= 4 && strsim::osa_distance(&name, &word) == 1
}
