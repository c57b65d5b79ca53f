//! DHS: Allen's relations as in the paper's Table 1, their constraints, and the derived forms.

use super::meaning::{FIRST, LEFT, Lead, Meaning, Operand, Place, Quantifier, RIGHT, SECOND, Scope, Semantics};
use crate::logic::{Atom, Bound, Comparison, Constraint, Dag, Dhs, Modality, Node, NodeId, Relation};
use crate::trace::solver::Side::{After, Before};
use crate::trace::solver::{Choice, Coupling, Limits, Side, Var};

fn on(node: NodeId, left: Var, right: Var, scope: Scope) -> Operand {
    Operand { node, moves: vec![(LEFT, left), (RIGHT, right)], scope }
}

pub fn on_point(node: NodeId, at: Var) -> Operand {
    on(node, at, at, Some(1))
}

/// A position at least `distance` to one side of `anchor`.
fn beyond(var: Var, side: Side, anchor: Var, distance: i64) -> Choice {
    Choice::new(var, side, anchor, Limits::at_least(distance))
}

impl Choice {
    /// A position of the current interval, at least `margin` from both ends.
    pub(in crate::trace) fn inside(margin: i64) -> Choice {
        beyond(FIRST, After, LEFT, margin).and(Before, RIGHT, Limits::at_least(margin))
    }

    /// The position just outside the current interval on one side.
    pub(in crate::trace) fn neighbour(side: Side) -> Choice {
        Choice::new(FIRST, side, if side == After { RIGHT } else { LEFT }, Limits::exactly(1))
    }
}

/// The choices that pick a related interval, with its left and right end.
fn related(relation: Relation) -> (Vec<Choice>, Var, Var) {
    let from = Limits::at_least;
    match relation {
        Relation::A => (vec![beyond(FIRST, After, RIGHT, 0)], RIGHT, FIRST),
        Relation::L => (vec![beyond(FIRST, After, RIGHT, 1), beyond(SECOND, After, FIRST, 0)], FIRST, SECOND),
        Relation::B => (vec![beyond(FIRST, Before, RIGHT, 1).and(After, LEFT, from(0))], LEFT, FIRST),
        Relation::E => (vec![beyond(FIRST, After, LEFT, 1).and(Before, RIGHT, from(0))], FIRST, RIGHT),
        Relation::D => {
            (vec![Choice::inside(1), beyond(SECOND, After, FIRST, 0).and(Before, RIGHT, from(1))], FIRST, SECOND)
        }
        Relation::O => (vec![Choice::inside(1), beyond(SECOND, After, RIGHT, 1)], FIRST, SECOND),
        Relation::Abar => (vec![beyond(FIRST, Before, LEFT, 0)], FIRST, LEFT),
        Relation::Lbar => (vec![beyond(FIRST, Before, LEFT, 1), beyond(SECOND, Before, FIRST, 0)], SECOND, FIRST),
        Relation::Bbar => (vec![beyond(FIRST, After, RIGHT, 1)], LEFT, FIRST),
        Relation::Ebar => (vec![beyond(FIRST, Before, LEFT, 1)], FIRST, RIGHT),
        Relation::Dbar => (vec![beyond(FIRST, Before, LEFT, 1), beyond(SECOND, After, RIGHT, 1)], FIRST, SECOND),
        Relation::Obar => (vec![Choice::inside(1), beyond(SECOND, Before, LEFT, 1)], SECOND, FIRST),
    }
}

/// Puts a constraint on the last choice, which picks one end of the interval `left..=right`.
fn constrain(
    last: Choice,
    relation: Relation,
    (left, right): (Var, Var),
    constraint: Constraint,
    scope: Scope,
) -> Choice {
    let (side, other_end) = if last.var == right { (After, left) } else { (Before, right) };
    let growth = match constraint {
        Constraint::Difference(bound) => Limits::from(bound),
        // Each length is one more than the distance between its ends.
        Constraint::Sum(bound) => {
            return last.coupled(side, other_end, Coupling::Sum, (RIGHT, LEFT), Limits::from(bound).plus(-2));
        }
    };
    let difference = Coupling::Difference { largest_gap: scope };
    match relation {
        Relation::B => last.and(Before, RIGHT, growth.negated()),
        Relation::E => last.and(After, LEFT, growth.negated()),
        Relation::Bbar => last.and(After, RIGHT, growth),
        Relation::Ebar => last.and(Before, LEFT, growth),
        Relation::D => last.coupled(Before, RIGHT, Coupling::Sum, (left, LEFT), growth.negated()),
        Relation::Dbar => last.coupled(After, RIGHT, Coupling::Sum, (LEFT, left), growth),
        Relation::O => last.coupled(After, RIGHT, difference, (left, LEFT), growth),
        Relation::Obar => last.coupled(Before, LEFT, difference, (RIGHT, right), growth),
        Relation::A | Relation::L | Relation::Abar | Relation::Lbar => {
            last.coupled(side, other_end, difference, (RIGHT, LEFT), growth)
        }
    }
}

fn looks_back_by_length(modality: Modality) -> bool {
    matches!(modality.relation, Relation::Abar | Relation::Lbar | Relation::Obar)
        && matches!(modality.constraint, Some(Constraint::Difference(_)))
}

fn modal(modality: Modality, body: NodeId, scope: Scope) -> Quantifier {
    let Modality { universal, relation, constraint } = modality;
    let (mut choices, left, right) = related(relation);
    let own_scope = scope.filter(|_| looks_back_by_length(modality));
    if let Some(constraint) = constraint {
        let last = choices.pop().expect("every relation chooses an end");
        choices.push(constrain(last, relation, (left, right), constraint, own_scope));
    }
    let body_scope = match (relation, constraint) {
        (Relation::B | Relation::E | Relation::D, _) if scope.is_some() => scope,
        (_, Some(Constraint::Sum(bound))) => Limits::from(bound).max,
        (_, Some(Constraint::Difference(bound))) => {
            scope.zip(Limits::from(bound).max).and_then(|(length, growth)| length.checked_add(growth.max(0)))
        }
        (_, None) => None,
    };
    let body_scope = body_scope.filter(|length| (1..=crate::logic::MAX_CONSTANT).contains(length));
    Quantifier { scope: own_scope, ..Quantifier::new(universal, choices, on(body, left, right, body_scope)) }
}

impl Semantics for Dhs {
    fn meaning(&self, scope: Scope) -> Meaning {
        let at_some = |choice: Choice, body: NodeId| Quantifier::new(false, vec![choice], on_point(body, FIRST));
        let all_intervals = |universal: bool, body: NodeId| {
            let choices = vec![beyond(FIRST, After, RIGHT, 0), beyond(SECOND, After, FIRST, 0)];
            Quantifier::new(universal, choices, on(body, FIRST, SECOND, None))
        };
        Meaning::Quantifier(match *self {
            Dhs::Len(bound) => return Meaning::Length(bound),
            Dhs::Point => return Meaning::Length(Bound::new(Comparison::Equal, 1)),
            Dhs::Dur(body, bound) => return Meaning::Duration(body, bound),
            Dhs::Linear(ref sum) => return Meaning::Linear((**sum).clone()),
            Dhs::Maximal(body) => return Meaning::Maximal(body),
            Dhs::Modal(modality, body) => modal(modality, body, scope),
            Dhs::Always(body) => all_intervals(true, body),
            Dhs::Sometime(body) => all_intervals(false, body),
            Dhs::Left(body) => Quantifier::new(false, Vec::new(), on_point(body, LEFT)),
            Dhs::Right(body) => Quantifier::new(false, Vec::new(), on_point(body, RIGHT)),
            Dhs::All(body) => Quantifier { universal: true, ..at_some(Choice::inside(0), body) },
            Dhs::Some(body) => at_some(Choice::inside(0), body),
            Dhs::Inner(body) => at_some(Choice::inside(1), body),
            Dhs::LeftNext(body) => at_some(Choice::new(FIRST, After, LEFT, Limits::exactly(1)), body),
            Dhs::RightNext(body) => at_some(Choice::neighbour(After), body),
            Dhs::Chop(first, second) => {
                let operands = vec![on(first, LEFT, FIRST, scope), on(second, FIRST, RIGHT, scope)];
                Quantifier { universal: false, choices: vec![Choice::inside(0)], operands, scope: None }
            }
        })
    }

    fn atom(atom: Atom) -> Meaning {
        Meaning::Atom(atom, Some(Choice::inside(0)))
    }

    fn place(point: &[i64], _reads: impl Iterator<Item = Var>) -> Place {
        Place::Interval(point[LEFT] as u64, point[RIGHT] as u64)
    }

    fn lead(&self, dag: &Dag<Dhs>) -> Lead {
        match *self {
            Dhs::Always(body) | Dhs::Sometime(body) => Lead::AllIntervals(body),
            Dhs::Modal(outer @ Modality { relation: Relation::A, constraint: None, .. }, body) => match dag[body] {
                Node::Temporal(Dhs::Modal(inner, body)) if inner == outer => Lead::AllIntervals(body),
                _ => Lead::Modality,
            },
            Dhs::Modal(..) => Lead::Modality,
            _ => Lead::None,
        }
    }

    fn longest(&self) -> Scope {
        match *self {
            Dhs::Point => Some(1),
            Dhs::Len(bound) => Limits::from(bound).max.map(|length| length.max(1)),
            _ => None,
        }
    }

    fn needs_scope(&self) -> bool {
        matches!(*self, Dhs::Modal(modality, _) if looks_back_by_length(modality))
    }
}
