//! Can some claims be true together? Most of a large set have no part in the answer, so a claim is searched for only
//! once a trace for the others has broken it, and only with those that share its signals. Every search and every
//! evaluation is kept for later questions.

use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::claim::{Claim, Claims, groups, signals_of, without};
use super::clocks::{Allowance, Periods};
use super::group::{Group, is_true};
use super::runs::Runs;
use crate::budget::{Budget, Stop, StopCode};
use crate::check::checker::{Checker, Engine};
use crate::check::decide::Solver;
use crate::logic::{Dag, Formula, Node, Rooted};
use crate::model::Model;
use crate::outcome::{Failure, guarded};
use crate::trace::variables_read;

/// Without a timeout, the engines get so long for one search, since a review makes hundreds.
const SEARCH_TIME: Duration = Duration::from_secs(20);
/// The engines remember each step of a window, so a modest effort is wasted on a wider one.
const MODEST_WINDOW: i64 = 32;
/// One search can take so many, so their traces need not fit together.
const FEW_SIGNALS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effort {
    /// Some milliseconds of the clocks.
    Glance,
    /// For what only adds to a finding.
    Modest,
    Full,
}

pub enum Answer {
    /// Traces of different signals. The other signals keep their first values.
    Possible(Vec<Arc<Runs>>),
    /// These of the claims cannot be true together.
    Impossible(Claims),
    /// It is not known whether these can.
    Unknown(Claims, Failure),
}

impl Answer {
    /// The traces if there are any, or `None` if that is not known.
    pub fn traces(self) -> Option<Option<Vec<Arc<Runs>>>> {
        match self {
            Answer::Possible(traces) => Some(Some(traces)),
            Answer::Impossible(_) => Some(None),
            Answer::Unknown(..) => None,
        }
    }
}

struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn find<R>(&self, look: impl FnOnce(&FxHashMap<K, V>) -> R) -> R {
        look(&self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Two threads may do the same work, and then the first result stands.
    fn get_or(&self, key: K, work: impl FnOnce() -> V) -> V {
        self.find(|known| known.get(&key).cloned()).unwrap_or_else(|| {
            let value = work();
            self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert(value).clone()
        })
    }
}

type Search = Result<Option<Arc<Runs>>, Failure>;

pub struct Oracle<'a> {
    checker: &'a Checker,
    model: &'a Model,
    /// The largest constant.
    pub scale: i64,
    /// Stands for the assignments and the fairness constraints, if there are any, and reads their signals.
    declarations: Option<Arc<Claim>>,
    searches: Memo<(Vec<usize>, Effort), Search>,
    /// For a claim and the addresses of some traces, which `searches` keeps alive.
    truths: Memo<(usize, Vec<usize>), bool>,
    budget: Budget,
}

impl<'a> Oracle<'a> {
    pub fn new(checker: &'a Checker, model: &'a Model, scale: i64) -> Oracle<'a> {
        let conditions =
            [&model.init, &model.invar, &model.trans].into_iter().flatten().map(|condition| condition.expr);
        let fairness =
            model.compassion.iter().flat_map(|&(asked, given)| [asked, given]).chain(model.justice.iter().copied());
        let roots = conditions.chain(fairness).collect_vec();
        let declarations = (!roots.is_empty()).then(|| {
            let mut dag = Dag::default();
            let anything = Formula::Dhs(Rooted { root: dag.add(Node::Const(true)), dag });
            Arc::new(Claim { signals: variables_read(model, roots).collect(), ..Claim::new(model, anything, true) })
        });
        let (searches, truths) = (Memo(Mutex::default()), Memo(Mutex::default()));
        Oracle { checker, model, scale, declarations, searches, truths, budget: checker.open_budget() }
    }

    /// The groups of claims that have nothing to do with each other.
    pub fn independent(&self, claims: &[Arc<Claim>]) -> Vec<Claims> {
        let all = groups(&[claims, self.declarations.as_slice()].concat());
        all.into_iter().map(|group| group.into_iter().filter(|claim| claims.contains(claim)).collect()).collect()
    }

    /// Whether the goals can be true with all the others.
    pub fn ask(&self, solver: &mut Solver, goals: &[Arc<Claim>], others: &[Arc<Claim>], effort: Effort) -> Answer {
        let glance = self.grow(solver, goals, others, Effort::Glance);
        let Answer::Unknown(..) = glance else { return glance };
        self.clash_nearby(solver, goals, others)
            .map_or_else(|| self.grow(solver, goals, others, effort), Answer::Impossible)
    }

    /// A clash is mostly local, while the group that a search gathers may be too large to show it. So this glances at
    /// the claims around the goals, or without goals at those around each claim.
    pub fn clash_nearby(&self, solver: &mut Solver, goals: &[Arc<Claim>], others: &[Arc<Claim>]) -> Option<Claims> {
        let (mut centres, rings) = match goals {
            [] => (others.iter().map(|claim| claim.signals.clone()).collect(), 2),
            _ => (vec![signals_of(goals)], 3),
        };
        for _ in 0..rings {
            for centre in centres.iter().unique() {
                let near = others.iter().filter(|claim| claim.reads_only(centre)).cloned().collect_vec();
                if let Answer::Impossible(clash) = self.grow(solver, goals, &near, Effort::Glance) {
                    return Some(clash);
                }
            }
            for centre in &mut centres {
                *centre = signals_of(goals.iter().chain(others.iter().filter(|claim| claim.reads_any(centre))));
            }
        }
        None
    }

    /// Those of a clash that the goals cannot do without, and whether each was shown to be needed.
    pub fn minimise(&self, solver: &mut Solver, goals: &[Arc<Claim>], clash: &[Arc<Claim>]) -> (Claims, bool) {
        let specs = |clash: &[Arc<Claim>]| -> Claims {
            clash.iter().filter(|claim| claim.spec.is_some() && !goals.contains(claim)).cloned().collect()
        };
        let (mut needed, mut doubtful) = (specs(clash), Claims::new());
        for claim in needed.clone().into_iter().rev() {
            if needed.contains(&claim) {
                match self.ask(solver, goals, &without(&needed, &claim), Effort::Full) {
                    Answer::Possible(_) => {}
                    Answer::Impossible(smaller) => needed = specs(&smaller),
                    Answer::Unknown(..) => doubtful.push(claim),
                }
            }
        }
        let is_minimal = !doubtful.iter().any(|claim| needed.contains(claim));
        (needed, is_minimal)
    }

    fn grow(&self, solver: &mut Solver, goals: &[Arc<Claim>], others: &[Arc<Claim>], effort: Effort) -> Answer {
        let (mut taken, mut waiting, mut first_stuck) =
            ([goals, self.declarations.as_slice()].concat(), others.to_vec(), None);
        loop {
            if let Err(stop) = self.budget.check() {
                return Answer::Unknown([goals, others].concat(), stop.into());
            }
            let (mut traces, mut stuck) = (Vec::new(), Vec::new());
            for group in groups(&taken) {
                // Once one group is too hard, the answer is likely to be unknown whatever the others cost.
                let effort =
                    if first_stuck.is_some() || !stuck.is_empty() { effort.min(Effort::Modest) } else { effort };
                match self.search(solver, &group, effort) {
                    Ok(Some(runs)) => traces.push(runs),
                    Ok(None) => return Answer::Impossible(group),
                    Err(failure @ Failure::Internal(_)) => return Answer::Unknown(group, failure),
                    Err(failure) => stuck.push((group, failure)),
                }
            }
            // More claims can settle a group that is stuck. Those with the fewest signals join the fewest groups.
            let unsettled = signals_of(stuck.iter().flat_map(|(group, _)| group));
            let is_still_stuck = |(old, _): &(Claims, Failure)| stuck.iter().any(|(group, _)| group.contains(&old[0]));
            first_stuck = first_stuck.filter(is_still_stuck).or(stuck.first().cloned());
            let is_due = |claim: &&Arc<Claim>| claim.reads_any(&unsettled) || !self.is_true(claim, &traces);
            let due = waiting.iter().filter(is_due).cloned().min_set_by_key(|claim| claim.signals.len());
            if due.is_empty() {
                return first_stuck
                    .map_or(Answer::Possible(traces), |(group, failure)| Answer::Unknown(group, failure));
            }
            waiting.retain(|claim| !due.contains(claim));
            taken.extend(due);
        }
    }

    /// False too if that is too hard to tell.
    fn is_true(&self, claim: &Claim, traces: &[Arc<Runs>]) -> bool {
        let own = traces.iter().filter(|runs| claim.reads_any(&runs.signals)).collect_vec();
        self.truths.get_or((claim.id, own.iter().map(|runs| Arc::as_ptr(runs).addr()).collect()), || {
            is_true(self.model, claim, own.iter().map(|&runs| &**runs), &self.budget) == Ok(true)
        })
    }

    fn search(&self, solver: &mut Solver, claims: &[Arc<Claim>], effort: Effort) -> Search {
        if effort > Effort::Glance
            && let decided @ (Ok(_) | Err(Failure::Internal(_))) = self.search(solver, claims, Effort::Glance)
        {
            return decided;
        }
        let periods = Periods { patience: self.scale, are_rounded: self.model.variables.len() > FEW_SIGNALS };
        let (ids, group) =
            (claims.iter().map(|claim| claim.id).collect_vec(), Group { model: self.model, claims, periods });
        self.searches.get_or((ids.clone(), effort), || {
            if let Some(failure) = self.failure_within(&ids, effort) {
                return Err(failure);
            }
            let budget = self.checker.open_budget().within(self.checker.timeout.unwrap_or(SEARCH_TIME));
            let work = match effort {
                Effort::Glance => 200_000,
                Effort::Modest => 2_000_000,
                Effort::Full => 30_000_000,
            };
            let clocks = match self.checker.engine {
                Engine::Auto => guarded(|| group.by_clocks(&mut Allowance { work, budget: &budget })),
                _ => Err(Stop::new(StopCode::Unsupported, "another engine was chosen").into()),
            };
            let has_wide_window =
                |claim: &Arc<Claim>| claim.reading.window.as_ref().is_some_and(|it| it.width > MODEST_WINDOW);
            let is_declared = self.declarations.as_ref().is_some_and(|own| claims.contains(own));
            let found = match clocks {
                Ok(Some(_)) if is_declared => {
                    Err(Stop::new(StopCode::Unsupported, "clocks know no assignments").into())
                }
                other => other,
            };
            let found = match (found, effort) {
                (Err(Failure::Stopped(_)), Effort::Modest) if !claims.iter().any(has_wide_window) => {
                    group.by_engines(solver, &budget.for_side_question(Duration::ZERO))
                }
                (Err(Failure::Stopped(_)), Effort::Full) => group.by_engines(solver, &budget),
                (found, _) => found,
            };
            found.map(|runs| runs.map(Arc::new))
        })
    }

    /// Where a part of these claims was too much, the whole gets only a glance.
    fn failure_within(&self, ids: &[usize], effort: Effort) -> Option<Failure> {
        if effort == Effort::Glance {
            return None;
        }
        self.searches.find(|searches| {
            searches.iter().find_map(|((part, spent), search)| match search {
                Err(
                    failure @ Failure::Stopped(Stop {
                        code: StopCode::Timeout | StopCode::Memory | StopCode::Limit,
                        ..
                    }),
                ) if *spent >= effort && part.iter().all(|id| ids.binary_search(id).is_ok()) => Some(failure.clone()),
                _ => None,
            })
        })
    }
}
