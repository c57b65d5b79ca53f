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
        follower.follow(block, block.repeat - 1, |before, piece| {
            found =
                found.or(piece.steps.iter().position(|step| !step.holds(0)).map(|step| start + before + step as u64));
            Ok::<(), Stop>(())
        })?;
        let states = block.last_round();
        // A finite path has no step out of its last state.
        let successors = states.iter().skip(1).chain(after).chain(states.last().filter(|_| !invariant.over_steps));
        let mut steps = states.iter().zip(successors).zip(start + block.length() - states.len() as u64..);
        let fails = |((now, next), _): &((&Vec<_>, &Vec<_>), u64)| !Reading::of(model, &probes, now, next).holds(0);
        if let Some(position) = found.or_else(|| steps.find(fails).map(|(_, position)| position)) {
            return Ok(Some(position));
        }
    }
    Ok(None)
}
