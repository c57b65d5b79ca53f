//! LTL to DHS and to monotonic CHL1. Every operator is an until or a negated one.
//!
//! In DHS the current position is a point interval, and the future operators need only `A` and `B`.

use super::fold::fold;
use crate::budget::{Budget, Stop};
use crate::logic::Direction::{self, Future, Past};
use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::{Dhs, Hybrid, Ltl, Node, NodeId, Operator, Relation, Rooted, Window};

/// `goal` holds at one of `distances`, and `holding` from now until just before.
struct Until {
    direction: Direction,
    distances: Range,
    holding: NodeId,
    goal: NodeId,
}

fn translate<T: Operator>(
    source: &Rooted<Ltl>,
    budget: &Budget,
    write: fn(&Builder<T>, Until) -> NodeId,
) -> Result<Rooted<T>, Stop> {
    let out = Builder::new(budget);
    let until = |direction, Window { from, to }, holding, goal| {
        let distances = to.map_or(Range::at_least(from as i64), |to| Range::new(from as i64, to as i64));
        write(&out, Until { direction, distances, holding, goal })
    };
    let (step, any) = (Window { from: 1, to: Some(1) }, out.constant(true));
    let root = fold(source, &out, |_, node, operands: &[NodeId]| {
        let Node::Temporal(operator) = *node else {
            return Ok(out.boolean(node, operands));
        };
        let negated = |index: usize| out.not(operands[index]);
        Ok(match operator {
            Ltl::Step(direction, _) => until(direction, step, any, operands[0]),
            Ltl::WeakPrevious(_) => out.not(until(Past, step, any, negated(0))),
            Ltl::Eventually(direction, window, _) => until(direction, window, any, operands[0]),
            Ltl::Globally(direction, window, _) => out.not(until(direction, window, any, negated(0))),
            Ltl::Until(direction, window, ..) => until(direction, window, operands[0], operands[1]),
            Ltl::Release(direction, ..) => out.not(until(direction, Window::UNBOUNDED, negated(0), negated(1))),
        })
    })?;
    Ok(out.finish(root))
}

pub(super) fn to_dhs(source: &Rooted<Ltl>, budget: &Budget) -> Result<Rooted<Dhs>, Stop> {
    translate(source, budget, |out, Until { direction, distances, holding, goal }| {
        let (meets, shorter) =
            if direction == Future { (Relation::A, Relation::B) } else { (Relation::Abar, Relation::E) };
        let held = out.not(out.diamond(shorter, None, out.at_end(direction, out.not(holding))));
        let length = out.length(distances + Range::ONE, Range::POSITIVE);
        out.diamond(meets, None, out.and([length, out.at_end(direction, goal), held]))
    })
}

pub(super) fn to_hybrid(source: &Rooted<Ltl>, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    translate(source, budget, |out, Until { direction, distances, holding, goal }| {
        let back = if direction == Future { Past } else { Future };
        let now = out.and([out.constant(distances.low() == 0), goal]);
        let reach = distances.high().map_or(Range::POSITIVE, Range::at_most);
        let far_enough = (distances.low() > 1).then(|| out.x_at(back, Range::at_least(distances.low())));
        // For the future, the positions between are those behind the goal that have x behind them.
        let between = out.and([out.not(holding), out.eventually(back, out.x())]);
        let conditions = out.and(far_enough.into_iter().chain([out.not(out.eventually(back, between))]));
        let later = out.within(direction, reach, out.and([goal, conditions]));
        out.or([now, out.and([holding, if out.is(conditions, true) { later } else { out.bind(later) }])])
    })
}
