//! Patterns with long bounds that must hold everywhere, as timers of the model.
//!
//! A tester guesses the future of such a pattern, in counters that copy each other. An observer is one timer that
//! counts the past, and a constraint on the steps. The traces of the two are the same.

use crate::budget::deep;
use crate::logic::Comparison::{AtLeast, AtMost, Equal, Greater, Less};
use crate::logic::{Bound, Dag, Dhs, Modality, Node, NodeId, Relation, Rooted};
use crate::model::{Arithmetic, Condition, Domain, Expr, ExprId, Model, Type, VarId, Variable};

/// Each has conditions on one step, and a number of steps.
enum Pattern {
    AtMost(NodeId, i64),
    AtLeast(NodeId, i64),
    /// The gaps between the runs of a condition are at least so long.
    Apart(NodeId, i64),
    Answered(NodeId, NodeId, i64),
}

/// The most that a bound allows, or the least.
fn limit(Bound { comparison, constant }: Bound, is_most: bool) -> Option<i64> {
    match (comparison, is_most) {
        (AtMost, true) | (AtLeast, false) => Some(constant),
        (Less, true) => Some(constant - 1),
        (Greater, false) => Some(constant + 1),
        _ => None,
    }
}

fn pattern(dag: &mut Dag<Dhs>, id: NodeId) -> Option<Pattern> {
    let Node::Temporal(Dhs::Always(body)) = dag[id] else { return None };
    let Node::Implies(premise, demand) = dag[body] else { return None };
    let conjuncts = |id: NodeId| {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match &dag[id] {
                Node::And(parts) => pending.extend(parts.iter().rev()),
                node => {
                    found.push((id, if let Node::Temporal(operator) = node { Some(operator.clone()) } else { None }))
                }
            }
        }
        found
    };
    let meets = Modality { universal: false, relation: Relation::A, constraint: None };
    let Node::Temporal(demand) = &dag[demand] else { return None };
    Some(match (&conjuncts(premise)[..], demand) {
        (&[(_, Some(Dhs::All(p)))], &Dhs::Len(bound)) => Pattern::AtMost(p, limit(bound, true)?),
        (&[(_, Some(Dhs::Maximal(p)))], &Dhs::Len(bound)) => Pattern::AtLeast(p, limit(bound, false)?),
        (&[(_, Some(Dhs::Len(bound)))], &Dhs::Some(p)) => {
            let window = if bound.comparison == Equal { bound.constant } else { limit(bound, false)? };
            Pattern::AtMost(dag.add(Node::Not(p)), window - 1)
        }
        (&[(_, Some(Dhs::Left(p))), (_, Some(Dhs::Some(gap))), (_, Some(Dhs::Right(same)))], &Dhs::Len(bound))
            if p == same && dag[gap] == Node::Not(p) =>
        {
            Pattern::Apart(p, limit(bound, false)? - 2)
        }
        (&[(_, Some(Dhs::Point)), ref asked @ ..], &Dhs::Modal(modality, body)) if modality == meets => {
            let [(_, Some(Dhs::Len(bound))), (_, Some(Dhs::Right(answer)))] = conjuncts(body)[..] else { return None };
            Pattern::Answered(
                dag.add(Node::And(asked.iter().map(|part| part.0).collect())),
                answer,
                limit(bound, true)? - 1,
            )
        }
        _ => return None,
    })
}

fn condition(expr: ExprId, assigns: Option<VarId>) -> Condition {
    Condition { expr, span: None, assigns }
}

/// A model with observers, and what is left of a formula.
pub struct Observed {
    pub model: Model,
    pub rest: Rooted<Dhs>,
    least: i64,
}

impl Observed {
    /// `None` if the formula has the value `wanted` without needing a pattern of `least` steps or more.
    pub fn new(model: &Model, formula: &Rooted<Dhs>, wanted: bool, least: i64) -> Option<Observed> {
        needs_pattern(&mut formula.dag.clone(), formula.root, wanted).then_some(())?;
        let mut observed = Observed { model: model.clone(), rest: formula.clone(), least };
        observed.rest.root = observed.without_patterns(formula.root, wanted);
        (observed.rest.root != formula.root).then_some(observed)
    }

    fn without_patterns(&mut self, id: NodeId, wanted: bool) -> NodeId {
        if wanted && pattern(&mut self.rest.dag, id).and_then(|pattern| self.observe(&pattern)).is_some() {
            return self.rest.dag.add(Node::Const(true));
        }
        let mut node = self.rest.dag[id].clone();
        for (part, wanted) in needed_parts(&mut node, wanted) {
            *part = deep(|| self.without_patterns(*part, wanted));
        }
        self.rest.dag.add(node)
    }

    /// A variable that says whether a condition held one step ago.
    fn previous(&mut self, id: NodeId) -> Option<ExprId> {
        let (value, model) = (self.condition(id)?, &mut self.model);
        let variable = VarId(model.variables.len() as u32);
        let [now, next] = [Expr::Var(variable), Expr::Next(variable)].map(|read| model.exprs.add(read, Type::Bool));
        model.variables.push(Variable { name: String::new(), domain: Domain::Bool, is_input: false });
        model.init.push(condition(model.exprs.not(now), Some(variable)));
        model.trans.push(condition(model.exprs.equal(next, value), Some(variable)));
        Some(now)
    }

    /// A formula on one point, if it looks no further back than `rises` does.
    fn condition(&mut self, id: NodeId) -> Option<ExprId> {
        let (dag, node) = (&self.rest.dag, self.rest.dag[id].clone());
        if let Node::Temporal(Dhs::Modal(
            Modality { universal: false, relation: Relation::Abar, constraint: None },
            body,
        )) = node
            && let Node::And(parts) = &dag[body]
            && let [length, left] = parts[..]
            && let Node::Temporal(Dhs::Left(before)) = dag[left]
            && dag[length] == Node::Temporal(Dhs::Len(Bound::new(Equal, 2)))
        {
            return self.previous(before);
        }
        let parts: Vec<_> =
            node.children().into_iter().map(|part| deep(|| self.condition(part))).collect::<Option<_>>()?;
        let exprs = &mut self.model.exprs;
        Some(match node {
            Node::Const(value) => exprs.truth(value),
            Node::Temporal(Dhs::Point) => exprs.truth(true),
            Node::Atom(atom) => self.model.atom(atom).expr,
            Node::Not(_) => exprs.not(parts[0]),
            Node::And(_) => exprs.and(parts),
            Node::Or(_) => exprs.or(parts),
            _ => return None,
        })
    }

    fn observe(&mut self, pattern: &Pattern) -> Option<()> {
        let (Pattern::AtMost(p, steps)
        | Pattern::AtLeast(p, steps)
        | Pattern::Apart(p, steps)
        | Pattern::Answered(p, _, steps)) = *pattern;
        let p = self.condition(p).filter(|_| steps >= self.least)?;
        let answer = if let Pattern::Answered(_, answer, _) = *pattern { Some(self.condition(answer)?) } else { None };
        let (model, domain) = (&mut self.model, Domain::Range { low: 0, high: steps });
        let (timer, exprs) = (VarId(model.variables.len() as u32), &mut model.exprs);
        let [now, next] = [Expr::Var(timer), Expr::Next(timer)].map(|read| exprs.add(read, domain.value_type()));
        let [zero, one, top] = [0, 1, steps].map(|number| exprs.integer(number));
        let (is_zero, is_full, not_p) = (exprs.equal(now, zero), exprs.equal(now, top), exprs.not(p));
        let (has_begun, has_room, is_settled) = (exprs.not(is_zero), exprs.not(is_full), exprs.or([is_zero, is_full]));
        // The timer counts the steps in a row that have `counts`, from `first`. A step with `guard` needs `allowed`.
        let (counts, first, guard, allowed) = match pattern {
            Pattern::AtMost(..) => (p, zero, p, has_room),
            Pattern::AtLeast(..) => (p, zero, not_p, is_settled),
            Pattern::Apart(..) => (not_p, top, p, is_settled),
            Pattern::Answered(..) => {
                let parts = [exprs.or([p, has_begun]), exprs.not(answer?)];
                let waits = exprs.and(parts);
                (waits, zero, waits, has_room)
            }
        };
        let (later, stops, is_free) =
            (exprs.arithmetic(Arithmetic::Add, now, one)?, exprs.not(counts), exprs.not(guard));
        let value = exprs.case([(stops, zero), (is_full, top)], later);
        model.init.push(condition(exprs.equal(now, first), Some(timer)));
        model
            .trans
            .extend([condition(exprs.equal(next, value), Some(timer)), condition(exprs.or([is_free, allowed]), None)]);
        model.variables.push(Variable { name: String::new(), domain, is_input: false });
        Some(())
    }
}

/// It is asked about every formula, before a model is copied for it.
fn needs_pattern(dag: &mut Dag<Dhs>, id: NodeId, wanted: bool) -> bool {
    let mut node = dag[id].clone();
    wanted && pattern(dag, id).is_some()
        || needed_parts(&mut node, wanted).into_iter().any(|(part, wanted)| deep(|| needs_pattern(dag, *part, wanted)))
}

/// The parts that must each have a value, for a node to have the value `wanted`.
fn needed_parts(node: &mut Node<Dhs>, wanted: bool) -> Vec<(&mut NodeId, bool)> {
    match (node, wanted) {
        (Node::Not(part), _) => vec![(part, !wanted)],
        (Node::Implies(premise, demand), false) => vec![(premise, true), (demand, false)],
        (Node::And(parts), true) | (Node::Or(parts), false) => parts.iter_mut().map(|part| (part, wanted)).collect(),
        (Node::Quantified(all), _) if all.universal == wanted => {
            all.instances.iter_mut().map(|(_, part)| (part, wanted)).collect()
        }
        _ => Vec::new(),
    }
}
