//! For tests: the zones of a finished search, spelt out as a BDD, against the plain image.

use itertools::Itertools;

use super::forks::Forks;
use super::graph::{Graph, Hulls, Manner};
use super::machine::{Machine, Spot};
use super::search::Timed;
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
    pub is_uneven: bool,
}

impl Timed<'_> {
    /// `None` if the model has no timer, or a link, whose input means nothing to the plain image.
    /// `hulls` numbers the kinds of hull, from 0 for none.
    pub fn closure(&mut self, hulls: u8) -> Option<Closure> {
        let hulls = [Hulls::None, Hulls::Whole, Hulls::ByRegions][usize::from(hulls)];
        let (subject, manner) = (
            self.subject,
            Manner {
                crowd: 2,
                hulls,
                settles_first: false,
                is_greedy: self.subject.tuning.zone_greed,
                takes_laps: self.subject.tuning.zone_laps,
            },
        );
        subject.survey(&Cone::whole(subject.model), &[], Posed::bare, |setting| {
            let machine = setting.machine(subject.tuning, 1).filter(|_| setting.linked.is_none())?;
            let (states, is_uneven) = match subject.tuning.difference_bounds {
                true => explored::<Differences>(&setting, &machine, manner),
                false => explored::<Polytope>(&setting, &machine, manner),
            };
            let plain = System::new(setting.encoder.manager(), setting.survey.constraints.clone(), true);
            let mut rings = Rings::new(plain.init().clone());
            while rings.advance(|states| plain.image(states)) {}
            let is_closed = plain.init().or(&plain.image(&states)).is_within(&states);
            Some(Closure { is_closed, is_exact: states == rings.reached, is_uneven })
        })
    }
}

fn explored<Z: Zone>(setting: &Setting, machine: &Machine, manner: Manner) -> (Bdd, bool) {
    let (source, mut forks) = (setting.encoder.manager(), Forks::new(machine, false));
    let mut graph = Graph::<Z>::from_initial(&mut forks, manner);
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
    (source.any(cubes), forks.is_uneven)
}
