//! What a formula uses, which settles its fragment and the translations that apply to it.

use std::collections::BTreeSet;

use super::variables::variables_needed;
use super::{Comparison, Constraint, Dhs, Hybrid, Modality, Node, Relation, Rooted};

#[derive(Default)]
pub(super) struct DhsFeatures {
    /// Those of the modalities that are written out.
    pub relations: BTreeSet<Relation>,
    /// Those that the derived forms stand for.
    pub derived_relations: BTreeSet<Relation>,
    /// Those with a difference constraint. A length is a constraint on `B`.
    pub constrained: BTreeSet<Relation>,
    pub equality: bool,
    pub sum: bool,
    pub dur: bool,
    pub chop: bool,
    pub linear: bool,
}

impl DhsFeatures {
    pub fn of(formula: &Rooted<Dhs>) -> DhsFeatures {
        let mut features = DhsFeatures::default();
        for id in formula.dag.below(formula.root) {
            if let Node::Temporal(operator) = &formula.dag[id] {
                features.note(operator);
            }
        }
        features
    }

    fn note(&mut self, operator: &Dhs) {
        use Relation::{A, B, Bbar, Ebar};
        let derived: &[Relation] = match *operator {
            Dhs::Modal(modality, _) => return self.note_modality(modality),
            Dhs::Always(_) | Dhs::Sometime(_) => &[A],
            Dhs::Len(_) | Dhs::Point | Dhs::Left(_) => &[B],
            Dhs::Maximal(_) => &[A, B, Bbar, Ebar],
            _ => &[A, B],
        };
        self.derived_relations.extend(derived);
        self.constrained.extend(matches!(operator, Dhs::Len(_)).then_some(B));
        self.dur |= matches!(operator, Dhs::Dur(..));
        self.linear |= matches!(operator, Dhs::Linear(_));
        self.chop |= matches!(operator, Dhs::Chop(..));
    }

    fn note_modality(&mut self, Modality { relation, constraint, .. }: Modality) {
        self.relations.insert(relation);
        match constraint {
            Some(Constraint::Difference(bound)) => {
                self.constrained.insert(relation);
                self.equality |= bound.comparison == Comparison::Equal;
            }
            Some(Constraint::Sum(_)) => self.sum = true,
            None => {}
        }
    }

    /// The relations whose constraints keep the formula out of simple DHS.
    pub fn undecidable(&self) -> Vec<Relation> {
        self.constrained.iter().copied().filter(|relation| !relation.keeps_simple()).collect()
    }

    /// The first thing that the translation to CHL1 has no rule for.
    pub fn beyond_chl1(&self) -> Option<String> {
        let other = self.relations.iter().find(|relation| !relation.is_over_a_b_bbar());
        let other = other.map(|relation| format!("the modality {relation:?}"));
        other.or(self.sum.then(|| "a sum constraint".into())).or(self.beyond_hybrid())
    }

    /// The first thing that no translation to hybrid logic has a rule for.
    pub fn beyond_hybrid(&self) -> Option<String> {
        self.chop.then(|| "chop".into()).or(self.linear.then(|| "a linear comparison of durations".into()))
    }
}

impl Relation {
    /// Whether simple DHS allows a difference constraint on it.
    pub(super) fn keeps_simple(self) -> bool {
        use Relation::{B, Bbar, D, Dbar, E, Ebar};
        matches!(self, B | E | D | Bbar | Ebar | Dbar)
    }

    /// `L` is two steps of `A`.
    pub(super) fn is_over_a_b_bbar(self) -> bool {
        matches!(self, Relation::A | Relation::L | Relation::B | Relation::Bbar)
    }
}

#[derive(Default)]
pub(super) struct HybridFeatures {
    pub variables: usize,
    pub swap: bool,
    pub constrained: bool,
    pub equality: bool,
}

impl HybridFeatures {
    pub fn of(formula: &Rooted<Hybrid>) -> HybridFeatures {
        let mut features = HybridFeatures { variables: variables_needed(formula), ..HybridFeatures::default() };
        for id in formula.dag.below(formula.root) {
            match formula.dag[id] {
                Node::Temporal(Hybrid::Swap(..)) => features.swap = true,
                Node::Temporal(Hybrid::Modal { bound: Some(bound), .. }) => {
                    features.constrained = true;
                    features.equality |= bound.comparison == Comparison::Equal;
                }
                _ => {}
            }
        }
        features
    }
}
