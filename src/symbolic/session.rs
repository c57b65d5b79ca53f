//! The questions about one model, over an encoding and reachable states that they share.
//! Any of them may halt; what is kept here is valid whenever one does.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::Tuning;
use super::completion::Completion;
use super::encode::{Encoder, Layout, conjuncts, readings};
use super::product::find_witness;
use super::search::Trail;
use super::slice::{Cone, Slice};
use super::term::TRUE;
use super::tester::Compiler;
use crate::bdd::{Assignment, Bdd, Manager};
use crate::budget::Budget;
use crate::logic::Formula;
use crate::model::{ExprId, Hazard, Invariant, Model, Valuation};
use crate::trace::Lasso;

/// Slices kept for later questions. Each holds memory, and is rewritten by every reordering.
const KEPT_SLICES: usize = 4;

pub struct Session<'a> {
    pub model: &'a Model,
    pub tuning: Tuning,
    pub encoder: Encoder<'a>,
    /// The one in use is the last.
    pub slices: Vec<Slice>,
}

impl<'a> Session<'a> {
    pub fn new(model: &'a Model, tuning: Tuning, budget: &Budget) -> Session<'a> {
        let manager = Manager::new(tuning.reordering());
        manager.obey(budget);
        manager.phase("ordering variables");
        Session { model, tuning, encoder: Encoder::new(Layout::new(model, manager, tuning)), slices: Vec::new() }
    }

    pub fn manager(&self) -> &Manager {
        self.encoder.manager()
    }

    /// Frees what a halted question left behind.
    pub fn tidy(&mut self) {
        self.encoder.forget();
        self.manager().release_scratch();
    }

    /// A slice that covers `cone`: one at hand if it is explored or little larger, else a new one.
    pub fn slice_for(&mut self, cone: Cone) -> (&mut Slice, &mut Encoder<'a>) {
        let cone = if self.tuning.cone_of_influence { cone } else { Cone::whole(self.model) };
        let fits = |slice: &Slice| slice.cone.covers(&cone) && 4 * slice.cone.size() <= 5 * cone.size();
        let slice = match self.slices.iter().position(fits) {
            Some(index) => self.slices.remove(index),
            None => {
                self.slices.drain(..(self.slices.len() + 1).saturating_sub(KEPT_SLICES));
                Slice::new(cone, &mut self.encoder, self.tuning)
            }
        };
        (self.slices.push_mut(slice), &mut self.encoder)
    }

    pub fn slice_reading(&mut self, roots: impl IntoIterator<Item = ExprId>) -> (&mut Slice, &mut Encoder<'a>) {
        self.slice_for(Cone::of(self.model, roots))
    }

    /// Values under which a hazard occurs, if there are any.
    pub fn provoke(&mut self, hazard: &Hazard) -> Option<Valuation> {
        self.manager().phase("checking the model for errors");
        let (mut occurs, mut read) = (self.manager().constant(true), BTreeSet::new());
        // The fault comes first, and is nearly always impossible. The conditions after it may be the whole model.
        for (expr, value) in conjuncts(self.model, hazard.occurs) {
            if occurs.is_false() {
                break;
            }
            let part = self.encoder.boolean(expr);
            occurs = if value { occurs.and(&part) } else { occurs.and_not(&part) };
            if occurs.is_false() {
                return None;
            }
            let fresh = readings(self.model, expr).into_iter().filter(|&reading| read.insert(reading));
            let domains = fresh.map(|(variable, is_next)| self.encoder.layout.in_domain(variable, is_next));
            occurs = occurs.and(&self.manager().all(domains));
        }
        (!occurs.is_false()).then(|| {
            let (mut assignment, mut valuation) = (Assignment::default(), Valuation::default());
            occurs.adjust(&mut assignment);
            for (variable, is_next) in read {
                let values = if is_next { &mut valuation.next } else { &mut valuation.now };
                values.push((variable, self.encoder.layout.decode(variable, is_next, &assignment)));
            }
            valuation
        })
    }

    pub fn count_reachable(&mut self) -> BigUint {
        let (slice, _) = self.slice_for(Cone::whole(self.model));
        slice.all_reachable().count(&slice.system.constraints.state_bits)
    }

    pub fn has_initial_state(&mut self) -> bool {
        if self.slices.is_empty() {
            self.slice_reading([]);
        }
        self.slices.iter().all(|slice| !slice.system.init().is_false())
    }

    pub fn has_trace(&mut self) -> bool {
        let is_unfair = self.model.justice.is_empty() && self.model.compassion.is_empty();
        if is_unfair && self.has_only_assignments() {
            return self.has_initial_state();
        }
        let tester = Compiler::new(self.tuning, &self.manager().budget()).tester(TRUE);
        let tuning = self.tuning;
        let (slice, encoder) = self.slice_reading([]);
        find_witness(slice, &tester, encoder, tuning).is_some()
    }

    pub fn has_only_assignments(&self) -> bool {
        self.model.invar.iter().chain(&self.model.trans).all(|condition| condition.assigns.is_some())
    }

    pub fn find_deadlock(&mut self) -> Option<Lasso> {
        if self.has_only_assignments() {
            return None;
        }
        let explored = self.slices.iter().rfind(|slice| slice.reachable.is_complete());
        let (slice, encoder) =
            self.slice_for(explored.map_or_else(|| Cone::of(self.model, []), |slice| slice.cone.clone()));
        let (system, manager) = (&slice.system, slice.system.manager.clone());
        manager.phase("looking for deadlocks");
        let anything = manager.constant(true);
        let stuck = |states: &Bdd| states.and_not(&system.preimage(&anything, states));
        // If no state at all is stuck, the reachable ones need not be found.
        let size: usize = system.constraints.invariants.iter().chain(&system.constraints.moves).map(Bdd::size).sum();
        let stuck_anywhere = manager.attempt(100_000 + 20 * size as u64, || stuck(&system.states_in(anything.clone())));
        let stuck = match stuck_anywhere {
            Some(stuck) if stuck.is_false() => None,
            Some(stuck) => slice.explore(|_, states| states.and(&stuck)),
            None => {
                let reached = &slice.all_reachable();
                manager.phase("looking for deadlocks");
                Some(reached.and_not(&slice.system.preimage(&anything, reached))).filter(|stuck| !stuck.is_false())
            }
        };
        stuck.map(|stuck| path(slice, encoder, Trail::new(stuck, Assignment::default(), Vec::new())))
    }

    pub fn find_violation(&mut self, invariant: Invariant) -> Option<Lasso> {
        let (slice, encoder) = self.slice_reading([invariant.expr]);
        let bad = encoder.boolean(invariant.expr).not();
        encoder.forget();
        if !invariant.over_steps {
            let ends = slice.explore(|_, states| states.and(&bad))?;
            return Some(path(slice, encoder, Trail::new(ends, Assignment::default(), Vec::new())));
        }
        let arrivals = slice.explore(|system, states| system.image(&states.and(&bad)))?;
        let system = &slice.system;
        let sources =
            slice.reachable.earliest(&system.preimage(&bad, &arrivals)).expect("a reached state has such a step");
        let steps = sources.and(&bad);
        let mut last = Assignment::default();
        system.image(&steps).adjust(&mut last);
        let steps = steps.restricted(|var| var.is_next.then(|| last.get(var.bit.now())));
        let mut trail = Trail::new(system.only(&last), last, Vec::new());
        trail.retreat(system, &steps);
        Some(path(slice, encoder, trail))
    }

    pub fn find_trace(&mut self, formula: &Formula, wanted: bool) -> Option<Lasso> {
        let (model, tuning) = (self.model, self.tuning);
        let mut compiler = Compiler::new(tuning, &self.manager().budget());
        compiler.cases(formula, wanted).into_iter().find_map(|case| {
            let tester = compiler.tester(case);
            let (slice, encoder) = self.slice_reading(tester.atoms.iter().map(|&(_, atom)| model.atom(atom).expr));
            let witness = find_witness(slice, &tester, encoder, tuning)?;
            Some(Completion::lasso(encoder, &slice.cone, &witness.prefix, &witness.cycle))
        })
    }
}

/// The finite path from an initial state that ends with `trail`.
pub fn path(slice: &Slice, encoder: &mut Encoder, mut trail: Trail) -> Lasso {
    slice.system.manager.phase("building the trace");
    slice.system.init().adjust(&mut trail.like);
    slice.reachable.trace_back(&slice.system, &mut trail);
    Completion::lasso(encoder, &slice.cone, &trail.into_runs(), &[])
}
