//! `review`: faults in a set of requirements, found before there is a model.
//!
//! | Part | Its job |
//! |---|---|
//! | `questions`, `logs` | What is asked, and what is made of the answers |
//! | `oracle` | Which few `claim`s an answer needs |
//! | `group` | One search for those, by the clocks or the engines |
//! | `reading`, `stretch`, `clocks` | Formulas as stretches of time, and a search over their clocks |
//! | `constants`, `runs` | A spec with a bound moved; traces of separate signals |

mod claim;
mod clocks;
mod constants;
mod group;
mod logs;
mod oracle;
mod questions;
mod reading;
mod runs;
mod stretch;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use wildmatch::WildMatch;

use self::clocks::representatives;
use self::questions::{Reviewer, undecided};
use super::checker::{Checker, Source};
use super::decide::Solver;
use super::problem::{Problem, Refusal};
use super::texts::Texts;
use crate::budget::{Stop, StopCode};
use crate::elaborate::Universe;
use crate::logic::{Atom, Dag, Direction, Formula, Ltl, Node, Rooted, Window};
use crate::model::{AtomDefinition, Expr, Model, Property, Value, VarId};
use crate::outcome::{Error, Failure, Fault, Finding, Remark, Report, Review};
use crate::syntax::Diagnostic;

/// A file's name has at most this many characters of a spec's name.
const MAX_STEM: usize = 80;

impl Checker {
    /// Looks in a specs file for conflicts, premises that can never occur and redundant specs, and for values that the
    /// specs forbid one of the `inputs` to keep. With `wants_logs`, [`Report::logs`] has tests for each spec.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Style};
    ///
    /// let specs = Source::new("reqs.smv", "DHSSPEC NAME often := recurs(p, 10) INVARSPEC NAME never := !p");
    /// let report = Checker::new().review(&specs, &[], false)?;
    /// assert!(report.json(&Style::new()).contains(r#""kind":"conflict","specs":["often","never"]"#));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn review(&self, specs: &Source, inputs: &[&str], wants_logs: bool) -> Result<Report, Error> {
        let (mut report, mut checker, mut texts) = (self.report(Some(specs)), self.clone(), Texts::default());
        checker.spec_files.insert(0, specs.clone());
        let (request, budget) = (texts.request(&checker, Universe::Requirements, [])?, self.budget());
        let mut problem = texts.load(&request, &self.names, &budget)?;
        if problem.specs.is_empty() {
            let error = Diagnostic::error(None, format!("{} has no spec to review", specs.name));
            return Err(problem.error(error.with_note("write each requirement as `DHSSPEC NAME name := formula`")));
        }
        let stays = staying_inputs(&mut problem, inputs)?;
        let mut solver = Solver::new(&problem, self);
        Refusal::sort(solver.validate(&budget))?.map_err(Failure::into_error)?;
        self.warn(&mut report, problem.warnings.iter().cloned().chain(problem.step_0_warnings()));
        report.stats = budget.progress().take();
        let mut reviewer = Reviewer::new(&checker, &problem);
        let subjects = problem.specs.iter().map(|spec| problem.subject(spec)).collect();
        let mut review = Review { specs: subjects, remarks: reviewer.remarks(&mut solver, &stays), logs: Vec::new() };
        // A log has to keep all the specs, so they must be known to have a trace.
        if wants_logs
            && !review
                .remarks
                .iter()
                .any(|remark| remark.spec.is_none() && !matches!(remark.fault, Fault::ForcesInput { .. }))
        {
            reviewer.add_logs(&mut solver, &mut review);
        }
        review.remarks = once_if_interrupted(review.remarks);
        for remark in &review.remarks {
            if let Fault::Unknown { failure, .. } = &remark.fault {
                self.warn(&mut report, failure.internal_error());
            }
            remark.timeline.iter().for_each(|(_, outcome)| report.add_outcome(outcome.clone()));
        }
        (report.left_out, report.finding) = (problem.left_out, Finding::Review(review));
        report.stats.extend(reviewer.budget.progress().take());
        Ok(report)
    }
}

impl Reviewer<'_> {
    /// Works on each item, on every core, as one phase whose iterations are the items.
    fn each<I: Sync, R: Send>(
        &self,
        solver: &mut Solver,
        phase: &'static str,
        items: &[I],
        work: impl Fn(&mut Solver, &I) -> R + Sync,
    ) -> Vec<R> {
        let mut results = Vec::new();
        self.budget.phase(phase);
        solver.for_each(
            items.len(),
            self.checker.threads(),
            |solver, index| work(solver, &items[index]),
            |result| {
                self.budget.progress().advance(1, 0, 0);
                results.push(result);
            },
        );
        results
    }

    fn remarks(&mut self, solver: &mut Solver, stays: &[(Fault, Formula)]) -> Vec<Remark> {
        let groups = self.oracle.independent(&self.specs);
        let (mut remarks, is_conflict) = (Vec::new(), |remark: &Remark| matches!(remark.fault, Fault::Conflict));
        for is_thorough in [false, true] {
            let conflicts = |solver: &mut Solver, group: &Vec<_>| self.conflicts(solver, group, is_thorough);
            remarks = self.each(solver, "looking for conflicts", &groups, conflicts).concat();
            if remarks.iter().any(is_conflict) {
                return remarks.into_iter().filter(is_conflict).unique_by(|remark| remark.specs.clone()).collect();
            }
        }
        self.too_hard = remarks.iter().flat_map(|remark| &remark.specs).copied().collect();
        let found = [
            self.each(solver, "triggering each spec", &self.specs, |solver, spec| self.never_triggered(solver, spec)),
            self.each(solver, "holding each input", stays, |solver, (fault, stays)| {
                self.forces_input(solver, fault, stays)
            }),
            self.each(solver, "looking for redundant specs", &self.specs, |solver, spec| self.redundant(solver, spec)),
        ];
        remarks.extend(found.into_iter().flatten().flatten());
        for index in self.problem.specs.iter().positions(|spec| !matches!(spec.property, Property::Temporal(_))) {
            let stop = Stop::new(StopCode::Unsupported, "only DHS, CHL, LTL and invariants speak of single traces");
            remarks.push(undecided("how it fits the others", Some(index), &[], stop.into()));
        }
        remarks.sort_by_key(|remark| matches!(remark.fault, Fault::Unknown { .. }));
        remarks
    }

    fn add_logs(&self, solver: &mut Solver, review: &mut Review) {
        let both = |solver: &mut Solver, spec: &Arc<_>| [true, false].map(|passes| self.log(solver, spec, passes));
        let mut taken = FxHashSet::default();
        for (spec, logs) in self.specs.iter().zip(self.each(solver, "making logs", &self.specs, both)) {
            let name = spec.spec.map(|index| review.name(index)).unwrap_or_default();
            let stem = format!(
                "{:.MAX_STEM$}",
                name.split(|symbol: char| !symbol.is_alphanumeric() && !"_-".contains(symbol))
                    .filter(|word| !word.is_empty())
                    .join("_")
            );
            // Some file systems do not tell letter cases apart.
            let mut stems = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}_{number}")));
            let stem = stems.find(|stem| taken.insert(stem.to_lowercase())).unwrap_or_default();
            for (ending, log) in ["passes", "fails"].into_iter().zip(logs) {
                match log {
                    Ok(text) => review.logs.extend(text.map(|text| (format!("{stem}-{ending}.csv"), text))),
                    Err(remark) => review.remarks.push(*remark),
                }
            }
        }
    }
}

/// After Ctrl-C, one remark stands for all the questions that were left.
fn once_if_interrupted(remarks: Vec<Remark>) -> Vec<Remark> {
    let interruption = |remark: &Remark| match &remark.fault {
        Fault::Unknown { failure: failure @ Failure::Stopped(Stop { code: StopCode::Interrupted, .. }), .. } => {
            Some(failure.clone())
        }
        _ => None,
    };
    let (left, mut kept): (Vec<_>, Vec<_>) = remarks.into_iter().partition(|remark| interruption(remark).is_some());
    if let Some(failure) = left.first().and_then(interruption) {
        let specs =
            left.iter().flat_map(|remark| remark.specs.iter().chain(&remark.spec)).copied().sorted().dedup().collect();
        kept.push(Remark { specs, ..undecided("what else is wrong with these specs", None, &[], failure) });
    }
    kept
}

/// For each input and each value that the specs can tell from the others: the finding if the input cannot keep it,
/// and the formula which says that it does.
fn staying_inputs(problem: &mut Problem, patterns: &[&str]) -> Result<Vec<(Fault, Formula)>, Error> {
    let mut pairs = Vec::new();
    let (model, refusal) = (&*problem.model, |words: String| problem.error(Diagnostic::error(None, words)));
    let roots = model.atoms.iter().map(|atom| atom.expr).collect_vec();
    for pattern in patterns {
        let globs = [(*pattern).to_owned(), format!("{pattern}[*")].map(|glob| WildMatch::new(&glob));
        let named = model
            .variable_ids()
            .filter(|&id| globs.iter().any(|glob| glob.matches(&model.variable(id).name)))
            .collect_vec();
        if named.is_empty() {
            let names = model.variables.iter().map(|variable| &variable.name);
            let near = names.min_by_key(|name| strsim::levenshtein(&name.to_lowercase(), &pattern.to_lowercase()));
            let hint = near.map(|name| format!("; the nearest is `{name}`")).unwrap_or_default();
            return Err(refusal(format!("--input {pattern}: the specs have no such signal{hint}")));
        }
        for input in named {
            let too_many = || {
                refusal(format!(
                    "--input {pattern}: it has too many values to try each; declare a range, and compare it only with constants"
                ))
            };
            pairs.extend(
                representatives(model, input, &roots).ok_or_else(too_many)?.into_iter().map(|value| (input, value)),
            );
        }
    }
    let model = Arc::make_mut(&mut problem.model);
    Ok(pairs.into_iter().unique().map(|(input, value)| staying(model, input, value)).collect())
}

fn staying(model: &mut Model, signal: VarId, value: Value) -> (Fault, Formula) {
    let (input, shown) = (model.variable(signal).name.clone(), model.show(&value));
    let of_type = model.variable(signal).domain.value_type();
    let read = model.exprs.add(Expr::Var(signal), of_type);
    let expr = match value {
        Value::Int(_) | Value::Symbol(_) => model.exprs.is_one_of(read, [&value]),
        _ => {
            let constant = model.exprs.constant(value.clone(), of_type);
            model.exprs.equal(read, constant)
        }
    };
    model.atoms.push(AtomDefinition { expr, text: format!("{input} = {shown}") });
    let mut dag = Dag::default();
    let has_value = dag.add(Node::Atom(Atom(model.atoms.len() as u32 - 1)));
    let keeps = dag.temporal(Ltl::Globally(Direction::Future, Window::UNBOUNDED, has_value));
    let root = dag.temporal(Ltl::Eventually(Direction::Future, Window::UNBOUNDED, keeps));
    (Fault::ForcesInput { input, value, shown }, Formula::Ltl(Rooted { dag, root }))
}
