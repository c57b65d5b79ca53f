//! The atoms' values on one row. Values have their types from the log, so this is not the model's evaluator.

use std::cmp::Ordering;

use itertools::Itertools;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::signal::Letter;
use super::uses::Uses;
use crate::log::{Cell, Decimal, Flaw};
use crate::model::{Arithmetic, AtomDefinition, Expr, ExprId, Model, ReadingKind, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operand {
    Column(usize),
    /// A constant, or the result of an operation.
    Slot(usize),
}

enum Operation {
    Not(Operand),
    /// With the value that decides it.
    Junction(bool, Vec<Operand>),
    Equal(Operand, Operand),
    Less(Operand, Operand),
    Arithmetic(Arithmetic, Operand, Operand),
    Case(Vec<(Operand, Operand)>, Operand),
}

pub struct Atoms {
    slots: Vec<Cell>,
    /// Each with the slot for its result, operands first.
    operations: Vec<(usize, Operation)>,
    /// Each atom that reads a column, with its text.
    varying: Vec<(usize, Operand, String)>,
    /// The value of each of `Uses::defines`.
    defines: Vec<Operand>,
    /// Two symbols differ only in their letter case.
    heeds_case: bool,
    /// The value of each atom that reads no column.
    pub constants: Vec<Option<bool>>,
}

impl Atoms {
    /// `columns` tells which wanted names are symbols. Atoms that `uses` does not cover are false.
    pub fn new(model: &Model, atoms: &[AtomDefinition], uses: &Uses, columns: &[Option<String>]) -> Atoms {
        let (slots, operations, varying, constants) = Default::default();
        let mut this = Atoms { slots, operations, varying, defines: Vec::new(), heeds_case: true, constants };
        let places: FxHashMap<_, _> = uses.variables.iter().zip(0..).filter(|&(_, at)| columns[at].is_some()).collect();
        // Each expression's operand, and whether it reads a column.
        let mut known = FxHashMap::<ExprId, (Operand, bool)>::default();
        for &id in &uses.exprs {
            let (expr, slot) = (&model.exprs[id], this.slots.len());
            if let Expr::Var(variable) = expr
                && let Some(&column) = places.get(variable)
            {
                known.insert(id, (Operand::Column(column), true));
                continue;
            }
            let varies = expr.children().iter().any(|child| known[child].1);
            let operation = operation(expr, |id| known[id].0);
            let value = match &operation {
                Some(operation) if !varies => this.apply(operation, &[]),
                _ => literal(model, expr),
            };
            this.slots.push(value);
            this.operations.extend(operation.filter(|_| varies).map(|operation| (slot, operation)));
            known.insert(id, (Operand::Slot(slot), varies));
        }
        let words = this.slots.iter().filter_map(|cell| if let Cell::Text(word) = cell { Some(word) } else { None });
        this.heeds_case = !words.unique().map(|word| word.to_lowercase()).all_unique();
        this.defines = uses.defines.iter().map(|define| known[&define.expr].0).collect();
        for (index, atom) in atoms.iter().enumerate() {
            let constant = match known.get(&atom.expr) {
                Some(&(Operand::Slot(slot), false)) if !matches!(this.slots[slot], Cell::Undefined(_)) => {
                    Some(this.slots[slot].is_true())
                }
                Some(&(operand, _)) => {
                    this.varying.push((index, operand, atom.text.clone()));
                    None
                }
                None => Some(false),
            };
            this.constants.push(constant);
        }
        this
    }

    pub fn letter(&self) -> Vec<bool> {
        self.constants.iter().map(|&constant| constant == Some(true)).collect()
    }

    /// Writes the values of the atoms that read columns.
    #[inline]
    pub fn evaluate(&mut self, cells: &[Cell], letter: &mut Letter) -> Result<(), Flaw> {
        for index in 0..self.operations.len() {
            let (slot, operation) = &self.operations[index];
            self.slots[*slot] = self.apply(operation, cells);
        }
        for (atom, operand, text) in &self.varying {
            letter[*atom] = match self.value(*operand, cells) {
                Cell::Undefined(why) => return Err(Flaw::new(format!("`{text}` {why}"))),
                cell => cell.is_true(),
            };
        }
        Ok(())
    }

    #[inline]
    fn value<'a>(&'a self, operand: Operand, cells: &'a [Cell]) -> &'a Cell {
        match operand {
            Operand::Column(column) => &cells[column],
            Operand::Slot(slot) => &self.slots[slot],
        }
    }

    /// The value of one of `Uses::defines` on the cells that were evaluated last.
    pub(super) fn defined<'a>(&'a self, define: usize, cells: &'a [Cell]) -> &'a Cell {
        self.value(self.defines[define], cells)
    }

    #[inline]
    pub(super) fn are_equal(&self, a: &Cell, b: &Cell) -> Cell {
        match (a, b) {
            (undefined @ Cell::Undefined(_), _) | (_, undefined @ Cell::Undefined(_)) => undefined.clone(),
            (Cell::Text(a), Cell::Text(b)) if is_garbled(a, b) || is_garbled(b, a) => {
                Cell::Undefined("compares text that is not UTF-8: save the log in that encoding")
            }
            (Cell::Text(a), Cell::Text(b)) => Cell::of_truth(if self.heeds_case { a == b } else { is_same_word(a, b) }),
            _ => Cell::of_truth(a.compare(b) == Some(Ordering::Equal)),
        }
    }

    /// An operand without a value counts only where SMV would read it.
    fn apply(&self, operation: &Operation, cells: &[Cell]) -> Cell {
        let value = |operand: &Operand| self.value(*operand, cells);
        let is_undefined = |cell: &Cell| matches!(cell, Cell::Undefined(_));
        let (a, b) = match operation {
            Operation::Not(a) => (value(a), value(a)),
            Operation::Equal(a, b) | Operation::Less(a, b) | Operation::Arithmetic(_, a, b) => (value(a), value(b)),
            Operation::Junction(decides, all) => {
                let decisive = all.iter().map(value).find(|cell| !is_undefined(cell) && cell.is_true() == *decides);
                let found = decisive.or_else(|| all.iter().map(value).find(|cell| is_undefined(cell)));
                return found.cloned().unwrap_or(Cell::of_truth(!decides));
            }
            Operation::Case(branches, otherwise) => {
                let taken = branches.iter().find(|(when, _)| is_undefined(value(when)) || value(when).is_true());
                return value(taken.map_or(otherwise, |(when, then)| if value(when).is_true() { then } else { when }))
                    .clone();
            }
        };
        match (operation, a, b) {
            (_, undefined @ Cell::Undefined(_), _) | (_, _, undefined @ Cell::Undefined(_)) => undefined.clone(),
            (Operation::Not(_), ..) => Cell::of_truth(!a.is_true()),
            (Operation::Equal(..), ..) => self.are_equal(a, b),
            (Operation::Less(..), ..) if let Some(order) = a.compare(b) => Cell::of_truth(order.is_lt()),
            (Operation::Arithmetic(operator, ..), ..) if a.is_number() && b.is_number() => arithmetic(*operator, a, b),
            _ => Cell::Undefined("needs a number where it has a word"),
        }
    }

    /// Whether the specs have this word as a symbol or a string.
    pub fn names(&self, word: &str) -> bool {
        self.slots.iter().any(|cell| matches!(cell, Cell::Text(own) if is_same_word(own, word)))
    }
}

/// Whether a word has lost a letter that the other may have.
fn is_garbled(word: &str, other: &str) -> bool {
    !other.is_ascii() && word.contains(char::REPLACEMENT_CHARACTER)
}

pub(super) fn is_same_word(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || !a.is_ascii() && a.to_lowercase() == b.to_lowercase()
}

fn operation(expr: &Expr, of: impl Fn(&ExprId) -> Operand) -> Option<Operation> {
    Some(match expr {
        Expr::Not(a) => Operation::Not(of(a)),
        Expr::And(all) | Expr::Or(all) => {
            Operation::Junction(matches!(expr, Expr::Or(_)), all.iter().map(of).collect())
        }
        Expr::Equal(a, b) => Operation::Equal(of(a), of(b)),
        Expr::Less(a, b) => Operation::Less(of(a), of(b)),
        Expr::Arithmetic(operator, a, b) => Operation::Arithmetic(*operator, of(a), of(b)),
        Expr::Case { branches, otherwise } => {
            Operation::Case(branches.iter().map(|(when, then)| (of(when), of(then))).collect(), of(otherwise))
        }
        _ => return None,
    })
}

/// A constant, a decimal, a string or a symbol.
fn literal(model: &Model, expr: &Expr) -> Cell {
    let number = |text: &str| {
        Some(Cell::of_word(text)).filter(Cell::is_number).unwrap_or(Cell::Undefined("has a number past the limits"))
    };
    match expr {
        Expr::Const(Value::Bool(value)) => Cell::of_truth(*value),
        Expr::Const(symbol @ Value::Symbol(_)) => Cell::Text(model.show(symbol).into()),
        Expr::Const(value) => number(&model.show(value)),
        Expr::Var(id) if model.readings[id.index()].kind == ReadingKind::Decimal => number(&model.variable(*id).name),
        Expr::Var(id) => Cell::of_word(&model.variable(*id).name),
        _ => Cell::Undefined("has no value yet"),
    }
}

fn arithmetic(operator: Arithmetic, a: &Cell, b: &Cell) -> Cell {
    let narrow = if let (Cell::Number(a), Cell::Number(b)) = (a, b) { narrow(operator, *a, *b) } else { None };
    // A result this long may have lost digits.
    if let Some(number) = narrow.filter(|number| !number.is_long()) {
        return Cell::Number(number);
    }
    Cell::of_whole(match (operator, a.as_whole().zip(b.as_whole())) {
        (_, None) if let Some(number) = narrow => return Cell::Number(number),
        (Arithmetic::Divide | Arithmetic::Remainder, None) => {
            return Cell::Undefined("divides decimals, but `/` and `mod` are for whole numbers: multiply instead");
        }
        (_, None) => return Cell::Undefined("has a fraction beside a number of more than 37 digits"),
        (Arithmetic::Add, Some((a, b))) => a + b,
        (Arithmetic::Subtract, Some((a, b))) => a - b,
        (Arithmetic::Multiply, Some((a, b))) => a * b,
        (_, Some((_, b))) if b.is_zero() => {
            return Cell::Undefined(
                "divides by zero: a guard must stand in the same atom, as in a DEFINE or `n = 0 ? 0 : x / n`",
            );
        }
        (Arithmetic::Divide, Some((a, b))) => a / b,
        (Arithmetic::Remainder, Some((a, b))) => a % b,
    })
}

fn narrow(operator: Arithmetic, a: Decimal, b: Decimal) -> Option<Decimal> {
    match operator {
        Arithmetic::Add => Some(a.plus(b)),
        Arithmetic::Subtract => Some(a.plus(b.negated())),
        Arithmetic::Multiply => Some(a.times(b)),
        Arithmetic::Divide => Decimal::whole(a.as_whole()?.checked_div(b.as_whole()?)?),
        Arithmetic::Remainder => Decimal::whole(a.as_whole()?.checked_rem(b.as_whole()?)?),
    }
}
