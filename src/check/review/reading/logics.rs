//! The operators of DHS and LTL that have a reading.

use super::connectives::{Logic, Reader};
use super::shape::{Ahead, Shape};
use super::window::Window;
use crate::check::review::stretch::Condition;
use crate::logic::Direction::{Future, Past};
use crate::logic::{self, Bound, Comparison, Constraint, Dhs, Ltl, Modality, Node, NodeId, Relation};

impl Reader<'_, Dhs> {
    fn operator(&self, id: NodeId) -> Option<&Dhs> {
        if let Node::Temporal(operator) = &self.dag[id] { Some(operator) } else { None }
    }

    /// `f`, or `len ~ c & f` in either order, which under a box is `len ~ c -> f`.
    fn with_length(&self, id: NodeId, is_box: bool) -> Option<(Option<Bound>, &Dhs)> {
        let (first, second) = match self.dag[id] {
            Node::And(ref parts) if !is_box && parts.len() == 2 => (parts[0], parts[1]),
            Node::Implies(premise, conclusion) if is_box => (premise, conclusion),
            _ => return Some((None, self.operator(id)?)),
        };
        match (self.operator(first)?, self.operator(second)?) {
            (&Dhs::Len(bound), other) => Some((Some(bound), other)),
            (other, &Dhs::Len(bound)) if !is_box => Some((Some(bound), other)),
            _ => None,
        }
    }

    /// `<A>(len <= k & right(f))` or `<Bbar>{<= k} right(f)` has this value on a point, or their boxes.
    fn ahead(&self, modality: Modality, body: NodeId, value: bool) -> Option<Ahead> {
        let (length, &Dhs::Right(goal)) = self.with_length(body, modality.universal)? else { return None };
        // The bound is on the distance plus `extra`.
        let (least, bound, extra) = match (modality.relation, modality.constraint, length) {
            (Relation::A, None, _) => (0, length, 1),
            (Relation::Bbar, None, _) => (1, length, 1),
            (Relation::Bbar, Some(Constraint::Difference(bound)), None) => (1, Some(bound), 0),
            _ => return None,
        };
        let (from, to) = match bound {
            None => (least, None),
            Some(Bound { comparison: Comparison::Equal, constant }) => {
                (least.max(constant - extra), Some(constant - extra))
            }
            Some(bound) => (least, Some(bound.largest()? - extra)),
        };
        Some(Ahead { condition: self.condition(goal)?.is(value), is_at_each: modality.universal == value, from, to })
    }
}

impl Logic for Dhs {
    const IS_POINTWISE: bool = false;

    fn condition(&self, reader: &Reader<Dhs>) -> Option<Condition> {
        match *self {
            Dhs::Point => Some(Condition::constant(true)),
            Dhs::Len(bound) => Some(Condition::constant(bound.admits(1))),
            Dhs::Left(inner) | Dhs::Right(inner) | Dhs::All(inner) | Dhs::Some(inner) => reader.condition(inner),
            Dhs::Modal(Modality { universal: false, relation: Relation::Abar, constraint: None }, body) => {
                let (length, &Dhs::Left(inner)) = reader.with_length(body, false)? else { return None };
                (length == Some(Bound::new(Comparison::Equal, 2))).then_some(reader.condition(inner)?.before())
            }
            _ => None,
        }
    }

    fn shapes(&self, reader: &Reader<Dhs>, value: bool) -> Option<Vec<Shape>> {
        let any = Shape::default();
        Some(vec![match *self {
            Dhs::Point => return Some(Shape::lengths(Bound::new(Comparison::AtMost, 1), value)),
            Dhs::Len(bound) => return Some(Shape::lengths(bound, value)),
            Dhs::Left(inner) => Shape { left: reader.condition(inner)?.is(value), ..any },
            Dhs::Right(inner) => Shape { right: reader.condition(inner)?.is(value), ..any },
            Dhs::All(inner) => Shape::all(reader.condition(inner)?, value),
            Dhs::Some(inner) => Shape::all(reader.condition(inner)?.is(false), !value),
            Dhs::Maximal(inner) if value => Shape { maximal: vec![reader.condition(inner)?], ..any },
            Dhs::Modal(Modality { relation: Relation::Abar, .. }, _) => {
                Shape { left: self.condition(reader)?.is(value), ..any }
            }
            Dhs::Modal(modality, body) => Shape { ahead: vec![reader.ahead(modality, body, value)?], ..any },
            _ => return None,
        }])
    }

    fn everywhere(&self, reader: &Reader<Dhs>) -> Option<(bool, NodeId)> {
        let meets = |operator: &Dhs| match *operator {
            Dhs::Modal(Modality { universal, relation: Relation::A, constraint: None }, body) => {
                Some((universal, body))
            }
            _ => None,
        };
        match *self {
            Dhs::Always(body) => Some((true, body)),
            Dhs::Sometime(body) => Some((false, body)),
            _ => {
                meets(self).and_then(|(outer, body)| meets(reader.operator(body)?).filter(|&(inner, _)| inner == outer))
            }
        }
    }

    fn window(reader: &Reader<Dhs>, body: NodeId) -> Option<Window> {
        let (Some(length), &Dhs::Dur(counted, bound)) = reader.with_length(body, true)? else { return None };
        let (width, counted) = (length.largest()?, reader.condition(counted)?);
        let (counted, most) = match (length.comparison, bound.comparison) {
            (_, Comparison::AtMost | Comparison::Less) => (counted, bound.largest()?),
            (Comparison::Equal, Comparison::AtLeast) => (counted.is(false), width - bound.constant),
            _ => return None,
        };
        (most >= 0).then_some(Window { counted, most, width })
    }
}

impl Logic for Ltl {
    const IS_POINTWISE: bool = true;

    fn condition(&self, reader: &Reader<Ltl>) -> Option<Condition> {
        match *self {
            Ltl::Step(Past, inner) => Some(reader.condition(inner)?.before()),
            Ltl::WeakPrevious(inner) => Some(reader.condition(inner)?.is(false).before().is(false)),
            _ => None,
        }
    }

    fn shapes(&self, reader: &Reader<Ltl>, value: bool) -> Option<Vec<Shape>> {
        let (is_box, logic::Window { from, to }, inner) = match *self {
            Ltl::Step(Future, inner) => (value, logic::Window { from: 1, to: Some(1) }, inner),
            Ltl::Eventually(Future, window, inner) => (false, window, inner),
            Ltl::Globally(Future, window, inner) => (true, window, inner),
            _ => return None,
        };
        let (condition, to) = (reader.condition(inner)?.is(value), to.map(|to| to as i64));
        let ahead = vec![Ahead { condition, is_at_each: is_box == value, from: from as i64, to }];
        Some(vec![Shape { ahead, ..Shape::at_step(Condition::default()) }])
    }

    fn everywhere(&self, _: &Reader<Ltl>) -> Option<(bool, NodeId)> {
        match *self {
            Ltl::Globally(Future, logic::Window::UNBOUNDED, body) => Some((true, body)),
            Ltl::Eventually(Future, logic::Window::UNBOUNDED, body) => Some((false, body)),
            _ => None,
        }
    }
}
