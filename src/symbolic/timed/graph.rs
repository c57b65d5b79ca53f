//! The forward search. A node is a zone with a set of states, and stands for all their combinations.
//!
//! Each class of states lists the nodes that cover what has been reached with it. When the queue is empty, every
//! successor of a listed node lies, class by class, within one listed node. A search that halts is not resumed.

use std::collections::{BinaryHeap, VecDeque};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::classes::{ClassId, Classes};
use super::forks::{Forks, Outcome, SetId};
use super::laps::Cycle;
use crate::zone::{Form, Lap, Leg, Move, Span, Zone, hull};

/// How many values a bound of a class's hull may take before it is dropped, for each zone that a class may have.
const PATIENCE: usize = 12;

pub enum Origin {
    Seed,
    /// One move from an earlier node.
    Step(usize, Move),
    /// One move or a cycle of moves, many times, from an earlier node and back to this one's states.
    Jump(usize, Cycle),
    /// A union or a hull of earlier nodes, the latest first.
    Join(Vec<usize>),
}

pub struct Node<Z> {
    pub zone: Z,
    pub states: SetId,
    pub origin: Origin,
    pub has_tried_laps: bool,
    is_expanded: bool,
    /// What it covers, if that is more than its zone.
    shadow: Option<Z>,
    /// How many classes list it.
    listings: usize,
}

impl<Z: Zone> Node<Z> {
    fn new(forks: &Forks, zone: Z, states: SetId, origin: Origin) -> Node<Z> {
        let shadow = shadow(forks, &zone, states);
        Node { shadow, zone, states, origin, has_tried_laps: false, is_expanded: false, listings: 0 }
    }

    pub fn is_listed(&self) -> bool {
        self.listings > 0
    }
}

fn shadow<Z: Zone>(forks: &Forks, zone: &Z, states: SetId) -> Option<Z> {
    let leanings = Some(forks.leanings(states)).filter(|leanings| !leanings.is_empty())?;
    let mut shadow = zone.clone();
    forks.machine.manager().spend(zone.cost() * leanings.len() as u64);
    leanings.iter().for_each(|&(timer, sign)| shadow.cast(timer, -sign));
    Some(shadow)
}

/// How far a window's count has got, and then how little of its length that took.
fn promise(forks: &Forks, zone: &impl Zone) -> [i64; 2] {
    let best = |&(timer, sign): &(usize, i64)| match zone.range(Form::of(timer)) {
        range if sign > 0 => range.high,
        range => -range.low,
    };
    [1, -1].map(|sign| forks.machine.leanings.iter().filter(|own| own.1 == sign).map(best).fold(0, i64::saturating_add))
}

#[derive(Clone, Default)]
struct Cover {
    nodes: Vec<usize>,
    /// The node of each hull that it was collapsed to, and the box that bounded it.
    hulls: Vec<(usize, Vec<Span>)>,
}

/// What a crowded class is collapsed to. A hull adds states that may not be reachable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hulls {
    None,
    Whole,
    /// One for the zones in which each timer spans the same regions, so that the phases of a wait stay apart.
    ByRegions,
}

#[derive(Clone, Copy)]
pub struct Manner {
    /// A class with more zones is crowded.
    pub crowd: usize,
    pub hulls: Hulls,
    pub takes_laps: bool,
    /// The model is explored before the question begins to watch it, which it then does from a few whole zones.
    pub settles_first: bool,
    /// Every other turn goes to the node with the most `promise`.
    pub is_greedy: bool,
}

pub struct Graph<Z> {
    pub nodes: Vec<Node<Z>>,
    pub manner: Manner,
    pub is_crowded: bool,
    /// The cycles of several moves that have been jumped over, by the states that they start from.
    pub laps: FxHashMap<SetId, Vec<Cycle>>,
    classes: Classes<Cover>,
    /// Nodes wait in the second while the model settles.
    queues: [VecDeque<usize>; 2],
    /// The same nodes, if it is greedy.
    promising: BinaryHeap<([i64; 2], usize)>,
    turns: u64,
}

impl<Z: Zone> Graph<Z> {
    pub fn new(manner: Manner) -> Graph<Z> {
        let (nodes, laps, classes, queues, promising) = Default::default();
        Graph { nodes, manner, is_crowded: false, laps, classes, queues, promising, turns: 0 }
    }

    pub fn from_initial(forks: &mut Forks, manner: Manner) -> Graph<Z> {
        let mut graph = Graph::new(manner);
        forks
            .initial()
            .into_iter()
            .for_each(|Outcome { zone, states, .. }| graph.add(forks, zone, states, Origin::Seed));
        graph
    }

    pub fn is_complete(&self) -> bool {
        self.queues.iter().all(VecDeque::is_empty)
    }

    /// It is crowded, and may not take hulls.
    pub fn is_stalled(&self) -> bool {
        self.is_crowded && self.manner.hulls == Hulls::None
    }

    /// Adds the successors of the next node in the queue.
    pub fn advance(&mut self, forks: &mut Forks) {
        let best = self.turns.is_multiple_of(2).then(|| self.promising.pop()).flatten().map(|(_, id)| id);
        let next = best.or_else(|| self.queues.iter_mut().find_map(VecDeque::pop_front));
        let Some(id) = next.filter(|&id| self.nodes[id].is_listed() && !self.nodes[id].is_expanded) else { return };
        (self.nodes[id].is_expanded, self.turns) = (true, self.turns + 1);
        let (zone, states) = (self.nodes[id].zone.clone(), self.nodes[id].states);
        let outcomes = forks.successors(&zone, states);
        if forks.machine.tuning.zone_jumps {
            self.add_waits(forks, id, states, &outcomes, &mut vec![states]);
        }
        if self.manner.takes_laps {
            self.add_laps(forks, id);
        }
        // A wait has often grown the node into a larger one, which has these successors too.
        if self.nodes[id].is_listed() {
            for Outcome { step, zone, states } in outcomes {
                self.add(forks, zone, states, Origin::Step(id, step));
            }
        }
        forks.machine.manager().report(1);
    }

    /// If one move leads from `states` to all of `states`, it does so any number of times, however they flicker.
    /// If it leads back to some of them, those are tried by themselves.
    fn add_waits(
        &mut self,
        forks: &mut Forks,
        id: usize,
        states: SetId,
        outcomes: &[Outcome<Z>],
        tried: &mut Vec<SetId>,
    ) {
        for outcome in outcomes {
            let Some(kept) = forks.overlap(states, outcome.states) else { continue };
            let Some(wait) = Lap::new(vec![Leg::Step(outcome.step.clone(), states)], &self.nodes[id].zone) else {
                continue;
            };
            if kept == states {
                forks.machine.manager().spend(outcome.zone.cost() * outcome.zone.dimension() as u64);
                if let Some(zone) = wait.after(&self.nodes[id].zone) {
                    forks.is_uneven |= !wait.is_even(&zone);
                    self.add(forks, zone, states, Origin::Jump(id, wait.into()));
                }
            } else if !tried.contains(&kept) {
                tried.push(kept);
                let outcomes = forks.successors(&self.nodes[id].zone, kept);
                self.add_waits(forks, id, kept, &outcomes, tried);
            }
        }
    }

    fn classes_of(&mut self, forks: &mut Forks, states: SetId) -> Vec<ClassId> {
        let nodes = &mut self.nodes;
        self.classes.of(states, forks, |cover| cover.nodes.iter().for_each(|&id| nodes[id].listings += 1))
    }

    fn covering(&mut self, forks: &Forks, class: ClassId, zone: &Z) -> Option<usize> {
        let listed = &self.classes.content(class).nodes;
        forks.machine.manager().spend(1 + listed.len() as u64 * zone.cost() / 16);
        listed
            .iter()
            .copied()
            .rfind(|&id| self.nodes[id].shadow.as_ref().unwrap_or(&self.nodes[id].zone).includes(zone))
    }

    /// Each class of `states`, with a listed node that covers `zone` for it.
    pub fn covers(&mut self, forks: &mut Forks, zone: &Z, states: SetId) -> Vec<(SetId, Option<usize>)> {
        let classes = self.classes_of(forks, states).into_iter();
        classes.map(|class| (self.classes.states(class), self.covering(forks, class, zone))).collect()
    }

    pub fn add(&mut self, forks: &mut Forks, zone: Z, states: SetId, origin: Origin) {
        let mut classes = self.classes_of(forks, states);
        classes.retain(|&class| self.covering(forks, class, &zone).is_none());
        if classes.is_empty() {
            return;
        }
        let (first, is_wait) = (self.nodes.len(), matches!(origin, Origin::Jump(..)));
        self.nodes.push(Node::new(forks, zone, states, origin));
        // The classes of each join that is made here.
        let mut members: Vec<Vec<SetId>> = Vec::new();
        for class in classes {
            let mut parts = vec![first];
            let (zone, bounds) = self.absorb(forks, class, &mut parts);
            let id = first + self.nodes[first..].iter().take_while(|node| node.zone != zone).count();
            if id == self.nodes.len() {
                self.nodes.push(Node::new(forks, zone, states, Origin::Join(parts)));
                members.push(Vec::new());
            }
            if id > first {
                members[id - first - 1].push(self.classes.states(class));
            }
            self.nodes[id].listings += 1;
            let cover = self.classes.content(class);
            cover.nodes.push(id);
            cover.hulls.extend(bounds.map(|bounds| (id, bounds)));
        }
        for (node, members) in self.nodes[first + 1..].iter_mut().zip(members) {
            node.states = match members[..] {
                [only] => only,
                _ => forks.set(forks.machine.manager().any(members.iter().map(|&class| forks[class].clone()))),
            };
        }
        for id in (first..self.nodes.len()).filter(|&id| self.nodes[id].is_listed()) {
            let is_later = self.manner.settles_first && !forks[self.nodes[id].states].intersects(&forks.machine.idle);
            let queue = &mut self.queues[usize::from(is_later)];
            if is_wait {
                queue.push_front(id)
            } else {
                queue.push_back(id)
            }
            self.promising.extend(self.manner.is_greedy.then(|| (promise(forks, &self.nodes[id].zone), id)));
        }
    }

    /// Unlists the nodes of a class that the new one in `parts` covers, or merges with: those join `parts`.
    /// Returns their union, with its box if it is a hull.
    fn absorb(&mut self, forks: &Forks, class: ClassId, parts: &mut Vec<usize>) -> (Z, Option<Vec<Span>>) {
        let (machine, nodes, cover) = (forks.machine, &mut self.nodes, self.classes.content(class));
        let new = parts[0];
        let (mut zone, mut covered, mut has_grown) = (nodes[new].zone.clone(), nodes[new].shadow.clone(), true);
        while std::mem::take(&mut has_grown) {
            machine.manager().spend(1 + cover.nodes.len() as u64 * zone.cost() / 2);
            cover.nodes.retain(|&id| {
                if !covered.as_ref().unwrap_or(&zone).includes(&nodes[id].zone) {
                    let union = machine.tuning.zone_merging.then(|| zone.union(&nodes[id].zone)).flatten();
                    let Some(union) = union else { return true };
                    (covered, zone, has_grown) = (shadow(forks, &union, nodes[new].states), union, true);
                    parts.push(id);
                }
                nodes[id].listings -= 1;
                false
            });
        }
        parts.sort_unstable_by(|a, b| b.cmp(a));
        let bounds_of = |zone: &Z| match self.manner.hulls {
            Hulls::ByRegions => machine.regions_around(zone),
            Hulls::None | Hulls::Whole => machine.domains.clone(),
        };
        if cover.nodes.len() < self.manner.crowd || self.manner.hulls == Hulls::None {
            self.is_crowded |= cover.nodes.len() >= self.manner.crowd;
            return (zone, None);
        }
        let bounds = bounds_of(&zone);
        machine.manager().spend((cover.nodes.len() * zone.dimension()) as u64);
        let (alike, others): (Vec<usize>, _) =
            cover.nodes.iter().partition(|&&id| bounds_of(&nodes[id].zone) == bounds);
        if alike.len() < self.manner.crowd {
            return (zone, None);
        }
        let zones = alike.iter().map(|&id| &nodes[id].zone).chain([&zone]).collect_vec();
        let earlier =
            cover.hulls.iter().filter(|(_, own)| *own == bounds).map(|&(id, _)| &nodes[id].zone).collect_vec();
        machine.manager().spend((zone.cost() + earlier.len() as u64 / 4) * zone.dimension().pow(2) as u64 / 2);
        let hull = hull(&zones, &earlier, PATIENCE * self.manner.crowd, &bounds);
        alike.into_iter().for_each(|id| nodes[id].listings -= 1);
        (cover.nodes, self.is_crowded) = (others, true);
        (hull, Some(bounds))
    }
}
