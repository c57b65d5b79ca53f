//! DHS and LTL formulas as disjunctions of clauses. `None` says that a formula is not of that kind.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Clause, Look, Point, Range, Sum};
use crate::bdd::Bdd;
use crate::budget::deep;
use crate::logic::{Comparison, Dag, Dhs, Direction, Linear, Ltl, Modality, Node, NodeId, Operator, Relation, Window};
use crate::monitor::signal::Alphabet;

/// A conjunction is multiplied out up to this many clauses.
const MAX_PRODUCT: usize = 256;
const MAX_CLAUSES: usize = 1 << 16;

type Clauses = Option<Vec<Clause>>;

pub struct Reader<'a, 'b, T> {
    dag: &'a Dag<T>,
    alphabet: &'a mut Alphabet<'b>,
    conditions: FxHashMap<NodeId, Option<Bdd>>,
    known: FxHashMap<(NodeId, bool), Clauses>,
}

/// The temporal operators of one logic.
pub trait Readable: Operator {
    /// Whether a formula is about one step, so that an interval is no more than its first.
    const IS_POINTWISE: bool;
    fn clauses(&self, value: bool, reader: &mut Reader<Self>) -> Clauses;
}

impl<'a, 'b, T: Readable> Reader<'a, 'b, T> {
    pub fn new(dag: &'a Dag<T>, alphabet: &'a mut Alphabet<'b>) -> Reader<'a, 'b, T> {
        Reader { dag, alphabet, conditions: FxHashMap::default(), known: FxHashMap::default() }
    }

    /// Clauses that `scan` takes, for the intervals on which the formula has this value.
    pub fn scannable(&mut self, id: NodeId, value: bool) -> Clauses {
        let clauses: Vec<_> = self.clauses(id, value)?.into_iter().map(Clause::scannable).collect::<Option<_>>()?;
        Some(clauses.into_iter().filter(|clause| !clause.is_false()).collect())
    }

    fn any(&self) -> Clause {
        let any = Clause::any(self.alphabet.manager());
        if T::IS_POINTWISE { Clause { length: Range::ONE, ..any } } else { any }
    }

    fn clauses(&mut self, id: NodeId, value: bool) -> Clauses {
        if let Some(known) = self.known.get(&(id, value)) {
            return known.clone();
        }
        let clauses = deep(|| self.expand(id, value)).filter(|clauses| clauses.len() <= MAX_CLAUSES);
        let clauses = clauses.map(|clauses| clauses.into_iter().filter(|clause| !clause.is_false()).collect());
        self.known.entry((id, value)).or_insert(clauses).clone()
    }

    fn expand(&mut self, id: NodeId, value: bool) -> Clauses {
        if T::IS_POINTWISE
            && let Some(condition) = self.boolean(id)
        {
            return Some(vec![Clause::of_point(Point::plain(if value { condition } else { condition.not() }))]);
        }
        let dag = self.dag;
        let each = |value| dag[id].children().into_iter().map(move |child| (child, value));
        match &dag[id] {
            Node::Const(constant) => Some((*constant == value).then(|| self.any()).into_iter().collect()),
            Node::Atom(atom) => {
                let condition = self.alphabet.atom(*atom);
                Some(self.everywhere(condition, value))
            }
            Node::Not(a) => self.clauses(*a, !value),
            Node::And(_) => self.junction(value, each(value)),
            Node::Or(_) => self.junction(!value, each(value)),
            Node::Quantified(quantified) => self.junction(quantified.universal == value, each(value)),
            Node::Implies(a, b) => self.junction(!value, [(*a, !value), (*b, value)]),
            Node::Iff(a, b) | Node::Xor(a, b) => {
                let are_same = matches!(dag[id], Node::Iff(..)) == value;
                let sides = [true, false].map(|side| self.junction(true, [(*a, side), (*b, side == are_same)]));
                sides.into_iter().collect::<Option<Vec<_>>>().map(|sides| sides.concat())
            }
            Node::Temporal(operator) => operator.clauses(value, self),
        }
    }

    fn junction(&mut self, is_conjunction: bool, parts: impl IntoIterator<Item = (NodeId, bool)>) -> Clauses {
        let parts: Vec<_> = parts.into_iter().map(|(id, value)| self.clauses(id, value)).collect::<Option<_>>()?;
        if is_conjunction { self.product(parts) } else { Some(parts.concat()) }
    }

    fn product(&self, parts: Vec<Vec<Clause>>) -> Clauses {
        parts.into_iter().sorted_by_key(Vec::len).try_fold(vec![self.any()], |so_far, part| {
            if so_far.len() > 1 && so_far.len() * part.len() > MAX_PRODUCT {
                return None;
            }
            let pairs = itertools::iproduct!(&so_far, &part).map(|(a, b)| a.and(b));
            Some(pairs.collect::<Option<Vec<_>>>()?.into_iter().filter(|clause| !clause.is_false()).collect())
        })
    }

    fn everywhere(&self, condition: Bdd, value: bool) -> Vec<Clause> {
        vec![self.any().counting(condition.not(), if value { Range::at_most(0) } else { Range::at_least(1) })]
    }

    /// A formula of atoms and connectives, on one step. It is never multiplied out.
    fn boolean(&mut self, id: NodeId) -> Option<Bdd> {
        if let Some(known) = self.conditions.get(&id) {
            return known.clone();
        }
        let (dag, manager) = (self.dag, self.alphabet.manager().clone());
        let condition = deep(|| {
            let node = Some(&dag[id]).filter(|node| !matches!(node, Node::Temporal(_)))?;
            let parts: Vec<_> = node.children().into_iter().map(|child| self.boolean(child)).collect::<Option<_>>()?;
            Some(match node {
                Node::Const(value) => manager.constant(*value),
                Node::Atom(atom) => self.alphabet.atom(*atom),
                Node::Not(_) => parts[0].not(),
                Node::Implies(..) => parts[0].implies(&parts[1]),
                Node::Iff(..) => parts[0].iff(&parts[1]),
                Node::Xor(..) => parts[0].xor(&parts[1]),
                Node::Or(_) => manager.any(parts),
                Node::Quantified(quantified) if !quantified.universal => manager.any(parts),
                _ => manager.all(parts),
            })
        });
        self.conditions.entry(id).or_insert(condition).clone()
    }

    /// The ways in which a formula has this value on one step. At most one is plain.
    fn points(&mut self, id: NodeId, value: bool) -> Option<Vec<Point>> {
        if let Some(condition) = self.boolean(id) {
            return Some(vec![Point::plain(if value { condition } else { condition.not() })]);
        }
        let points: Vec<_> = self.clauses(id, value)?.iter().map(Clause::on_point).collect::<Option<_>>()?;
        let (plain, mut others): (Vec<_>, Vec<_>) =
            points.into_iter().filter(|point| !point.is_false()).partition(Point::is_plain);
        others.push(Point::plain(self.alphabet.manager().any(plain.into_iter().map(|point| point.now))));
        Some(others)
    }

    /// A formula that on one step reads only that step.
    fn condition(&mut self, id: NodeId) -> Option<Bdd> {
        self.points(id, true)?.into_iter().exactly_one().ok().map(|point| point.now)
    }

    /// Clauses that ask each of some points of the end that lies in a direction.
    fn at_end(&self, direction: Direction, points: impl IntoIterator<Item = Point>) -> Vec<Clause> {
        let clause = |point| match direction {
            Direction::Past => Clause { first: point, ..self.any() },
            Direction::Future => Clause { last: point, ..self.any() },
        };
        points.into_iter().map(clause).collect()
    }

    /// A look from the end that lies in its direction. One that goes no further than a neighbour needs none.
    fn looking(&self, look: Look) -> Vec<Clause> {
        let Look { direction, exists, distance, ref hold, ref goal } = look;
        let constant = |value| goal.manager().constant(value);
        let (any, wanted) = (Point::plain(constant(true)), if exists { goal.clone() } else { goal.not() });
        let point = match (distance.least, distance.most, direction) {
            _ if distance.is_empty() || goal.is_false() => Point::plain(constant(!exists)),
            (0, Some(0), _) => Point::plain(wanted),
            (1, Some(1), Direction::Future) if hold.is_true() => Point { after: wanted, ..any },
            (1, Some(1), Direction::Past) if hold.is_true() => Point { before: wanted, at_origin: !exists, ..any },
            _ => Point { look: Some(look), ..any },
        };
        self.at_end(direction, [point])
    }

    fn neighbour(&self, direction: Direction, exists: bool, goal: Bdd) -> Vec<Clause> {
        self.looking(Look { direction, exists, distance: Range::ONE, hold: goal.manager().constant(true), goal })
    }
}

impl Reader<'_, '_, Dhs> {
    /// `<A>` or `<Abar>`, with the value `exists`, on a body with the value `sought`.
    fn meeting(&mut self, direction: Direction, exists: bool, body: NodeId, sought: bool) -> Clauses {
        let mut options = Vec::new();
        for clause in self.clauses(body, sought)? {
            let (near, far) = match direction {
                Direction::Future => (&clause.first, &clause.last),
                Direction::Past => (&clause.last, &clause.first),
            };
            if !near.is_plain() || !far.is_plain() || clause.sum.is_some() {
                return None;
            }
            let hold = clause.throughout();
            let mut distance = Range { least: clause.length.least - 1, most: clause.length.most.map(|most| most - 1) };
            let goal = match clause.counts.iter().filter(|(_, times)| times.most != Some(0)).collect_vec()[..] {
                [] => far.now.and(&hold),
                // `some(goal)`: an interval that ends at the goal will do, or that one made long enough.
                [(goal, Range { least: 1, most: None })]
                    if far.now.is_true()
                        && (distance.least == 0 || hold.is_true() && direction == Direction::Future) =>
                {
                    distance.least = 0;
                    goal.and(&hold)
                }
                _ => return None,
            };
            let here = self.at_end(direction, [Point::plain(if exists { near.now.clone() } else { near.now.not() })]);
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

    fn linear(&mut self, linear: &Linear, value: bool) -> Clauses {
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
            Some(self.any().summing(Sum::new(self.alphabet.manager(), each, &counted, least)?))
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
            Dhs::Point => Some(counting(reader, always, crate::logic::Bound::new(Comparison::AtMost, 1))),
            Dhs::Dur(body, bound) => reader.condition(body).map(|counted| counting(reader, counted, bound)),
            Dhs::Linear(ref linear) => reader.linear(linear, value),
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
