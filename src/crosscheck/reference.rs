//! The semantics, word for word, on an unrolled lasso. It shares nothing with the evaluator.
//!
//! It is slow, and it ends each endless search at a horizon that grows with the formula below it. That is
//! enough for the shallow formulas that it is given: too near a horizon would show as a failure.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::logic::*;
use crate::model::{Evaluator, Model};
use crate::trace::{Lasso, Place};

/// An interval's two ends; or the current position, then those of the variables.
type Point = [i64; 4];

pub struct Reference<'a, T> {
    model: &'a Model,
    lasso: &'a Lasso,
    dag: &'a Dag<T>,
    known: FxHashMap<(NodeId, Point), bool>,
    letters: FxHashMap<(Atom, i64), bool>,
    /// How far past the point a search for each subformula goes.
    reach: FxHashMap<NodeId, i64>,
    /// Whether some length is compared with that of an earlier interval, so that a witness may have to be longer
    /// than all that lies before it.
    compares_with_past: bool,
    /// Once this is 0, the values mean nothing.
    steps_left: u64,
}

/// Nested searches multiply, and a rare formula would take minutes.
const MAX_STEPS: u64 = 1_000_000;

pub trait Direct: Operator {
    fn holds(self, reference: &mut Reference<Self>, point: Point, reach: i64) -> bool;
    /// How many positions the operator's constant can span, on a cycle and a lasso of these lengths.
    fn span(&self, cycle: i64, length: i64) -> i64;
    fn compares_with_past(&self) -> bool {
        false
    }
    fn atom_positions(point: Point) -> RangeInclusive<i64> {
        point[0]..=point[0]
    }
}

pub fn point_of(place: &Place) -> Point {
    match place {
        Place::Interval(from, to) => [*from as i64, *to as i64, 0, 0],
        Place::Position(at, variables) => {
            let mut point = [*at as i64, 0, 0, 0];
            variables.iter().for_each(|&(var, position)| point[1 + var.0 as usize] = position as i64);
            point
        }
    }
}

/// `None` if it takes too many steps.
pub fn value(model: &Model, formula: &Formula, lasso: &Lasso) -> Option<bool> {
    fn at_start<T: Direct>(model: &Model, formula: &Rooted<T>, lasso: &Lasso) -> Option<bool> {
        let mut reference = Reference { steps_left: MAX_STEPS, ..Reference::new(model, formula, lasso) };
        let value = reference.holds(formula.root, [0; 4]);
        (reference.steps_left > 0).then_some(value)
    }
    match formula {
        Formula::Dhs(formula) => at_start(model, formula, lasso),
        Formula::Hybrid(formula) => at_start(model, formula, lasso),
        Formula::Ltl(formula) => at_start(model, formula, lasso),
    }
}

impl<'a, T: Direct> Reference<'a, T> {
    pub fn new(model: &'a Model, formula: &'a Rooted<T>, lasso: &'a Lasso) -> Reference<'a, T> {
        let (dag, mut reach) = (&formula.dag, FxHashMap::<NodeId, i64>::default());
        let turn = lasso.cycle_length() as i64 + 1;
        let mut compares_with_past = false;
        for id in dag.below(formula.root) {
            compares_with_past |= matches!(&dag[id], Node::Temporal(operator) if operator.compares_with_past());
            let below = dag[id].children().iter().map(|child| reach[child]).max();
            let own = if let Node::Temporal(operator) = &dag[id] {
                turn + operator.span(turn - 1, lasso.length() as i64)
            } else {
                0
            };
            reach.insert(id, below.unwrap_or(lasso.length() as i64) + own);
        }
        Reference {
            model,
            lasso,
            dag,
            known: FxHashMap::default(),
            letters: FxHashMap::default(),
            reach,
            compares_with_past,
            steps_left: u64::MAX,
        }
    }

    pub fn letter(&mut self, atom: Atom, position: i64) -> bool {
        *self.letters.entry((atom, position)).or_insert_with(|| {
            let [now, next] = [0, 1].map(|ahead| self.lasso.state(position as u64 + ahead).unwrap());
            Evaluator::new(self.model, &now, &next).holds(self.model.atom(atom).expr)
        })
    }

    pub fn holds(&mut self, id: NodeId, point: Point) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        if self.steps_left == 0 {
            return false;
        }
        if let Some(&known) = self.known.get(&(id, point)) {
            return known;
        }
        let node = &self.dag[id];
        let value = match node {
            Node::Const(value) => *value,
            Node::Atom(atom) => T::atom_positions(point).all(|position| self.letter(*atom, position)),
            Node::Not(a) => !self.holds(*a, point),
            Node::And(_) | Node::Quantified(Quantified { universal: true, .. }) => {
                node.children().into_iter().all(|part| self.holds(part, point))
            }
            Node::Or(_) | Node::Quantified(_) => node.children().into_iter().any(|part| self.holds(part, point)),
            Node::Implies(a, b) => !self.holds(*a, point) || self.holds(*b, point),
            Node::Iff(a, b) => self.holds(*a, point) == self.holds(*b, point),
            Node::Xor(a, b) => self.holds(*a, point) != self.holds(*b, point),
            Node::Temporal(operator) => operator.clone().holds(self, point, self.reach[&id]),
        };
        self.known.insert((id, point), value);
        value
    }
}

/// Whether some item passes the test, or every item if `universal`.
fn quantify<I>(universal: bool, mut items: impl Iterator<Item = I>, mut test: impl FnMut(I) -> bool) -> bool {
    items.any(|item| test(item) != universal) != universal
}

/// The intervals [v,z] related to [x,y], with v up to `last_start` and z up to `longest` past v and y.
fn related(relation: Relation, x: i64, y: i64, last_start: i64, longest: i64) -> impl Iterator<Item = (i64, i64)> {
    const END: i64 = i64::MAX;
    let (starts, ends) = match relation {
        Relation::A => (y..=y, 0..=END),
        Relation::L => (y + 1..=last_start, 0..=END),
        Relation::B => (x..=x, 0..=y - 1),
        Relation::E => (x + 1..=y, y..=y),
        Relation::D => (x + 1..=y, 0..=y - 1),
        Relation::O => (x + 1..=y - 1, y + 1..=END),
        Relation::Abar => (0..=x, x..=x),
        Relation::Lbar => (0..=x, 0..=x - 1),
        Relation::Bbar => (x..=x, y + 1..=END),
        Relation::Ebar => (0..=x - 1, y..=y),
        Relation::Dbar => (0..=x - 1, y + 1..=END),
        Relation::Obar => (0..=x - 1, x + 1..=y - 1),
    };
    starts.flat_map(move |v| (v.max(*ends.start())..=(v.max(y) + longest).min(*ends.end())).map(move |z| (v, z)))
}

impl Direct for Dhs {
    fn holds(self, reference: &mut Reference<Dhs>, [i, j, ..]: Point, reach: i64) -> bool {
        let long = if reference.compares_with_past { j + 2 * reach } else { reach };
        let mut on = |f: NodeId, from: i64, to: i64| reference.holds(f, [from, to, 0, 0]);
        match self {
            Dhs::Modal(Modality { universal, relation, constraint }, f) => {
                let longest = long + if constraint.is_some() { j - i } else { 0 };
                let allowed = related(relation, i, j, j + reach, longest).filter(|(v, z)| match constraint {
                    None => true,
                    Some(Constraint::Difference(bound)) => bound.admits((z - v + 1) - (j - i + 1)),
                    Some(Constraint::Sum(bound)) => bound.admits((z - v + 1) + (j - i + 1)),
                });
                quantify(universal, allowed, |(v, z)| on(f, v, z))
            }
            Dhs::Always(f) => (j..=j + reach).all(|v| (v..=v + long).all(|z| on(f, v, z))),
            Dhs::Sometime(f) => (j..=j + reach).any(|v| (v..=v + long).any(|z| on(f, v, z))),
            Dhs::Len(bound) => bound.admits(j - i + 1),
            Dhs::Point => i == j,
            Dhs::Left(f) => on(f, i, i),
            Dhs::Right(f) => on(f, j, j),
            Dhs::All(f) => (i..=j).all(|k| on(f, k, k)),
            Dhs::Some(f) => (i..=j).any(|k| on(f, k, k)),
            Dhs::Inner(f) => (i + 1..j).any(|k| on(f, k, k)),
            Dhs::LeftNext(f) => on(f, i + 1, i + 1),
            Dhs::RightNext(f) => on(f, j + 1, j + 1),
            Dhs::Maximal(f) => {
                let mut all = |from: i64, to: i64| (from..=to).all(|k| on(f, k, k));
                all(i, j) && !(j + 1..=j + reach).any(|z| all(i, z)) && !(0..i).any(|v| all(v, j))
            }
            Dhs::Linear(sum) => {
                let weight = |&(amount, f): &(i64, NodeId)| amount * (i..=j).filter(|&k| on(f, k, k)).count() as i64;
                sum.bound.admits(sum.length * (j - i + 1) + sum.durations.iter().map(weight).sum::<i64>())
            }
            Dhs::Dur(f, bound) => bound.admits((i..=j).filter(|&k| on(f, k, k)).count() as i64),
            Dhs::Chop(f, g) => (i..=j).any(|k| on(f, i, k) && on(g, k, j)),
        }
    }

    fn span(&self, cycle: i64, length: i64) -> i64 {
        match *self {
            Dhs::Modal(
                Modality { constraint: Some(Constraint::Difference(bound) | Constraint::Sum(bound)), .. },
                _,
            )
            | Dhs::Len(bound) => bound.constant.abs(),
            Dhs::Dur(_, bound) => cycle * bound.constant,
            // A turn adds at least 1, if anything. It may have to make up for the heaviest steps of the whole lasso.
            Dhs::Linear(ref sum) => {
                let heaviest = sum.length.abs() + sum.durations.iter().map(|(amount, _)| amount.abs()).sum::<i64>();
                cycle * (sum.bound.constant.abs() + heaviest * length)
            }
            _ => 0,
        }
    }

    fn compares_with_past(&self) -> bool {
        use Relation::{Abar, Lbar, Obar};
        matches!(
            self,
            Dhs::Modal(Modality { relation: Abar | Lbar | Obar, constraint: Some(Constraint::Difference(_)), .. }, _)
        )
    }

    fn atom_positions(point: Point) -> RangeInclusive<i64> {
        point[0]..=point[1]
    }
}

/// The positions at the given distances that exist, each with its distance.
fn away(from: i64, direction: Direction, distances: RangeInclusive<i64>) -> impl Iterator<Item = (i64, i64)> {
    let sign = if direction == Direction::Future { 1 } else { -1 };
    distances.map(move |distance| (from + sign * distance, distance)).take_while(|&(position, _)| position >= 0)
}

impl Direct for Hybrid {
    fn holds(self, reference: &mut Reference<Hybrid>, mut point: Point, reach: i64) -> bool {
        let slot = |x: PositionVar| 1 + x.0 as usize;
        match self {
            Hybrid::At(x) => point[0] == point[slot(x)],
            Hybrid::Bind(x, f) => {
                point[slot(x)] = point[0];
                reference.holds(f, point)
            }
            Hybrid::Swap(x, f) => {
                point.swap(0, slot(x));
                reference.holds(f, point)
            }
            Hybrid::Modal { universal, direction, bound, body } => {
                let latest = point.into_iter().fold(0, i64::max);
                let farthest = if direction == Direction::Future { latest + reach - point[0] } else { point[0] };
                let allowed = away(point[0], direction, 1..=farthest)
                    .filter(|&(_, distance)| bound.is_none_or(|bound| bound.admits(distance)));
                quantify(universal, allowed, |(at, _)| reference.holds(body, [at, point[1], point[2], point[3]]))
            }
        }
    }

    fn span(&self, _cycle: i64, _length: i64) -> i64 {
        if let Hybrid::Modal { bound: Some(bound), .. } = self { bound.constant.abs() } else { 0 }
    }
}

impl Direct for Ltl {
    fn holds(self, reference: &mut Reference<Ltl>, [now, ..]: Point, reach: i64) -> bool {
        let mut at = |f: NodeId, position: i64| reference.holds(f, [position, 0, 0, 0]);
        let within = |direction: Direction, window: Window| {
            let endless = if direction == Direction::Future { reach } else { now };
            away(now, direction, window.from as i64..=window.to.map_or(endless, |to| to as i64))
        };
        match self {
            Ltl::Step(direction, f) => away(now, direction, 1..=1).any(|(k, _)| at(f, k)),
            Ltl::WeakPrevious(f) => now == 0 || at(f, now - 1),
            Ltl::Eventually(direction, window, f) => within(direction, window).any(|(k, _)| at(f, k)),
            Ltl::Globally(direction, window, f) => within(direction, window).all(|(k, _)| at(f, k)),
            Ltl::Until(direction, window, f, g) => within(direction, window)
                .any(|(k, distance)| at(g, k) && away(now, direction, 0..=distance - 1).all(|(m, _)| at(f, m))),
            Ltl::Release(direction, f, g) => within(direction, Window::UNBOUNDED)
                .all(|(k, distance)| at(g, k) || away(now, direction, 0..=distance - 1).any(|(m, _)| at(f, m))),
        }
    }

    fn span(&self, _cycle: i64, _length: i64) -> i64 {
        match *self {
            Ltl::Eventually(_, window, _) | Ltl::Globally(_, window, _) | Ltl::Until(_, window, ..) => {
                window.to.unwrap_or(window.from) as i64
            }
            _ => 0,
        }
    }
}
