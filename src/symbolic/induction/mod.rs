//! Proofs that need no reachable states: what is true of every valuation, and what a short backward search shows.
//!
//! Each gets a fixed amount of work. It answers true only with a proof, and false says nothing.

mod backward;

use itertools::Itertools;

use self::backward::{FREE_WORK, allowance, is_unreachable, sources};
use super::Engine;
use super::encode::{Encoder, readings};
use super::product::Product;
use super::search::{Constraints, System};
use super::session::Session;
use super::slice::{Cone, Slice};
use crate::bdd::{catch, halt};
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::Formula;
use crate::logic::weighted::has_linear_comparison;
use crate::model::{ExprId, Invariant};
use crate::tester::{Compiler, Tester};

/// A model that is explored within this many steps needs no other proof.
const SHALLOW: usize = 32;
/// Each case takes a proof of its own, while the search takes many alike at once.
const MAX_CASES: usize = 16;
/// A larger formula is not even lowered to count its cases.
const MAX_ATOMS: usize = 256;

impl Engine<'_> {
    pub(super) fn proves_invariant(&mut self, invariant: Invariant, budget: &Budget) -> Result<bool, Stop> {
        self.prove(budget, |session| session.proves_invariant(invariant))
    }

    /// True only if no trace gives the formula the value `wanted`.
    pub(super) fn excludes(&mut self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<bool, Stop> {
        Ok(!has_linear_comparison(formula) && self.prove(budget, |session| session.excludes(formula, wanted))?)
    }

    pub(super) fn proves_no_deadlock(&mut self, budget: &Budget) -> Result<bool, Stop> {
        self.prove(budget, Session::proves_no_deadlock)
    }

    /// True only if every path can go on, and every infinite one is fair.
    pub(super) fn proves_every_path_extends(&mut self, budget: &Budget) -> Result<bool, Stop> {
        Ok(self.model.justice.is_empty() && self.model.compassion.is_empty() && self.proves_no_deadlock(budget)?)
    }
}

impl<'a> Engine<'a> {
    fn prove(&mut self, budget: &Budget, proof: impl FnOnce(&mut Session<'a>) -> bool) -> Result<bool, Stop> {
        Ok(self.tuning.induction && self.ask(budget, proof)?)
    }
}

impl Session<'_> {
    fn proves_invariant(&mut self, invariant: Invariant) -> bool {
        if self.is_explored([invariant.expr]) {
            return false;
        }
        if self.constant_value(invariant.expr) == Some(true) {
            return true;
        }
        let (slice, encoder) = self.slice_reading([invariant.expr]);
        let (system, bad) = (&slice.system, encoder.boolean(invariant.expr).not());
        encoder.forget();
        system.manager.phase("trying induction");
        let proof = || is_unreachable(system, if invariant.over_steps { sources(system, &bad) } else { bad });
        system.manager.attempt(allowance(system), proof) == Some(true)
    }

    fn proves_no_deadlock(&mut self) -> bool {
        if self.model.has_only_assignments() || self.is_explored([]) {
            return false;
        }
        let system = &self.slice_reading([]).0.system;
        system.manager.phase("looking for deadlocks");
        let proof = || is_unreachable(system, sources(system, &system.manager.constant(true)).not());
        system.manager.attempt(allowance(system), proof) == Some(true)
    }

    /// A run of a tester must come to its goal, so it is enough that the goal cannot be reached.
    fn excludes(&mut self, formula: &Formula, wanted: bool) -> bool {
        let (model, atoms) = (self.model, formula.atoms());
        if atoms.len() > MAX_ATOMS || self.is_explored(atoms.into_iter().map(|atom| model.atom(atom).expr)) {
            return false;
        }
        let mut compiler = Compiler::new(self.tuning, &self.manager().budget());
        let cases = compiled(&mut compiler, |compiler| compiler.cases(formula, wanted));
        let Some(cases) = cases.filter(|cases| cases.len() <= MAX_CASES) else { return false };
        cases.into_iter().all(|case| {
            compiled(&mut compiler, |compiler| compiler.tester(case)).is_some_and(|tester| self.stops_short(&tester))
        })
    }

    fn stops_short(&mut self, tester: &Tester) -> bool {
        let tuning = self.tuning;
        let roots = tester.atoms.iter().map(|&(_, atom)| self.model.atom(atom).expr).collect_vec();
        let never_arrives = |model: &System, encoder: &mut Encoder| {
            let proof = || {
                let product = Product::new(model, tester, encoder, tuning);
                model.manager.phase("trying induction");
                is_unreachable(&product.system, product.goal.clone())
            };
            model.manager.attempt(2 * allowance(model), proof) == Some(true)
        };
        // Compassion reads variables of its own, which the valuations would lack.
        if self.model.compassion.is_empty()
            && roots.iter().any(|&root| self.constant_value(root).is_some())
            && never_arrives(&self.valuations(&roots), &mut self.encoder)
        {
            return true;
        }
        let (slice, encoder) = self.slice_reading(roots);
        (tuning.eager || !is_shallow(slice)) && never_arrives(&slice.system, encoder)
    }

    /// Whether the reachable states are at hand, which makes any other proof a detour.
    fn is_explored(&self, roots: impl IntoIterator<Item = ExprId>) -> bool {
        let mut explored = self.slices.iter().filter(|slice| slice.reachable.is_complete()).peekable();
        explored.peek().is_some() && {
            let cone = Cone::of(self.model, roots);
            explored.any(|slice| slice.cone.covers(&cone))
        }
    }

    /// The value of a Boolean expression, if a little work shows it to be the same on all values of its variables.
    fn constant_value(&mut self, expr: ExprId) -> Option<bool> {
        let manager = self.manager().clone();
        let encoded = manager.attempt(FREE_WORK, || {
            let (value, read) = (self.encoder.boolean(expr), readings(self.model, expr).into_iter());
            (value, manager.all(read.map(|(variable, is_next)| self.encoder.layout.in_domain(variable, is_next))))
        });
        self.encoder.forget();
        let (value, valuations) = encoded?;
        valuations.is_within(&value).then_some(true).or_else(|| (!valuations.intersects(&value)).then_some(false))
    }

    /// The system in which the variables that `roots` read take any values of their types at any time.
    fn valuations(&self, roots: &[ExprId]) -> System {
        let (model, layout) = (self.model, &self.encoder.layout);
        let read = roots.iter().flat_map(|&root| readings(model, root)).map(|(variable, _)| variable).unique();
        let (inputs, states): (Vec<_>, Vec<_>) = read.partition(|&variable| model.variable(variable).is_input);
        let (state_bits, input_bits) = layout.state_and_input_bits(states.iter().chain(&inputs).copied());
        let [moves, invariants] = [inputs, states]
            .map(|variables| variables.into_iter().map(|variable| layout.in_domain(variable, false)).collect());
        let constraints = Constraints { state_bits, input_bits, invariants, moves, ..Constraints::default() };
        System::new(&layout.manager, constraints, self.tuning.cluster)
    }
}

/// Takes the first steps of the forward search, which a later search would resume, and says whether it has ended.
fn is_shallow(slice: &mut Slice) -> bool {
    let Slice { system, reachable, .. } = slice;
    system.manager.phase("exploring the model");
    system.manager.attempt(allowance(system), || {
        let any_step = system.manager.constant(true);
        while reachable.depth() < SHALLOW && reachable.advance_or_saturate(system, &any_step) {}
    });
    reachable.is_complete()
}

/// A step of compilation, unless it is dear or passes a limit that another search may not meet.
fn compiled<T>(compiler: &mut Compiler, step: impl FnOnce(&mut Compiler) -> T) -> Option<T> {
    let manager = compiler.manager().clone();
    match catch(|| manager.attempt(FREE_WORK, || step(compiler))) {
        Err(Stop { code: StopCode::Limit, .. }) => None,
        done => done.unwrap_or_else(|stop| halt(stop)),
    }
}
