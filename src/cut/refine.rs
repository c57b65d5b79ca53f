//! Abstraction with refinement, at word level (Kurshan's localisation, guided by counterexamples).
//!
//! A question is put to a `coarse` model that lacks the wide variables: timers and data. That model has more traces,
//! so a proof on it stands. A trace of it is `extend`ed to the hidden variables, and where that fails, those that
//! are to blame come back. Timers are tried before data, which costs the diagrams far more.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::coarse::Cuts;
use super::extend::{Departure, extended};
use super::oracle::Oracle;
use crate::budget::{Budget, Stop};
use crate::model::{ExprId, Model, VarId};
use crate::trace::{Lasso, variables_read};
use crate::tuning::Tuning;

/// The oracle's answer for the whole model. It gives up when nothing that the question depends on is left to hide.
pub fn find_refining(
    model: &Model,
    roots: &[ExprId],
    oracle: &impl Oracle,
    tuning: Tuning,
    budget: &Budget,
) -> Result<Option<Lasso>, Stop> {
    budget.phase("cutting the model");
    let cuts = Cuts::new(model, roots, tuning);
    let mut hidden = cuts.wide.clone();
    'refining: while !hidden.is_empty() {
        let (coarse, coarse_roots) = cuts.without(&hidden);
        let Some(mut path) = oracle.find(coarse, &coarse_roots, budget)? else { return Ok(None) };
        budget.phase("trying a trace on the whole model");
        let (data, timers): (FxHashSet<_>, FxHashSet<_>) = hidden.iter().partition(|&&id| cuts.is_data(id));
        let outside = cuts.outside.iter().copied();
        let stages = [(cuts.without(&data), timers), (cuts.whole(), data.into_iter().chain(outside).collect())];
        for ((finer, roots), added) in stages {
            let culprits = match extended(&finer, &added, &path, budget) {
                Ok(longer) if oracle.accepts(&finer, &roots, &longer, budget)? => {
                    path = longer;
                    continue;
                }
                Ok(_) => variables_read(&finer, roots.iter().copied().chain(finer.fairness())).collect_vec(),
                Err(Departure::Breaks { condition, now, next }) => cuts.blamed(&finer, condition, &now, &next, &added),
                Err(Departure::Stopped(stop)) => return Err(stop),
            };
            let before = hidden.len();
            hidden.retain(|id: &VarId| !(added.contains(id) && culprits.contains(id)));
            if hidden.len() == before {
                break 'refining;
            }
            continue 'refining;
        }
        path.prefix.iter_mut().chain(&mut path.cycle).for_each(|block| block.truncate(model.variables.len()));
        return Ok(Some(path));
    }
    Err(Stop::limit("no part of the model can be left out"))
}
