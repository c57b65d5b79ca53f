//! Point terms to signals and interval terms to monitors, bottom up. Each has one value on a given
//! fair trace, so negation is free and equal terms share their bits.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::monitor::Monitor;
use super::subset::{Copies, Subsets};
use super::{history, prophecy};
use crate::bdd::{Bdd, Manager};
use crate::budget::{Budget, deep};
use crate::logic::{Direction, Formula};
use crate::tester::term::{self, Ends, Move, Splitter, Term, TermId, Terms};
use crate::tuning::Tuning;

pub struct Compiler {
    pub(super) terms: Terms,
    pub circuit: Circuit,
    pub(super) tuning: Tuning,
    signals: FxHashMap<TermId, Bdd>,
    monitors: FxHashMap<TermId, Rc<Monitor>>,
    /// `later` or `seen` for each state of a term's monitor, by direction and bound.
    outlooks: FxHashMap<(TermId, Direction, Option<u64>), Rc<[Bdd]>>,
}

impl Splitter for Compiler {
    fn terms(&mut self) -> &mut Terms {
        &mut self.terms
    }

    fn monitor_states(&mut self, term: TermId) -> usize {
        self.monitor(term).states.len()
    }
}

impl Compiler {
    pub fn new(tuning: Tuning, budget: &Budget) -> Compiler {
        let manager = Manager::new(tuning.reordering());
        manager.obey(budget);
        Compiler {
            terms: Terms::new(tuning.rewrite, budget),
            circuit: Circuit::new(manager),
            tuning,
            signals: FxHashMap::default(),
            monitors: FxHashMap::default(),
            outlooks: FxHashMap::default(),
        }
    }

    pub fn manager(&self) -> &Manager {
        &self.circuit.manager
    }

    /// Point terms of which one holds at position 0 iff the formula has the value `wanted`.
    pub fn cases(&mut self, formula: &Formula, wanted: bool) -> Vec<TermId> {
        self.manager().phase("building monitors");
        let holds = term::lower(formula, self);
        let term = if wanted { holds } else { self.terms.not(holds) };
        if self.tuning.split_cases { self.terms.cases(term) } else { vec![term] }
    }

    /// The Boolean structure of a term, over what `leaf` makes of the rest. `leaf` is called on operands.
    pub(super) fn boolean(term: &Term, manager: &Manager, mut operand: impl FnMut(TermId) -> Bdd) -> Option<Bdd> {
        match term {
            Term::Const(value) => Some(manager.constant(*value)),
            Term::Not(inner) => Some(operand(*inner).not()),
            Term::And(parts) => Some(manager.all(parts.iter().map(|&part| operand(part)))),
            Term::Iff(a, b) => Some(operand(*a).iff(&operand(*b))),
            _ => None,
        }
    }

    pub(super) fn signal(&mut self, id: TermId) -> Bdd {
        if let Some(known) = self.signals.get(&id) {
            return known.clone();
        }
        let signal = deep(|| match self.terms[id].clone() {
            Term::Atom(atom) => self.circuit.atom(atom),
            Term::Look(direction, steps, body) if steps.least > 1 => {
                let stepwise = self.terms.by_short_moves(Move::growing(direction), steps, body);
                self.monitor(stepwise).states[0].accepts.clone()
            }
            Term::Look(direction, steps, body) => {
                let monitor = self.monitor(body);
                let here = monitor.states[0].accepts.and(&self.manager().constant(steps.least == 0));
                if steps.most == Some(0) {
                    return here;
                }
                let outlook = self.outlook(body, direction, steps.most);
                here.or(&match direction {
                    Direction::Future => monitor.step(0, &outlook),
                    Direction::Past => self
                        .manager()
                        .any(monitor.states.iter().zip(&*outlook).map(|(state, seen)| seen.and(&state.accepts))),
                })
            }
            term => Compiler::boolean(&term, &self.manager().clone(), |operand| self.signal(operand))
                .expect("an interval term is never read on a point"),
        });
        self.signals.insert(id, signal.clone());
        signal
    }

    fn outlook(&mut self, body: TermId, direction: Direction, within: Option<u64>) -> Rc<[Bdd]> {
        let monitor = self.monitor(body);
        let build = || {
            let build = if direction == Direction::Future { prophecy::later } else { history::seen };
            let (signals, gadget) = build(&monitor, within);
            self.circuit.install(direction, gadget);
            signals.into()
        };
        self.outlooks.entry((body, direction, within)).or_insert_with(build).clone()
    }

    pub fn monitor(&mut self, id: TermId) -> Rc<Monitor> {
        if let Some(known) = self.monitors.get(&id) {
            return known.clone();
        }
        let monitor = deep(|| self.build(id));
        let monitor = Rc::new(self.reduced(monitor));
        self.manager().report(1);
        self.monitors.insert(id, monitor.clone());
        monitor
    }

    fn reduced(&self, monitor: Monitor) -> Monitor {
        if self.tuning.minimise_monitors { monitor.minimal() } else { monitor }
    }

    fn build(&mut self, id: TermId) -> Monitor {
        let manager = self.manager().clone();
        let (yes, constant) = (manager.constant(true), |value| manager.constant(value));
        match self.terms[id].clone() {
            Term::Const(value) => Monitor::of_last(constant(value)),
            Term::Not(inner) => {
                let inner = self.monitor(inner);
                inner.accepting(|state| inner.states[state].accepts.not())
            }
            Term::And(parts) => {
                let parts = parts.into_iter().map(|part| (*self.monitor(part)).clone()).collect_vec();
                let parts = parts.into_iter().sorted_by_key(|part| part.states.len());
                parts.fold(Monitor::of_last(yes), |all, part| self.reduced(all.product(&part, Bdd::and)))
            }
            Term::Iff(a, b) => self.monitor(a).product(&self.monitor(b), Bdd::iff),
            Term::Right(point) => Monitor::of_last(self.signal(point)),
            Term::Left(point) => {
                let signal = self.signal(point);
                Monitor::explore(None, |&at_first| match at_first {
                    None => (signal.clone(), vec![(signal.clone(), Some(true)), (signal.not(), Some(false))]),
                    Some(value) => (constant(value), vec![(yes.clone(), at_first)]),
                })
            }
            Term::Every(ends, point) => every(ends, &self.signal(point)),
            Term::Spans(least) => count(&yes, least + 1),
            Term::Count(point, least) => count(&self.signal(point), least),
            Term::Reaches(term, wanted) => self.monitor(term).accepting(|state| constant(state == wanted)),
            Term::Resumes(term, start) => self.monitor(term).started_in(start),
            Term::Chop(first, second) => {
                let (first, second) = (self.monitor(first), self.monitor(second));
                let mut subsets = Subsets::new(&second, self.tuning.minimise_monitors);
                Monitor::explore((0, Copies::new()), |(state, copies)| {
                    let state = &first.states[*state];
                    let present = copies.iter().map(|&copy| (yes.clone(), copy));
                    let (accepts, outcomes) = subsets.expand(present.chain([(state.accepts.clone(), 0)]));
                    let edges = itertools::iproduct!(&state.edges, &outcomes);
                    (accepts, edges.map(|((g, target), (h, copies))| (g.and(h), (*target, copies.clone()))).collect())
                })
            }
            Term::Moved(way, steps, body) if steps.least > 1 => {
                let stepwise = self.terms.by_short_moves(way, steps, body);
                (*self.monitor(stepwise)).clone()
            }
            Term::Moved(way, steps, body) => self.moved(way, steps.most, body),
            Term::Atom(_) | Term::Look(..) => unreachable!("a point term is never read on an interval"),
        }
    }

    /// A move of at least one step, and at most `within`.
    fn moved(&mut self, way: Move, within: Option<u64>, body: TermId) -> Monitor {
        let monitor = self.monitor(body);
        let manager = monitor.manager();
        let yes = manager.constant(true);
        let mut subsets = Subsets::new(&monitor, self.tuning.minimise_monitors);
        let always = |copies: &Copies| copies.iter().map(|&copy| (yes.clone(), copy)).collect_vec();
        // How long something lasts yet: `None` for ever.
        let tick = |left: Option<u64>| left.map(|left| left.saturating_sub(1));
        match way {
            Move::Bbar => {
                let later = self.outlook(body, Direction::Future, within);
                monitor.accepting(|state| monitor.step(state, &later))
            }
            Move::B => Monitor::explore((0, Some(0)), |&(state, credit)| {
                let state = &monitor.states[state];
                let edges = state.edges.iter().flat_map(|(guard, target)| {
                    [
                        (guard.and(&state.accepts), (*target, within)),
                        (guard.and_not(&state.accepts), (*target, tick(credit))),
                    ]
                });
                (manager.constant(credit != Some(0)), edges.collect())
            }),
            Move::E => Monitor::explore((false, within, Copies::new()), |(joins, places, copies)| {
                let (accepts, outcomes) =
                    subsets.expand(always(copies).into_iter().chain(joins.then(|| (yes.clone(), 0))));
                let next = |(guard, copies)| (guard, (*places != Some(0), tick(*places), copies));
                (accepts, outcomes.into_iter().map(next).collect())
            }),
            Move::Ebar => {
                let seen = self.outlook(body, Direction::Past, within);
                Monitor::explore(None, |copies: &Option<Copies>| {
                    let present = copies.as_ref().map_or_else(|| seen.iter().cloned().zip(0..).collect(), always);
                    let (accepts, outcomes) = subsets.expand(present);
                    (accepts, outcomes.into_iter().map(|(guard, copies)| (guard, Some(copies))).collect())
                })
            }
        }
    }
}

fn every(ends: Ends, signal: &Bdd) -> Monitor {
    let manager = signal.manager();
    // A key is whether the next point counts, or `None` once one has failed.
    Monitor::explore(Some(ends.first), |&key| {
        let passes = match key {
            None => manager.constant(false),
            Some(false) => manager.constant(true),
            Some(true) => signal.clone(),
        };
        let accepts = if ends.last { passes.clone() } else { manager.constant(key.is_some()) };
        (accepts, vec![(passes.not(), None), (passes, Some(true))])
    })
}

/// `signal` holds at least `least` times.
fn count(signal: &Bdd, least: u64) -> Monitor {
    let (manager, fails) = (signal.manager(), signal.not());
    Monitor::explore(least, |&missing| {
        let accepts = if missing == 1 { signal.clone() } else { manager.constant(missing == 0) };
        (accepts, vec![(signal.clone(), missing.saturating_sub(1)), (fails.clone(), missing)])
    })
}
