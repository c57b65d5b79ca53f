//! SHL1 to HS, as in the paper's appendix, and SCHL1 to DHS with sum constraints.
//!
//! A formula speaks of the interval between x and the current position, so it has three images, by
//! their order. A step that crosses x goes from I to an interval J that shares only x with it, and
//! covers the distance |I| + |J| - 2.

use itertools::Itertools;

use super::fold::{each, fold};
use crate::budget::{Budget, Stop};
use crate::logic::Direction::{self, Future, Past};
use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::variables::free_variables;
use crate::logic::{Bound, Constraint, Dhs, Hybrid, Node, NodeId, Relation, Rooted};

#[derive(Clone, Copy)]
struct Image {
    /// The current position is x.
    point: NodeId,
    /// It is the left end, and x is the right end.
    left: NodeId,
    /// It is the right end, and x is the left end.
    right: NodeId,
}

/// The formula must have one variable.
pub(super) fn translate(source: &Rooted<Hybrid>, budget: &Budget) -> Result<Rooted<Dhs>, Stop> {
    let out = Builder::new(budget);
    let free = free_variables(source);
    let root = fold(source, &out, |id, node, children: &[Image]| {
        let image = match *node {
            Node::Temporal(Hybrid::At(_)) => {
                Image { point: out.constant(true), left: out.constant(false), right: out.constant(false) }
            }
            Node::Temporal(Hybrid::Bind(..)) => children[0],
            Node::Temporal(Hybrid::Swap(..)) => {
                Image { left: children[0].right, right: children[0].left, ..children[0] }
            }
            Node::Temporal(Hybrid::Modal { universal, direction, bound, .. }) => {
                let dual = |Image { point, left, right }| {
                    let [point, left, right] = [point, left, right].map(|id| out.not_if(universal, id));
                    Image { point, left, right }
                };
                dual(eventually(&out, direction, Range::distances(bound), dual(children[0])))
            }
            _ => Image {
                point: out.boolean(node, &each(children, |child| child.point)),
                left: out.boolean(node, &each(children, |child| child.left)),
                right: out.boolean(node, &each(children, |child| child.right)),
            },
        };
        if !free[id.index()].is_empty() {
            return Ok(image);
        }
        // What does not depend on x is read at the current position alone.
        Ok(Image { left: out.at_end(Past, image.point), right: out.at_end(Future, image.point), ..image })
    })?;
    Ok(out.finish(root.point))
}

fn eventually(out: &Builder<Dhs>, direction: Direction, distances: Range, body: Image) -> Image {
    if distances.is_empty() {
        let never = out.constant(false);
        return Image { point: never, left: never, right: never };
    }
    // `beyond` is the body once the position has passed x, and `short` is the body until then.
    let (extend, shrink, cross, beyond, short) = match direction {
        Future => (Relation::Bbar, Relation::E, Relation::A, body.right, body.left),
        Past => (Relation::Ebar, Relation::B, Relation::Abar, body.left, body.right),
    };
    let bound = |shift: &dyn Fn(Range) -> Range| -> Option<Bound> {
        shift(distances).bounds_within(shift(Range::POSITIVE)).into_iter().at_most_one().expect("one bound suffices")
    };
    let longer = |body| out.and([out.not(out.temporal(Dhs::Point)), body]);
    let away = out.diamond(extend, bound(&|range| range).map(Constraint::Difference), beyond);
    let up_to_x = out.or([longer(short), out.of_length(Range::ONE, body.point)]);
    let towards = out.or([
        out.diamond(shrink, bound(&|range| -range).map(Constraint::Difference), up_to_x),
        out.diamond(cross, bound(&|range| range + Range::exactly(2)).map(Constraint::Sum), longer(beyond)),
    ]);
    match direction {
        Future => Image { point: away, left: towards, right: away },
        Past => Image { point: away, left: away, right: towards },
    }
}
