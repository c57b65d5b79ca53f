//! LTL as terms. Every operator is an until: an interval with one side at its far end and the other
//! side everywhere before that.

use super::steps::Steps;
use super::terms::{Ends, TRUE, TermId, Terms};
use crate::logic::{Direction, Ltl, Rooted};

pub fn lower(formula: &Rooted<Ltl>, terms: &mut Terms) -> TermId {
    terms.lower_dag(
        formula,
        |_, point| point,
        |terms, operator, of| match *operator {
            Ltl::Step(direction, a) => until(terms, direction, Steps::exactly(1), TRUE, of(a)),
            Ltl::Eventually(direction, window, a) => until(terms, direction, window.into(), TRUE, of(a)),
            Ltl::Until(direction, window, a, b) => until(terms, direction, window.into(), of(a), of(b)),
            Ltl::WeakPrevious(a) => not_until_not(terms, Direction::Past, Steps::exactly(1), TRUE, of(a)),
            Ltl::Globally(direction, window, a) => not_until_not(terms, direction, window.into(), TRUE, of(a)),
            Ltl::Release(direction, a, b) => {
                let unreleased = terms.not(of(a));
                not_until_not(terms, direction, Steps::ANY, unreleased, of(b))
            }
        },
    )
}

fn until(terms: &mut Terms, direction: Direction, steps: Steps, meanwhile: TermId, goal: TermId) -> TermId {
    let before_goal = if direction == Direction::Future { Ends::FIRST } else { Ends::LAST };
    let parts = [terms.every(before_goal, meanwhile), terms.at_end(direction, goal)];
    let body = terms.and(parts);
    terms.look(direction, steps, body)
}

fn not_until_not(terms: &mut Terms, direction: Direction, steps: Steps, meanwhile: TermId, kept: TermId) -> TermId {
    let broken = terms.not(kept);
    let breaks = until(terms, direction, steps, meanwhile, broken);
    terms.not(breaks)
}
