//! Where the engine expects the edge. Advice only picks where a search starts, so wrong advice costs time alone.

use super::family::Family;
use crate::budget::Budget;
use crate::check::checker::Engine;
use crate::check::decide::Solver;
use crate::check::problem::Problem;
use crate::logic::Formula;
use crate::model::Property;

/// `start` is the value that `solver` has loaded.
pub fn likely_value(family: &Family, solver: &mut Solver, spec: usize, start: i64, budget: &Budget) -> Option<i64> {
    if family.checker.engine == Engine::Explicit {
        return None;
    }
    let at_start = formula(solver.problem, spec)?;
    let next = family.load_alike(solver.problem, start + 1, budget)?;
    let at_next = formula(&next, spec)?;
    let offset = solver.guarded(|solver| Ok(solver.symbolic().tightest_offset(at_start, at_next, budget)?));
    offset.ok()?.map(|offset| start.saturating_add(offset))
}

fn formula(problem: &Problem, spec: usize) -> Option<&Formula> {
    if let Property::Temporal(formula) = &problem.specs[spec].property { Some(formula) } else { None }
}
