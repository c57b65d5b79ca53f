//! Simple DHS as terms. Each modality is one or two moves of an endpoint (Venema's definitions).

use itertools::Itertools;

use super::steps::Steps;
use super::terms::{Ends, Move, TermId, Terms};
use crate::bdd::halt;
use crate::budget::{Stop, StopCode};
use crate::logic::Direction::{Future, Past};
use crate::logic::{Constraint, Dhs, Modality, NodeId, Relation, Rooted};

pub fn lower(formula: &Rooted<Dhs>, terms: &mut Terms) -> TermId {
    let interval = lower_interval(formula, terms);
    terms.at_point(interval)
}

pub fn lower_interval(formula: &Rooted<Dhs>, terms: &mut Terms) -> TermId {
    terms.lower_dag(formula, |terms, point| terms.every(Ends::BOTH, point), operator)
}

fn operator(terms: &mut Terms, operator: &Dhs, of: &dyn Fn(NodeId) -> TermId) -> TermId {
    let mut on_point = |body, build: &dyn Fn(&mut Terms, TermId) -> TermId| {
        let point = terms.at_point(of(body));
        build(terms, point)
    };
    let next = |terms: &mut Terms, direction, point| {
        let neighbour = terms.away(direction, Steps::exactly(1), point);
        terms.at_end(direction, neighbour)
    };
    match *operator {
        Dhs::Left(body) => on_point(body, &Terms::left),
        Dhs::Right(body) => on_point(body, &Terms::right),
        Dhs::All(body) => on_point(body, &|terms, point| terms.every(Ends::BOTH, point)),
        Dhs::Some(body) => on_point(body, &|terms, point| terms.some(Ends::BOTH, point)),
        Dhs::Inner(body) => on_point(body, &|terms, point| terms.some(Ends::NEITHER, point)),
        Dhs::Dur(body, bound) => on_point(body, &|terms, point| terms.count(point, Steps::meeting(bound, 0))),
        Dhs::RightNext(body) => on_point(body, &|terms, point| next(terms, Future, point)),
        Dhs::LeftNext(body) => on_point(body, &|terms, point| {
            let neighbour = terms.away(Future, Steps::exactly(1), point);
            terms.left(neighbour)
        }),
        Dhs::Maximal(body) => on_point(body, &|terms, point| {
            let neighbours = [next(terms, Past, point), next(terms, Future, point)];
            let extends = terms.or(neighbours);
            let parts = [terms.every(Ends::BOTH, point), terms.not(extends)];
            terms.and(parts)
        }),
        Dhs::Len(bound) => terms.spans(Steps::meeting(bound, 1)),
        Dhs::Point => terms.spans(Steps::exactly(0)),
        Dhs::Linear(_) => {
            halt(Stop::new(StopCode::Unsupported, "a linear comparison of durations has no finite tester"))
        }
        Dhs::Chop(first, second) => terms.chop(of(first), of(second)),
        Dhs::Sometime(body) => sometime(terms, of(body)),
        Dhs::Always(body) => dual(terms, of(body), sometime),
        Dhs::Modal(modality, body) if modality.universal => {
            dual(terms, of(body), |terms, body| constrained(terms, modality, body))
        }
        Dhs::Modal(modality, body) => constrained(terms, modality, of(body)),
    }
}

fn dual(terms: &mut Terms, body: TermId, diamond: impl Fn(&mut Terms, TermId) -> TermId) -> TermId {
    let fails = terms.not(body);
    let fails_somewhere = diamond(terms, fails);
    terms.not(fails_somewhere)
}

fn sometime(terms: &mut Terms, body: TermId) -> TermId {
    let starts_here = diamond(terms, Relation::A, Steps::ANY, body);
    diamond(terms, Relation::A, Steps::ANY, starts_here)
}

fn constrained(terms: &mut Terms, modality: Modality, body: TermId) -> TermId {
    let relation = modality.relation;
    match (modality.constraint, relation) {
        (None, _) => diamond(terms, relation, Steps::ANY, body),
        (Some(Constraint::Difference(bound)), Relation::B | Relation::E | Relation::D) => {
            diamond(terms, relation, Steps::meeting_negated(bound), body)
        }
        (Some(Constraint::Difference(bound)), Relation::Bbar | Relation::Ebar | Relation::Dbar) => {
            diamond(terms, relation, Steps::meeting(bound, 0), body)
        }
        (Some(Constraint::Difference(_)), _) => {
            halt(Stop::new(StopCode::Undecidable, format!("a difference constraint on <{relation:?}> is undecidable")))
        }
        (Some(Constraint::Sum(bound)), _) => {
            let share = |(here, there)| {
                let there = terms.spans(there);
                let there = terms.and([there, body]);
                let parts = [terms.spans(here), diamond(terms, relation, Steps::ANY, there)];
                terms.and(parts)
            };
            let shares = Steps::meeting(bound, 2).shares(0).into_iter().map(share).collect_vec();
            terms.or(shares)
        }
    }
}

/// `moved` is how far the endpoints move in all. Only the subset relations and their inverses heed it.
fn diamond(terms: &mut Terms, relation: Relation, moved: Steps, body: TermId) -> TermId {
    let meets = |terms: &mut Terms, direction, steps, body| {
        let look = terms.look(direction, steps, body);
        terms.at_end(direction, look)
    };
    let overlaps = |terms: &mut Terms, shrink, grow| {
        let parts = [terms.spans(Steps::SOME), terms.moved(grow, Steps::SOME, body)];
        let overlap = terms.and(parts);
        terms.moved(shrink, Steps::SOME, overlap)
    };
    let both_ends = |terms: &mut Terms, right, left| {
        let share = |(right_steps, left_steps)| {
            let inner = terms.moved(left, left_steps, body);
            terms.moved(right, right_steps, inner)
        };
        let shares = moved.shares(1).into_iter().map(share).collect_vec();
        terms.or(shares)
    };
    match relation {
        Relation::A => meets(terms, Future, Steps::ANY, body),
        Relation::Abar => meets(terms, Past, Steps::ANY, body),
        Relation::L | Relation::Lbar => {
            let direction = if relation == Relation::L { Future } else { Past };
            let adjacent = meets(terms, direction, Steps::ANY, body);
            meets(terms, direction, Steps::SOME, adjacent)
        }
        Relation::B => terms.moved(Move::B, moved, body),
        Relation::E => terms.moved(Move::E, moved, body),
        Relation::Bbar => terms.moved(Move::Bbar, moved, body),
        Relation::Ebar => terms.moved(Move::Ebar, moved, body),
        Relation::D => both_ends(terms, Move::B, Move::E),
        Relation::Dbar => both_ends(terms, Move::Bbar, Move::Ebar),
        Relation::O => overlaps(terms, Move::E, Move::Bbar),
        Relation::Obar => overlaps(terms, Move::B, Move::Ebar),
    }
}
