//! Boolean combinations of terms about several ordered positions: the shape of a hybrid subformula
//! once the order of its free positions is fixed.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::terms::{FALSE, TRUE, TermId, Terms};
use crate::budget::deep;

/// A position, known only by how it compares with the others.
pub type Rank = usize;

/// Invariant: a junction mentions at least three ranks, for one with fewer is a single leaf.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mixed {
    Const(bool),
    /// An interval term between two ranks, or a point term if they are equal.
    Leaf(Rank, Rank, TermId),
    /// A conjunction if the flag is set, else a disjunction.
    Junction(bool, Vec<Mixed>),
}

impl Mixed {
    pub fn leaf(from: Rank, to: Rank, term: TermId) -> Mixed {
        if term == TRUE || term == FALSE { Mixed::Const(term == TRUE) } else { Mixed::Leaf(from, to, term) }
    }

    pub fn junction(terms: &mut Terms, is_and: bool, parts: Vec<Mixed>) -> Mixed {
        terms.poll();
        let mut leaves: BTreeMap<(Rank, Rank), Vec<TermId>> = BTreeMap::new();
        let (mut kept, mut pending) = (Vec::new(), parts);
        while let Some(part) = pending.pop() {
            match part {
                Mixed::Const(value) if value == is_and => {}
                Mixed::Const(_) => return part,
                Mixed::Leaf(from, to, term) => leaves.entry((from, to)).or_default().push(term),
                Mixed::Junction(same, parts) if same == is_and => pending.extend(parts),
                Mixed::Junction(..) => kept.push(part),
            }
        }
        let ranks = leaves.keys().flat_map(|&(from, to)| [from, to]).sorted().dedup().collect_vec();
        if let ([], &[first, last]) = (&kept[..], &ranks[..]) {
            let [at_first, at_last] = [first, last].map(|rank| leaves.remove(&(rank, rank)).unwrap_or_default());
            let between = leaves.entry((first, last)).or_default();
            between.extend(at_first.into_iter().map(|point| terms.left(point)));
            between.extend(at_last.into_iter().map(|point| terms.right(point)));
        }
        for ((from, to), parts) in leaves {
            match Mixed::leaf(from, to, if is_and { terms.and(parts) } else { terms.or(parts) }) {
                Mixed::Const(value) if value == is_and => {}
                decided @ Mixed::Const(_) => return decided,
                leaf => kept.push(leaf),
            }
        }
        if kept.len() > 1 { Mixed::Junction(is_and, kept) } else { kept.pop().unwrap_or(Mixed::Const(is_and)) }
    }

    pub fn not(&self, terms: &mut Terms) -> Mixed {
        terms.poll();
        match self {
            Mixed::Const(value) => Mixed::Const(!value),
            Mixed::Leaf(from, to, term) => Mixed::Leaf(*from, *to, terms.not(*term)),
            Mixed::Junction(is_and, parts) => {
                Mixed::Junction(!is_and, parts.iter().map(|part| deep(|| part.not(terms))).collect())
            }
        }
    }

    /// `ranks` must be increasing.
    pub fn renamed(&self, ranks: &[Rank]) -> Mixed {
        match self {
            Mixed::Const(_) => self.clone(),
            Mixed::Leaf(from, to, term) => Mixed::Leaf(ranks[*from], ranks[*to], *term),
            Mixed::Junction(is_and, parts) => {
                Mixed::Junction(*is_and, parts.iter().map(|part| deep(|| part.renamed(ranks))).collect())
            }
        }
    }

    pub fn mentions(&self, rank: Rank) -> bool {
        match self {
            Mixed::Const(_) => false,
            Mixed::Leaf(from, to, _) => *from == rank || *to == rank,
            Mixed::Junction(_, parts) => parts.iter().any(|part| deep(|| part.mentions(rank))),
        }
    }
}
