//! The value of each subformula in each state. Paths run through the states that start a fair path.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Set};
use crate::budget::{Stop, deep};
use crate::logic::ctl::{Ctl, Paths};
use crate::logic::{Dag, Node, NodeId, Operator, Window};
use crate::model::Evaluator;

pub struct Labels<'a> {
    pub graph: &'a Graph<'a>,
    pub fair: Set,
    known: FxHashMap<NodeId, Rc<Set>>,
}

impl<'a> Labels<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Result<Labels<'a>, Stop> {
        graph.budget.phase("labelling states");
        Ok(Labels { graph, fair: staying(graph, &vec![true; graph.size()])?, known: FxHashMap::default() })
    }

    pub fn of(&mut self, dag: &Dag<Ctl>, id: NodeId) -> Result<Rc<Set>, Stop> {
        if let Some(known) = self.known.get(&id) {
            return Ok(Rc::clone(known));
        }
        let graph = self.graph;
        let parts = dag[id].children().into_iter().map(|part| deep(|| self.of(dag, part)));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        let all = |state: usize| parts.iter().all(|part| part[state]);
        let any = |state: usize| parts.iter().any(|part| part[state]);
        let label = Rc::new(match dag[id] {
            Node::Const(value) => vec![value; graph.size()],
            Node::Atom(atom) => graph.set(|state| {
                Evaluator::new(graph.model, &graph.values(state, None), &[]).holds(graph.model.atom(atom).expr)
            })?,
            Node::Not(_) => graph.set(|state| !parts[0][state])?,
            Node::And(_) => graph.set(all)?,
            Node::Or(_) => graph.set(any)?,
            Node::Quantified(ref quantified) if quantified.universal => graph.set(all)?,
            Node::Quantified(_) => graph.set(any)?,
            Node::Implies(..) => graph.set(|state| !parts[0][state] || parts[1][state])?,
            Node::Iff(..) => graph.set(|state| parts[0][state] == parts[1][state])?,
            Node::Xor(..) => graph.set(|state| parts[0][state] != parts[1][state])?,
            Node::Temporal(operator) => self.temporal(operator, &parts[0], &parts[operator.children().len() - 1])?,
        });
        self.known.insert(id, Rc::clone(&label));
        Ok(label)
    }

    /// An operator with one operand has it as both.
    fn temporal(&self, operator: Ctl, left: &Set, right: &Set) -> Result<Set, Stop> {
        let graph = self.graph;
        let anywhere = vec![true; graph.size()];
        let label = match operator {
            Ctl::Next(paths, _) => graph.set(|state| self.next(paths, right, state))?,
            Ctl::Eventually(paths, window, _) => self.until(paths, window, &anywhere, right)?,
            Ctl::Until(paths, window, ..) => self.until(paths, window, left, right)?,
            Ctl::Globally(paths, window, _) => {
                let inside = graph.set(|state| self.fair[state] && right[state])?;
                let kept = match (window.to, paths) {
                    (Some(to), _) => self
                        .repeat(inside, to - window.from, |kept, state| kept[state] && self.next(paths, kept, state))?,
                    (None, Paths::Some) => staying(graph, &inside)?,
                    (None, Paths::All) => {
                        let failing =
                            graph.reaching(&anywhere, graph.set(|state| self.fair[state] && !right[state])?)?;
                        graph.set(|state| !failing[state])?
                    }
                };
                self.repeat(kept, window.from, |later, state| self.next(paths, later, state))?
            }
        };
        // A state with no fair path makes an `A` true, but for NuSMV's bounded until. Only `COMPUTE MAX` can tell.
        graph.set(|state| match operator {
            _ if self.fair[state] => label[state],
            Ctl::Until(Paths::All, Window { to: Some(to), .. }, ..) => to > 0 && left[state],
            _ => operator.paths() == Paths::All,
        })
    }

    fn until(&self, paths: Paths, window: Window, left: &Set, right: &Set) -> Result<Set, Stop> {
        let graph = self.graph;
        let goal = graph.set(|state| self.fair[state] && right[state])?;
        let near = match (window.to, paths) {
            (Some(to), _) => self.repeat(goal, to - window.from, |near, state| {
                near[state] || left[state] && self.next(paths, near, state)
            })?,
            (None, Paths::Some) => graph.reaching(left, goal)?,
            (None, Paths::All) => {
                let waiting = graph.set(|state| self.fair[state] && !right[state])?;
                let endless = staying(graph, &waiting)?;
                let hopeless = graph.set(|state| endless[state] || waiting[state] && !left[state])?;
                let failing = graph.reaching(&waiting, hopeless)?;
                graph.set(|state| !failing[state])?
            }
        };
        self.repeat(near, window.from, |later, state| left[state] && self.next(paths, later, state))
    }

    /// Whether some or all fair successors of a state are in a set.
    pub fn next(&self, paths: Paths, set: &Set, state: usize) -> bool {
        let successors = self.graph.leaving(state).map(|arc| self.graph.arcs[arc].target);
        let mut fair = successors.filter(|&target| self.fair[target]);
        if paths == Paths::All { fair.all(|target| set[target]) } else { fair.any(|target| set[target]) }
    }

    /// A set after so many rounds. Whole periods are skipped, once Brent's method has found one.
    fn repeat(&self, mut set: Set, mut rounds: u64, round: impl Fn(&Set, usize) -> bool) -> Result<Set, Stop> {
        let (mut mark, mut since, mut patience) = (set.clone(), 0, 1);
        while rounds > 0 {
            set = self.graph.set(|state| round(&set, state))?;
            (rounds, since) = (rounds - 1, since + 1);
            if set == mark {
                rounds %= since;
            } else if since == patience {
                (mark, since, patience) = (set.clone(), 0, 2 * patience);
            }
        }
        Ok(set)
    }
}

/// The states that start a fair path inside a set.
pub fn staying(graph: &Graph, inside: &Set) -> Result<Set, Stop> {
    let mut on_cycles = vec![false; graph.size()];
    graph.fair_components(inside)?.into_iter().flatten().for_each(|arc| on_cycles[graph.arcs[arc].source] = true);
    graph.reaching(inside, on_cycles)
}
