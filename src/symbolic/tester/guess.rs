//! One copy where one is enough: a term that is needed at one place only.
//!
//! An existential modality there needs no bit for each state of a monitor. Its new endpoint is a
//! guessed position, a *mark*, and each conjunct between two marks runs in one binary register. A box
//! over later endpoints just keeps its registers running. Unlike prophecy and history, these bits say
//! only "if the run is fair, the term holds": they are never shared or negated.

use rustc_hash::FxHashMap;

use super::counter::Counter;
use super::distance::{Distance, Duration};
use super::{Compiler, Gadget, Tester};
use crate::bdd::{Bdd, Bit, Manager};
use crate::budget::deep;
use crate::logic::Direction::{Future, Past};
use crate::symbolic::number::{Number, width_of};
use crate::symbolic::term::{Ends, Move, Steps, TRUE, Term, TermId, Weight};

/// A shared subterm is guessed anew for each occurrence, so the number of guesses must be bounded.
const MAX_GUESSES: usize = 512;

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
    fn between(&self, from: Mark, to: Mark) -> Place {
        Place { from, to, chosen: self.chosen.clone() }
    }
}

/// The registers of one copy.
struct Run {
    /// The copy has started and is still needed.
    running: Bdd,
    values: FxHashMap<TermId, Bdd>,
}

pub struct Guesser<'a> {
    pub(super) compiler: &'a mut Compiler,
    pub(super) manager: Manager,
    pub(super) gadget: Gadget,
    pub(super) distances: Vec<Distance>,
    pub(super) durations: Vec<Duration>,
    /// Bits that start clear.
    cleared: Vec<Bit>,
    choices_stay: Vec<Bdd>,
    used_bits: usize,
    guesses: usize,
    origin_passed: Option<Bit>,
    constrains_origin: bool,
    goal: Vec<Bdd>,
}

impl Compiler {
    /// The tester of a point term at position 0. It is valid until the next one is made.
    pub fn tester(&mut self, term: TermId) -> Tester {
        let manager = self.manager().clone();
        manager.phase("building monitors");
        let mut guesser = Guesser {
            guesses: if self.tuning.guess_once { 0 } else { MAX_GUESSES },
            compiler: self,
            manager: manager.clone(),
            gadget: Gadget::default(),
            distances: Vec::new(),
            durations: Vec::new(),
            cleared: Vec::new(),
            choices_stay: Vec::new(),
            used_bits: 0,
            origin_passed: None,
            constrains_origin: false,
            goal: Vec::new(),
        };
        guesser.need(term, &Place { from: Mark::Origin, to: Mark::Origin, chosen: manager.constant(true) });
        let clock = guesser.measure_distances();
        let Guesser { gadget: mut guessed, cleared, choices_stay, constrains_origin, goal, .. } = guesser;
        guessed.init.push(manager.cube(cleared.iter().map(|bit| (bit.now(), false))));
        let waits = manager.cube(cleared.iter().flat_map(|bit| [(bit.now(), false), (bit.next(), false)]));
        let can_wait = !constrains_origin && guessed.steps.iter().all(|step| waits.is_within(step));
        guessed.steps.extend(choices_stay);
        let needed = self.circuit.needed_by(guessed.constraints().chain(clock.as_ref().map(|clock| &clock.ticks)));
        manager.report(0);
        let is_dormant = can_wait && !needed.has_history;
        Tester { atoms: needed.atoms, determined: needed.gadget, guessed, goal: manager.all(goal), clock, is_dormant }
    }
}

impl Guesser<'_> {
    fn need(&mut self, id: TermId, place: &Place) {
        deep(|| {
            let (span, conjuncts) = self.compiler.terms.separate_span(self.compiler.terms.conjuncts(id));
            if span != Steps::ANY {
                self.distance(place, span);
            }
            conjuncts.into_iter().for_each(|conjunct| self.need_conjunct(conjunct, place));
        })
    }

    fn need_conjunct(&mut self, id: TermId, place: &Place) {
        let Place { from, to, .. } = *place;
        let terms = &mut self.compiler.terms;
        if self.guesses >= MAX_GUESSES || terms.weight(id) == Weight::Free && from == to {
            return self.need_value(id, place);
        }
        self.guesses += 1;
        let diamond = terms.as_diamond(id);
        match terms[id].clone() {
            _ if diamond != id => self.need(diamond, place),
            Term::Left(point) => self.need(point, &place.between(from, from)),
            Term::Right(point) => self.need(point, &place.between(to, to)),
            Term::Every(ends, point) => self.need_every(ends, point, place),
            Term::Look(Future, steps, body) | Term::Moved(Move::Bbar, steps, body) => {
                let end = self.mark_after(to, steps, place);
                self.need(body, &place.between(from, end));
            }
            Term::Look(Past, steps, body) | Term::Moved(Move::Ebar, steps, body) => {
                let start = self.mark(place);
                self.distance(&place.between(start, from), steps);
                self.need(body, &place.between(start, to));
            }
            Term::Moved(Move::B, steps, body) => {
                let end = self.mark_after(from, Steps::ANY, place);
                self.distance(&place.between(end, to), steps);
                self.need(body, &place.between(from, end));
            }
            Term::Moved(Move::E, steps, body) => {
                let start = self.mark_after(from, steps, place);
                self.distance(&place.between(start, to), Steps::ANY);
                self.need(body, &place.between(start, to));
            }
            Term::Chop(first, second) => {
                let seam = self.mark_after(from, Steps::ANY, place);
                self.distance(&place.between(seam, to), Steps::ANY);
                self.need(first, &place.between(from, seam));
                self.need(second, &place.between(seam, to));
            }
            Term::Count(point, least) => self.duration(id, point, Steps::at_least(least), place),
            Term::Not(negated) => self.refute(negated, place),
            _ => self.need_value(id, place),
        }
    }

    fn refute(&mut self, id: TermId, place: &Place) {
        let terms = &mut self.compiler.terms;
        let negation = terms.not(id);
        match terms[id].clone() {
            Term::And(_) => self.need_one_of(negation, place),
            Term::Count(point, least) => self.duration(negation, point, Steps::between(0, least - 1), place),
            Term::Look(Future, steps, body) | Term::Moved(Move::Bbar, steps, body) => {
                let (span, rest) = terms.separate_span(terms.conjuncts(body));
                let body = terms.and(rest);
                let fails = terms.not(body);
                let (ahead, over) = self.window(place.to, steps, place);
                let (long_enough, too_long) = self.window(place.from, span, place);
                let ended = over.or(&too_long);
                self.need_throughout(fails, place, &ahead.and(&long_enough), &ended);
            }
            Term::Look(Past, Steps { least, most: None }, TRUE) if least > 0 => {
                self.distance(&place.between(Mark::Origin, place.to), Steps::between(0, least - 1));
            }
            Term::Look(Past, Steps { least: least @ 0..=1, most: None }, body)
                if matches!(terms[body], Term::Left(_)) =>
            {
                let point = terms.at_point(body);
                let fails = terms.not(point);
                self.need_every(Ends { first: true, last: least == 0 }, fails, &place.between(Mark::Origin, place.to));
            }
            Term::Moved(Move::B, Steps::SOME, body) => {
                let fails = terms.not(body);
                let ended = self.reached(place.to);
                self.need_throughout(fails, place, &self.reached(place.from).and_not(&ended), &ended);
            }
            _ => self.need_value(negation, place),
        }
    }

    /// Heavy disjuncts are guessed, each under one value of some choice bits.
    fn need_one_of(&mut self, id: TermId, place: &Place) {
        let terms = &mut self.compiler.terms;
        let (mut options, light): (Vec<_>, Vec<_>) =
            terms.disjuncts(id).into_iter().partition(|&disjunct| terms.weight(disjunct) == Weight::Heavy);
        if options.is_empty() {
            return self.need_value(id, place);
        }
        options.extend((!light.is_empty()).then(|| terms.or(light)));
        let choice = self.bits(width_of(options.len() as u64 - 1));
        let (now, next) = (choice.now(&self.manager), choice.next(&self.manager));
        self.choices_stay.push(now.equals(&next));
        let allowed = place.chosen.choose(&now.at_least(options.len() as i128).not(), &now.is_zero());
        self.gadget.init.push(allowed);
        for (option, code) in options.into_iter().zip(0..) {
            let chosen = place.chosen.and(&now.equals(&Number::constant(&self.manager, code)));
            self.need(option, &Place { chosen, ..place.clone() });
        }
    }

    fn need_every(&mut self, ends: Ends, point: TermId, place: &Place) {
        let begun = if ends.first { self.reached(place.from) } else { self.passed(place.from) };
        let over = if ends.last { self.passed(place.to) } else { self.reached(place.to) };
        let at_last = self.compiler.terms.right(point);
        self.need_throughout(at_last, place, &begun.and_not(&over), &over);
    }

    /// The term holds from the place's start to each position where `inside` is true.
    fn need_throughout(&mut self, id: TermId, place: &Place, inside: &Bdd, ended: &Bdd) {
        let mut run = self.run(place, ended);
        let inside = inside.and(&place.chosen);
        for conjunct in self.compiler.terms.conjuncts(id) {
            let parts = match self.compiler.terms[conjunct] {
                Term::Right(point) => self.compiler.terms.conjuncts(point),
                _ => vec![conjunct],
            };
            for part in parts {
                let value = self.value(part, &mut run);
                self.require(&inside, &value);
            }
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

    fn run(&self, place: &Place, ended: &Bdd) -> Run {
        Run { running: self.reached(place.from).and(&place.chosen).and_not(ended), values: FxHashMap::default() }
    }

    /// The signal "the term holds from the run's start to now".
    fn value(&mut self, id: TermId, run: &mut Run) -> Bdd {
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

    fn bits(&mut self, count: usize) -> Counter {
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
    fn mark(&mut self, place: &Place) -> Mark {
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
