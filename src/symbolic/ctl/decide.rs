//! Whether a CTL formula holds in every fair initial state, and if not, why.

use super::path::{Path, from_the_start, trail_at};
use super::question::Question;
use crate::bdd::{Bdd, OrHalt};
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::ctl::Ctl;
use crate::logic::{Formula, Node, Rooted};
use crate::model::Invariant;
use crate::symbolic::Engine;
use crate::symbolic::session::Session;
use crate::symbolic::slice::Cone;
use crate::trace::Lasso;
use crate::trace::branching::{Demonstration, steer};

pub enum Refutation {
    /// A trace on which the formula's linear reading is false.
    Linear(Lasso),
    Branching(Demonstration),
}

impl Engine<'_> {
    /// `None` if the formula holds. If it is `AG p`, `invariant` may give p.
    pub fn refute_ctl(
        &mut self,
        formula: &Rooted<Ctl>,
        invariant: Option<Invariant>,
        budget: &Budget,
    ) -> Result<Option<Refutation>, Stop> {
        if self.tuning.rewrite && formula.is_trivially_true() {
            return Ok(None);
        }
        if let Some(linear) = formula.linear_reading().filter(|_| self.tuning.linear_ctl) {
            match self.refute_linear(formula, &linear, invariant, budget) {
                // Labelling needs no tester and no loop, so it may stay within the limits.
                Ok(None) | Err(Stop { code: StopCode::Limit, .. }) => {}
                answer => return answer.map(Option::flatten),
            }
        }
        self.ask(budget, |session| session.refute(formula))
    }

    /// Whether the model has a trace, if an earlier question has found its fair states.
    pub fn has_fair_state(&self) -> Option<bool> {
        self.session.as_ref()?.slices.iter().find_map(|slice| Some(!slice.fair.as_ref()?.is_false()))
    }

    /// `None` leaves the spec to labelling, which beats a product where the reachable states are cheap: all specs
    /// share the fair states. But the linear engine takes all instances of a `forall` in one search.
    fn refute_linear(
        &mut self,
        formula: &Rooted<Ctl>,
        linear: &Formula,
        invariant: Option<Invariant>,
        budget: &Budget,
    ) -> Result<Option<Option<Refutation>>, Stop> {
        if let Some(invariant) = invariant.filter(|_| formula.demand_everywhere().is_some()) {
            // Otherwise the bad state may be on no trace, and then CTL does not see it.
            let is_exact = self.model.has_no_dead_end();
            let path =
                self.find_violation(invariant, &if is_exact { budget.clone() } else { budget.telling_finds(false) })?;
            if is_exact || path.is_none() {
                return Ok(Some(
                    path.map(|path| Refutation::Branching(Demonstration::of_broken_invariant(formula, path))),
                ));
            }
        }
        let is_quantified =
            formula.dag.below(formula.root).into_iter().any(|id| matches!(formula.dag[id], Node::Quantified(_)));
        if self.tuning.share_reachable && !self.tuning.eager && !is_quantified && !self.has_timers(&self.roots(linear))
        {
            return Ok(None);
        }
        Ok(Some(self.find_trace(linear, false, budget)?.map(Refutation::Linear)))
    }
}

impl Session<'_> {
    fn refute(&mut self, formula: &Rooted<Ctl>) -> Option<Refutation> {
        let cone = self.shared_cone(self.cone_of(&formula.dag, &[formula.root]));
        let mut question = self.question(cone, &formula.dag, &[formula.root]);
        let culprits = question.culprits(formula);
        (!culprits.is_false()).then(|| Refutation::Branching(question.demonstrate(formula, culprits)))
    }

    /// One that is explored already; or that of all specs, if it is hardly larger, so that the next need not explore.
    fn shared_cone(&self, own: Cone) -> Cone {
        if let Some(explored) = self.slices.iter().rfind(|slice| slice.fair.is_some() && slice.cone.covers(&own)) {
            return explored.cone.clone();
        }
        let all = Cone::of(self.model, self.model.atoms.iter().map(|atom| atom.expr));
        let bits = |cone: &Cone| cone.variables().map(|id| self.encoder.layout.bits(id).len()).sum::<usize>();
        if 10 * bits(&all) <= 11 * bits(&own) { all } else { own }
    }
}

impl Question<'_, '_> {
    /// The fair initial states that break the formula. For `AG f`, all fair states that break f: that saves a fixpoint.
    fn culprits(&mut self, formula: &Rooted<Ctl>) -> Bdd {
        let labels = &mut self.labels;
        match formula.demand_everywhere() {
            Some((body, true)) => labels.label(&formula.dag, body).not().and(&labels.fair),
            Some((body, false)) => labels.states(&formula.dag, body),
            None => labels.system.init().and(&labels.fair).and_not(&labels.label(&formula.dag, formula.root)),
        }
    }

    fn demonstrate(&mut self, formula: &Rooted<Ctl>, culprits: Bdd) -> Demonstration {
        let system = self.labels.system;
        system.manager.found();
        let mut path = match formula.demand_everywhere() {
            Some(_) => {
                Path::along(&mut self.labels, from_the_start(system, self.reachable, trail_at(system, culprits)))
            }
            None => Path::new(&mut self.labels, culprits),
        };
        let claims = steer(formula, &mut path, true).or_halt();
        let (prefix, cycle) = path.finish();
        if let Some(path) = self.complete(&prefix, &cycle) {
            return Demonstration { path, claims };
        }
        let first = prefix.first().map_or_else(|| &cycle[0], |run| &run.steps[0]);
        let mut path = Path::new(&mut self.labels, system.only(first));
        let claims = steer(formula, &mut path, false).or_halt();
        let (prefix, cycle) = path.finish();
        Demonstration { path: self.complete(&prefix, &cycle).expect("one state is within the limits"), claims }
    }
}
