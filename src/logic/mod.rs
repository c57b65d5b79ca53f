//! DHS, hybrid and LTL formulas as shared DAGs; their fragments, normal forms and translations.

mod build;
mod combine;
pub mod ctl;
mod dag;
mod features;
mod fragment;
mod full;
mod linear;
mod operators;
mod print;
mod probes;
mod range;
mod translate;
mod variables;
pub mod weighted;

pub use combine::{conjunction, difference, graft};
pub use dag::{Atom, Dag, Node, NodeId, Operator, Quantified};
pub use full::{
    Approximation, Lengths, UndecidableConstraint, approximate, remove_bounded_constraints, undecidable_constraints,
};
pub use linear::Sum;
pub use operators::*;
pub use probes::{Probe, branching_premise_probes, endless_run_probes, pattern_probes, premise_probes};
pub use translate::{Target, monotonic_normal_form, translate};

/// A formula of any of the three logics. It is read at the start of a trace.
#[derive(Clone, Debug)]
pub enum Formula {
    Dhs(Rooted<Dhs>),
    Hybrid(Rooted<Hybrid>),
    Ltl(Rooted<Ltl>),
}

/// One formula of a DAG. The DAG may hold nodes that the root does not reach.
#[derive(Clone, Debug)]
pub struct Rooted<T> {
    pub dag: Dag<T>,
    pub root: NodeId,
}

impl Formula {
    /// The text of a node inside a `FORMULA` or a pattern, with the arguments in place. Only DHS has those.
    pub fn text(&self, id: NodeId) -> Option<&str> {
        if let Formula::Dhs(formula) = self { formula.dag.text(id) } else { None }
    }

    /// The distinct atoms that the formula reads.
    pub fn atoms(&self) -> Vec<Atom> {
        match self {
            Formula::Dhs(formula) => formula.atoms(),
            Formula::Hybrid(formula) => formula.atoms(),
            Formula::Ltl(formula) => formula.atoms(),
        }
    }
}

impl<T: Operator> Rooted<T> {
    pub fn atoms(&self) -> Vec<Atom> {
        let nodes = self.dag.below(self.root).into_iter();
        nodes
            .filter_map(|id| match self.dag[id] {
                Node::Atom(atom) => Some(atom),
                _ => None,
            })
            .collect()
    }
}
