//! Where the engine expects the edge. Advice only picks where a search starts, so wrong advice costs time alone.

use itertools::Itertools;

use super::family::Family;
use crate::budget::Budget;
use crate::check::checker::Engine;
use crate::check::decide::Solver;
use crate::check::problem::Problem;
use crate::logic::Formula;
use crate::model::Property;

/// A bound that no timer of a real model reaches.
const BOUNDLESS: i64 = 1 << 40;

/// `start` is the value that `solver` has loaded, and `is_least` says that larger ones are looser.
pub fn likely_value(
    family: &Family,
    solver: &mut Solver,
    spec: usize,
    start: i64,
    is_least: bool,
    budget: &Budget,
) -> Option<i64> {
    let base = solver.problem;
    let at_start = formula(base, spec).filter(|_| family.checker.engine != Engine::Explicit)?;
    let roots = at_start.atoms().into_iter().map(|atom| base.model.atom(atom).expr).collect_vec();
    let advice = solver.guarded(|solver| {
        let engine = solver.symbolic();
        let loaded =
            |value| family.load_alike(base, value, budget).and_then(|problem| formula(&problem, spec).cloned());
        if is_least
            && engine.has_timers(&roots, budget)?
            && let Some(boundless) = loaded(BOUNDLESS)
            && let Some(reached) = engine.bound_hint(&boundless, budget)?
        {
            return Ok(i64::try_from(reached).ok().filter(|&reached| reached < BOUNDLESS / 2));
        }
        let Some(at_next) = loaded(start + 1) else { return Ok(None) };
        Ok(engine.tightest_offset(at_start, &at_next, budget)?.map(|offset| start.saturating_add(offset)))
    });
    advice.ok()?
}

fn formula(problem: &Problem, spec: usize) -> Option<&Formula> {
    if let Property::Temporal(formula) = &problem.specs[spec].property { Some(formula) } else { None }
}
