//! Formulas as disjunctions of clauses. `None` says that a formula is not of that kind.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Clause, Look, Point, Range};
use crate::bdd::Bdd;
use crate::budget::deep;
use crate::logic::{Dag, Direction, Node, NodeId, Operator};
use crate::monitor::signal::Alphabet;

/// A conjunction is multiplied out up to this many clauses.
const MAX_PRODUCT: usize = 256;
const MAX_CLAUSES: usize = 1 << 16;

pub type Clauses = Option<Vec<Clause>>;

pub struct Reader<'a, 'b, T> {
    dag: &'a Dag<T>,
    pub(super) alphabet: &'a mut Alphabet<'b>,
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
        let clauses: Vec<_> = self
            .clauses(id, value)?
            .into_iter()
            .map(|clause| clause.scannable(self.alphabet))
            .collect::<Option<_>>()?;
        Some(clauses.into_iter().filter(|clause| !clause.is_false()).collect())
    }

    pub(super) fn any(&self) -> Clause {
        let any = Clause::any(self.alphabet.manager());
        if T::IS_POINTWISE { Clause { length: Range::ONE, ..any } } else { any }
    }

    pub(super) fn clauses(&mut self, id: NodeId, value: bool) -> Clauses {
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

    pub(super) fn product(&self, parts: Vec<Vec<Clause>>) -> Clauses {
        parts.into_iter().sorted_by_key(Vec::len).try_fold(vec![self.any()], |so_far, part| {
            if so_far.len() > 1 && so_far.len() * part.len() > MAX_PRODUCT {
                return None;
            }
            let pairs = itertools::iproduct!(&so_far, &part).map(|(a, b)| a.and(b));
            Some(pairs.collect::<Option<Vec<_>>>()?.into_iter().filter(|clause| !clause.is_false()).collect())
        })
    }

    pub(super) fn everywhere(&self, condition: Bdd, value: bool) -> Vec<Clause> {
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
    pub(super) fn points(&mut self, id: NodeId, value: bool) -> Option<Vec<Point>> {
        if let Some(condition) = self.boolean(id) {
            return Some(vec![Point::plain(if value { condition } else { condition.not() })]);
        }
        let points: Vec<_> = self.clauses(id, value)?.iter().map(Clause::on_point).collect::<Option<_>>()?;
        let (plain, mut others): (Vec<_>, Vec<_>) =
            points.into_iter().filter(|point| !point.is_false()).partition(Point::is_plain);
        others.push(Point::plain(self.alphabet.manager().any(plain.into_iter().map(|point| point.now))));
        Some(others)
    }

    /// A formula that on one step reads only that step and the one before.
    pub(super) fn condition(&mut self, id: NodeId) -> Option<Bdd> {
        let each: Option<Vec<_>> = self.points(id, true)?.iter().map(|point| point.flattened(self.alphabet)).collect();
        Some(self.alphabet.manager().any(each?))
    }

    /// Clauses that ask each of some points of the end that lies in a direction.
    pub(super) fn at_end(&self, direction: Direction, points: impl IntoIterator<Item = Point>) -> Vec<Clause> {
        let clause = |point| match direction {
            Direction::Past => Clause { first: point, ..self.any() },
            Direction::Future => Clause { last: point, ..self.any() },
        };
        points.into_iter().map(clause).collect()
    }

    /// A look from the end that lies in its direction. One that goes no further than a neighbour needs none.
    pub(super) fn looking(&self, look: Look) -> Vec<Clause> {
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

    pub(super) fn neighbour(&self, direction: Direction, exists: bool, goal: Bdd) -> Vec<Clause> {
        self.looking(Look { direction, exists, distance: Range::ONE, hold: goal.manager().constant(true), goal })
    }
}
