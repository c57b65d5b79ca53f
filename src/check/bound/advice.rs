//! Where the engine expects the edge. Advice only picks where a search starts, so wrong advice costs time alone.

use itertools::Itertools;

use super::family::Family;
use crate::budget::Budget;
use crate::check::checker::Engine;
use crate::check::decide::Solver;
use crate::check::problem::Problem;
use crate::logic::Formula;
use crate::model::Property;
use crate::outcome::Failure;
use crate::symbolic;
use crate::tuning::Tuning;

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
) -> Result<Option<i64>, Failure> {
    let base = solver.problem;
    let is_symbolic = matches!(family.checker.engine, Engine::Auto | Engine::Symbolic);
    let Some(at_start) = formula(base, spec).filter(|_| is_symbolic) else { return Ok(None) };
    let roots = at_start.atoms().into_iter().map(|atom| base.model.atom(atom).expr).collect_vec();
    solver.guarded(|_| {
        let mut engine = symbolic::Engine::new(&base.model, Tuning::default()).with_order(base.order.clone());
        let loaded =
            |value| family.load_alike(base, value, budget).and_then(|problem| formula(&problem, spec).cloned());
        if is_least
            && engine.has_timers(&roots)
            && let Some(boundless) = loaded(BOUNDLESS)
            && let Some(reached) = engine.bound_hint(&boundless, budget)?
        {
            return Ok(i64::try_from(reached).ok().filter(|&reached| reached < BOUNDLESS / 2));
        }
        let Some(at_next) = loaded(start + 1) else { return Ok(None) };
        Ok(engine.tightest_offset(at_start, &at_next, budget)?.map(|offset| start.saturating_add(offset)))
    })
}

fn formula(problem: &Problem, spec: usize) -> Option<&Formula> {
    if let Property::Temporal(formula) = &problem.specs[spec].property { Some(formula) } else { None }
}
