//! Warnings on text that is legal, but likely not what was meant.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Flattener;
use super::names::Scope;
use crate::logic::{
    Bound, Comparison, Constraint, Dag, Dhs, Direction, Hybrid, Modality, Node, NodeId, Operator, Relation, Rooted,
};
use crate::model::Universe;
use crate::syntax::ast::{Binary, Prefix, Term, TermId};
use crate::syntax::{Diagnostic, Span};

/// What is known of the intervals on which a subformula is evaluated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    /// Only [0,0].
    Start,
    Point,
    Any,
}

/// The formulas that a specification asserts outright: its conjuncts, through `forall`.
fn asserted<T: Operator>(formula: &Rooted<T>) -> Vec<NodeId> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![formula.root], FxHashSet::default());
    while let Some(id) = pending.pop() {
        match &formula.dag[id] {
            _ if !seen.insert(id) => {}
            node @ (Node::And(_) | Node::Quantified(crate::logic::Quantified { universal: true, .. })) => {
                pending.extend(node.children())
            }
            _ => found.push(id),
        }
    }
    found
}

fn is_plain_box(node: &Node<Dhs>, wanted: Relation) -> Option<NodeId> {
    match *node {
        Node::Temporal(Dhs::Modal(Modality { universal: true, relation, constraint: None }, body))
            if relation == wanted =>
        {
            Some(body)
        }
        _ => None,
    }
}

/// Whether a bound admits no number above `most`.
fn caps(bound: Bound, most: i64) -> bool {
    match bound.comparison {
        Comparison::Less => bound.constant <= most + 1,
        Comparison::AtMost | Comparison::Equal => bound.constant <= most,
        Comparison::AtLeast | Comparison::Greater => false,
    }
}

/// Facts about each node of a DHS formula, indexed by node.
struct Shape {
    /// It holds only on points.
    forces_point: Vec<bool>,
    /// It fails only on points.
    excuses_longer: Vec<bool>,
    /// It is made of atoms and connectives alone, and has an atom.
    is_propositional: Vec<bool>,
}

impl Shape {
    fn of(formula: &Rooted<Dhs>) -> Shape {
        let none = vec![false; formula.dag.size()];
        let mut shape = Shape { forces_point: none.clone(), excuses_longer: none.clone(), is_propositional: none };
        for id in formula.dag.below(formula.root) {
            let node = &formula.dag[id];
            let children = node.children();
            let any = |facts: &[bool]| children.iter().any(|child| facts[child.index()]);
            let (forces, excuses) = match *node {
                Node::Temporal(Dhs::Point) => (true, false),
                Node::Temporal(Dhs::Len(bound)) => (caps(bound, 1), bound.admits(2) && !caps(bound, i64::MAX - 1)),
                Node::Temporal(Dhs::Modal(
                    Modality { universal, relation: Relation::B | Relation::E, constraint: None },
                    body,
                )) => {
                    let is_trivial = formula.dag[body] == Node::Const(!universal);
                    (is_trivial && universal, is_trivial && !universal)
                }
                Node::Not(_) => (any(&shape.excuses_longer), any(&shape.forces_point)),
                Node::And(_) => (any(&shape.forces_point), false),
                Node::Or(_) => (false, any(&shape.excuses_longer)),
                _ => (false, false),
            };
            (shape.forces_point[id.index()], shape.excuses_longer[id.index()]) = (forces, excuses);
            shape.is_propositional[id.index()] = match node {
                Node::Atom(_) => true,
                Node::Const(_) | Node::Temporal(_) => false,
                _ => !children.is_empty() && children.iter().all(|child| shape.is_propositional[child.index()]),
            };
        }
        shape
    }

    /// The extent on which the children of a node matter.
    fn below(&self, node: &Node<Dhs>, extent: Extent) -> Extent {
        let is_guarded = match node {
            Node::And(all) => all.iter().any(|child| self.forces_point[child.index()]),
            Node::Or(all) => all.iter().any(|child| self.excuses_longer[child.index()]),
            Node::Implies(premise, _) => self.forces_point[premise.index()],
            Node::Temporal(
                Dhs::Left(_)
                | Dhs::Right(_)
                | Dhs::All(_)
                | Dhs::Some(_)
                | Dhs::Inner(_)
                | Dhs::Maximal(_)
                | Dhs::Dur(..),
            ) => true,
            Node::Temporal(Dhs::LeftNext(_) | Dhs::RightNext(_)) => return Extent::Point,
            Node::Temporal(_) => return Extent::Any,
            _ => false,
        };
        if is_guarded && extent == Extent::Any { Extent::Point } else { extent }
    }
}

impl<'a> Flattener<'a> {
    fn lint(&mut self, code: &'static str, span: Option<Span>, message: String, fix: String) {
        if span.is_some() {
            self.warn(Diagnostic::warning(code, span, message).with_note(fix));
        }
    }

    fn text_of<T: Operator>(&self, dag: &Dag<T>, id: NodeId) -> String {
        dag.span(id).map_or("...".into(), |span| self.sources.brief(span))
    }

    pub(super) fn warn_of_dash(&mut self, name: &'a str, scope: Scope, span: Span) {
        if let Some(spaced) = self.as_subtraction(name, scope).filter(|_| self.local(name, scope).is_some())
            // Names such as `slot-1` are common, and nobody subtracts from a Boolean or an instance.
            && name.split('-').all(|part| self.local(part, scope).is_some_and(|place| self.is_numeric(place)))
        {
            let declared = self.local(name, scope).and_then(|place| self.places[place].declared_at);
            let message = format!("`{name}` is one name, not a subtraction");
            self.lint("dash-in-name", declared.or(Some(span)), message, format!("to subtract, write `{spaced}`"));
        }
    }

    fn is_numeric(&self, place: super::places::PlaceId) -> bool {
        use super::places::Entry;
        use crate::model::Type;
        match self.places[place].entry {
            Entry::Variable(variable) => {
                matches!(self.variable_types[variable.index()].0, Type::Int { .. } | Type::Word(_))
            }
            _ => false,
        }
    }

    pub(super) fn warn_of_swallowed_conjunct(&mut self, quantifier: TermId) {
        let ast = self.ast;
        let Term::Quantifier { variable, body, .. } = ast[quantifier] else { return };
        // The last conjunct on the right edge of the body, outside any parentheses.
        let mut edge = body;
        while !ast.is_bracketed(edge) {
            let Term::Binary(operator @ (Binary::Implies | Binary::Iff | Binary::Or | Binary::And), left, right) =
                ast[edge]
            else {
                return;
            };
            let is_separate = operator == Binary::And && !ast.mentions(right, variable);
            // `forall i : p[i] -> q[i] & r` is as likely meant as not, unless the left side is closed by a bracket.
            if is_separate && (edge == body || ast.is_temporal(right)) && ast.mentions(left, variable) {
                let message = format!(
                    "`{}` does not use `{variable}`, but is inside its quantifier, which reaches as far right as it can",
                    self.quote(right)
                );
                let fix =
                    "put parentheses around the quantifier to end it earlier, or around its body if this is meant";
                return self.lint("quantifier-scope", Some(ast.span(right)), message, fix.into());
            }
            edge = right;
        }
    }

    pub(super) fn lint_hybrid(&mut self, formula: &Rooted<Hybrid>) {
        let asserted = asserted(formula);
        for &id in asserted.iter().filter(|_| self.is_requirement()).collect_vec() {
            if let Node::Temporal(Hybrid::Modal { universal: true, direction: Direction::Future, bound: None, body }) =
                formula.dag[id]
                && !asserted.contains(&body)
            {
                let message = "`G` is strict in CHL, so this says nothing about position 0".into();
                self.lint(
                    "strict-globally",
                    formula.dag.span(id),
                    message,
                    "to include position 0, write `f & G f`".into(),
                );
            }
        }
    }

    /// Whether formulas are requirements on a system, or objects of study.
    fn is_requirement(&self) -> bool {
        !matches!(self.universe, Universe::Propositions)
    }

    pub(super) fn lint_dhs(&mut self, formula: &Rooted<Dhs>, text: TermId) {
        let (dag, shape) = (&formula.dag, Shape::of(formula));
        let (mut pending, mut seen) = (vec![(formula.root, Extent::Start)], FxHashSet::default());
        while let Some((id, extent)) = pending.pop() {
            if !seen.insert((id, extent)) {
                continue;
            }
            let node = &dag[id];
            if extent == Extent::Any && self.warn_of_pointwise(dag, id, &shape) {
                continue;
            }
            if let Node::Temporal(Dhs::Modal(modality, body)) = *node {
                self.warn_of_idle_constraint(modality, dag.span(id));
                if extent == Extent::Start {
                    self.warn_of_missing_box(dag, id, modality, body, &shape);
                }
            }
            let below = shape.below(node, extent);
            pending.extend(node.children().into_iter().map(|child| (child, below)));
        }
        self.warn_of_missing_bracket(text, formula);
    }

    /// Connectives over atoms, where an atom means "at every point".
    fn warn_of_pointwise(&mut self, dag: &Dag<Dhs>, id: NodeId, shape: &Shape) -> bool {
        let is_propositional = |child: &NodeId| shape.is_propositional[child.index()];
        let text = |this: &Self| this.text_of(dag, id);
        let (code, message, fix) = match &dag[id] {
            Node::Not(inner) if is_propositional(inner) => {
                let (text, inner) = (text(self), self.text_of(dag, *inner));
                let message = format!("`{text}` holds on an interval as soon as `{inner}` fails at one of its points");
                (
                    "interval-negation",
                    message,
                    format!("for \"at every point\", write `all({text})`; for \"at some point\", `some({text})`"),
                )
            }
            Node::Or(all) if all.iter().all(is_propositional) => {
                let message = format!("`{}` holds on an interval only if the same side holds all along", text(self));
                (
                    "interval-disjunction",
                    message,
                    format!(
                        "for \"at every point, one or the other\", write `all({})`; if this is meant, put `all(...)` around each side",
                        text(self)
                    ),
                )
            }
            _ => return false,
        };
        self.lint(code, dag.span(id), message, fix);
        true
    }

    fn warn_of_idle_constraint(&mut self, modality: Modality, span: Option<Span>) {
        let Some(Constraint::Difference(bound)) = modality.constraint else { return };
        let (nearest, why, fix) = match modality.relation {
            Relation::B => (
                -1,
                "a prefix is shorter",
                "`{>= -3}` allows one at most 3 shorter; `<B>(len <= 3 & ...)` bounds its own length",
            ),
            Relation::E => (
                -1,
                "a suffix is shorter",
                "`{>= -3}` allows one at most 3 shorter; `<E>(len <= 3 & ...)` bounds its own length",
            ),
            Relation::D => (
                -2,
                "an inner interval is shorter",
                "`{>= -3}` allows one at most 3 shorter; `<D>(len <= 3 & ...)` bounds its own length",
            ),
            Relation::Bbar | Relation::Ebar | Relation::Dbar => {
                (1, "an extension is longer", "`{<= 3}` allows one at most 3 longer")
            }
            _ => return,
        };
        // Only a constant of the wrong sign shows a misunderstanding; others come from sweeping a parameter.
        if bound.constant.signum() == -i64::signum(nearest) {
            let verdict = if bound.admits(nearest) { "always" } else { "never" };
            let message = format!("this constraint is {verdict} met: it bounds the change in length, and {why}");
            self.lint("trivial-constraint", span, message, fix.into());
        }
    }

    /// A modality that is evaluated only on [0,0].
    fn warn_of_missing_box(&mut self, dag: &Dag<Dhs>, id: NodeId, modality: Modality, body: NodeId, shape: &Shape) {
        use Relation::*;
        let is_point_test = matches!(dag[body], Node::Const(_));
        if matches!(modality.relation, B | E | D | O | Obar | Lbar | Ebar | Dbar) && !is_point_test {
            let verdict = if modality.universal { "always holds" } else { "never holds" };
            let message = format!(
                "a formula is evaluated on [0,0], where this modality has no interval to choose, so it {verdict}"
            );
            let fix = format!(
                "to speak of every interval, or of some, write `{}(...)`",
                if modality.universal { "always" } else { "sometime" }
            );
            return self.lint("missing-box", dag.span(id), message, fix);
        }
        let Some(body) = is_plain_box(&dag[id], A) else { return };
        match dag[body] {
            Node::And(_) if shape.forces_point[body.index()] => {
                let message = "this never holds: `[A]` also ranges over intervals that are not points".into();
                self.lint(
                    "missing-box",
                    dag.span(id),
                    message,
                    "to speak of every point, write `always(point -> ...)`".into(),
                );
            }
            Node::Implies(premise, _) if shape.forces_point[premise.index()] => {
                let message = "from [0,0], the only point that `[A]` reaches is position 0".into();
                self.lint(
                    "missing-box",
                    dag.span(id),
                    message,
                    "to speak of every point, write `always(...)` or `[A][A](...)`".into(),
                );
            }
            _ => {}
        }
    }

    /// `[A][A] req -> len <= 5`, where the boxes end before the arrow.
    fn warn_of_missing_bracket(&mut self, text: TermId, formula: &Rooted<Dhs>) {
        let ast = self.ast;
        let is_open_box = |term| {
            let mut body = term;
            while let (&Term::Prefix(Prefix::Modality { universal: true, .. }, _, inner), false) =
                (&ast[body], ast.is_bracketed(body))
            {
                body = inner;
            }
            body != term && !ast.is_bracketed(body)
        };
        for id in asserted(formula) {
            let (Node::Implies(..), Some(span)) = (&formula.dag[id], formula.dag.span(id)) else { continue };
            let Some(&Term::Binary(_, premise, conclusion)) =
                ast.below(text).find(|&term| ast.span(term) == span).map(|term| &ast[term])
            else {
                continue;
            };
            let first = if ast.is_bracketed(premise) { premise } else { ast.operands(premise, Binary::And, false)[0] };
            // `[A][A] p -> [A][A] q` is an assumption and a guarantee.
            let is_guarantee = matches!(
                ast[conclusion],
                Term::Prefix(Prefix::Modality { universal: true, letter: 'A', .. }, ..)
            ) || matches!(ast[conclusion], Term::Call(callee, _) if matches!(ast[callee], Term::Name("always" | "sometime")));
            if is_open_box(first) && !is_guarantee {
                let message = format!(
                    "a modality binds tighter than `->`, so `{}` is evaluated only on [0,0]",
                    self.quote(conclusion)
                );
                self.lint(
                    "missing-bracket",
                    Some(span),
                    message,
                    "put parentheses around the implication, as in `[A][A] (p -> q)`".into(),
                );
            }
        }
    }
}
