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

/// The work that a spec with a linear reading may spend on the reachable states, and then on labelling them, before
/// the linear engine takes over: some tenths of a second, and a few seconds.
const EXPLORING_WORK: u64 = 8_000_000;
const LABELLING_WORK: u64 = 50_000_000;

pub enum Refutation {
    /// A trace on which the formula's linear reading is false.
    Linear(Formula, Lasso),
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
            match self.refute_linear(formula, linear, invariant, budget) {
                // Labelling needs no tester and no loop, so it may stay within the limits.
                Err(stop) if stop.code == StopCode::Limit => {}
                answer => return answer,
            }
        }
        self.ask(budget, |session| {
            session.unspoilt(|session| session.refute(session.cone_of(&formula.dag, &[formula.root]), formula))
        })
    }

    /// The verdict alone, for a formula that probably fails. Where the reachable states are at hand, labelling them
    /// costs less than the trace that the linear engine would build.
    pub fn ctl_holds(&mut self, formula: &Rooted<Ctl>, budget: &Budget) -> Result<bool, Stop> {
        let (dag, roots) = (&formula.dag, &[formula.root]);
        let linear = formula.linear_reading().filter(|_| self.tuning.linear_ctl);
        let labelled = self.ask(budget, |session| {
            let cone = session.cone_of(dag, roots);
            let explored =
                session.slices.iter().rfind(|slice| slice.reachable.is_complete() && slice.cone.covers(&cone));
            let cone = explored.map(|slice| slice.cone.clone()).or(linear.is_none().then_some(cone))?;
            Some(session.question(cone, dag, roots).culprits(formula).is_false())
        })?;
        match (labelled, linear) {
            (None, Some(linear)) => Ok(self.find_trace(&linear, false, budget)?.is_none()),
            (holds, _) => Ok(holds == Some(true)),
        }
    }

    /// Whether the model has a trace, if an earlier question has found its fair states.
    pub fn has_fair_state(&self) -> Option<bool> {
        self.session.as_ref()?.slices.iter().find_map(|slice| Some(!slice.fair.as_ref()?.is_false()))
    }

    fn refute_linear(
        &mut self,
        formula: &Rooted<Ctl>,
        linear: Formula,
        invariant: Option<Invariant>,
        budget: &Budget,
    ) -> Result<Option<Refutation>, Stop> {
        if let Some(invariant) = invariant.filter(|_| formula.demand_everywhere().is_some()) {
            let Some(path) = self.find_violation(invariant, budget)? else { return Ok(None) };
            // Otherwise the bad state may be on no trace, and then CTL does not see it.
            if self.ask(budget, |session| session.has_no_dead_end())? {
                return Ok(Some(Refutation::Branching(Demonstration::of_broken_invariant(formula, path))));
            }
        }
        if self.tuning.share_reachable
            && !self.tuning.eager
            && !self.has_timers(&self.roots(&linear), budget)?
            && let Some(answer) = self.ask(budget, |session| session.refute_if_cheap(formula))?
        {
            return Ok(answer);
        }
        Ok(self.find_trace(&linear, false, budget)?.map(|lasso| Refutation::Linear(linear, lasso)))
    }
}

impl Session<'_> {
    fn refute(&mut self, cone: Cone, formula: &Rooted<Ctl>) -> Option<Refutation> {
        let mut question = self.question(cone, &formula.dag, &[formula.root]);
        let culprits = question.culprits(formula);
        (!culprits.is_false()).then(|| Refutation::Branching(question.demonstrate(formula, culprits)))
    }

    /// Where the reachable states are cheap, labelling beats a product: all specs share the fair states.
    /// But the linear engine takes all instances of a `forall` in one search.
    fn refute_if_cheap(&mut self, formula: &Rooted<Ctl>) -> Option<Option<Refutation>> {
        let (dag, root) = (&formula.dag, formula.root);
        if dag.below(root).into_iter().any(|id| matches!(dag[id], Node::Quantified(_))) {
            return None;
        }
        let (cone, manager) = (self.shared_cone(self.cone_of(dag, &[root])), self.manager().clone());
        let (slice, _) = self.slice_for(cone.clone());
        manager.attempt(EXPLORING_WORK, || slice.all_reachable())?;
        manager.attempt(LABELLING_WORK, || self.refute(cone, formula))
    }

    /// The cone of all specs, if that is hardly larger, so that the next spec need not explore again.
    fn shared_cone(&self, own: Cone) -> Cone {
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
        system.manager.phase("building the trace");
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
