//! The first variable order, from the model's text. Sifting improves it later where that pays.
//!
//! Wide numbers that are compared, added or copied have their bits interleaved. Variables that most
//! constraints read go on top. The rest are drawn towards those that they share constraints with,
//! starting from the order of declaration (FORCE, by Aloul, Markov and Sakallah), and a pipeline is
//! laid straight and turned to flow upwards. Last, `selectors` go above what they select from.

use std::collections::VecDeque;

use itertools::Itertools;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::{Bfs, VisitMap, Visitable};

use super::reading::{clauses, readings_of};
use super::selectors::raise_selectors;
use crate::bdd::Manager;
use crate::model::{Expr, Model, Type, VarId};
use crate::tuning::Tuning;

/// A narrower number costs less kept whole than spread among others.
const WIDE: usize = 4;
/// A control variable has this many times the readers of a typical one.
const CONTROL_FACTOR: usize = 4;
const ROUNDS: usize = 30;
/// A pipeline has this many stages, and this many flows along it for one against it.
const PIPELINE: usize = 32;

/// Groups of variables from the top. The bits within a group are to be interleaved.
pub fn by_dependency(
    model: &Model,
    widths: &[usize],
    indices: &[VarId],
    tuning: Tuning,
    manager: &Manager,
) -> Vec<Vec<VarId>> {
    let groups = interleaved(model, widths);
    let mut group_of = vec![0; widths.len()];
    for (index, group) in groups.iter().enumerate() {
        group.iter().for_each(|variable| group_of[variable.index()] = index);
    }
    let conditions = model.trans.iter().chain(&model.invar);
    let clauses = conditions.flat_map(|condition| clauses(model, condition.expr, tuning.least_split()));
    let read = clauses.map(|clause| {
        manager.poll();
        let read = readings_of(model, clause.into_iter().map(|(expr, _)| expr));
        read.into_iter().map(|(variable, is_next)| (group_of[variable.index()], is_next)).collect_vec()
    });
    let read = read.collect_vec();
    let constraints = read.iter().map(|read| read.iter().map(|&(group, _)| group).sorted().dedup().collect_vec());
    let mut constraints = constraints.filter(|groups| groups.len() > 1).collect_vec();

    let mut readers = vec![0; groups.len()];
    constraints.iter().flatten().for_each(|&group| readers[group] += 1);
    let typical = readers.iter().copied().filter(|&count| count > 0).sorted().collect_vec();
    let typical = typical.get(typical.len() / 2).copied().unwrap_or(0);
    let is_control = |group: usize| {
        let is_common = readers[group] >= CONTROL_FACTOR * typical.max(1) && 4 * readers[group] >= groups.len();
        is_common || indices.iter().any(|index| group_of[index.index()] == group)
    };
    let (control, others): (Vec<_>, Vec<_>) = (0..groups.len()).partition(|&group| is_control(group));
    constraints.iter_mut().for_each(|constraint| constraint.retain(|&group| !is_control(group)));
    constraints.retain(|constraint| constraint.len() > 1);

    let control = control.into_iter().sorted_by_key(|&group| usize::MAX - readers[group]);
    let mut others = drawn_together(others, &constraints, groups.len(), manager);
    // FORCE moves a variable only so far, and leaves a knot in a pipeline whose ends were declared together.
    let chain = breadth_first(&others, &constraints, groups.len());
    let is_pipeline = |order: &[usize]| flows_down(order, &read, groups.len());
    if span(&chain, &constraints, groups.len()) < span(&others, &constraints, groups.len())
        && (is_pipeline(&chain) || is_pipeline(&chain.iter().rev().copied().collect_vec()))
    {
        others = chain;
    }
    if is_pipeline(&others) {
        others.reverse();
    }
    let mut order = control.chain(others).collect_vec();
    raise_selectors(&mut order, model, widths, &group_of, manager);
    order.into_iter().map(|group| groups[group].clone()).collect()
}

/// In order of each group's first variable.
fn interleaved(model: &Model, widths: &[usize]) -> Vec<Vec<VarId>> {
    let mut classes = UnionFind::new(widths.len());
    // For each expression, a wide variable whose bits flow into its value.
    let mut carriers: Vec<Option<usize>> = vec![None; model.exprs.size()];
    let conditions = model.init.iter().chain(&model.invar).chain(&model.trans).map(|condition| condition.expr);
    for id in model.exprs.below(conditions.chain(model.atoms.iter().map(|atom| atom.expr))) {
        let operands = match model.exprs[id] {
            Expr::Var(variable) | Expr::Next(variable) => {
                carriers[id.index()] = Some(variable.index()).filter(|&variable| widths[variable] >= WIDE);
                continue;
            }
            Expr::Shift(_, shifted, _) => vec![shifted],
            ref other => other.children(),
        };
        let carrier = operands.into_iter().filter_map(|operand| carriers[operand.index()]).reduce(|first, other| {
            classes.union(first, other);
            first
        });
        carriers[id.index()] = carrier.filter(|_| model.exprs.type_of(id) != Type::Bool);
    }
    let classes = model.variable_ids().into_group_map_by(|variable| classes.find_mut(variable.index()));
    // Interleaving costs about 2^(members) and keeping apart 2^(width).
    let split = |class: Vec<VarId>| {
        let widest = class.iter().map(|variable| widths[variable.index()]).max().unwrap_or(0);
        if widest >= class.len().min(2 * WIDE) {
            vec![class]
        } else {
            class.into_iter().map(|variable| vec![variable]).collect()
        }
    };
    classes.into_values().flat_map(split).sorted().collect()
}

/// Whether `order` is a long pipeline with its source on top. Saturation works from the bottom, and takes one
/// pass if the source is there, but one for each stage otherwise. `read` has what each constraint reads.
fn flows_down(order: &[usize], read: &[Vec<(usize, bool)>], groups: usize) -> bool {
    let mut places = vec![None; groups];
    order.iter().enumerate().for_each(|(place, &group)| places[group] = Some(place));
    let mut flows = Vec::new();
    for read in read {
        let placed = |in_next| read.iter().filter(move |read| read.1 == in_next).filter_map(|read| places[read.0]);
        if let Ok(to) = placed(true).all_equal_value() {
            flows.extend(placed(false).filter(|&from| from != to).map(|from| (from, to)));
        }
    }
    let (down, up): (Vec<_>, Vec<_>) = flows.into_iter().sorted().partition(|(from, to)| from < to);
    let mut stages = vec![0; order.len()];
    down.iter().for_each(|&(from, to)| stages[to] = stages[to].max(stages[from] + 1));
    down.len() >= PIPELINE * up.len() && stages.into_iter().any(|stage| stage >= PIPELINE)
}

/// The sum over the constraints of the distance from their first group to their last.
fn span(order: &[usize], constraints: &[Vec<usize>], groups: usize) -> usize {
    let mut places = vec![0; groups];
    order.iter().enumerate().for_each(|(place, &group)| places[group] = place);
    let ends = |constraint: &Vec<usize>| constraint.iter().map(|&group| places[group]).minmax().into_option();
    constraints.iter().filter_map(ends).map(|(first, last)| last - first).sum()
}

/// Each connected part by distance from one of its far ends, which a first search finds (Cuthill and McKee).
fn breadth_first(order: &[usize], constraints: &[Vec<usize>], groups: usize) -> Vec<usize> {
    let links = constraints.iter().zip(groups..).flat_map(|(read, own)| read.iter().map(move |&group| (group, own)));
    let mut graph = UnGraph::<(), (), usize>::from_edges(links);
    (graph.node_count()..groups).for_each(|_| _ = graph.add_node(()));
    let sweep = |starts: &mut dyn Iterator<Item = usize>| {
        let mut search = Bfs { stack: VecDeque::new(), discovered: graph.visit_map() };
        let mut reached = Vec::new();
        for start in starts.map(NodeIndex::new) {
            search.stack.extend(search.discovered.visit(start).then_some(start));
            reached.extend(std::iter::from_fn(|| search.next(&graph)).map(NodeIndex::index).filter(|&at| at < groups));
        }
        reached
    };
    sweep(&mut sweep(&mut order.iter().copied()).into_iter().rev())
}

fn drawn_together(mut order: Vec<usize>, constraints: &[Vec<usize>], groups: usize, manager: &Manager) -> Vec<usize> {
    let mut best = (f64::INFINITY, order.clone());
    for round in 0..ROUNDS {
        let mut place = vec![0.0; groups];
        order.iter().enumerate().for_each(|(index, &group)| place[group] = index as f64);
        let (mut pulls, mut length) = (place.iter().map(|&place| (place * 1e-3, 1e-3)).collect_vec(), 0.0);
        for constraint in constraints {
            manager.poll();
            let places = constraint.iter().map(|&group| place[group]);
            let (first, last) = places.clone().minmax().into_option().unwrap_or_default();
            let (centre, weight) = (places.sum::<f64>() / constraint.len() as f64, 1.0 / constraint.len() as f64);
            length += last - first;
            for &group in constraint {
                pulls[group] = (pulls[group].0 + weight * centre, pulls[group].1 + weight);
            }
        }
        // The author's order often has a logic that the constraints do not show, so it must be clearly beaten.
        let length = if round == 0 { length * 0.8 } else { length };
        if length < best.0 {
            best = (length, order.clone());
        }
        order.sort_by(|&a, &b| (pulls[a].0 / pulls[a].1).total_cmp(&(pulls[b].0 / pulls[b].1)));
    }
    best.1
}
