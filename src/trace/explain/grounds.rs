//! The grounds of a claim: which subformulas, at which places, make it true.

use super::step::Detail;
use crate::budget::Stop;
use crate::logic::{Node, NodeId, Quantified};
use crate::trace::evaluate::Evaluation;
use crate::trace::semantics::{Lead, Operand, Place, Semantics, narrowest_scope};

/// An explanation is for reading, so it ends after this many steps.
pub const MAX_STEPS: usize = 200;

/// A subformula, the point at which it is read, and its value there.
#[derive(Clone, Debug)]
pub struct Claim {
    pub node: NodeId,
    pub point: Vec<i64>,
    pub holds: bool,
}

/// What makes a claim true.
#[derive(Default)]
pub struct Grounds {
    pub detail: Option<Detail>,
    pub reasons: Vec<Claim>,
}

impl Grounds {
    pub fn because(reasons: impl IntoIterator<Item = Claim>) -> Grounds {
        Grounds { detail: None, reasons: reasons.into_iter().collect() }
    }

    pub fn with(self, detail: Detail) -> Grounds {
        Grounds { detail: Some(detail), ..self }
    }
}

pub struct Explainer<'a, T> {
    pub evaluation: Evaluation<'a, T>,
}

impl<'a, T: Semantics> Explainer<'a, T> {
    pub fn place(&mut self, claim: &Claim) -> Place {
        let call = self.evaluation.reader.read(claim.node, None);
        T::place(&claim.point, call.iter().flat_map(|call| call.variables()))
    }

    fn claim(&mut self, node: NodeId, point: &[i64]) -> Result<Claim, Stop> {
        let Evaluation { reader, solver, .. } = &mut self.evaluation;
        let call = reader.read(node, narrowest_scope(point))?;
        Ok(Claim { node, point: point.to_vec(), holds: solver.holds(&reader.terms, &call, point)? })
    }

    pub fn operand_claim(&mut self, operand: &Operand, point: &[i64]) -> Result<Claim, Stop> {
        let moved: Vec<i64> = (0..point.len()).map(|var| point[operand.source(var)]).collect();
        self.claim(operand.node, &moved)
    }

    /// The first of the nodes that has its wanted value. One whose value is out of reach is passed over.
    fn first_with(
        &mut self,
        wanted: impl IntoIterator<Item = (NodeId, bool)>,
        point: &[i64],
    ) -> Result<Option<(usize, Claim)>, Stop> {
        let mut outcome = Ok(None);
        for (index, (node, value)) in wanted.into_iter().enumerate() {
            match self.claim(node, point) {
                Ok(claim) if claim.holds == value => return Ok(Some((index, claim))),
                Ok(_) => {}
                Err(stop) => outcome = Err(stop),
            }
        }
        outcome
    }

    pub fn grounds(&mut self, claim: &Claim) -> Result<Grounds, Stop> {
        let Claim { ref point, holds, .. } = *claim;
        let known = |node: NodeId, holds: bool| Claim { node, point: point.clone(), holds };
        let dag = self.evaluation.reader.dag;
        Ok(match &dag[claim.node] {
            Node::Const(_) => Grounds::default(),
            Node::Not(a) => Grounds::because([known(*a, !holds)]),
            node @ (Node::And(parts) | Node::Or(parts)) if holds == matches!(node, Node::And(_)) => {
                Grounds::because(parts.iter().take(MAX_STEPS).map(|&part| known(part, holds)))
            }
            Node::And(parts) | Node::Or(parts) => {
                let decisive = self.first_with(parts.iter().map(|&part| (part, holds)), point)?;
                Grounds::because(decisive.map(|(_, claim)| claim))
            }
            Node::Implies(a, b) if holds => {
                Grounds::because(self.first_with([(*a, false), (*b, true)], point)?.map(|(_, claim)| claim))
            }
            Node::Implies(a, b) => Grounds::because([known(*a, true), known(*b, false)]),
            Node::Iff(a, b) | Node::Xor(a, b) => Grounds::because([self.claim(*a, point)?, self.claim(*b, point)?]),
            Node::Quantified(quantified) => self.instances(quantified, claim)?,
            Node::Atom(atom) => self.operator(T::atom(*atom), Lead::None, claim)?,
            Node::Temporal(operator) => {
                self.operator(operator.meaning(narrowest_scope(point)), operator.lead(dag), claim)?
            }
        })
    }

    fn instances(&mut self, quantified: &Quantified, claim: &Claim) -> Result<Grounds, Stop> {
        if claim.holds == quantified.universal {
            return Ok(Grounds::default().with(Detail::EveryInstance(quantified.instances.len())));
        }
        let wanted = quantified.instances.iter().map(|&(_, node)| (node, claim.holds));
        Ok(self.first_with(wanted, &claim.point)?.map_or_else(Grounds::default, |(index, instance)| {
            let (variable, value) = (quantified.variable.clone(), quantified.instances[index].0.clone());
            Grounds::because([instance]).with(Detail::Binding { variable, value })
        }))
    }
}
