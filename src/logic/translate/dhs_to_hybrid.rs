//! Simple DHS to hybrid logic with one variable (the paper's Propositions on `A B Bbar` and on simple DHS).
//!
//! Invariant: x is the interval's left end and the current position is its right end. A modality that
//! moves the left end swaps, moves and swaps back, so `A`, `L`, `B` and `Bbar` alone stay within CHL1.

use super::fold::{each, fold};
use crate::budget::{Budget, Stop};
use crate::logic::Direction::{self, Future, Past};
use crate::logic::build::Builder;
use crate::logic::range::Range;
use crate::logic::{Dhs, Hybrid, Modality, Node, NodeId, Relation, Rooted};

#[derive(Clone, Copy)]
struct Image {
    /// The value on the interval from x to here.
    interval: NodeId,
    /// The value on the point here. It does not depend on x.
    point: NodeId,
}

/// The formula must be simple, without `chop`, linear comparisons and without sum constraints.
pub(super) fn translate(source: &Rooted<Dhs>, budget: &Budget) -> Result<Rooted<Hybrid>, Stop> {
    let rules = Rules { out: Builder::new(budget) };
    let root = fold(source, &rules.out, |_, node, children: &[Image]| match node {
        Node::Atom(atom) => Ok(rules.all(rules.out.add(Node::Atom(*atom)))),
        Node::Temporal(operator) => rules.temporal(operator.clone(), children),
        _ => Ok(Image {
            interval: rules.out.boolean(node, &each(children, |child| child.interval)),
            point: rules.out.boolean(node, &each(children, |child| child.point)),
        }),
    })?;
    Ok(rules.out.finish(root.point))
}

struct Rules<'a> {
    out: Builder<'a, Hybrid>,
}

impl Rules<'_> {
    fn temporal(&self, operator: Dhs, children: &[Image]) -> Result<Image, Stop> {
        let out = &self.out;
        let body = || children[0];
        Ok(match operator {
            Dhs::Modal(modality, _) if modality.universal => self.not(self.diamond(modality, self.not(body()))?),
            Dhs::Modal(modality, _) => self.diamond(modality, body())?,
            Dhs::Always(_) => self.not(self.sometime(self.not(body()))),
            Dhs::Sometime(_) => self.sometime(body()),
            Dhs::Len(bound) => self.length(bound.into()),
            Dhs::Point => self.length(Range::ONE),
            Dhs::Left(_) => self.left(body().point),
            Dhs::Right(_) => self.right(body().point),
            Dhs::All(_) => self.all(body().point),
            Dhs::Some(_) => self.not(self.all(out.not(body().point))),
            Dhs::Inner(_) => self.longer(out.eventually(Past, out.and([body().point, out.eventually(Past, out.x())]))),
            Dhs::LeftNext(_) => self.left(out.within(Future, Range::ONE, body().point)),
            Dhs::RightNext(_) => self.right(out.within(Future, Range::ONE, body().point)),
            Dhs::Maximal(_) => {
                let ends = |way| out.not(out.within(way, Range::ONE, body().point));
                self.and(&[self.all(body().point), self.left(ends(Past)), self.right(ends(Future))])
            }
            Dhs::Dur(_, bound) => {
                let counts = Range::from(bound);
                let too_many = counts.high().map(|high| self.at_least(high + 1, body().point)).transpose()?;
                let enough = self.at_least(counts.low(), body().point)?;
                too_many.map_or(enough, |too_many| self.and(&[enough, self.not(too_many)]))
            }
            Dhs::Chop(..) | Dhs::Linear(_) => unreachable!("this is refused before the translation starts"),
        })
    }

    fn diamond(&self, modality: Modality, body: Image) -> Result<Image, Stop> {
        let out = &self.out;
        let differences = Range::differences(modality);
        let not_point = |body| self.and(&[self.length(Range::at_least(2)), body]);
        let any = Range::POSITIVE;
        Ok(match modality.relation {
            Relation::A => self.right(self.starting_here(body)),
            Relation::L => self.right(out.eventually(Future, self.starting_here(body))),
            Relation::Abar => self.left(self.ending_here(body)),
            Relation::Lbar => self.left(out.eventually(Past, self.ending_here(body))),
            Relation::B => self.shrink(Future, -differences, body),
            Relation::E => self.shrink(Past, -differences, body),
            Relation::Bbar => self.extend(Future, differences, body),
            Relation::Ebar => self.extend(Past, differences, body),
            Relation::O => self.shrink(Past, any, not_point(self.extend(Future, any, body))),
            Relation::Obar => self.shrink(Future, any, not_point(self.extend(Past, any, body))),
            Relation::D => self.both_ends(-differences, body, Self::shrink)?,
            Relation::Dbar => self.both_ends(differences, body, Self::extend)?,
        })
    }

    /// Moves the end that lies towards `end` inwards, by one of `steps`.
    fn shrink(&self, end: Direction, steps: Range, body: Image) -> Image {
        let out = &self.out;
        self.longer(match end {
            Future => out.within(Past, steps, out.and([body.interval, out.now_or(Past, out.x())])),
            Past => {
                out.swap(out.within(Future, steps, out.and([out.swap(body.interval), out.now_or(Future, out.x())])))
            }
        })
    }

    /// Moves the end that lies towards `end` outwards, by one of `steps`.
    fn extend(&self, end: Direction, steps: Range, body: Image) -> Image {
        let out = &self.out;
        if end == Future {
            let interval = out.within(Future, steps, body.interval);
            return Image { interval, point: out.bind(interval) };
        }
        let earlier = out.within(Past, steps, out.swap(body.interval));
        Image { interval: out.swap(earlier), point: out.bind(earlier) }
    }

    /// Moves both ends, by one of `steps` in all. Each way to share the constant is a disjunct.
    fn both_ends(
        &self,
        steps: Range,
        body: Image,
        move_end: fn(&Self, Direction, Range, Image) -> Image,
    ) -> Result<Image, Stop> {
        let total = steps.high().unwrap_or(steps.low());
        self.out.reserve(total)?;
        let share = |part| match steps.high() {
            None => Range::at_least(part),
            Some(_) if steps.low() == 2 => Range::at_most(part),
            Some(_) => Range::exactly(part),
        };
        let mut failures = Vec::new();
        for part in 1..total {
            self.out.reserve(0)?;
            failures.push(self.not(move_end(
                self,
                Future,
                share(part),
                move_end(self, Past, share(total - part), body),
            )));
        }
        Ok(self.not(self.and(&failures)))
    }

    fn starting_here(&self, body: Image) -> NodeId {
        self.out.or([body.point, self.extend(Future, Range::POSITIVE, body).point])
    }

    fn ending_here(&self, body: Image) -> NodeId {
        self.out.or([body.point, self.extend(Past, Range::POSITIVE, body).point])
    }

    fn sometime(&self, body: Image) -> Image {
        self.right(self.out.now_or(Future, self.starting_here(body)))
    }

    fn length(&self, lengths: Range) -> Image {
        let interval = match lengths.includes(Range::POSITIVE) {
            true => self.out.constant(true),
            false => self.out.x_at(Past, lengths - Range::ONE),
        };
        Image { interval, point: self.out.constant(lengths.includes(Range::ONE)) }
    }

    fn left(&self, point: NodeId) -> Image {
        Image { interval: self.out.now_or(Past, self.out.and([self.out.x(), point])), point }
    }

    fn right(&self, point: NodeId) -> Image {
        Image { interval: point, point }
    }

    fn all(&self, point: NodeId) -> Image {
        let out = &self.out;
        let earlier_failure = out.eventually(Past, out.and([out.not(point), out.now_or(Past, out.x())]));
        Image { interval: out.and([point, out.not(earlier_failure)]), point }
    }

    /// Says that `point` holds at `count` or more of the interval's points.
    fn at_least(&self, count: i64, point: NodeId) -> Result<Image, Stop> {
        let out = &self.out;
        if count <= 0 {
            return Ok(self.right(out.constant(true)));
        }
        out.reserve(2 * count)?;
        let first = out.and([point, out.now_or(Past, out.x())]);
        let last = (1..count).fold(first, |earlier, _| out.and([point, out.eventually(Past, earlier)]));
        Ok(Image { interval: out.now_or(Past, last), point: out.and([point, out.constant(count == 1)]) })
    }

    /// A formula that no point satisfies.
    fn longer(&self, interval: NodeId) -> Image {
        Image { interval, point: self.out.constant(false) }
    }

    fn not(&self, image: Image) -> Image {
        Image { interval: self.out.not(image.interval), point: self.out.not(image.point) }
    }

    fn and(&self, parts: &[Image]) -> Image {
        Image {
            interval: self.out.and(each(parts, |part| part.interval)),
            point: self.out.and(each(parts, |part| part.point)),
        }
    }
}
