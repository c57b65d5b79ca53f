//! For tests: the zones of a finished search, spelt out as a BDD, against the plain image.

use itertools::Itertools;

use super::forks::Forks;
use super::graph::{Crowding, Graph};
use super::machine::{Machine, Spot};
use super::questions::Timed;
use super::setting::{Posed, Setting};
use crate::bdd::{Assignment, Bdd};
use crate::symbolic::search::{Rings, System};
use crate::symbolic::slice::Cone;
use crate::zone::{Differences, Form, Polytope, Zone};

/// What the zones of a whole model are like.
#[derive(Debug)]
pub struct Closure {
    /// They hold the initial states, and every successor of their own.
    pub is_closed: bool,
    /// They hold only reachable states.
    pub is_exact: bool,
    pub has_stopwatch: bool,
}

impl Timed<'_> {
    /// `None` if the model has no timer, or a link, whose input means nothing to the plain image.
    pub fn closure(&mut self, takes_hulls: bool) -> Option<Closure> {
        let (subject, crowding) = (self.subject, Crowding { limit: 2, takes_hulls });
        subject.survey(&Cone::whole(subject.model), &[], Posed::bare, |setting| {
            let machine = setting.machine(subject.tuning).filter(|_| setting.survey.links.is_empty())?;
            let states = match subject.tuning.difference_bounds {
                true => explored::<Differences>(&setting, &machine, crowding),
                false => explored::<Polytope>(&setting, &machine, crowding),
            };
            let plain = System::new(setting.encoder.manager(), setting.survey.constraints.clone(), true);
            let mut rings = Rings::new(plain.init().clone());
            while rings.advance(|states| plain.image(states)) {}
            let is_closed = plain.init().or(&plain.image(&states)).is_within(&states);
            Some(Closure { is_closed, is_exact: states == rings.reached, has_stopwatch: machine.has_stopwatch() })
        })
    }
}

fn explored<Z: Zone>(setting: &Setting, machine: &Machine, crowding: Crowding) -> Bdd {
    let (source, mut forks) = (setting.encoder.manager(), Forks::new(machine, machine.manager().constant(false)));
    let mut graph = Graph::<Z>::from_initial(&mut forks, crowding);
    while !graph.is_complete() {
        graph.advance(&mut forks);
    }
    let bits = &setting.survey.constraints.state_bits;
    let mut cubes = Vec::new();
    for node in graph.nodes.iter().filter(|node| node.is_listed()) {
        let ranges = (0..node.zone.dimension()).map(|timer| node.zone.range(Form::of(timer)));
        let points = ranges.map(|range| range.low..=range.high).multi_cartesian_product();
        let points = points.filter(|point| node.zone.contains(point)).collect_vec();
        let (mut left, mut state) = (forks[node.states].clone(), Assignment::default());
        while !left.is_false() {
            left.adjust(&mut state);
            left = left.and_not(&machine.system.only(&state));
            let spots =
                points.iter().map(|point| machine.in_source(&Spot { point: point.clone(), state: state.clone() }));
            cubes.extend(spots.map(|spot| source.cube(bits.iter().map(|bit| (bit.now(), spot.get(bit.now()))))));
        }
    }
    source.any(cubes)
}
