//! Whether a formula would have seen a value that stands only between two steps.
//!
//! One change between two steps is only put off. A second one undoes it, and no step shows that. This is asked of each
//! atom, and of each combination of atoms that the formula has, since `p & q` can come and go while p and q each change
//! once. A temporal operator has no value on one row, so the logic has three values.

use rustc_hash::FxHashMap;

use super::signal::Letter;
use crate::log::Time;
use crate::logic::{Atom, Dhs, Formula, Node, NodeId, Operator, Rooted};

/// The row that began a value which no step has.
#[derive(Clone, Copy)]
pub struct Lapse {
    pub line: u64,
    pub time: Time,
    /// The steps before it.
    pub step: u64,
    /// `None` if it is the value of several atoms together.
    pub atom: Option<Atom>,
}

/// The operands are earlier conditions.
enum Condition {
    Atom(Atom),
    Fixed(Option<bool>),
    /// One operand with its value decides it, and makes it the first value.
    Junction(bool, Vec<(usize, bool)>),
    /// With its value where they differ.
    Xor(usize, usize, bool),
}

pub struct Lapses {
    conditions: Vec<Condition>,
    /// On the last row, if that lies between two steps.
    values: Vec<Option<bool>>,
    /// For each condition, its change since the last step.
    changes: Vec<Option<Lapse>>,
    first: Option<Lapse>,
}

fn conditions<T: Operator>(formula: &Rooted<T>, is_its_operand: impl Fn(&T) -> bool) -> Vec<Condition> {
    let ids = formula.dag.below(formula.root);
    let places: FxHashMap<_, _> = ids.iter().copied().zip(0..).collect();
    let condition = |id: &NodeId| {
        let node = &formula.dag[*id];
        let junction =
            |decides| Condition::Junction(decides, node.children().iter().map(|a| (places[a], decides)).collect());
        match node {
            Node::Const(value) => Condition::Fixed(Some(*value)),
            Node::Atom(atom) => Condition::Atom(*atom),
            Node::Not(a) => Condition::Junction(true, vec![(places[a], false)]),
            Node::And(_) => junction(false),
            Node::Or(_) => junction(true),
            Node::Quantified(quantified) => junction(!quantified.universal),
            Node::Implies(a, b) => Condition::Junction(true, vec![(places[a], false), (places[b], true)]),
            Node::Xor(a, b) => Condition::Xor(places[a], places[b], true),
            Node::Iff(a, b) => Condition::Xor(places[a], places[b], false),
            Node::Temporal(operator) if is_its_operand(operator) => junction(true),
            Node::Temporal(_) => Condition::Fixed(None),
        }
    };
    ids.iter().map(condition).collect()
}

impl Lapses {
    pub fn new(formula: &Formula) -> Lapses {
        let conditions = match formula {
            Formula::Dhs(formula) => {
                conditions(formula, |own| matches!(own, Dhs::All(_) | Dhs::Some(_) | Dhs::Left(_) | Dhs::Right(_)))
            }
            Formula::Ltl(formula) => conditions(formula, |_| false),
            Formula::Hybrid(formula) => conditions(formula, |_| false),
        };
        Lapses { changes: vec![None; conditions.len()], conditions, values: Vec::new(), first: None }
    }

    fn evaluate(&self, letter: &Letter) -> Vec<Option<bool>> {
        let mut values = Vec::<Option<bool>>::with_capacity(self.conditions.len());
        for condition in &self.conditions {
            values.push(match *condition {
                Condition::Atom(atom) => Some(letter[atom.0 as usize]),
                Condition::Fixed(value) => value,
                Condition::Junction(decides, ref all) if all.iter().any(|&(a, value)| values[a] == Some(value)) => {
                    Some(decides)
                }
                Condition::Junction(decides, ref all) => {
                    all.iter().all(|&(a, _)| values[a].is_some()).then_some(!decides)
                }
                Condition::Xor(a, b, differ) => values[a].zip(values[b]).map(|(a, b)| (a != b) == differ),
            });
        }
        values
    }

    /// Takes a row that no step has. `before` is the letter of the last step.
    pub fn pass_over(&mut self, before: Option<&Letter>, letter: &Letter, row: Lapse) {
        if self.first.is_some() {
            return;
        }
        if self.values.is_empty() {
            self.values = self.evaluate(before.unwrap_or(letter));
            self.changes.fill(before.is_none().then_some(row));
        }
        self.compare(letter, Some(row));
    }

    /// Takes the first step after such rows.
    pub fn step(&mut self, letter: &Letter) {
        if self.first.is_none() && !self.values.is_empty() {
            self.compare(letter, None);
            self.values.clear();
        }
    }

    fn compare(&mut self, letter: &Letter, row: Option<Lapse>) {
        let values = self.evaluate(letter);
        for index in (0..values.len()).filter(|&index| values[index] != self.values[index]) {
            self.first = self.first.or(self.blamed(index));
            self.changes[index] = row;
        }
        self.values = values;
    }

    fn blamed(&self, index: usize) -> Option<Lapse> {
        let atom = if let Condition::Atom(atom) = self.conditions[index] { Some(atom) } else { None };
        self.changes[index].map(|lapse| Lapse { atom, ..lapse })
    }

    /// The first, once the log has ended. After the last step, one change is enough.
    pub fn first(&self) -> Option<Lapse> {
        self.first.or_else(|| (0..self.values.len()).find_map(|index| self.blamed(index)))
    }
}
