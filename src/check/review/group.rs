//! One search: is there a trace for all the claims of a small group? The clocks go first, and then the engines.

use std::sync::Arc;

use itertools::Itertools;

use super::claim::{Claim, signals_of};
use super::clocks::{self, Allowance, Periods};
use super::runs::{Runs, Together};
use super::stretch::Demand;
use crate::budget::{Budget, Stop, StopCode};
use crate::check::decide::Solver;
use crate::logic::{Formula, Node, Operator, Rooted, Target, conjunction, translate};
use crate::model::Model;
use crate::outcome::Failure;
use crate::trace::{Effort, evaluate, replay};

/// At most so many ways to choose a case of each claim are searched.
const MAX_CHOICES: usize = 64;

pub struct Group<'a> {
    pub model: &'a Model,
    pub claims: &'a [Arc<Claim>],
    pub periods: Periods,
}

/// The claim's truth on traces of its signals, by the evaluator.
pub fn is_true<'r>(
    model: &Model,
    claim: &Claim,
    parts: impl IntoIterator<Item = &'r Runs>,
    budget: &Budget,
) -> Result<bool, Stop> {
    let lasso = Together::new(model, &claim.signals, parts).lasso()?;
    Ok(evaluate(model, &claim.formula, &lasso, Effort::Replay, budget)? == claim.value)
}

fn choices<'a>(lists: impl IntoIterator<Item = &'a [Demand]>) -> impl Iterator<Item = Demand> {
    let all = lists.into_iter().multi_cartesian_product();
    all.map(|choice| choice.into_iter().fold(Demand::default(), Demand::and))
}

impl Group<'_> {
    /// `None` if there is proved to be no trace.
    pub fn by_clocks(&self, allowance: &mut Allowance) -> Result<Option<Runs>, Failure> {
        let cases = self.claims.iter().map(|claim| &claim.reading.cases[..]).collect_vec();
        let Some(runs) = self.first_trace(&cases, allowance)? else { return Ok(None) };
        let is_exact = self.claims.iter().all(|claim| claim.reading.is_exact);
        match self.is_witness(&runs, allowance.budget) {
            Ok(true) => return Ok(Some(runs)),
            Err(Stop { code: StopCode::Limit, .. }) if is_exact => return Ok(Some(runs)),
            Ok(false) if is_exact => return Err(Failure::Internal("a trace of the clocks failed its replay".into())),
            _ => {}
        }
        if let Some(runs) = self.guess(&cases, allowance)? {
            return Ok(Some(runs));
        }
        match self.refutes_a_window(&cases, allowance)? {
            true => Ok(None),
            false => Err(Stop::new(StopCode::Unsupported, "clocks alone cannot watch these specs").into()),
        }
    }

    fn is_witness(&self, runs: &Runs, budget: &Budget) -> Result<bool, Stop> {
        self.claims
            .iter()
            .map(|claim| is_true(self.model, claim, [runs], budget))
            .process_results(|mut all| all.all(|it| it))
    }

    /// A trace that meets one demand of each list.
    fn first_trace(&self, lists: &[&[Demand]], allowance: &mut Allowance) -> Result<Option<Runs>, Stop> {
        for (tried, demand) in choices(lists.iter().copied()).enumerate() {
            if tried == MAX_CHOICES {
                return Err(Stop::limit("the specs have too many cases together"));
            }
            if let Some(runs) = clocks::find_trace(self.model, &demand, self.periods, allowance)? {
                return Ok(Some(runs));
            }
        }
        Ok(None)
    }

    /// Asks for more than each window does: first the same number of runs in all, and then any.
    fn guess(&self, cases: &[&[Demand]], allowance: &mut Allowance) -> Result<Option<Runs>, Stop> {
        let windows =
            self.claims.iter().filter_map(|claim| Some(claim.reading.window.as_ref()?.sufficient(claim.value)));
        let windows = windows.collect_vec();
        let in_step = (0..windows.iter().map(Vec::len).max().unwrap_or(0)).map(|index| {
            windows.iter().filter_map(|own| own.get(index).or(own.last())).fold(Demand::default(), Demand::and)
        });
        let mixed =
            choices(windows.iter().map(Vec::as_slice)).take(if windows.len() > 1 { 4 * MAX_CHOICES } else { 0 });
        for guess in in_step.chain(mixed) {
            let found = self.first_trace(&[cases, &[&[guess]]].concat(), allowance)?;
            if let Some(runs) = found.filter(|runs| self.is_witness(runs, allowance.budget) == Ok(true)) {
                return Ok(Some(runs));
            }
        }
        Ok(None)
    }

    /// Whether the claims force something that is enough to give a window the other value.
    fn refutes_a_window(&self, cases: &[&[Demand]], allowance: &mut Allowance) -> Result<bool, Stop> {
        let windows = || self.claims.iter().filter_map(|claim| Some((claim.reading.window.as_ref()?, claim.value)));
        for (window, value) in windows() {
            if !value && windows().any(|(other, holds)| holds && other.implies(window)) {
                return Ok(true);
            }
            for enough in window.sufficient(!value) {
                let avoiding = enough.wanted.into_iter().map(|stretch| Demand::avoiding([stretch]));
                let escapes = enough.avoided.into_iter().map(Demand::wanting).chain(avoiding).collect_vec();
                if self.first_trace(&[cases, &[&escapes]].concat(), allowance)?.is_none() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// `None` if there is proved to be no trace.
    pub fn by_engines(&self, solver: &mut Solver, budget: &Budget) -> Result<Option<Runs>, Failure> {
        let formula = self.formula(budget)?;
        let Some(lasso) = solver.guarded(|solver| Ok(solver.find_trace(&formula, true, budget)?))? else {
            return Ok(None);
        };
        replay(self.model, &lasso, budget)?;
        let runs = Runs::of_lasso(&lasso, signals_of(self.claims))?;
        match self.is_witness(&runs, budget) {
            Ok(false) => Err(Failure::Internal("a trace failed its replay: a spec is false on it".into())),
            _ => Ok(Some(runs)),
        }
    }

    /// The conjunction of the claims, translated if they are of several logics.
    fn formula(&self, budget: &Budget) -> Result<Formula, Stop> {
        fn signed<T: Operator>(mut formula: Rooted<T>, value: bool) -> Rooted<T> {
            formula.root = if value { formula.root } else { formula.dag.add(Node::Not(formula.root)) };
            formula
        }
        let part = |claim: &Arc<Claim>| match claim.formula.clone() {
            Formula::Dhs(formula) => Formula::Dhs(signed(formula, claim.value)),
            Formula::Hybrid(formula) => Formula::Hybrid(signed(formula, claim.value)),
            Formula::Ltl(formula) => Formula::Ltl(signed(formula, claim.value)),
        };
        let parts = self.claims.iter().map(part).collect_vec();
        let all = |parts: &[Formula]| parts[1..].iter().try_fold(parts[0].clone(), |all, next| conjunction(&all, next));
        let through = |target| {
            let translated = parts.iter().map(|part| match (part, target) {
                (Formula::Hybrid(_), Target::Chl2) => Ok(part.clone()),
                _ => translate(part, target, budget),
            });
            Ok(all(&translated.collect::<Result<Vec<_>, Stop>>()?).expect("they are of one logic now"))
        };
        all(&parts)
            .map_or_else(|| through(Target::Dhs).or_else(|stop| through(Target::Chl2).map_err(|_: Stop| stop)), Ok)
    }
}
