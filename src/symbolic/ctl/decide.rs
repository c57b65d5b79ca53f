//! Whether a CTL formula holds in every fair initial state, and if not, why.

use super::path::{Path, from_the_start, trail_at};
use super::question::Question;
use crate::bdd::{Bdd, OrHalt};
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::ctl::Ctl;
use crate::logic::{Formula, Rooted};
use crate::model::Invariant;
use crate::symbolic::Engine;
use crate::trace::Lasso;
use crate::trace::branching::{Demonstration, steer};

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
        if let Some(linear) = formula.linear_reading().filter(|_| self.tuning.linear_ctl) {
            match self.refute_linear(formula, linear, invariant, budget) {
                // Labelling needs no tester and no loop, so it may stay within the limits.
                Err(stop) if stop.code == StopCode::Limit => {}
                answer => return answer,
            }
        }
        let shown = self.ask(budget, |session| {
            let mut question = session.question(&formula.dag, &[formula.root]);
            let culprits = question.culprits(formula);
            (!culprits.is_false()).then(|| question.demonstrate(formula, culprits))
        })?;
        Ok(shown.map(Refutation::Branching))
    }

    /// The verdict alone.
    pub fn ctl_holds(&mut self, formula: &Rooted<Ctl>, budget: &Budget) -> Result<bool, Stop> {
        match formula.linear_reading().filter(|_| self.tuning.linear_ctl) {
            Some(linear) => Ok(self.find_trace(&linear, false, budget)?.is_none()),
            None => {
                self.ask(budget, |session| session.question(&formula.dag, &[formula.root]).culprits(formula).is_false())
            }
        }
    }

    fn refute_linear(
        &mut self,
        formula: &Rooted<Ctl>,
        linear: Formula,
        invariant: Option<Invariant>,
        budget: &Budget,
    ) -> Result<Option<Refutation>, Stop> {
        if let Some(invariant) = invariant {
            let Some(path) = self.find_violation(invariant, budget)? else { return Ok(None) };
            // Otherwise the bad state may be on no trace, and then CTL does not see it.
            if self.ask(budget, |session| session.has_no_dead_end())? {
                return Ok(Some(Refutation::Branching(Demonstration::of_broken_invariant(self.model, formula, path)?)));
            }
        }
        Ok(self.find_trace(&linear, false, budget)?.map(|lasso| Refutation::Linear(linear, lasso)))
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
