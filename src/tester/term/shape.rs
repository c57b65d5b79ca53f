//! Terms that differ only in their atoms, such as the instances of a `forall`.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::terms::{Term, TermId, Terms};
use crate::budget::deep;
use crate::logic::Atom;

/// A term with its subterms and atoms numbered in order of appearance.
#[derive(PartialEq, Eq, Hash)]
pub struct Shape(Vec<Term>);

#[derive(Default)]
struct Numbering {
    terms: IndexMap<TermId, Term, FxBuildHasher>,
    atoms: IndexSet<Atom, FxBuildHasher>,
}

impl Terms {
    /// The shape, and the atoms that fill it. Of two terms with one shape, each is the other with those replaced.
    pub fn shape(&self, id: TermId) -> (Shape, Vec<Atom>) {
        let mut numbering = Numbering::default();
        self.number(id, &mut numbering);
        (Shape(numbering.terms.into_values().collect()), numbering.atoms.into_iter().collect())
    }

    fn number(&self, id: TermId, numbering: &mut Numbering) -> TermId {
        if let Some(number) = numbering.terms.get_index_of(&id) {
            return TermId(number as u32);
        }
        self.poll();
        let mut term = self[id].clone();
        let operands = match &mut term {
            Term::Const(_) | Term::Spans(_) => Vec::new(),
            Term::Atom(atom) => {
                *atom = Atom(numbering.atoms.insert_full(*atom).0 as u32);
                Vec::new()
            }
            Term::And(parts) => parts.iter_mut().collect(),
            Term::Iff(a, b) | Term::Chop(a, b) => vec![a, b],
            Term::Not(a)
            | Term::Look(_, _, a)
            | Term::Left(a)
            | Term::Right(a)
            | Term::Every(_, a)
            | Term::Count(a, _)
            | Term::Moved(_, _, a)
            | Term::Reaches(a, _)
            | Term::Resumes(a, _) => vec![a],
        };
        for operand in operands {
            *operand = deep(|| self.number(*operand, numbering));
        }
        TermId(numbering.terms.insert_full(id, term).0 as u32)
    }
}
