//! Formulas as text that reads back.
//!
//! A DAG prints as a tree, so the length of the text is worked out, and checked, before any is built.

mod layout;

use self::layout::{Layout, Names, Printable, layout};
use super::variables::unbound_variables;
use super::{Atom, Formula, Hybrid, NodeId, Rooted};
use crate::budget::Stop;

const MAX_TEXT_BYTES: usize = 4 << 20;
/// Well within what the reader takes.
const MAX_TEXT_NESTING: usize = 20_000;

fn print<T: Printable>(formula: &Rooted<T>, names: &Names) -> Result<String, Stop> {
    let mut layouts = rustc_hash::FxHashMap::<NodeId, (Layout, usize, usize)>::default();
    for id in formula.dag.below(formula.root) {
        let own = layout(&formula.dag[id], names)?;
        let children = formula.dag[id]
            .children()
            .into_iter()
            .enumerate()
            .map(|(index, child)| layouts[&child].1 + own.between(index).len() + 2);
        let length = own.before.len() + children.sum::<usize>() + own.after.len();
        if length > MAX_TEXT_BYTES {
            return Err(Stop::limit(format!("the text would pass the limit of {MAX_TEXT_BYTES} bytes on output")));
        }
        let depth = 1 + formula.dag[id].children().iter().map(|child| layouts[child].2).max().unwrap_or(0);
        if depth > MAX_TEXT_NESTING {
            return Err(Stop::limit(format!("the text would pass the limit of {MAX_TEXT_NESTING} levels on output")));
        }
        layouts.insert(id, (own, length, depth));
    }

    enum Piece<'a> {
        Text(&'a str),
        Node { id: NodeId, enclosed: bool },
    }
    let mut text = String::new();
    let mut pending = vec![Piece::Node { id: formula.root, enclosed: true }];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(piece) => text += piece,
            Piece::Node { id, enclosed } => {
                let own = &layouts[&id].0;
                if own.loose && !enclosed {
                    text += "(";
                    pending.push(Piece::Text(")"));
                }
                text += &own.before;
                pending.push(Piece::Text(&own.after));
                for (index, id) in formula.dag[id].children().into_iter().enumerate().rev() {
                    pending.push(Piece::Node { id, enclosed: own.encloses });
                    pending.extend(index.checked_sub(1).map(|before| Piece::Text(own.between(before))));
                }
            }
        }
    }
    Ok(text)
}

impl Formula {
    /// Text that reads back as this formula. `atom_text` gives a name or a comparison for each atom.
    /// Stops with `Limit` if the text would be too long.
    pub fn to_text(&self, atom_text: &dyn Fn(Atom) -> String) -> Result<String, Stop> {
        let names = Names::new(self, atom_text);
        match self {
            Formula::Dhs(formula) => print(formula, &names),
            Formula::Ltl(formula) => print(formula, &names),
            Formula::Hybrid(formula) => {
                // Only a bound name is read as a variable. Binding it at position 0 changes nothing.
                let mut sentence = formula.clone();
                for variable in unbound_variables(formula) {
                    sentence.root = sentence.dag.temporal(Hybrid::Bind(variable, sentence.root));
                }
                print(&sentence, &names)
            }
        }
    }
}
