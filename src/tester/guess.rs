//! One copy where one is enough: a term that is needed at one place only.
//!
//! An existential modality there needs no bit for each state of a monitor. Its new endpoint is a
//! guessed position, a *mark*, and each conjunct between two marks runs in one binary register. A box
//! over later endpoints just keeps its registers running. Unlike prophecy and history, these bits say
//! only "if the run is fair, the term holds": they are never shared or negated.

use super::compile::Compiler;
use super::gadget::{Gadget, Tester};
use super::guesser::{Guesser, Mark, Place};
use crate::bdd::Bdd;
use crate::bits::{Number, width_of};
use crate::budget::deep;
use crate::logic::Direction::{Future, Past};
use crate::tester::term::{Ends, Move, Steps, TRUE, Term, TermId, Weight};

/// A shared subterm is guessed anew for each occurrence, so the number of guesses must be bounded.
const MAX_GUESSES: usize = 512;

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
}
