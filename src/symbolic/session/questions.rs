//! Hazards, state counts, deadlocks and invariants.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::state::Session;
use crate::bdd::{Assignment, Bdd};
use crate::model::{Hazard, Invariant, Valuation};
use crate::symbolic::completion::Completion;
use crate::symbolic::encode::{Encoder, conjuncts, readings};
use crate::symbolic::product::find_witness;
use crate::symbolic::search::Trail;
use crate::symbolic::slice::{Cone, Slice};
use crate::tester::Compiler;
use crate::tester::term::TRUE;
use crate::trace::Lasso;

impl<'a> Session<'a> {
    /// Values under which a hazard occurs, if there are any.
    pub fn provoke(&mut self, hazard: &Hazard) -> Option<Valuation> {
        self.manager().phase("checking the model for errors");
        self.encoder.use_one_hot(&[]);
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
        if self.model.compassion.is_empty() && self.model.has_only_assignments() && self.inputs_can_be_fair() {
            return self.has_initial_state();
        }
        if let Some(slice) = self.slices.iter().rfind(|slice| slice.reachable.is_complete())
            && self.model.compassion.is_empty()
        {
            return slice.system.has_fair_path(&slice.reachable.reached, self.tuning.greedy_lasso);
        }
        let tester = Compiler::new(self.tuning, &self.manager().budget()).tester(TRUE);
        let tuning = self.tuning;
        let (slice, encoder) = self.slice_reading([]);
        find_witness(slice, &tester, encoder, tuning).is_some()
    }

    /// Whether each justice condition reads only inputs, and holds for some of their values.
    fn inputs_can_be_fair(&mut self) -> bool {
        let model = self.model;
        self.encoder.use_one_hot(&[]);
        let can_be_fair = model.justice.iter().all(|&expr| {
            let (read, encoder) = (readings(model, expr), &mut self.encoder);
            read.iter().all(|&(variable, _)| model.variable(variable).is_input) && {
                let domains =
                    encoder.manager().all(read.iter().map(|&(input, _)| encoder.layout.in_domain(input, false)));
                encoder.boolean(expr).intersects(&domains)
            }
        });
        self.encoder.forget();
        can_be_fair
    }

    pub fn find_deadlock(&mut self) -> Option<Lasso> {
        let explored = self.slices.iter().rfind(|slice| slice.reachable.is_complete());
        let (slice, encoder) =
            self.slice_for(explored.map_or_else(|| Cone::of(self.model, []), |slice| slice.cone.clone()));
        let (system, manager) = (&slice.system, slice.system.manager.clone());
        manager.phase("looking for deadlocks");
        let anything = manager.constant(true);
        let stuck = |states: &Bdd| states.and_not(&system.preimage(&anything, states));
        // If no state at all is stuck, the reachable ones need not be found.
        let size: usize = system.constraints.invariants.iter().chain(&system.constraints.moves).map(Bdd::size).sum();
        let stuck_anywhere = manager.attempt(100_000 + 8 * size as u64, || stuck(&system.states_in(anything.clone())));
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
        let ends = slice.explore(|system, states| match invariant.over_steps {
            true => system.image(&states.and(&bad)),
            false => states.and(&bad),
        })?;
        if !invariant.over_steps {
            return Some(path(slice, encoder, Trail::new(ends, Assignment::default(), Vec::new())));
        }
        let system = &slice.system;
        let sources = slice.reachable.earliest(&system.preimage(&bad, &ends)).expect("a reached state has such a step");
        let steps = sources.and(&bad);
        let mut last = Assignment::default();
        system.image(&steps).adjust(&mut last);
        let steps = steps.restricted(|var| var.is_next.then(|| last.get(var.bit.now())));
        let mut trail = Trail::new(system.only(&last), last, Vec::new());
        trail.retreat(system, &steps);
        Some(path(slice, encoder, trail))
    }
}

/// The finite path from an initial state that ends with `trail`.
fn path(slice: &Slice, encoder: &mut Encoder, mut trail: Trail) -> Lasso {
    slice.system.manager.found();
    slice.system.init().adjust(&mut trail.like);
    slice.reachable.trace_back(&slice.system, &mut trail);
    Completion::lasso(encoder, &slice.cone, &trail.into_runs(), &[])
}
