//! A window that must hold everywhere, as in `sat` or an assumption. A tester would remember all of its points.
//!
//! Formulas with a few counters take its place. If a weaker one has no trace, there is none. A trace of any of them
//! counts once the evaluator bears it out, and that of a stronger one always does.

use itertools::Itertools;

use super::case::within_limits;
use super::observers::Observed;
use crate::budget::{Budget, Stop, deep};
use crate::logic::Comparison::{AtLeast, AtMost, Equal, Greater, Less};
use crate::logic::{Bound, Dag, Dhs, Formula, Modality, Node, NodeId, Relation, Rooted};
use crate::symbolic::Engine;
use crate::trace::{Effort, Lasso, evaluate};

/// A shorter window is remembered as fast.
const LEAST_WINDOW: i64 = 16;
/// A pattern with a smaller bound is left to the tester.
const LEAST_OBSERVED: i64 = 64;

/// What stands for "at most k of any w points".
#[derive(Clone, Copy, PartialEq)]
enum Substitute {
    /// At most k in a row.
    NoLongRun,
    /// The same, and at most k of the first w.
    FirstWindow,
    /// Runs that are so short and so far apart that a window holds at most this many of them.
    Bursts(i64),
}

const SUBSTITUTES: [Substitute; 6] = {
    use Substitute::{Bursts, FirstWindow, NoLongRun};
    [NoLongRun, Bursts(1), Bursts(i64::MAX), FirstWindow, Bursts(4), Bursts(32)]
};

struct Rewriter {
    dag: Dag<Dhs>,
    substitute: Substitute,
    least: i64,
}

impl Rewriter {
    /// What is counted, k and w, for a node that is a window.
    fn window(&mut self, id: NodeId) -> Option<(NodeId, i64, i64)> {
        let Node::Temporal(Dhs::Always(body)) = self.dag[id] else { return None };
        let Node::Implies(premise, demand) = self.dag[body] else { return None };
        let (&Node::Temporal(Dhs::Len(length)), &Node::Temporal(Dhs::Dur(counted, bound))) =
            (&self.dag[premise], &self.dag[demand])
        else {
            return None;
        };
        let [size, count] = [length, bound]
            .map(|own| own.constant + i64::from(own.comparison == Greater) - i64::from(own.comparison == Less));
        let (counted, most) = match (length.comparison, bound.comparison) {
            (Less | AtMost | Equal, Less | AtMost) => (counted, count),
            (Equal | AtLeast | Greater, AtLeast | Greater) => (self.dag.add(Node::Not(counted)), size - count),
            _ => return None,
        };
        (size >= self.least && (1..size).contains(&most)).then_some((counted, most, size))
    }

    /// The node, with the windows replaced that must be true for it to have the value `wanted`.
    fn rewritten(&mut self, id: NodeId, wanted: bool) -> NodeId {
        if let Some(window) = self.window(id).filter(|_| wanted) {
            return self.replaced(window);
        }
        let mut node = self.dag[id].clone();
        let parts = match &mut node {
            Node::Not(part) => vec![(part, !wanted)],
            Node::Implies(premise, demand) => vec![(premise, !wanted), (demand, wanted)],
            Node::And(parts) | Node::Or(parts) => parts.iter_mut().map(|part| (part, wanted)).collect(),
            Node::Quantified(quantified) => quantified.instances.iter_mut().map(|(_, part)| (part, wanted)).collect(),
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|(part, wanted)| *part = deep(|| self.rewritten(*part, wanted)));
        self.dag.add(node)
    }

    fn replaced(&mut self, (counted, most, size): (NodeId, i64, i64)) -> NodeId {
        let dag = &mut self.dag;
        let implies = |dag: &mut Dag<Dhs>, premise, demand| {
            let demand = dag.temporal(demand);
            dag.add(Node::Implies(premise, demand))
        };
        let bursts = if let Substitute::Bursts(bursts) = self.substitute { bursts.min(most) } else { 1 };
        let in_a_row = dag.temporal(Dhs::All(counted));
        let is_short = implies(dag, in_a_row, Dhs::Len(Bound::new(AtMost, most / bursts)));
        let besides = match self.substitute {
            Substitute::NoLongRun => None,
            Substitute::FirstWindow => {
                let fits = dag.temporal(Dhs::Len(Bound::new(AtMost, size)));
                let body = implies(dag, fits, Dhs::Dur(counted, Bound::new(AtMost, most)));
                Some(Dhs::Modal(Modality { universal: true, relation: Relation::Bbar, constraint: None }, body))
            }
            // So many points that hold parts of two runs hold the gap between them too.
            Substitute::Bursts(_) => {
                let (other, gap) = (dag.add(Node::Not(counted)), (size + bursts - 1) / bursts - most / bursts);
                let spans_a_gap =
                    [Dhs::Left(counted), Dhs::Some(other), Dhs::Right(counted)].map(|part| dag.temporal(part));
                let spans_a_gap = dag.add(Node::And(spans_a_gap.into()));
                Some(Dhs::Always(implies(dag, spans_a_gap, Dhs::Len(Bound::new(AtLeast, gap + 2)))))
            }
        };
        let parts = [Dhs::Always(is_short)].into_iter().chain(besides).map(|part| dag.temporal(part)).collect_vec();
        if let [only] = parts[..] { only } else { dag.add(Node::And(parts)) }
    }
}

impl Engine<'_> {
    /// `None` if the formula needs no window everywhere.
    fn substituted(&self, formula: &Formula, wanted: bool, substitute: Substitute) -> Option<Formula> {
        let (Formula::Dhs(Rooted { dag, root: old }), true) = (formula, self.tuning.weights) else { return None };
        let mut rewriter =
            Rewriter { dag: dag.clone(), substitute, least: if self.tuning.eager { 2 } else { LEAST_WINDOW } };
        let root = rewriter.rewritten(*old, wanted);
        (root != *old).then_some(Formula::Dhs(Rooted { dag: rewriter.dag, root }))
    }

    fn observed(&self, formula: &Formula, wanted: bool) -> Option<Observed> {
        let (Formula::Dhs(formula), true) = (formula, self.tuning.observers) else { return None };
        Observed::new(self.model, formula, wanted, if self.tuning.eager { 2 } else { LEAST_OBSERVED })
    }

    /// Whether the formula needs a window or a long pattern everywhere, to have that value.
    pub fn assumes_patterns(&self, formula: &Formula, wanted: bool) -> bool {
        self.substituted(formula, wanted, Substitute::NoLongRun).is_some() || self.observed(formula, wanted).is_some()
    }

    /// The answer of `find_trace` with observers for the patterns, unless zones give up.
    fn find_observing(&self, formula: &Formula, wanted: bool, budget: &Budget) -> Result<Option<Option<Lasso>>, Stop> {
        let observed = self.observed(formula, wanted).map(|Observed { model, rest, .. }| (model, Formula::Dhs(rest)));
        let (model, formula) = observed.as_ref().map_or((self.model, formula), |(model, rest)| (model, rest));
        let mut engine = Engine::new(model, self.tuning);
        let mut found = match engine.has_timers(&engine.roots(formula)) || engine.has_long_bounds(formula) {
            true => within_limits(engine.timed(budget, |timed| timed.briefly().find_trace(formula, wanted)))?.flatten(),
            false => within_limits(engine.find_trace(formula, wanted, budget))?,
        };
        let blocks = found.iter_mut().flatten().flat_map(|lasso| lasso.prefix.iter_mut().chain(&mut lasso.cycle));
        blocks.for_each(|block| block.truncate(self.model.variables.len()));
        Ok(found)
    }

    /// The answer of `find_trace`, if observers or one of the substitutes settle it.
    pub fn find_assuming(
        &self,
        formula: &Formula,
        wanted: bool,
        budget: &Budget,
    ) -> Result<Option<Option<Lasso>>, Stop> {
        for substitute in SUBSTITUTES {
            let Some(other) = self.substituted(formula, wanted, substitute) else {
                return self.find_observing(formula, wanted, budget);
            };
            let found = self.find_observing(&other, wanted, budget)?;
            let is_stronger = matches!(substitute, Substitute::Bursts(_));
            let is_wanted = |lasso| {
                Ok(within_limits(evaluate(self.model, formula, lasso, Effort::Replay, budget))? == Some(wanted))
            };
            match &found {
                Some(None) if !is_stronger => return Ok(found),
                Some(Some(lasso)) if is_stronger || is_wanted(lasso)? => return Ok(found),
                _ => {}
            }
        }
        Ok(None)
    }
}
