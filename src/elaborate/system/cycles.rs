//! Assignments that depend on themselves within one state.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::assign::{Assignment, Time};
use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::model::{Expr, ExprId, Model, VarId};

/// A vertex of the graph of dependencies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    /// A variable's value in the state being chosen.
    Variable(VarId),
    /// An expression, and whether it reads that state through `next`.
    Expr(ExprId, bool),
}

pub struct Dependencies<'m> {
    pub diag: &'m Diagnostics<'m>,
    pub model: &'m Model,
}

impl Dependencies<'_> {
    /// Refuses the cycles that NuSMV refuses. It lets through those that run across processes, or through
    /// both `next(x) :=` and `y :=`. Their variables are returned, since they may have no next value.
    pub fn check_cycles(&self, all: &[Assignment]) -> Lowered<FxHashSet<VarId>> {
        self.refuse_cycles(all.iter().filter(|assignment| assignment.time != Time::Next).collect())?;
        let cycles = self.cycles(&all.iter().filter(|assignment| assignment.time != Time::Init).collect_vec())?;
        let entangled: FxHashSet<VarId> = cycles.into_iter().flatten().collect();
        let steps =
            all.iter().filter(|assignment| assignment.time == Time::Next && entangled.contains(&assignment.variable));
        let by_process = steps.into_group_map_by(|assignment| assignment.process);
        self.diag
            .each(by_process.into_iter().sorted_by_key(|&(process, _)| process), |(_, own)| self.refuse_cycles(own))?;
        Ok(entangled)
    }

    fn refuse_cycles(&self, assignments: Vec<&Assignment>) -> Lowered<()> {
        let cycles = self.cycles(&assignments)?;
        let refusals = self.diag.each(cycles, |cycle| {
            let cycle = FxHashSet::from_iter(cycle);
            let members = assignments.iter().filter(|assignment| cycle.contains(&assignment.variable)).collect_vec();
            let target =
                |assignment: &Assignment| assignment.time.target(&self.model.variable(assignment.variable).name);
            let notes = members[1..]
                .iter()
                .take(5)
                .map(|other| format!("through `{}` at {}", target(other), self.diag.sources.place(other.span)));
            let (notes, message) = (
                notes.collect_vec(),
                format!("the assignment is circular: `{}` depends on itself", target(members[0])),
            );
            self.diag.fail_with::<()>(members[0].span, message, notes)
        });
        refusals.map(drop)
    }

    /// The variables of each strongly connected component that has a cycle.
    fn cycles(&self, assignments: &[&Assignment]) -> Lowered<Vec<Vec<VarId>>> {
        let mut graph = DiGraph::<Vertex, ()>::new();
        let mut indices: FxHashMap<Vertex, NodeIndex> = FxHashMap::default();
        for assignment in assignments {
            let (from, through_next) = (Vertex::Variable(assignment.variable), assignment.time == Time::Next);
            let mut edges =
                assignment.ingredients.iter().map(|&expr| (from, Vertex::Expr(expr, through_next))).collect_vec();
            while let Some((from, to)) = edges.pop() {
                self.diag.step(assignment.span)?;
                if let (Vertex::Expr(expr, through_next), false) = (to, indices.contains_key(&to)) {
                    match (&self.model.exprs[expr], through_next) {
                        (&Expr::Var(variable), false) | (&Expr::Next(variable), true) => {
                            edges.push((to, Vertex::Variable(variable)))
                        }
                        (other, _) => edges
                            .extend(other.children().into_iter().map(|child| (to, Vertex::Expr(child, through_next)))),
                    }
                }
                let [from, to] =
                    [from, to].map(|vertex| *indices.entry(vertex).or_insert_with(|| graph.add_node(vertex)));
                graph.add_edge(from, to, ());
            }
        }
        let variable =
            |index: NodeIndex| if let Vertex::Variable(variable) = graph[index] { Some(variable) } else { None };
        let cyclic = kosaraju_scc(&graph).into_iter().filter(|component| component.len() > 1);
        Ok(cyclic.map(|component| component.into_iter().filter_map(variable).collect()).collect())
    }
}
