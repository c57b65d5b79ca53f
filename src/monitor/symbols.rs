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
    Symbol {
        has_occurred: bool,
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
            let symbol = Meaning::Symbol { has_occurred: false, words: FxHashSet::default(), near: None };
            let meaning =
                reader.columns[wanted].clone().map_or(symbol, |title| Meaning::Column { title, may_be_constant });
            Some(Pair { column, title: reader.columns[column].clone()?, wanted, name, meaning })
        };
        Symbols { pairs: uses.pairs.iter().filter_map(pair).collect(), names: Rc::clone(&reader.names) }
    }

    /// Takes a row. It is an error if a name that was taken for a column may be a value as well.
    #[inline]
    pub fn observe(&mut self, cells: &[Cell], atoms: &Atoms) -> Result<(), Flaw> {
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
                (Meaning::Symbol { has_occurred, words, near }, Cell::Text(word)) if !words.contains(word) => {
                    if is_same_word(name, word) {
                        *has_occurred = true;
                    } else if letters(name) == letters(word) && !atoms.names(word) {
                        let message =
                            format!("{} is {}, which may or may not be {}", quoted(title), quoted(word), quoted(name));
                        let note = format!("write `\"{word}\"` for this value, or `\"{name}\"` for just that");
                        return Err(Flaw { wanted: Some(*wanted), ..Flaw::new(message).with(note).voiding() });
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
        Ok(())
    }

    /// An error for each symbol that has never occurred, if that looks like a slip.
    pub fn slips(&self, budget: &Budget) -> Result<Vec<Flaw>, Stop> {
        let seen = self.pairs.iter().filter(|pair| matches!(pair.meaning, Meaning::Symbol { has_occurred: true, .. }));
        let (seen, mut slips) = (seen.map(|pair| pair.wanted).collect::<FxHashSet<_>>(), Vec::new());
        for Pair { title, wanted, name, meaning, .. } in &self.pairs {
            let Meaning::Symbol { words, near, .. } = meaning else { continue };
            if seen.contains(wanted) {
                continue;
            }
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

/// A word's letters and digits, in lower case and of the usual width.
fn letters(word: &str) -> String {
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
    word.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether two words that are long enough differ in one letter.
fn is_slip(name: &str, word: &str) -> bool {
    name.len() > 3 && strsim::osa_distance(&letters(name), &letters(word)) == 1
}
