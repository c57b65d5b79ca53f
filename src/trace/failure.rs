//! Where an invariant first fails on a given trace.

use super::lasso::Lasso;
use super::ramp::{Follower, Probe, Reading};
use crate::budget::{Budget, Stop};
use crate::model::{Invariant, Model};

/// The position of the first state, or step, that breaks the invariant. The lasso may be a finite path.
pub fn first_failure(model: &Model, invariant: Invariant, lasso: &Lasso, budget: &Budget) -> Result<Option<u64>, Stop> {
    let probes = [Probe::Expr(invariant.expr)];
    let mut follower = Follower::new(model, &probes, budget);
    for (start, block, after) in lasso.seams() {
        let mut found = None;
        follower.follow_to(block, after, |before, piece| {
            let broken = || piece.readings().into_iter().find(|(_, step)| !step.holds(0));
            found = found.or_else(|| broken().map(|(offset, _)| start + before + offset));
            Ok::<(), Stop>(())
        })?;
        // A finite path has no step out of its last state.
        let ends_broken = || !Reading::of(model, &probes, &block.state(block.length() - 1), &[]).holds(0);
        let at_end = || (after.is_none() && !invariant.over_steps && ends_broken()).then(|| start + block.length() - 1);
        if let Some(position) = found.or_else(at_end) {
            return Ok(Some(position));
        }
    }
    Ok(None)
}
