//! A system whose timers are in zones, and whose other variables are in BDDs.
//!
//! The codes of the axes are neither state nor input bits of `system`. So the image of a set of states still says
//! which regions and effects lead to which next states.

use itertools::izip;

use super::axis::{Axis, Code};
use super::lattice::Lattice;
use crate::bdd::{Assignment, Bdd, Bit, Manager};
use crate::model::VarId;
use crate::symbolic::register::Register;
use crate::symbolic::search::System;
use crate::tuning::Tuning;
use crate::zone::{Effect, Form, Move, Point, Span, Zone};

/// How to read a timer's value off its coordinate.
pub struct Dial {
    pub register: Register,
    /// `None` for a counter of the tester.
    pub variable: Option<VarId>,
    pub lattice: Lattice,
    pub residue: Code,
}

/// One state, or with its inputs one step.
#[derive(Clone)]
pub struct Spot {
    pub point: Point,
    pub state: Assignment,
}

/// Counts the fairness conditions that a path has met in turn, after at least one step. Most searches leave it off.
pub struct Tour {
    pub stage: Code,
    pub done: usize,
}

impl Tour {
    pub const OFF: usize = 0;
    pub const START: usize = 1;

    pub fn new(manager: &Manager, conditions: usize) -> Tour {
        let done = Tour::START + conditions.max(1);
        Tour { stage: Code::new(manager, done + 1), done }
    }

    pub fn moves(&self, manager: &Manager, conditions: &[Bdd]) -> Bdd {
        let is = |stage| self.stage.is(manager, stage);
        manager.any((Tour::OFF..=self.done).map(|stage| {
            let stays = is(stage).primed();
            is(stage).and(&match stage.checked_sub(Tour::START).filter(|_| stage < self.done) {
                None => stays,
                Some(index) => {
                    conditions.get(index).unwrap_or(&manager.constant(true)).choose(&is(stage + 1).primed(), &stays)
                }
            })
        }))
    }
}

pub struct Machine {
    pub system: System,
    /// In the order of a move's clauses.
    pub axes: Vec<Axis>,
    /// Timer n has dial n - 1.
    pub dials: Vec<Dial>,
    /// The coordinates that the zero and each timer can have.
    pub domains: Vec<Span>,
    /// The states that the question is about. It may read regions.
    pub target: Bdd,
    /// Timers of the question's own, each with the sign of the coordinates that are no worse for it.
    pub leanings: Vec<(usize, i64)>,
    /// Those in which the question has not begun to watch the path.
    pub idle: Bdd,
    /// Sets of states that no step leaves.
    pub latches: Vec<Bdd>,
    /// Each bit of the source that is no timer's, and its bit here.
    pub discrete: Vec<(Bit, Bit)>,
    /// Some timer is an input of the model, which a state here has already chosen.
    pub holds_inputs: bool,
    pub tour: Tour,
    /// Spare bits on top of the order.
    pub zone_number: Code,
    pub tuning: Tuning,
}

impl Machine {
    pub fn manager(&self) -> &Manager {
        &self.system.manager
    }

    /// The codes under which a step may be this move.
    pub fn codes_of(&self, step: &Move) -> Bdd {
        let manager = self.manager();
        manager.all(self.axes.iter().zip(&step.0).flat_map(|(axis, clause)| {
            [Some(axis.meets(manager, clause.guard)), clause.effect.map(|effect| axis.does(manager, effect))]
                .into_iter()
                .flatten()
        }))
    }

    /// The codes of this move where it leads from one point to another. With them come the forms that they depend on,
    /// each with what could be added to it at both points.
    pub fn codes_between(&self, step: &Move, before: &[i64], after: &[i64]) -> Option<(Bdd, Vec<(Form, Span)>)> {
        let (mut exact, mut leeway) = (step.clone(), Vec::new());
        for (clause, axis, value) in izip!(&mut exact.0, &self.axes, step.tested(before, after)?) {
            let (region, next) = (axis.regions.get(axis.region_of(value))?, after[axis.form.timer()]);
            clause.guard = Span::only(value);
            clause.effect = clause.effect.map(|effect| effect.with_target(Span::only(next)));
            let target = clause.effect.and_then(|effect| axis.effects[axis.like(effect).next()?].target());
            leeway.extend(
                [region.shifted(-value), target.unwrap_or(Span::ALL).shifted(-next)].map(|span| (axis.form, span)),
            );
        }
        Some((self.codes_of(&exact), leeway))
    }

    /// For the zero and each timer, the regions that a zone reaches into.
    pub fn regions_around(&self, zone: &impl Zone) -> Vec<Span> {
        let mut spans = self.domains.clone();
        for axis in self.axes.iter().filter(|axis| !axis.effects.is_empty()) {
            let Span { low, high } = zone.range(axis.form);
            let [first, last] = [low, high].map(|end| axis.regions[axis.region_of(end).min(axis.regions.len() - 1)]);
            spans[axis.form.timer()] = first.around(last);
        }
        spans
    }

    fn sums(&self) -> impl Iterator<Item = Form> {
        let effects = self.axes.iter().flat_map(|axis| &axis.effects);
        effects.filter_map(|effect| if let Effect::Assign(sum, _) = effect { Some(sum.form) } else { None })
    }

    /// Whether it only compares and copies timers, so that difference bounds can follow each step.
    pub fn has_only_differences(&self) -> bool {
        self.axes.iter().all(|axis| axis.form.as_difference().is_some())
            && self.sums().all(|form| form == Form::of(form.timer()))
    }

    /// The states with no step. `None` if a timer is copied, since the codes then do not say which steps exist.
    pub fn stuck(&self) -> Option<Bdd> {
        let (system, anything) = (&self.system, self.manager().constant(true));
        let effects = self.axes.iter().flat_map(|axis| &axis.effect.0).map(|bit| bit.now()).collect();
        let stuck = || system.preimage(&anything, &system.states_in(anything.clone())).exists(&effects).not();
        let is_plain = self.axes.iter().all(|axis| !axis.reads_next) && self.sums().next().is_none();
        (is_plain && !self.holds_inputs).then(stuck)
    }

    /// The spot in the bits of the source.
    pub fn in_source(&self, spot: &Spot) -> Assignment {
        let mut step = Assignment::default();
        self.discrete.iter().for_each(|&(source, own)| step.set(source.now(), spot.state.get(own.now())));
        for (dial, coordinate) in self.dials.iter().zip(&spot.point[1..]) {
            let residue = dial.lattice.residues[dial.residue.read(&spot.state)];
            dial.register.write(&mut step, dial.lattice.stride * coordinate + residue, false);
        }
        step
    }
}
