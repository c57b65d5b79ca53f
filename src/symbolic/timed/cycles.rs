//! The edges of the graph that a fair path may take infinitely often.
//!
//! Every path of the machine follows edges between listed nodes, and ends up in one strongly connected component.
//! There it cannot raise a timer for ever unless something lowers it, and it needs a step for each fairness
//! condition. So if no edge is left, there is no fair path. Edges that are left prove nothing.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::forks::{Forks, Outcome, SetId};
use super::graph::Graph;
use crate::bdd::Manager;
use crate::symbolic::search::System;
use crate::zone::{Clause, Effect, Form, Move, Span, Zone};

pub struct Edge<Z> {
    pub from: usize,
    to: usize,
    /// Its guards are cut down to the zone that it leaves.
    step: Move,
    /// What it may add to the timer of each clause.
    changes: Vec<Span>,
    /// Where it arrives.
    pub zone: Z,
    pub states: SetId,
}

impl<Z> Edge<Z> {
    /// It may lead from a state to itself.
    pub fn may_rest(&self) -> bool {
        self.from == self.to && self.changes.iter().all(|change| change.contains(0))
    }

    /// It raises a timer and lowers none, so no path can take only such edges for ever.
    pub fn is_progress(&self) -> bool {
        self.changes.iter().all(|change| change.low >= 0) && self.changes.iter().any(|change| change.low > 0)
    }
}

/// What a move from `source` to `arrival` may add to the timer of each clause.
fn changes<Z: Zone>(step: &Move, source: &Z, arrival: &Z) -> Vec<Span> {
    let change = |(index, &Clause { form, guard, effect }): (usize, &Clause)| {
        let added = match effect {
            None => return Span::only(0),
            Some(Effect::Add(amount)) => return Span::only(amount),
            Some(Effect::Load(_)) => None,
            Some(Effect::Assign(sum, _)) => sum.less(form.timer()),
        };
        let before = || step.0[..index].iter().try_fold(source.clone(), |zone, clause| clause.apply(&zone));
        let exact = added.and_then(|added| match added.form == Form::default() {
            true => Some(Span::only(added.constant)),
            false => Some(before()?.range(added.form).shifted(added.constant)),
        });
        let loaded = arrival.range(form);
        let rough = Span { low: loaded.low - guard.high, high: loaded.high - guard.low };
        exact.and_then(|exact| exact.and(rough)).unwrap_or(rough)
    };
    step.0.iter().enumerate().map(change).collect()
}

impl<Z: Zone> Graph<Z> {
    /// The edges among `nodes`, and whether they are all: none leads to what the search has yet to add.
    pub fn edges(&mut self, forks: &mut Forks, nodes: &[usize]) -> (Vec<Edge<Z>>, bool) {
        let (mut edges, mut is_closed) = (Vec::new(), true);
        for &from in nodes {
            let source = self.nodes[from].zone.clone();
            for Outcome { mut step, zone, states } in forks.successors(&source, self.nodes[from].states) {
                for (clause, _) in step.0.iter_mut().zip(&forks.machine.axes).filter(|(_, axis)| !axis.reads_next) {
                    clause.guard = clause.guard.and(source.range(clause.form)).unwrap_or(clause.guard);
                }
                let changes = changes(&step, &source, &zone);
                for (states, to) in self.covers(forks, &zone, states) {
                    is_closed &= to.is_some();
                    edges.extend(to.map(|to| Edge {
                        from,
                        to,
                        step: step.clone(),
                        changes: changes.clone(),
                        zone: zone.clone(),
                        states,
                    }));
                }
            }
        }
        (edges, is_closed)
    }

    /// The components that are left, each as its edges.
    pub fn recurrent(&self, forks: &Forks, edges: Vec<Edge<Z>>) -> Vec<Vec<Edge<Z>>> {
        let machine = forks.machine;
        let (mut pending, mut left) = (components(edges), Vec::new());
        while let Some(mut component) = pending.pop() {
            let size = component.len();
            machine.manager().spend((size * machine.axes.len()) as u64);
            for clause in 0..machine.axes.len() {
                let changes = component.iter().map(|edge| edge.changes[clause]);
                let Span { low, high } = changes.fold(Span::only(0), Span::around);
                if low == 0 || high == 0 {
                    component.retain(|edge| edge.changes[clause].contains(0));
                }
            }
            let can_meet = |steps| {
                let leaves = |edge: &Edge<Z>| forks[self.nodes[edge.from].states].and(steps);
                component
                    .iter()
                    .map(|edge| (edge, leaves(edge)))
                    .any(|(edge, fair)| !fair.is_false() && fair.intersects(&machine.codes_of(&edge.step)))
            };
            if component.len() < size {
                pending.extend(components(component));
            } else if machine.system.fair.iter().all(|fair| can_meet(&fair.steps)) {
                left.push(component);
            }
        }
        left
    }

    /// As `recurrent`, but it also follows the single states within the nodes, by the Emerson–Lei fixpoint.
    pub fn recurrent_by_states(&self, forks: &mut Forks, component: Vec<Edge<Z>>) -> Vec<Vec<Edge<Z>>> {
        let (machine, manager) = (forks.machine, forks.machine.manager());
        if self.nodes.len() >> machine.zone_number.0.len() > 0 {
            return vec![component];
        }
        let at = |node| machine.zone_number.is(manager, node);
        let steps = |edge: &Edge<Z>| machine.codes_of(&edge.step).and(&at(edge.from));
        let arrivals = |edge: &Edge<Z>| at(edge.to).and(&forks[edge.states]);
        let mut constraints = machine.system.constraints.clone();
        constraints.state_bits.extend(&machine.zone_number.0);
        constraints.input_bits.extend(machine.axes.iter().flat_map(|axis| axis.bits()));
        constraints.moves.push(manager.any(component.iter().map(|edge| steps(edge).and(&arrivals(edge).primed()))));
        let system = System::new(manager, constraints, false);
        let fair = system.fair_states(&manager.any(component.iter().map(arrivals)));
        let size = component.len();
        let narrow = |edge: Edge<Z>| {
            let sources = machine.zone_number.fix(&fair, edge.from).and(&machine.codes_of(&edge.step));
            let codes = machine.axes.iter().flat_map(|axis| axis.bits()).map(|bit| bit.now()).collect();
            let targets = machine.zone_number.fix(&fair, edge.to).and(&forks[edge.states]);
            let states = machine.system.image(&sources).exists(&codes).and(&targets);
            (!states.is_false()).then(|| Edge { states: forks.set(states), ..edge })
        };
        let kept = without_dead_ends(component.into_iter().filter_map(narrow).collect_vec(), manager);
        if kept.len() == size {
            return vec![kept];
        }
        self.recurrent(forks, kept).into_iter().flat_map(|part| self.recurrent_by_states(forks, part)).collect()
    }
}

/// An edge may arrive in a corner of its node from which none of the others can be taken.
fn without_dead_ends<Z: Zone>(edges: Vec<Edge<Z>>, manager: &Manager) -> Vec<Edge<Z>> {
    let leaving = edges.iter().map(|edge| (edge.from, edge.step.clone())).into_group_map();
    let can_take = |zone: &Z, step: &Move| {
        manager.spend(zone.cost() * step.0.len() as u64);
        step.0.iter().try_fold(zone.clone(), |zone, clause| clause.apply(&zone)).is_some()
    };
    let goes_on = |edge: &Edge<Z>| leaving.get(&edge.to).into_iter().flatten().any(|step| can_take(&edge.zone, step));
    edges.into_iter().filter(goes_on).collect()
}

/// The edges inside each strongly connected component that has any.
fn components<Z>(edges: Vec<Edge<Z>>) -> Vec<Vec<Edge<Z>>> {
    let nodes = edges.iter().flat_map(|edge| [edge.from, edge.to]).sorted().dedup().collect_vec();
    let place = |node| nodes.partition_point(|&other| other < node);
    let graph = DiGraph::<(), (), usize>::from_edges(edges.iter().map(|edge| (place(edge.from), place(edge.to))));
    let (mut component_of, mut inside) = (vec![0; nodes.len()], Vec::new());
    for members in kosaraju_scc(&graph) {
        members.iter().for_each(|member| component_of[member.index()] = inside.len());
        inside.push(Vec::new());
    }
    for edge in edges.into_iter().filter(|edge| component_of[place(edge.from)] == component_of[place(edge.to)]) {
        inside[component_of[place(edge.from)]].push(edge);
    }
    inside.retain(|edges| !edges.is_empty());
    inside
}
