//! What a CTL spec and a `COMPUTE` both start from, and end with: the fair states of a slice, and a trace of the model.

use super::fairness::Fairness;
use super::labels::Labels;
use crate::bdd::{Assignment, Bdd, catch, halt};
use crate::budget::StopCode;
use crate::logic::ctl::Ctl;
use crate::logic::{Dag, Node, NodeId};
use crate::model::{ExprId, Model};
use crate::symbolic::completion::Completion;
use crate::symbolic::encode::Encoder;
use crate::symbolic::search::{Rings, Run};
use crate::symbolic::session::Session;
use crate::symbolic::slice::{Cone, Slice};
use crate::trace::Lasso;

pub struct Question<'s, 'model> {
    pub labels: Labels<'s>,
    pub reachable: &'s mut Rings,
    cone: &'s Cone,
    encoder: &'s mut Encoder<'model>,
}

impl<'model> Session<'model> {
    pub(super) fn cone_of(&self, dag: &Dag<Ctl>, roots: &[NodeId]) -> Cone {
        Cone::of(self.model, atoms(self.model, dag, roots).map(|(_, expr)| expr))
    }

    /// Gets ready to label the subformulas of `roots`, whose cone lies in `cone`.
    pub(super) fn question(&mut self, cone: Cone, dag: &Dag<Ctl>, roots: &[NodeId]) -> Question<'_, 'model> {
        let (model, is_all_fair) = (self.model, self.model.has_no_dead_end());
        let (slice, encoder) = self.slice_for(cone);
        let fair = fair_states(slice, encoder, is_all_fair);
        slice.system.manager.phase("labelling states");
        let labels = Labels::new(&slice.system, fair, encoder, atoms(model, dag, roots));
        Question { labels, reachable: &mut slice.reachable, cone: &slice.cone, encoder }
    }
}

fn atoms(model: &Model, dag: &Dag<Ctl>, roots: &[NodeId]) -> impl Iterator<Item = (NodeId, ExprId)> {
    roots.iter().flat_map(|&root| dag.below(root)).filter_map(|id| match dag[id] {
        Node::Atom(atom) => Some((id, model.atom(atom).expr)),
        _ => None,
    })
}

/// The reachable states that start a fair path. The slice keeps them.
pub fn fair_states(slice: &mut Slice, encoder: &mut Encoder, is_all_fair: bool) -> Bdd {
    let fair = slice.fair.clone().unwrap_or_else(|| {
        let reachable = slice.all_reachable();
        slice.system.manager.phase("finding fair states");
        if is_all_fair { reachable } else { Fairness::new(&slice.system, encoder).staying(&reachable) }
    });
    slice.fair.insert(fair).clone()
}

impl Question<'_, '_> {
    /// The path with values for all variables, unless that passes a limit on traces.
    pub fn complete(&mut self, prefix: &[Run], cycle: &[Assignment]) -> Option<Lasso> {
        match catch(|| Completion::lasso(self.encoder, self.cone, prefix, cycle)) {
            Err(stop) if stop.code != StopCode::Limit => halt(stop),
            lasso => lasso.ok(),
        }
    }
}
