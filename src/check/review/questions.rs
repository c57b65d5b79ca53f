//! Each finding is a set of specs that cannot be true together with some goal: nothing for a conflict, and otherwise
//! that a premise occurs, that an input stays, or that a spec fails.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::claim::{Claim, Claims, signals_of, without};
use super::constants::{Constant, Wording, nearest};
use super::oracle::{Answer, Effort, Oracle};
use super::runs::Together;
use crate::budget::Budget;
use crate::check::checker::Checker;
use crate::check::decide::Solver;
use crate::check::problem::Problem;
use crate::logic::{Formula, MAX_CONSTANT, Probe, premise_probes};
use crate::model::Property;
use crate::outcome::{Change, Failure, Fault, Outcome, Remark, Signal, Verdict, Witness};

/// A timeline reads best with about so many columns.
const TELLING_COLUMNS: usize = 5;

pub struct Reviewer<'a> {
    pub checker: &'a Checker,
    pub problem: &'a Problem,
    /// One for each spec that is about traces, in source order.
    pub specs: Claims,
    /// The specs that are not known to have a trace. Other questions about them get only a glance.
    pub too_hard: FxHashSet<usize>,
    pub oracle: Oracle<'a>,
    pub budget: Budget,
}

fn indices(claims: &[Arc<Claim>]) -> Vec<usize> {
    claims.iter().filter_map(|claim| claim.spec).sorted().collect()
}

pub fn undecided(question: &str, spec: Option<usize>, claims: &[Arc<Claim>], failure: Failure) -> Remark {
    let specs = indices(claims).into_iter().filter(|&other| Some(other) != spec).collect();
    Remark::new(Fault::Unknown { question: question.into(), failure }, spec, specs)
}

impl<'a> Reviewer<'a> {
    pub fn new(checker: &'a Checker, problem: &'a Problem) -> Reviewer<'a> {
        let specs = problem.specs.iter().enumerate().filter_map(|(index, spec)| {
            let Property::Temporal(formula) = &spec.property else { return None };
            Some(Arc::new(Claim { spec: Some(index), ..Claim::new(&problem.model, formula.clone(), true) }))
        });
        let specs = specs.collect_vec();
        let written = problem.specs.iter().flat_map(|spec| Wording { checker, problem, spec }.constants());
        let cases = specs.iter().flat_map(|claim| &claim.reading.cases);
        let read = cases.flat_map(|case| case.avoided.iter().chain(&case.wanted)).map(|stretch| stretch.steps());
        let scale = written.map(|constant| constant.steps).chain(read).fold(1, i64::max).min(MAX_CONSTANT);
        Reviewer {
            checker,
            problem,
            specs,
            too_hard: FxHashSet::default(),
            oracle: Oracle::new(checker, &problem.model, scale),
            budget: checker.open_budget(),
        }
    }

    pub fn wording(&self, spec: &Claim) -> Option<Wording<'a>> {
        Some(Wording { checker: self.checker, problem: self.problem, spec: &self.problem.specs[spec.spec?] })
    }

    pub fn claim(&self, formula: Formula, value: bool) -> Arc<Claim> {
        Arc::new(Claim::new(&self.problem.model, formula, value))
    }

    /// The specs that bear on this claim, which may be one of them and is left out.
    fn neighbours(&self, claim: &Arc<Claim>) -> Claims {
        let mut groups =
            self.oracle.independent(&[without(&self.specs, claim), vec![Arc::clone(claim)]].concat()).into_iter();
        without(&groups.find(|group| group.contains(claim)).unwrap_or_default(), claim)
    }

    /// The conflicts in a group: those that lie close together, and if it is `thorough` any one. After each, its last
    /// spec is set aside, so that the next is another.
    pub fn conflicts(&self, solver: &mut Solver, group: &[Arc<Claim>], is_thorough: bool) -> Vec<Remark> {
        let (mut rest, mut remarks) = (group.to_vec(), Vec::new());
        let mut next = match is_thorough.then(|| self.oracle.ask(solver, &[], group, Effort::Full)) {
            None => self.oracle.clash_nearby(solver, &[], group),
            Some(Answer::Possible(_)) => None,
            Some(Answer::Impossible(clash)) => Some(clash),
            Some(Answer::Unknown(_, failure)) => {
                return vec![undecided(
                    "whether these specs conflict, or have more faults than are shown",
                    None,
                    group,
                    failure,
                )];
            }
        };
        while let Some(clash) = next {
            let remark = self.explain(solver, Fault::Conflict, None, &[], &clash);
            let Some(&last) = remark.specs.last() else { return vec![remark] };
            rest.retain(|claim| claim.spec != Some(last));
            remarks.push(remark);
            next = self.oracle.clash_nearby(solver, &[], &rest);
        }
        remarks
    }

    /// For each premise that reads something: the probe, and the claim that the premise occurs.
    pub fn triggers(&self, spec: &Claim) -> impl Iterator<Item = (Probe, Arc<Claim>)> {
        let probes = premise_probes(&spec.formula).filter(|probe| !probe.formula.atoms().is_empty());
        probes.map(|probe| {
            let occurs = self.claim(probe.formula.clone(), false);
            (probe, occurs)
        })
    }

    pub fn never_triggered(&self, solver: &mut Solver, spec: &Arc<Claim>) -> Option<Remark> {
        self.triggers(spec).find_map(|(probe, occurs)| {
            let premise = probe.text.or(probe.span.map(|span| self.problem.sources.one_line(span))).unwrap_or_default();
            let (question, goals) = (format!("whether `{premise}` can occur"), [Arc::clone(spec), occurs]);
            self.finding(
                solver,
                Fault::NeverTriggered { premise },
                &question,
                spec.spec,
                &goals,
                &self.neighbours(spec),
            )
        })
    }

    pub fn redundant(&self, solver: &mut Solver, spec: &Arc<Claim>) -> Option<Remark> {
        let fails = [self.claim(spec.formula.clone(), false)];
        self.finding(
            solver,
            Fault::Redundant,
            "whether it follows from the others",
            spec.spec,
            &fails,
            &self.neighbours(spec),
        )
    }

    /// `stays` says that the input keeps a value from some step on, and `fault` which.
    pub fn forces_input(&self, solver: &mut Solver, fault: &Fault, stays: &Formula) -> Option<Remark> {
        let Fault::ForcesInput { input, shown, .. } = fault else { return None };
        let (question, stays) = (format!("whether `{input}` can stay {shown}"), [self.claim(stays.clone(), true)]);
        self.finding(solver, fault.clone(), &question, None, &stays, &self.neighbours(&stays[0]))
    }

    fn finding(
        &self,
        solver: &mut Solver,
        fault: Fault,
        question: &str,
        spec: Option<usize>,
        goals: &[Arc<Claim>],
        others: &[Arc<Claim>],
    ) -> Option<Remark> {
        if others.iter().filter_map(|claim| claim.spec).chain(spec).any(|spec| self.too_hard.contains(&spec)) {
            let clash = self.oracle.clash_nearby(solver, goals, others)?;
            return Some(self.explain(solver, fault, spec, goals, &clash));
        }
        match self.oracle.ask(solver, goals, others, Effort::Full) {
            Answer::Possible(_) => None,
            Answer::Impossible(clash) => Some(self.explain(solver, fault, spec, goals, &clash)),
            Answer::Unknown(claims, failure) => Some(undecided(question, spec, &claims, failure)),
        }
    }

    fn explain(
        &self,
        solver: &mut Solver,
        fault: Fault,
        spec: Option<usize>,
        goals: &[Arc<Claim>],
        clash: &[Arc<Claim>],
    ) -> Remark {
        let (needed, is_minimal) = self.oracle.minimise(solver, goals, clash);
        let mut remark = Remark { is_minimal, ..Remark::new(fault, spec, indices(&needed)) };
        if remark.fault.is_failure() {
            let all = [goals, &needed].concat();
            let specs = all.iter().filter(|claim| claim.spec.is_some()).sorted_by_key(|claim| claim.spec).collect_vec();
            let timelines = specs.iter().filter_map(|spec| self.timeline(solver, spec, &without(&all, spec)));
            let columns =
                |outcome: &Outcome| outcome.witness.as_ref().map_or(0, |witness| witness.lasso.blocks().count());
            remark.timeline = timelines.min_by_key(|(_, outcome)| columns(outcome).abs_diff(TELLING_COLUMNS));
            remark.changes = specs.iter().flat_map(|spec| self.changes(solver, spec, &without(&all, spec))).collect();
        }
        remark
    }

    /// How a spec fails on a trace on which the rest of a clash is true.
    fn timeline(&self, solver: &mut Solver, spec: &Arc<Claim>, rest: &[Arc<Claim>]) -> Option<(usize, Outcome)> {
        let Answer::Possible(traces) = self.oracle.ask(solver, rest, &[], Effort::Modest) else { return None };
        let (problem, own) = (self.problem, signals_of(rest.iter().chain([spec])));
        let signals = traces.iter().flat_map(|runs| &runs.signals).chain(&own).copied().sorted().dedup().collect_vec();
        let lasso = Together::new(&problem.model, &signals, traces.iter().map(|runs| &**runs)).lasso().ok()?;
        let mut witness =
            Witness::of_formula(problem, &spec.formula, false, lasso, &self.checker.open_budget()).ok()?;
        witness.relevant = witness.relevant.into_iter().chain(own.into_iter().map(Signal::Variable)).unique().collect();
        let index = spec.spec?;
        Some((index, Outcome::new(problem.subject(&problem.specs[index]), Verdict::Violated, Some(witness))))
    }

    /// For each bound of a spec, the least change found that lets it be true with the rest of a clash.
    fn changes(&self, solver: &mut Solver, spec: &Arc<Claim>, rest: &[Arc<Claim>]) -> Vec<Change> {
        let (Some(wording), Some(index)) = (self.wording(spec), spec.spec) else { return Vec::new() };
        let change = |constant: Constant| {
            let directions = [(-1, constant.steps.saturating_sub(1)), (1, 16 * self.oracle.scale)];
            let variant = directions.into_iter().find_map(|(sign, limit)| {
                nearest(limit, |distance| {
                    let variant = wording.with(&constant, constant.steps.checked_add(sign * distance)?)?;
                    let all = [rest, &[self.claim(variant.formula.clone(), true)]].concat();
                    Some(self.oracle.ask(solver, &all, &[], Effort::Modest).traces()?.map(|_| variant))
                })
            })?;
            Some(Change {
                spec: index,
                from: constant.text,
                to: variant.constant,
                steps: variant.steps,
                formula: variant.text,
            })
        };
        wording.constants().into_iter().filter_map(change).collect()
    }
}
