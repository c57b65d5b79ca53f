//! A CTL spec or a `COMPUTE`, from the question to its outcome.

mod reasons;

use super::solver::Solver;
use crate::budget::{Budget, Stop};
use crate::explicit;
use crate::logic::ctl::{Compute, Ctl};
use crate::logic::{Node, Rooted, branching_premise_probes};
use crate::model::{Invariant, Spec};
use crate::outcome::{Failure, Outcome, Steps, Verdict, Witness};
use crate::symbolic::ctl::Refutation;
use crate::syntax::Span;
use crate::trace::branching::{Distance, Measurement};

impl Solver<'_> {
    /// Why the formula fails, if it does. If it is `AG p`, `invariant` may give p.
    pub(super) fn refute_ctl(
        &mut self,
        formula: &Rooted<Ctl>,
        invariant: Option<Invariant>,
        budget: &Budget,
    ) -> Result<Option<Witness>, Failure> {
        let (problem, copy) = (self.problem, formula.clone());
        let refutation = self.ask(
            budget,
            |engine, budget| engine.refute_ctl(formula, invariant, budget),
            move |model, budget| Ok(explicit::refute_ctl(model, &copy, budget)?.map(Refutation::Branching)),
        )?;
        let witness = refutation.map(|refutation| match refutation {
            Refutation::Linear(linear, lasso) => Witness::of_formula(problem, &linear, false, lasso, budget),
            Refutation::Branching(shown) => {
                let body = formula.demand_everywhere().map_or(formula.root, |(body, _)| body);
                let step = shown.claims.iter().find(|claim| claim.node == body).map(|claim| claim.first);
                Witness::of_claims(problem, formula, shown, step.map(|step| (step, step)), budget)
            }
        });
        witness.transpose()
    }

    /// The place of the first premise that is never true where the formula asks for it, if there is one.
    pub(super) fn idle_ctl_premise(
        &mut self,
        formula: &Rooted<Ctl>,
        budget: &Budget,
    ) -> Result<Option<Option<Span>>, Stop> {
        for probe in branching_premise_probes(formula) {
            let copy = probe.formula.clone();
            let holds = self.ask(
                budget,
                |engine, budget| engine.ctl_holds(&probe.formula, budget),
                move |model, budget| Ok(explicit::refute_ctl(model, &copy, budget)?.is_none()),
            )?;
            if holds {
                return Ok(Some(probe.span));
            }
        }
        Ok(None)
    }

    pub(super) fn compute(&mut self, spec: &Spec, compute: &Compute, budget: &Budget) -> Outcome {
        let subject = self.problem.subject(spec);
        match self.guarded(|solver| solver.measure(compute, budget)) {
            Ok((value, witness)) => Outcome { value: Some(value), ..Outcome::new(subject, Verdict::Computed, witness) },
            Err(failure) => Outcome::unknown(subject, &failure),
        }
    }

    fn measure(&mut self, compute: &Compute, budget: &Budget) -> Result<(Steps, Option<Witness>), Failure> {
        let (problem, copy) = (self.problem, compute.clone());
        let Measurement { distance, shown } = self.ask(
            budget,
            |engine, budget| engine.compute(compute, budget),
            move |model, budget| explicit::compute(model, &copy, budget),
        )?;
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
