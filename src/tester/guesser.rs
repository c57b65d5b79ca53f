//! What guessed copies are built from: marks, the distances between them, and registers that run from one.

use rustc_hash::FxHashMap;

use super::compile::Compiler;
use super::counter::Counter;
use super::gadget::Gadget;
use crate::bdd::{Bdd, Bit, Manager};
use crate::bits::{Number, width_of};
use crate::budget::deep;
use crate::tester::term::{Steps, Term, TermId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mark {
    Origin,
    /// The bit is set from the next position on.
    At(Bit),
}

/// Where a term is needed: on an interval, or at a point if the marks are the same.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub from: Mark,
    pub to: Mark,
    /// Over choice bits, which never change. Nothing is asked of a run on which it is false.
    pub chosen: Bdd,
}

impl Place {
    pub fn between(&self, from: Mark, to: Mark) -> Place {
        Place { from, to, chosen: self.chosen.clone() }
    }
}

/// The registers of one copy.
pub struct Run {
    /// The copy has started and is still needed.
    running: Bdd,
    values: FxHashMap<TermId, Bdd>,
}

pub struct Distance {
    pub place: Place,
    pub steps: Steps,
}

/// How often a point term holds on a place, both ends included.
pub struct Duration {
    pub place: Place,
    pub point: TermId,
    pub times: Steps,
    /// The interval terms that say so.
    pub terms: Vec<TermId>,
}

pub struct Guesser<'a> {
    pub(super) compiler: &'a mut Compiler,
    pub(super) manager: Manager,
    pub(super) gadget: Gadget,
    pub(super) distances: Vec<Distance>,
    pub(super) durations: Vec<Duration>,
    /// Bits that start clear.
    pub(super) cleared: Vec<Bit>,
    pub(super) choices_stay: Vec<Bdd>,
    pub(super) used_bits: usize,
    pub(super) guesses: usize,
    pub(super) origin_passed: Option<Bit>,
    pub(super) constrains_origin: bool,
    pub(super) goal: Vec<Bdd>,
}

impl Guesser<'_> {
    pub(super) fn duration(&mut self, term: TermId, point: TermId, times: Steps, place: &Place) {
        match self.durations.iter_mut().find(|known| known.point == point && known.place == *place) {
            Some(known) => {
                known.times = known.times.and(times);
                known.terms.push(term);
            }
            None => self.durations.push(Duration { place: place.clone(), point, times, terms: vec![term] }),
        }
    }

    /// The place's end comes so many steps after its start.
    pub(super) fn distance(&mut self, place: &Place, steps: Steps) {
        match self.distances.iter_mut().find(|known| known.place == *place) {
            Some(known) => known.steps = known.steps.and(steps),
            None => self.distances.push(Distance { place: place.clone(), steps }),
        }
    }

    pub(super) fn need_value(&mut self, id: TermId, place: &Place) {
        let mut run = self.run(place, &self.reached(place.to));
        let value = self.value(id, &mut run);
        if place.to == Mark::Origin {
            self.constrains_origin = true;
            self.gadget.init.push(place.chosen.implies(&value));
        } else {
            let at_end = self.at(place.to).and(&place.chosen);
            self.require(&at_end, &value);
        }
    }

    pub(super) fn run(&self, place: &Place, ended: &Bdd) -> Run {
        Run { running: self.reached(place.from).and(&place.chosen).and_not(ended), values: FxHashMap::default() }
    }

    /// The signal "the term holds from the run's start to now".
    pub(super) fn value(&mut self, id: TermId, run: &mut Run) -> Bdd {
        if let Some(known) = run.values.get(&id) {
            return known.clone();
        }
        let manager = self.manager.clone();
        let value = deep(|| match self.compiler.terms[id].clone() {
            Term::Atom(_) | Term::Look(..) => self.compiler.signal(id),
            Term::Right(point) => self.compiler.signal(point),
            Term::Spans(least) => self.count(&manager.constant(true), least, &run.running).at_least(least.into()),
            Term::Count(point, least) => {
                let signal = self.compiler.signal(point);
                let before = self.count(&signal, least, &run.running);
                signal.choose(&before.at_least(i128::from(least) - 1), &before.at_least(least.into()))
            }
            term => Compiler::boolean(&term, &manager, |operand| self.value(operand, run))
                .unwrap_or_else(|| self.run_monitor(id, &run.running)),
        });
        run.values.insert(id, value.clone());
        value
    }

    fn run_monitor(&mut self, id: TermId, running: &Bdd) -> Bdd {
        let (monitor, manager) = (self.compiler.monitor(id), self.manager.clone());
        let register = self.register(monitor.states.len() as u64 - 1);
        let code = |state: usize| {
            manager.cube(register.0.iter().rev().zip(0..).map(|(bit, i)| (bit.now(), state >> i & 1 == 1)))
        };
        let states = monitor.states.iter().enumerate();
        let moves = manager.any(states.clone().map(|(index, state)| {
            code(index).and(&manager.any(state.edges.iter().map(|(guard, target)| guard.and(&code(*target).primed()))))
        }));
        self.gadget.steps.push(running.choose(&moves, &code(0).primed()));
        manager.any(states.map(|(index, state)| code(index).and(&state.accepts)))
    }

    /// How often `signal` has held while running, before now, up to `most`.
    pub(super) fn count(&mut self, signal: &Bdd, most: u64, running: &Bdd) -> Number {
        let register = self.register(most);
        let now = register.now(&self.manager);
        let counted = now.increment(&signal.and_not(&now.at_least(most.into())), width_of(most));
        self.gadget.steps.push(register.next(&self.manager).equals(&counted.when(running)));
        now
    }

    pub(super) fn bits(&mut self, count: usize) -> Counter {
        let bits: Vec<_> = (0..count).map(|i| self.compiler.circuit.scratch_bit(self.used_bits + i)).collect();
        self.used_bits += count;
        self.gadget.bits.push(bits.clone());
        Counter(bits)
    }

    fn register(&mut self, most: u64) -> Counter {
        let register = self.bits(width_of(most));
        self.cleared.extend(&register.0);
        register
    }

    pub(super) fn require(&mut self, condition: &Bdd, consequence: &Bdd) {
        self.gadget.steps.extend(Some(condition.implies(consequence)).filter(|step| !step.is_true()));
    }

    /// A position that comes some time if the place is chosen, and never otherwise.
    pub(super) fn mark(&mut self, place: &Place) -> Mark {
        let bit = self.register(1).0[0];
        let (now, next) = (self.manager.var(bit.now()), self.manager.var(bit.next()));
        self.gadget.steps.push(now.implies(&next).and(&next.implies(&place.chosen)));
        self.goal.push(place.chosen.implies(&now));
        Mark::At(bit)
    }

    pub(super) fn mark_after(&mut self, earlier: Mark, steps: Steps, place: &Place) -> Mark {
        let mark = self.mark(place);
        self.distance(&place.between(earlier, mark), steps);
        mark
    }

    /// The bit that is set once the mark lies in the past.
    pub(super) fn passed_bit(&mut self, mark: Mark) -> Bit {
        match (mark, self.origin_passed) {
            (Mark::At(bit), _) | (Mark::Origin, Some(bit)) => bit,
            (Mark::Origin, None) => {
                let bit = self.register(1).0[0];
                self.gadget.steps.push(self.manager.var(bit.next()));
                *self.origin_passed.insert(bit)
            }
        }
    }

    pub(super) fn passed(&mut self, mark: Mark) -> Bdd {
        let bit = self.passed_bit(mark);
        self.manager.var(bit.now())
    }

    /// The mark is now or in the past. Naming both bits lets a constraint show which states are dead ends.
    pub(super) fn reached(&self, mark: Mark) -> Bdd {
        match mark {
            Mark::Origin => self.manager.constant(true),
            Mark::At(bit) => self.manager.var(bit.now()).or(&self.manager.var(bit.next())),
        }
    }

    pub(super) fn at(&mut self, mark: Mark) -> Bdd {
        self.reached(mark).and_not(&self.passed(mark))
    }
}
