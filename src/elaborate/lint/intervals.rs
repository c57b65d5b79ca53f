//! Warnings that depend on the intervals on which a DHS subformula is evaluated.

use rustc_hash::FxHashSet;

use super::shape::{Class, Shape};
use crate::elaborate::diagnostics::Diagnostics;
use crate::logic::{Constraint, Dag, Dhs, Lengths, Modality, Node, NodeId, Quantified, Relation, Rooted};
use crate::syntax::Span;

/// The intervals on which a subformula matters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    /// Only [0,0].
    Start,
    Point,
    Any,
}

fn extent_below(node: &Node<Dhs>, extent: Extent, shape: &Shape) -> Extent {
    let is_on_points = match node {
        Node::And(all) => all.iter().any(|&child| shape[child].forces_point),
        Node::Or(all) => all.iter().any(|&child| shape[child].excuses_longer),
        Node::Implies(premise, conclusion) => shape[*premise].forces_point || shape[*conclusion].excuses_longer,
        Node::Temporal(Dhs::Left(_) | Dhs::Right(_) | Dhs::All(_) | Dhs::Some(_) | Dhs::Dur(..) | Dhs::Linear(_)) => {
            true
        }
        Node::Temporal(Dhs::LeftNext(_) | Dhs::RightNext(_) | Dhs::Inner(_) | Dhs::Maximal(_)) => return Extent::Point,
        Node::Temporal(_) => return Extent::Any,
        _ => false,
    };
    if is_on_points && extent == Extent::Any { Extent::Point } else { extent }
}

/// For `[A] f` and `<A> f`: whether it is the box, and `f`.
fn meets(node: &Node<Dhs>) -> Option<(bool, NodeId)> {
    match *node {
        Node::Temporal(Dhs::Modal(Modality { universal, relation: Relation::A, constraint: None }, body)) => {
            Some((universal, body))
        }
        _ => None,
    }
}

/// Whether it is an `always` or a `sometime` that means the same over all intervals as over all points.
fn is_pointwise(dag: &Dag<Dhs>, node: &Node<Dhs>, shape: &Shape) -> bool {
    let ranging = match *node {
        Node::Temporal(Dhs::Always(body)) => Some((true, body)),
        Node::Temporal(Dhs::Sometime(body)) => Some((false, body)),
        _ => meets(node).and_then(|(universal, inner)| meets(&dag[inner]).filter(|&(same, _)| same == universal)),
    };
    let class = ranging
        .and_then(|(universal, body)| shape[body].classes.map(|(own, negated)| if universal { own } else { negated }));
    class.is_some_and(|class| class <= Class::Horn)
}

/// With `is_start_explained`, another warning already says that a part is read only on [0,0].
pub fn lint_intervals(diag: &Diagnostics, formula: &Rooted<Dhs>, is_start_explained: bool) {
    Lint { diag, dag: &formula.dag, shape: Shape::of(formula), lengths: Lengths::of(formula) }
        .walk(formula.root, is_start_explained);
}

struct Lint<'f> {
    diag: &'f Diagnostics<'f>,
    dag: &'f Dag<Dhs>,
    shape: Shape,
    lengths: Lengths,
}

impl Lint<'_> {
    fn quote(&self, id: NodeId) -> String {
        let written = || self.dag.span(id).map_or("...".into(), |span| self.diag.sources.brief(span));
        self.dag.text(id).map_or_else(written, String::from)
    }

    fn walk(&self, root: NodeId, mut is_start_explained: bool) {
        let (mut pending, mut seen) = (vec![(root, Extent::Start)], FxHashSet::default());
        while let Some((id, extent)) = pending.pop() {
            let node = &self.dag[id];
            let below = extent_below(node, extent, &self.shape);
            // The name of a spec, which has had its own warnings.
            if matches!(node, Node::And(only) if only.len() == 1)
                || !seen.insert((id, extent))
                || is_pointwise(self.dag, node, &self.shape)
                || (below == Extent::Any && self.warn_of_connective(id))
            {
                continue;
            }
            if let Node::Temporal(Dhs::Modal(modality, _)) = *node {
                self.warn_of_trivial_constraint(modality, self.dag.span(id));
            }
            self.warn_of_missing_box(id, extent);
            self.warn_of_budget_past_window(id);
            self.warn_of_escape(id);
            match extent {
                Extent::Start if !is_start_explained => is_start_explained = self.warn_of_run_at_start(id),
                Extent::Point => self.warn_of_length_of_point(id),
                _ => {}
            }
            pending.extend(node.children().into_iter().rev().map(|child| (child, below)));
        }
    }

    /// A form that is about a stretch of time, where nothing has moved from [0,0]. Tells whether it warned.
    fn warn_of_run_at_start(&self, id: NodeId) -> bool {
        use Dhs::{All, Chop, Dur, Inner, Len, Linear, Maximal};
        let (
            Node::Temporal(Len(_) | Dur(..) | Linear(_) | Chop(..) | All(_) | Dhs::Some(_) | Inner(_) | Maximal(_)),
            Some(span),
        ) = (&self.dag[id], self.dag.span(id))
        else {
            return false;
        };
        let message = format!("`{}` is evaluated only on [0,0], the first step alone", self.quote(id));
        let fix = "to speak of every interval, write `always(...)` around the requirement; for some, `sometime(...)`";
        self.diag.lint("missing-box", Some(span), message, fix);
        true
    }

    /// `point & req -> <A> right(ack) & len <= 5`, where the length was meant to be that of another interval.
    fn warn_of_length_of_point(&self, id: NodeId) {
        let (Node::Temporal(Dhs::Len(bound)), Some(span)) = (&self.dag[id], self.dag.span(id)) else { return };
        if bound.admits(1) && !self.shape[id].forces_point && !self.shape[id].excuses_longer {
            let message = format!("`{}` is always true here: it is evaluated only on points", self.quote(id));
            let fix = "to bound the interval that a modality moves to, bracket its operand: `<A>(len <= k & f)`";
            self.diag.lint("missing-bracket", Some(span), message, fix);
        }
    }

    /// A connective over atoms, each of which means "at every point". Tells whether it warned.
    fn warn_of_connective(&self, id: NodeId) -> bool {
        let quote = |id| self.quote(id);
        let sides = self.dag[id].children().into_iter().filter(|&child| self.shape[child].is_propositional()).count();
        let (code, message, fix) = match self.dag[id] {
            Node::Not(inner) if sides == 1 => {
                let (text, inner) = (quote(id), quote(inner));
                let message = format!("`{text}` holds on an interval as soon as `{inner}` fails at one of its points");
                (
                    "interval-negation",
                    message,
                    format!("for \"at every point\", write `all({text})`; for \"at some point\", `some({text})`"),
                )
            }
            Node::Or(_) | Node::Quantified(Quantified { universal: false, .. }) if sides > 1 => {
                let message =
                    format!("`{}` holds on an interval only if one and the same side holds all along", quote(id));
                let whole = if self.shape[id].is_propositional() { quote(id) } else { "p | q".into() };
                let fix = format!(
                    "for \"at every point, one or another\", write `all({whole})`; else put `all(...)` around each side"
                );
                ("interval-disjunction", message, fix)
            }
            _ => return false,
        };
        self.diag.lint(code, self.dag.span(id), message, fix);
        true
    }

    fn warn_of_trivial_constraint(&self, modality: Modality, span: Option<Span>) {
        let Some(Constraint::Difference(bound)) = modality.constraint else { return };
        let (change, chosen) = match modality.relation {
            Relation::B => (-1, "a prefix is shorter"),
            Relation::E => (-1, "a suffix is shorter"),
            Relation::D => (-1, "an inner interval is shorter"),
            Relation::Bbar | Relation::Ebar | Relation::Dbar => (1, "an extension is longer"),
            _ => return,
        };
        // Only a constant of the wrong sign shows a misunderstanding; 0 comes up when a parameter is swept.
        if bound.constant.signum() == -change {
            let (verdict, size) = (if bound.admits(change) { "always" } else { "never" }, bound.constant.abs());
            let message = format!("this constraint is {verdict} met: it bounds the change in length, and {chosen}");
            let meant = if change < 0 {
                format!("{{>= -{size}}}` is at most {size} shorter")
            } else {
                format!("{{<= {size}}}` is at most {size} longer")
            };
            self.diag.lint(
                "trivial-constraint",
                span,
                message,
                format!("`{meant}; to bound its own length, use `len` in the operand"),
            );
        }
    }

    /// `len <= 3 -> dur(p) <= 60`, a duty cycle with its two numbers swapped.
    fn warn_of_budget_past_window(&self, id: NodeId) {
        let Node::Implies(premise, conclusion) = self.dag[id] else { return };
        let (Node::Temporal(Dhs::Dur(_, budget)), Some(span)) = (&self.dag[conclusion], self.dag.span(conclusion))
        else {
            return;
        };
        let conditions = if let Node::And(all) = &self.dag[premise] { all.as_slice() } else { &[premise] };
        let windows = conditions.iter().filter_map(|&condition| match self.dag[condition] {
            Node::Temporal(Dhs::Len(bound)) => bound.largest(),
            _ => None,
        });
        // A budget equal to the window comes up when a parameter is swept.
        if let Some(window) =
            windows.min().filter(|&window| window > 0 && budget.admits(0) && budget.admits(window + 1))
        {
            let message =
                format!("`{}` is always true here: the interval's length is at most {window}", self.quote(conclusion));
            let fix = "the window comes first: `len <= 60 -> dur(p) <= 3` allows 3 steps of `p` in any 60";
            self.diag.lint("trivial-constraint", Some(span), message, fix);
        }
    }

    fn warn_of_missing_box(&self, id: NodeId, extent: Extent) {
        use Relation::*;
        const EVERY_POINT: &str = "to speak of every point, write `always(point & ... -> ...)`";
        let (modality, body) = match self.dag[id] {
            Node::Temporal(Dhs::Modal(modality, body)) => (modality, body),
            Node::Temporal(Dhs::Always(body)) => (Modality { universal: true, relation: L, constraint: None }, body),
            _ => return,
        };
        let Modality { universal, relation, constraint } = modality;
        let is_endless_box = universal && constraint.is_none() && matches!(relation, A | L);
        let (message, fix) = match (&self.dag[body], extent) {
            (Node::Const(_), _) => return,
            (Node::And(_), _) if is_endless_box && self.shape[body].forces_point => {
                ("this never holds: the box also ranges over intervals that are not points", EVERY_POINT)
            }
            (&Node::Implies(premise, _), Extent::Start)
                if is_endless_box && relation == A && self.shape[premise].forces_point =>
            {
                ("a formula is evaluated on [0,0], where the only point that `[A]` reaches is position 0", EVERY_POINT)
            }
            (_, Extent::Start) if matches!(relation, A | Abar | L | Bbar) => return,
            (_, Extent::Start) if universal => (
                "this always holds: a formula is evaluated on [0,0], where this modality has no interval to range over",
                "to speak of every interval, write `always(...)`",
            ),
            (_, Extent::Start) => (
                "this never holds: a formula is evaluated on [0,0], where this modality has no interval to choose",
                "to speak of some interval, write `sometime(...)`",
            ),
            _ => return,
        };
        self.diag.lint("missing-box", self.dag.span(id), message, fix);
    }

    /// `<A>(len <= 1 -> right(resp))`, where the interval can be chosen so that the premise is false. Or its
    /// dual, `[A](len <= 1 & right(resp))`.
    fn warn_of_escape(&self, id: NodeId) {
        use Relation::*;
        let (universal, relation, body) = match self.dag[id] {
            Node::Temporal(Dhs::Modal(Modality { universal, relation, constraint: None }, body)) => {
                (universal, relation, body)
            }
            Node::Temporal(Dhs::Always(body)) => (true, L, body),
            Node::Temporal(Dhs::Sometime(body)) => (false, L, body),
            _ => return,
        };
        let has_slip =
            matches!((&self.dag[body], universal), (Node::Implies(..) | Node::Or(_), false) | (Node::And(_), true));
        // The lengths at which the operand depends on the trace.
        let Some((shortest, longest)) = self.lengths.span_with(body, universal).filter(|_| has_slip) else { return };
        let which = match (relation, longest) {
            // A box over points has a warning of its own.
            _ if universal && self.shape[body].forces_point => return,
            (A | L | Bbar | Abar | Lbar | Ebar | Dbar, Some(longest)) => format!("longer than {longest}"),
            (A | L | Abar | Lbar, _) if shortest > 1 => format!("shorter than {shortest}"),
            _ => return,
        };
        let (effect, fix) = match universal {
            false => ("satisfies", "a diamond goes with `&`, as in `<A>(len <= k & f)`; `->` belongs under a box"),
            true => ("breaks", "a box goes with `->`, as in `[A](len <= k -> f)`; `&` belongs under a diamond"),
        };
        let message = format!("any interval {which} {effect} `{}`, whatever happens in it", self.quote(body));
        self.diag.lint("trivial-constraint", self.dag.span(id), message, fix);
    }
}
