//! The clauses of the operators of DHS and LTL.

use itertools::Itertools;

use super::read::{Clauses, Readable, Reader};
use super::{Look, Point, Range, Sum};
use crate::bdd::Bdd;
use crate::logic::{Bound, Comparison, Dhs, Direction, Linear, Ltl, Modality, NodeId, Relation, Window};

impl Reader<'_, '_, Dhs> {
    /// `<A>` or `<Abar>`, with the value `exists`, on a body with the value `sought`.
    fn meeting(&mut self, direction: Direction, exists: bool, body: NodeId, sought: bool) -> Clauses {
        let mut options = Vec::new();
        for clause in self.clauses(body, sought)? {
            let (near, far) = match direction {
                Direction::Future => (&clause.first, &clause.last),
                Direction::Past => (&clause.last, &clause.first),
            };
            if clause.sum.is_some() {
                return None;
            }
            let (near, far) = (near.flattened(self.alphabet)?, far.flattened(self.alphabet)?);
            let hold = clause.throughout();
            let mut distance = Range { least: clause.length.least - 1, most: clause.length.most.map(|most| most - 1) };
            let goal = match clause.counts.iter().filter(|(_, times)| times.most != Some(0)).collect_vec()[..] {
                [] => far.and(&hold),
                // `some(goal)`: an interval that ends at the goal will do, or that one made long enough.
                [(goal, Range { least: 1, most: None })]
                    if far.is_true() && (distance.least == 0 || hold.is_true() && direction == Direction::Future) =>
                {
                    distance.least = 0;
                    goal.and(&hold)
                }
                _ => return None,
            };
            let here = self.at_end(direction, [Point::plain(if exists { near } else { near.not() })]);
            let there = self.looking(Look { direction, exists, distance, hold, goal });
            options.push(if exists { self.product(vec![here, there])? } else { [here, there].concat() });
        }
        if exists { Some(options.concat()) } else { self.product(options) }
    }

    /// `<Bbar>` or `<Ebar>` on a body that only says what holds throughout.
    fn extending(&mut self, direction: Direction, exists: bool, body: NodeId, sought: bool) -> Clauses {
        let clause = self.clauses(body, sought)?.into_iter().exactly_one().ok()?;
        let is_free = |end: &Point| end.is_plain() && end.now.is_true();
        let is_bare = is_free(&clause.first) && is_free(&clause.last) && clause.length == Range::at_least(1);
        if !is_bare || clause.sum.is_some() || clause.counts.iter().any(|(_, times)| times.most != Some(0)) {
            return None;
        }
        let parts =
            vec![self.everywhere(clause.throughout(), exists), self.neighbour(direction, exists, clause.throughout())];
        if exists { self.product(parts) } else { Some(parts.concat()) }
    }

    /// The sums of which one is reached iff the comparison has this value.
    pub fn sums(&mut self, linear: &Linear, value: bool) -> Option<Vec<Sum>> {
        let counted = linear.durations.iter().map(|&(weight, id)| Some((i128::from(weight), self.condition(id)?)));
        let counted: Vec<_> = counted.collect::<Option<_>>()?;
        // Each side is `sign * sum >= sign * constant + margin`.
        let sides: &[(i128, i128)] = match (linear.bound.comparison, value) {
            (Comparison::Less, true) | (Comparison::AtLeast, false) => &[(-1, 1)],
            (Comparison::AtMost, true) | (Comparison::Greater, false) => &[(-1, 0)],
            (Comparison::AtLeast, true) | (Comparison::Less, false) => &[(1, 0)],
            (Comparison::Greater, true) | (Comparison::AtMost, false) => &[(1, 1)],
            (Comparison::Equal, false) => &[(-1, 1), (1, 1)],
            (Comparison::Equal, true) => return None,
        };
        let side = |&(sign, margin): &(i128, i128)| {
            let counted = counted.iter().map(|(weight, steps)| (sign * weight, steps.clone())).collect_vec();
            let (each, least) = (sign * i128::from(linear.length), sign * i128::from(linear.bound.constant) + margin);
            Sum::new(self.alphabet.manager(), each, &counted, least)
        };
        sides.iter().map(side).collect()
    }
}

impl Readable for Dhs {
    const IS_POINTWISE: bool = false;

    fn clauses(&self, value: bool, reader: &mut Reader<Dhs>) -> Clauses {
        use Direction::{Future, Past};
        let counting = |reader: &Reader<Dhs>, counted: Bdd, bound| {
            Range::of(bound, value).into_iter().map(|times| reader.any().counting(counted.clone(), times)).collect()
        };
        let always = reader.alphabet.manager().constant(true);
        match *self {
            Dhs::Len(bound) => Some(counting(reader, always, bound)),
            Dhs::Point => Some(counting(reader, always, Bound::new(Comparison::AtMost, 1))),
            Dhs::Dur(body, bound) => reader.condition(body).map(|counted| counting(reader, counted, bound)),
            Dhs::Linear(ref linear) => {
                Some(reader.sums(linear, value)?.into_iter().map(|sum| reader.any().summing(sum)).collect())
            }
            Dhs::All(body) => reader.condition(body).map(|condition| reader.everywhere(condition, value)),
            Dhs::Some(body) => reader.condition(body).map(|condition| reader.everywhere(condition.not(), !value)),
            Dhs::Left(body) => reader.points(body, value).map(|points| reader.at_end(Past, points)),
            Dhs::Right(body) => reader.points(body, value).map(|points| reader.at_end(Future, points)),
            Dhs::RightNext(body) => reader.condition(body).map(|goal| reader.neighbour(Future, value, goal)),
            Dhs::LeftNext(body) => {
                let next = reader.condition(body).map(|goal| reader.neighbour(Future, value, goal))?;
                Some(reader.at_end(Past, next.into_iter().map(|clause| clause.last)))
            }
            Dhs::Maximal(body) => {
                let run = reader.condition(body)?;
                let [before, after] = [Past, Future].map(|direction| reader.neighbour(direction, !value, run.clone()));
                let parts = vec![reader.everywhere(run, value), before, after];
                if value { reader.product(parts) } else { Some(parts.concat()) }
            }
            Dhs::Modal(Modality { universal, relation, constraint: None }, body) => match relation {
                Relation::A => reader.meeting(Future, value != universal, body, !universal),
                Relation::Abar => reader.meeting(Past, value != universal, body, !universal),
                Relation::Bbar => reader.extending(Future, value != universal, body, !universal),
                Relation::Ebar => reader.extending(Past, value != universal, body, !universal),
                _ => None,
            },
            Dhs::Modal(..) | Dhs::Always(_) | Dhs::Sometime(_) | Dhs::Inner(_) | Dhs::Chop(..) => None,
        }
    }
}

impl Readable for Ltl {
    const IS_POINTWISE: bool = true;

    fn clauses(&self, value: bool, reader: &mut Reader<Ltl>) -> Clauses {
        let next = Window { from: 1, to: Some(1) };
        // A box is the negation of a look for its operand's negation.
        let (direction, window, hold, goal, is_box) = match *self {
            Ltl::Step(direction, a) => (direction, next, None, a, false),
            Ltl::WeakPrevious(a) => (Direction::Past, next, None, a, true),
            Ltl::Eventually(direction, window, a) => (direction, window, None, a, false),
            Ltl::Globally(direction, window, a) => (direction, window, None, a, true),
            Ltl::Until(direction, window, a, b) => (direction, window, Some(a), b, false),
            Ltl::Release(direction, a, b) => (direction, Window::UNBOUNDED, Some(a), b, true),
        };
        let always = reader.alphabet.manager().constant(true);
        let mut condition = |id| reader.condition(id).map(|condition| if is_box { condition.not() } else { condition });
        let (hold, goal) = (hold.map_or(Some(always), &mut condition)?, condition(goal)?);
        let distance = Range { least: window.from as i64, most: window.to.map(|to| to as i64) };
        Some(reader.looking(Look { direction, exists: value != is_box, distance, hold, goal }))
    }
}
