//! The variable order, the live diagrams that follow it, and the budget that operations obey.

use std::cell::{Cell, Ref, RefCell};
use std::rc::{Rc, Weak};

use super::arena::{self, Arena, FALSE, Level, Node, Nodes, Pointer, TRUE};
use super::diagram::Owned;
use super::reorder::Policy;
use super::{Bdd, Bit, MAX_BITS, OrHalt, Var, halt};
use crate::budget::{Budget, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reordering {
    Never,
    /// When the diagrams have grown, and the work since last time would pay for it.
    WhenWorthwhile,
    /// Often, however small the diagrams are. For tests.
    Eagerly,
}

#[derive(Default)]
pub(super) struct Order {
    /// From the top.
    bits: Vec<Bit>,
    positions: Vec<u16>,
    version: u64,
}

impl Order {
    pub fn level(&self, var: Var) -> Level {
        2 * self.positions[var.bit.index()] + Level::from(var.is_next)
    }

    pub fn var(&self, level: Level) -> Var {
        Var { bit: self.bits[usize::from(level / 2)], is_next: level % 2 == 1 }
    }

    pub fn bits(&self) -> &[Bit] {
        &self.bits
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn replace(&mut self, bits: Vec<Bit>) {
        assert_eq!(bits.len(), self.bits.len(), "an order lists every bit");
        for (position, bit) in bits.iter().enumerate() {
            self.positions[bit.index()] = position as u16;
        }
        self.bits = bits;
        self.version += 1;
    }
}

#[derive(Default)]
struct Registry {
    slots: Vec<Weak<Owned>>,
    free: Vec<usize>,
}

pub(super) struct Shared {
    pub order: RefCell<Order>,
    pub arena: RefCell<Arena>,
    pub policy: RefCell<Policy>,
    pub live_nodes: Cell<usize>,
    peak_nodes: Cell<usize>,
    registry: RefCell<Registry>,
}

/// A space of diagrams under one variable order. Clones refer to the same space.
#[derive(Clone)]
pub struct Manager(pub(super) Rc<Shared>);

/// A generous bound on the stack that the recursive operations use for each bit of the order.
const STACK_PER_BIT: usize = 2048;
/// Keeps the progress line alive in phases that have no iterations.
const WORK_PER_REPORT: u64 = 1 << 18;

impl Manager {
    pub fn new(reordering: Reordering) -> Manager {
        Manager(Rc::new(Shared {
            order: RefCell::default(),
            arena: RefCell::default(),
            policy: RefCell::new(Policy::new(reordering)),
            live_nodes: Cell::new(0),
            peak_nodes: Cell::new(0),
            registry: RefCell::default(),
        }))
    }

    /// Operations halt when this budget runs out.
    pub fn obey(&self, budget: &Budget) {
        self.0.arena.borrow_mut().budget = budget.clone();
    }

    pub fn budget(&self) -> Budget {
        self.0.arena.borrow().budget.clone()
    }

    /// Halts if the budget has run out. Cheap enough for any loop.
    pub fn poll(&self) {
        self.0.arena.borrow().budget.tick().or_halt();
    }

    /// Starts a phase of the budget's progress record.
    pub fn phase(&self, name: &'static str) {
        self.report(0);
        self.0.arena.borrow().budget.phase(name);
    }

    /// Tells the progress record of iterations done, and of the peak size since the last report.
    pub fn report(&self, iterations: u64) {
        let peak = self.0.peak_nodes.replace(self.0.live_nodes.get());
        self.0.arena.borrow().budget.progress().advance(iterations, 2 * self.bit_count(), peak);
    }

    /// The recursive steps of all operations so far. Heuristics use it in place of time, so that
    /// runs repeat exactly.
    pub fn work(&self) -> u64 {
        self.0.arena.borrow().work
    }

    pub fn bit_count(&self) -> usize {
        self.order().bits.len()
    }

    /// A new bit, at the bottom of the order.
    pub fn new_bit(&self) -> Bit {
        let mut order = self.0.order.borrow_mut();
        if order.bits.len() == MAX_BITS {
            halt(Stop::limit(format!("more than {MAX_BITS} state bits are needed (the limit on BDD variables)")));
        }
        let bit = Bit(order.bits.len() as u16);
        order.bits.push(bit);
        order.positions.push(bit.0);
        bit
    }

    /// The bits, from the top.
    pub fn bits(&self) -> Vec<Bit> {
        self.order().bits.clone()
    }

    pub fn position(&self, bit: Bit) -> usize {
        self.order().positions[bit.index()].into()
    }

    /// Adopts an order that differs from the present one only in bits that no live diagram reads.
    pub fn move_unused_bits(&self, bits: Vec<Bit>) {
        let before = self.bits();
        if bits == before {
            return;
        }
        self.0.order.borrow_mut().replace(bits);
        let order = self.order();
        let to = |level: Level| order.level(before[usize::from(level / 2)].now()) + level % 2;
        for owned in self.live() {
            if arena::decisions(&owned.nodes.borrow()).any(|node| to(node.level) != node.level) {
                owned.nodes.replace_with(|nodes| arena::relabelled(nodes, to));
            }
        }
    }

    pub fn constant(&self, value: bool) -> Bdd {
        self.adopt(arena::finished(&arena::terminals()[..=usize::from(value)]))
    }

    pub fn var(&self, var: Var) -> Bdd {
        self.cube([(var, true)])
    }

    /// The conjunction of literals on distinct variables.
    pub fn cube(&self, literals: impl IntoIterator<Item = (Var, bool)>) -> Bdd {
        let mut literals: Vec<_> = literals.into_iter().map(|(var, value)| (self.order().level(var), value)).collect();
        literals.sort_unstable();
        let mut list = arena::terminals().to_vec();
        for (&(level, value), rest) in literals.iter().rev().zip(TRUE as Pointer..) {
            let (low, high) = if value { (FALSE, rest) } else { (rest, FALSE) };
            list.push(Node { level, low, high }.stored());
        }
        self.adopt(arena::finished(&list))
    }

    pub fn all(&self, parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        self.balanced(parts, Bdd::and).unwrap_or_else(|| self.constant(true))
    }

    pub fn any(&self, parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        self.balanced(parts, Bdd::or).unwrap_or_else(|| self.constant(false))
    }

    /// Every operation copies its result, so a left fold over n parts would cost n squared.
    fn balanced(&self, parts: impl IntoIterator<Item = Bdd>, join: fn(&Bdd, &Bdd) -> Bdd) -> Option<Bdd> {
        itertools::Itertools::tree_reduce(parts.into_iter(), |a, b| join(&a, &b))
    }

    pub(super) fn order(&self) -> Ref<'_, Order> {
        self.0.order.borrow()
    }

    pub(super) fn live(&self) -> Vec<Rc<Owned>> {
        self.0.registry.borrow().slots.iter().filter_map(Weak::upgrade).collect()
    }

    /// Runs `work` with enough stack for a recursion through all levels.
    pub(super) fn with_stack<T>(&self, work: impl FnOnce() -> T) -> T {
        let needed = (64 << 10) + STACK_PER_BIT * self.bit_count();
        stacker::maybe_grow(needed, 2 * needed, work)
    }

    /// Runs one operation. The order may change first, so `operation` must read its operands itself.
    pub(super) fn operate<T>(&self, operation: impl FnOnce(&mut Arena) -> T) -> T {
        self.with_stack(|| {
            self.reorder_if_due();
            let mut arena = self.0.arena.borrow_mut();
            let began = arena.work;
            arena.step();
            let result = operation(&mut arena);
            self.0.peak_nodes.update(|peak| peak.max(self.0.live_nodes.get() + arena.size()));
            arena.release();
            let is_report_due = began / WORK_PER_REPORT != arena.work / WORK_PER_REPORT;
            drop(arena);
            if is_report_due {
                self.report(0);
            }
            result
        })
    }

    /// Gives back the memory of an operation that halted.
    pub fn release_scratch(&self) {
        self.0.arena.borrow_mut().release();
    }

    pub(super) fn adopt(&self, nodes: Nodes) -> Bdd {
        self.0.live_nodes.update(|live| live + nodes.size());
        let mut registry = self.0.registry.borrow_mut();
        let slot = registry.free.pop().unwrap_or_else(|| {
            registry.slots.push(Weak::new());
            registry.slots.len() - 1
        });
        let owned = Rc::new(Owned::new(self.clone(), slot, nodes));
        registry.slots[slot] = Rc::downgrade(&owned);
        Bdd(owned)
    }

    pub(super) fn forget(&self, slot: usize, size: usize) {
        self.0.live_nodes.update(|live| live - size);
        let mut registry = self.0.registry.borrow_mut();
        registry.slots[slot] = Weak::new();
        registry.free.push(slot);
    }
}
