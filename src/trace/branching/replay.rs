//! Claims about conditions, checked by the lasso evaluator.

use super::Claim;
use crate::budget::{Budget, Stop};
use crate::logic::ctl::{Ctl, Paths};
use crate::logic::{Dag, Node, Rooted, Window};
use crate::model::Model;
use crate::trace::{Block, Effort, Lasso, evaluate};

/// Whether the path bears out each claim that has no temporal operator. The others rest on the engine's labels.
pub fn bears_out(model: &Model, dag: &Dag<Ctl>, path: &Lasso, claims: &[Claim], budget: &Budget) -> Result<bool, Stop> {
    let mut lasso = path.clone();
    if lasso.cycle.is_empty() {
        if claims.iter().any(|claim| claim.last.is_none_or(|last| last >= path.length())) {
            return Ok(false);
        }
        // The evaluator wants a loop, which no claim reaches.
        lasso.cycle.extend(path.state(0).map(|state| Block::flat(1, vec![state.to_vec()])));
    }
    let mut all = dag.clone();
    let throughout = claims.iter().filter(|claim| dag.is_condition(claim.node)).map(|claim| {
        let literal = if claim.holds { claim.node } else { all.add(Node::Not(claim.node)) };
        all.temporal(Ctl::Globally(Paths::All, Window { from: claim.first, to: claim.last }, literal))
    });
    let conjunction = Node::And(throughout.collect());
    let formula = Rooted { root: all.add(conjunction), dag: all }.without_quantifiers();
    evaluate(model, &formula, &lasso, Effort::Replay, budget)
}
