//! A space of diagrams: the variable order, the live diagrams that follow it, and the budget that operations obey.

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::rc::{Rc, Weak};

use super::arena::Arena;
use super::halt::{OrHalt, halt, unless_out_of_work};
use super::nodes::{Level, Nodes};
use super::order::Order;
use super::reorder::{Policy, Reordering};
use super::variable::{Bit, MAX_BITS};
use crate::budget::{Budget, Stop};

/// A space of diagrams under one variable order. Clones refer to the same space.
#[derive(Clone)]
pub struct Manager(Rc<Shared>);

struct Shared {
    order: RefCell<Order>,
    most_bits: usize,
    arena: RefCell<Arena>,
    policy: RefCell<Policy>,
    live_nodes: Cell<usize>,
    peak_nodes: Cell<usize>,
    registry: RefCell<Registry>,
}

#[derive(Default)]
struct Registry {
    slots: Vec<Weak<Owned>>,
    free: Vec<usize>,
}

/// A Boolean function. Cloning is cheap. Equality and hashing are those of the function, and survive reordering.
#[derive(Clone)]
pub struct Bdd(pub(super) Rc<Owned>);

pub(super) struct Owned {
    pub manager: Manager,
    slot: usize,
    /// Rewritten in place when the order changes.
    pub nodes: RefCell<Nodes>,
    pub fingerprint: OnceCell<u64>,
}

impl Drop for Owned {
    fn drop(&mut self) {
        let (shared, size) = (&self.manager.0, self.nodes.get_mut().size());
        shared.live_nodes.update(|live| live - size);
        let mut registry = shared.registry.borrow_mut();
        registry.slots[self.slot] = Weak::new();
        registry.free.push(self.slot);
    }
}

/// A generous bound on the stack that the recursive operations use for each bit that they pass.
const STACK_PER_BIT: usize = if cfg!(debug_assertions) { 2048 } else { 1024 };
/// Enough for the callers of an operation.
const BASE_STACK: usize = 64 << 10;
/// Keeps the progress line alive in phases that have no iterations.
const WORK_PER_REPORT: u64 = 1 << 18;

impl Manager {
    /// A space of at most [`MAX_BITS`] bits.
    pub fn new(reordering: Reordering) -> Manager {
        Manager::with_limit(reordering, MAX_BITS)
    }

    pub fn with_limit(reordering: Reordering, most_bits: usize) -> Manager {
        Manager(Rc::new(Shared {
            order: RefCell::default(),
            most_bits,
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

    /// Runs `work` as a phase of its own, and then returns to the running one.
    pub fn in_phase<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let outer = self.budget().progress().current();
        self.phase(name);
        let result = work();
        outer.inspect(|outer| self.phase(outer.name));
        result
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

    /// Counts work that was done outside the diagrams, so that an attempt and the budget see it.
    pub fn spend(&self, work: u64) {
        self.0.arena.borrow_mut().spend(work);
    }

    /// Runs something that is worth only so much [`Manager::work`], and gives it up if it takes more.
    pub fn attempt<T>(&self, allowance: u64, work: impl FnOnce() -> T) -> Option<T> {
        let set_limit = |limit| self.0.arena.borrow_mut().limit_work(limit);
        let (own, outer) = (self.work().saturating_add(allowance), set_limit(None));
        let is_tightest = outer.is_none_or(|outer| own < outer);
        set_limit(if is_tightest { Some(own) } else { outer });
        unless_out_of_work(is_tightest, work, || _ = set_limit(outer))
    }

    /// Lets the running attempt go on to its end.
    pub fn lift_work_limit(&self) {
        self.0.arena.borrow_mut().limit_work(None);
    }

    /// A search has proved that its trace exists. That is worth any work, so the running attempt goes on to its end.
    pub fn found(&self) {
        self.lift_work_limit();
        self.report(0);
        self.budget().found();
    }

    pub fn bit_count(&self) -> usize {
        self.order().bits().len()
    }

    /// A new bit, at the bottom of the order.
    pub fn new_bit(&self) -> Bit {
        let most = self.0.most_bits;
        if self.bit_count() == most {
            halt(Stop::limit(format!("more than {most} state bits are needed (the limit on BDD variables)")));
        }
        self.0.order.borrow_mut().push()
    }

    /// The bits, from the top.
    pub fn bits(&self) -> Vec<Bit> {
        self.order().bits().to_vec()
    }

    pub fn position(&self, bit: Bit) -> usize {
        self.order().position(bit)
    }

    /// Adopts an order that differs from the present one only in bits that no live diagram reads.
    pub fn move_unused_bits(&self, bits: Vec<Bit>) {
        let before = self.bits();
        if bits == before {
            return;
        }
        self.0.order.borrow_mut().replace(bits);
        let order = self.order();
        let to = |level: Level| order.level(before[level as usize / 2].now()) + level % 2;
        for owned in self.live() {
            if owned.nodes.borrow().decisions().any(|node| to(node.level) != node.level) {
                owned.nodes.replace_with(|nodes| nodes.relabelled(to));
            }
        }
    }

    /// Keeps `bits`, which are adjacent, together when sifting.
    pub fn tie(&self, bits: &[Bit]) {
        self.0.policy.borrow_mut().tie(bits);
    }

    /// How often sifting has changed the order.
    pub fn sifts(&self) -> u64 {
        self.0.policy.borrow().sifts()
    }

    /// The work so far no longer pays for a sift.
    pub fn forget_sifting_credit(&self) {
        self.0.policy.borrow_mut().start_anew(self.work());
    }

    /// Runs many operations on one stack that is deep enough for all. Otherwise each large one maps its own.
    pub fn on_one_stack<T>(&self, work: impl FnOnce() -> T) -> T {
        const MOST_BITS: usize = 1 << 18;
        let needed = 8 * BASE_STACK + STACK_PER_BIT * self.bit_count().min(MOST_BITS);
        stacker::maybe_grow(needed, 2 * needed, work)
    }

    /// Gives back the memory of an operation that halted.
    pub fn release_scratch(&self) {
        self.0.arena.borrow_mut().release();
    }

    pub(super) fn is(&self, other: &Manager) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn order(&self) -> Ref<'_, Order> {
        self.0.order.borrow()
    }

    fn live(&self) -> Vec<Rc<Owned>> {
        self.0.registry.borrow().slots.iter().filter_map(Weak::upgrade).collect()
    }

    /// Runs one operation. The order may change first, so `operation` must read its operands itself.
    pub(super) fn operate<T>(&self, operation: impl FnOnce(&mut Arena) -> T) -> T {
        // A recursion passes each bit once, and only bits that some diagram reads.
        let needed = BASE_STACK + STACK_PER_BIT * self.bit_count().min(self.0.live_nodes.get());
        stacker::maybe_grow(needed, 2 * needed, || {
            let mut arena = self.0.arena.borrow_mut();
            if self.0.policy.borrow().is_due(arena.work) {
                self.review_order(&mut arena);
            }
            let began = arena.work;
            arena.step();
            let result = operation(&mut arena);
            self.0.peak_nodes.update(|peak| peak.max(self.0.live_nodes.get() + arena.size()));
            arena.end_operation();
            self.0.policy.borrow_mut().note_operation(arena.work - began);
            let is_report_due = began / WORK_PER_REPORT != arena.work / WORK_PER_REPORT;
            drop(arena);
            if is_report_due {
                self.report(0);
            }
            result
        })
    }

    #[cold]
    fn review_order(&self, arena: &mut Arena) {
        let live = self.live();
        let diagrams: Vec<_> = live.iter().map(|owned| &owned.nodes).collect();
        self.0.policy.borrow_mut().review(arena, &mut self.0.order.borrow_mut(), &diagrams);
        self.0.live_nodes.set(diagrams.iter().map(|nodes| nodes.borrow().size()).sum());
    }

    pub(super) fn adopt(&self, nodes: Nodes) -> Bdd {
        self.0.live_nodes.update(|live| live + nodes.size());
        let mut registry = self.0.registry.borrow_mut();
        let slot = registry.free.pop().unwrap_or_else(|| {
            registry.slots.push(Weak::new());
            registry.slots.len() - 1
        });
        let owned =
            Rc::new(Owned { manager: self.clone(), slot, nodes: RefCell::new(nodes), fingerprint: OnceCell::new() });
        registry.slots[slot] = Rc::downgrade(&owned);
        Bdd(owned)
    }
}
