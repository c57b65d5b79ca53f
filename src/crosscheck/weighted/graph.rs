//! Random graphs, and the weights of their intervals by plain dynamic programming on the graph itself.
//! Nothing here reads the text that the engine gets.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

/// The propositions p, q and r are 0, 1 and 2.
#[derive(Clone)]
pub struct Node {
    pub successors: Vec<usize>,
    pub holds: [bool; 3],
}

/// Node 0 is initial.
#[derive(Clone)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// A node that a trace must visit infinitely often.
    pub fair: Option<usize>,
}

/// Mostly a ring with chords. Nodes may also fall off it, into a dead end or a component with another cycle mean.
pub fn graphs() -> impl Strategy<Value = Graph> {
    let node = (prop::bool::weighted(0.9), prop::option::weighted(0.55, 0..9usize), any::<[bool; 3]>());
    (vec(node, 2..10), prop::option::weighted(0.3, 0..9usize)).prop_map(|(nodes, fair)| {
        let size = nodes.len();
        let nodes = nodes.into_iter().enumerate().map(|(at, (goes_on, chord, holds))| Node {
            successors: goes_on.then_some(at + 1).into_iter().chain(chord).map(|to| to % size).unique().collect(),
            holds,
        });
        Graph { nodes: nodes.collect(), fair: fair.map(|node| node % size) }
    })
}

/// As SMV.
impl fmt::Debug for Graph {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "MODULE main VAR s : 0..{}; INIT s = 0 TRANS FALSE", self.nodes.len() - 1)?;
        for (from, node) in self.nodes.iter().enumerate() {
            node.successors.iter().try_for_each(|to| write!(out, " | s = {from} & next(s) = {to}"))?;
        }
        for (index, name) in ["p", "q", "r"].into_iter().enumerate() {
            let places = self.nodes.iter().positions(|node| node.holds[index]);
            write!(out, " DEFINE {name} := FALSE{};", places.map(|at| format!(" | s = {at}")).join(""))?;
        }
        self.fair.map_or(Ok(()), |node| write!(out, " FAIRNESS s = {node}"))
    }
}

/// What is asked of an interval beside its length. Each is about r.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    Anything,
    Left,
    Right,
    All,
    Some,
}

/// Intervals of a trace that meet a premise, each with a weight.
#[derive(Clone, Copy, Debug)]
pub struct Intervals {
    pub premise: Premise,
    pub shortest: usize,
    pub longest: Option<usize>,
    /// Of `len`, `dur(p)` and `dur(q)`.
    pub coefficients: [i64; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Greatest {
    NoInterval,
    Weight(i64),
    Unbounded,
}

/// The end of a path so far: a node, and whether r has held.
type Place = (usize, bool);

impl Graph {
    /// The nodes that a path of at least one step leads to.
    fn after(&self, from: usize) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), self.nodes[from].successors.clone());
        while let Some(node) = pending.pop() {
            pending.extend(self.nodes[node].successors.iter().filter(|_| !found.contains(&node)));
            found.insert(node);
        }
        found
    }

    /// The nodes that lie on a trace.
    fn on_traces(&self) -> Vec<usize> {
        let recurs = |node: usize| self.fair.is_none_or(|fair| fair == node) && self.after(node).contains(&node);
        self.after(0).into_iter().chain([0]).filter(|&node| self.after(node).into_iter().any(recurs)).unique().collect()
    }
}

/// The paths of one length that may still become intervals, as the end and the weight of each.
type Paths = BTreeSet<(Place, i64)>;

struct Walk<'a> {
    graph: &'a Graph,
    intervals: Intervals,
    live: Vec<usize>,
}

impl Walk<'_> {
    fn enter(&self, node: usize, has_seen: bool, weight: i64) -> Option<(Place, i64)> {
        let ([p, q, r], [length, of_p, of_q]) = (self.graph.nodes[node].holds, self.intervals.coefficients);
        let is_allowed = self.live.contains(&node) && (r || self.intervals.premise != Premise::All);
        is_allowed.then_some(((node, has_seen || r), weight + length + of_p * i64::from(p) + of_q * i64::from(q)))
    }

    fn points(&self) -> Paths {
        let may_start = |&&node: &&usize| self.graph.nodes[node].holds[2] || self.intervals.premise != Premise::Left;
        self.live.iter().filter(may_start).filter_map(|&node| self.enter(node, false, 0)).collect()
    }

    fn longer(&self, paths: &Paths) -> Paths {
        let onward = |&((node, has_seen), weight): &(Place, i64)| {
            self.graph.nodes[node].successors.iter().filter_map(move |&next| self.enter(next, has_seen, weight))
        };
        paths.iter().flat_map(onward).collect()
    }

    fn weights(&self, paths: &Paths) -> Vec<i64> {
        let may_end = |&&((node, has_seen), _): &&(Place, i64)| match self.intervals.premise {
            Premise::Right => self.graph.nodes[node].holds[2],
            Premise::Some => has_seen,
            _ => true,
        };
        paths.iter().filter(may_end).map(|&(_, weight)| weight).collect()
    }
}

fn heaviest(paths: Paths) -> Paths {
    paths.into_iter().rev().dedup_by(|a, b| a.0 == b.0).collect()
}

impl Intervals {
    pub fn greatest(self, graph: &Graph) -> Greatest {
        let walk = Walk { graph, intervals: self, live: graph.on_traces() };
        let grown = |paths: Paths, steps: usize| {
            (0..steps).fold(paths, |paths, _| heaviest(walk.longer(&paths).union(&paths).copied().collect()))
        };
        let best = |paths: &Paths| walk.weights(paths).into_iter().max();
        let paths = (1..self.shortest).fold(walk.points(), |paths, _| heaviest(walk.longer(&paths)));
        // Without a cycle of positive weight, a heaviest path visits no place twice. So a place that still gains
        // after that many steps lies behind such a cycle, and it counts if an end can be reached from it.
        let places = 2 * graph.nodes.len();
        let paths = grown(paths, self.longest.map_or(places, |longest| longest - self.shortest));
        let Some(weight) = best(&paths) else { return Greatest::NoInterval };
        if self.longest.is_none() {
            let raised = grown(paths.clone(), 1).into_iter().filter(|path| !paths.contains(path));
            if best(&grown(raised.collect(), places)).is_some() {
                return Greatest::Unbounded;
            }
        }
        Greatest::Weight(weight)
    }

    /// The weights of all intervals of up to `longest` points.
    pub fn weights(self, graph: &Graph, longest: usize) -> BTreeSet<i64> {
        let walk = Walk { graph, intervals: self, live: graph.on_traces() };
        let by_length = std::iter::successors(Some(walk.points()), |paths| Some(walk.longer(paths)));
        by_length.take(longest).skip(self.shortest - 1).flat_map(|paths| walk.weights(&paths)).collect()
    }
}
