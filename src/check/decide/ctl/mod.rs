//! A CTL spec or a `COMPUTE`, from the question to its outcome.

mod reasons;

use super::solver::Solver;
use crate::budget::{Budget, Stop};
use crate::logic::ctl::{Compute, Ctl};
use crate::logic::{Node, Rooted, branching_premise_probes};
use crate::model::{Invariant, Spec};
use crate::outcome::{Failure, Outcome, Steps, Verdict, Witness};
use crate::portfolio::{Answer, Question};
use crate::syntax::Span;
use crate::trace::branching::{Demonstration, Distance, Measurement};

impl Solver<'_> {
    /// Why the formula fails, if it does. If it is `AG p`, `invariant` may give p.
    pub(super) fn refute_ctl(
        &mut self,
        formula: &Rooted<Ctl>,
        invariant: Option<Invariant>,
        budget: &Budget,
    ) -> Result<Option<Witness>, Failure> {
        let problem = self.problem;
        let shown = match self.portfolio.ask(Question::Branching(formula.clone(), invariant), budget)? {
            Answer::Demonstration(shown) => shown,
            Answer::Trace(path) if path.cycle.is_empty() => Demonstration::of_broken_invariant(formula, path),
            answer => {
                let linear = || formula.linear_reading().expect("a lasso is one of the linear reading");
                let witness = |lasso| Witness::of_formula(problem, &linear(), false, lasso, budget);
                return answer.into_trace().map(witness).transpose();
            }
        };
        let body = formula.demand_everywhere().map_or(formula.root, |(body, _)| body);
        let step = shown.claims.iter().find(|claim| claim.node == body).map(|claim| claim.first);
        Witness::of_claims(problem, formula, shown, step.map(|step| (step, step)), budget).map(Some)
    }

    /// The place of the first premise that is never true where the formula asks for it, if there is one.
    pub(super) fn idle_ctl_premise(
        &mut self,
        formula: &Rooted<Ctl>,
        budget: &Budget,
    ) -> Result<Option<Option<Span>>, Stop> {
        for probe in branching_premise_probes(formula) {
            if !self.portfolio.exists(Question::Branching(probe.formula, None), budget)? {
                return Ok(Some(probe.span));
            }
        }
        Ok(None)
    }

    pub(super) fn compute(&mut self, spec: &Spec, compute: &Compute, budget: &Budget) -> Outcome {
        let subject = self.problem.subject(spec);
        match self.guarded(|solver| solver.measure(compute, budget)) {
            Ok((value, witness)) => {
                self.credited(Outcome { value: Some(value), ..Outcome::new(subject, Verdict::Computed, witness) })
            }
            Err(failure) => Outcome::unknown(subject, &failure),
        }
    }

    fn measure(&mut self, compute: &Compute, budget: &Budget) -> Result<(Steps, Option<Witness>), Failure> {
        let (problem, answer) = (self.problem, self.portfolio.ask(Question::Compute(compute.clone()), budget)?);
        let Answer::Measurement(Measurement { distance, shown }) = answer else {
            unreachable!("a value was asked for")
        };
        let witness = shown.map(|shown| {
            let mut dag = compute.dag.clone();
            let both = Rooted { root: dag.add(Node::And(vec![compute.start, compute.end])), dag };
            let (first, last) = (shown.claims[0].first, shown.claims[shown.claims.len() - 1].first);
            Witness::of_claims(problem, &both, shown, Some((first, last)), budget)
        });
        let value = match distance {
            Distance::Steps(steps) => Steps::Finite(steps),
            Distance::Infinite => Steps::Infinity,
            Distance::Undefined => Steps::Undefined,
        };
        Ok((value, witness.transpose()?))
    }
}
