//! Abstraction with refinement, at word level (Kurshan's localisation, guided by counterexamples).
//!
//! A question is put to a `coarse` model that lacks the wide variables: timers and data. That model has more traces,
//! so a proof on it stands. A trace of it is `extend`ed to the hidden variables, and where that fails, those that
//! are to blame come back. Timers are tried before data, which costs the diagrams far more.
//!
//! A false trace often wrongs several timers, and any one of them rules it out. So at first the next model has only
//! as few as rule out all false traces so far.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::coarse::Cuts;
use super::extend::{Departure, extended};
use super::oracle::Oracle;
use crate::budget::{Budget, Stop, StopCode};
use crate::model::{ExprId, Model, VarId};
use crate::trace::{Lasso, variables_read};
use crate::tuning::Tuning;

/// After so many false traces, a variable that has come back stays.
const FRUGAL_ROUNDS: usize = 16;
/// A trace that wrongs more timers is not looked at further.
const MOST_CULPRITS: usize = 8;

type Variables = FxHashSet<VarId>;

/// The oracle's answer for the whole model. It gives up when nothing that the question depends on is left to hide.
pub fn find_refining(
    model: &Model,
    roots: &[ExprId],
    oracle: &impl Oracle,
    tuning: Tuning,
    budget: &Budget,
) -> Result<Option<Lasso>, Stop> {
    budget.phase("cutting the model");
    let trial = Trial { cuts: Cuts::new(model, roots, tuning), oracle, budget };
    let (cuts, mut objections) = (&trial.cuts, Vec::new());
    let mut hidden = cuts.wide.clone();
    while !hidden.is_empty() {
        let (coarse, coarse_roots) = cuts.without(&hidden);
        let Some(path) = oracle.find(coarse, &coarse_roots, budget)? else { return Ok(None) };
        budget.phase("trying a trace on the whole model");
        let (data, timers): (Variables, Variables) = hidden.iter().partition(|&&id| cuts.is_data(id));
        let rest = data.iter().chain(&cuts.outside).copied().collect();
        let (mut culprits, blames_timers) = match trial.extend(cuts.without(&data), &timers, &path)? {
            Err(culprits) => (culprits, true),
            Ok(path) => match trial.extend(cuts.whole(), &rest, &path)? {
                Err(culprits) => (culprits, false),
                Ok(mut path) => {
                    path.prefix.iter_mut().chain(&mut path.cycle).for_each(|own| own.truncate(model.variables.len()));
                    return Ok(Some(path));
                }
            },
        };
        culprits.retain(|id| hidden.contains(id));
        if culprits.is_empty() {
            break;
        }
        if tuning.frugal_cuts && objections.len() < FRUGAL_ROUNDS {
            match blames_timers {
                true => objections.push(trial.all_wronged(culprits, &data, &timers, &path)?),
                false => objections.extend(culprits.into_iter().map(|id| vec![id])),
            }
            hidden = &cuts.wide - &one_of_each(&objections);
        } else {
            hidden.retain(|id| !culprits.contains(id));
        }
    }
    Err(Stop::limit("no part of the model can be left out"))
}

/// A few variables of which each list has one. Those are preferred that are in many lists, and early in them.
fn one_of_each(lists: &[Vec<VarId>]) -> Variables {
    let (mut open, mut chosen) = (lists.iter().collect_vec(), Variables::default());
    while let Some(shortest) = open.iter().min_by_key(|list| list.len()) {
        let missed = |id: &&VarId| open.iter().filter(|list| !list.contains(id)).count();
        let best = *shortest.iter().min_by_key(missed).expect("no list is empty");
        open.retain(|list| !list.contains(&best));
        chosen.insert(best);
    }
    chosen
}

struct Trial<'a, O> {
    cuts: Cuts<'a>,
    oracle: &'a O,
    budget: &'a Budget,
}

impl<O: Oracle> Trial<'_, O> {
    /// The path as an answer on a finer model, or else those of the `added` variables that are to blame.
    fn extend(
        &self,
        (finer, roots): (Model, Vec<ExprId>),
        added: &Variables,
        path: &Lasso,
    ) -> Result<Result<Lasso, Vec<VarId>>, Stop> {
        let culprits = match extended(&finer, added, path, self.budget) {
            Ok(longer) if self.oracle.accepts(&finer, &roots, &longer, self.budget)? => return Ok(Ok(longer)),
            Ok(_) => variables_read(&finer, roots.iter().copied().chain(finer.fairness())).collect_vec(),
            Err(Departure::Breaks { condition, now, next }) => self.cuts.blamed(&finer, condition, &now, &next, added),
            Err(Departure::Stopped(stop)) => return Err(stop),
        };
        Ok(Err(culprits.into_iter().filter(|id| added.contains(id)).unique().collect()))
    }

    /// The first culprits, with the timers that the path wrongs even if those stay hidden.
    fn all_wronged(
        &self,
        mut culprits: Vec<VarId>,
        data: &Variables,
        timers: &Variables,
        path: &Lasso,
    ) -> Result<Vec<VarId>, Stop> {
        while culprits.len() < MOST_CULPRITS.min(timers.len()) {
            let spared = culprits.iter().copied().collect();
            match self.extend(self.cuts.without(&(data | &spared)), &(timers - &spared), path) {
                Ok(Err(more)) if !more.is_empty() => culprits.extend(more),
                Ok(_) | Err(Stop { code: StopCode::Limit, .. }) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(culprits)
    }
}
