//! The operations that make new functions from one or two.

use std::cell::Ref;
use std::rc::Rc;

use super::closure::{self, Course};
use super::kernel::{self, AND, AND_NOT, IFF, NOT_AND, OR, Pair, XOR};
use super::manager::{Bdd, Manager};
use super::nodes::{FALSE, Level, Nodes, TRUE};
use super::order::VarSet;
use super::variable::{Assignment, Var};

/// What becomes of the variables that a product keeps. No bit may be left both now and next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rename {
    Nothing,
    NextToNow,
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Bdd) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || *self.nodes() == *other.nodes()
    }
}

impl Eq for Bdd {}

impl Bdd {
    pub fn manager(&self) -> &Manager {
        &self.0.manager
    }

    pub(super) fn nodes(&self) -> Ref<'_, Nodes> {
        self.0.nodes.borrow()
    }

    pub fn size(&self) -> usize {
        self.nodes().size()
    }

    pub fn is_true(&self) -> bool {
        self.nodes().root() == TRUE
    }

    pub fn is_false(&self) -> bool {
        self.nodes().root() == FALSE
    }

    pub fn not(&self) -> Bdd {
        self.manager().adopt(self.nodes().not())
    }

    pub fn and(&self, other: &Bdd) -> Bdd {
        match (self, other) {
            (kept, other) | (other, kept) if kept.is_false() || other.is_true() => kept.clone(),
            _ => self.apply::<AND, AND>(other),
        }
    }

    pub fn or(&self, other: &Bdd) -> Bdd {
        match (self, other) {
            (kept, other) | (other, kept) if kept.is_true() || other.is_false() => kept.clone(),
            _ => self.apply::<OR, OR>(other),
        }
    }

    pub fn and_not(&self, other: &Bdd) -> Bdd {
        if self.is_false() || other.is_false() { self.clone() } else { self.apply::<AND_NOT, NOT_AND>(other) }
    }

    pub fn xor(&self, other: &Bdd) -> Bdd {
        match (self, other) {
            (kept, other) | (other, kept) if other.is_false() => kept.clone(),
            _ => self.apply::<XOR, XOR>(other),
        }
    }

    pub fn iff(&self, other: &Bdd) -> Bdd {
        match (self, other) {
            (kept, other) | (other, kept) if other.is_true() => kept.clone(),
            _ => self.apply::<IFF, IFF>(other),
        }
    }

    pub fn implies(&self, other: &Bdd) -> Bdd {
        self.not().or(other)
    }

    /// If `self` then `yes` else `no`.
    pub fn choose(&self, yes: &Bdd, no: &Bdd) -> Bdd {
        if yes == no { yes.clone() } else { self.and(yes).or(&no.and_not(self)) }
    }

    pub fn intersects(&self, other: &Bdd) -> bool {
        self.with_pair(other, |pair, _| pair.satisfiable::<AND>())
    }

    pub fn is_within(&self, other: &Bdd) -> bool {
        !self.with_pair(other, |pair, swapped| match swapped {
            false => pair.satisfiable::<AND_NOT>(),
            true => pair.satisfiable::<NOT_AND>(),
        })
    }

    /// The relational product `exists vars. self & other`, renamed, in one pass.
    pub fn and_exists(&self, other: &Bdd, vars: &VarSet, rename: Rename) -> Bdd {
        let kept = if rename == Rename::NextToNow { !1 } else { Level::MAX };
        let manager = self.manager();
        manager
            .adopt(self.with_pair(other, |pair, _| pair.product(&vars.levels(&manager.order()), |level| level & kept)))
    }

    pub fn exists(&self, vars: &VarSet) -> Bdd {
        self.and_exists(&self.manager().constant(true), vars, Rename::Nothing)
    }

    /// States that `relation` reaches from these, and whether they are all. It stops soon after `allowance` of work.
    pub fn closure(&self, relation: &Bdd, course: Course, allowance: u64) -> (Bdd, bool) {
        let (reached, is_closed) = self
            .manager()
            .operate(|arena| closure::closure(arena, &self.nodes(), &relation.nodes(), course, allowance));
        (self.manager().adopt(reached), is_closed)
    }

    /// The states before `target`, last first, on a path from this set. `relation` must reach `target` from it.
    pub fn path_to(&self, target: Assignment, relation: &Bdd) -> Vec<Assignment> {
        let manager = self.manager();
        manager.operate(|arena| closure::path(arena, &self.nodes(), &relation.nodes(), &manager.order(), target))
    }

    /// The function with some variables fixed. It visits only the nodes that those values leave.
    pub fn restricted(&self, value: impl Fn(Var) -> Option<bool>) -> Bdd {
        let manager = self.manager();
        manager.adopt(
            manager.operate(|arena| kernel::restrict(arena, &self.nodes(), &|level| value(manager.order().var(level)))),
        )
    }

    /// The function of a step whose next state is the present one.
    pub fn diagonal(&self) -> Bdd {
        let manager = self.manager();
        let next: Vec<_> = self.support().into_iter().filter(|var| var.is_next).collect();
        let stays = manager.all(next.iter().map(|&var| manager.var(var).iff(&manager.var(var.bit.now()))));
        self.and_exists(&stays, &next.into_iter().collect(), Rename::Nothing)
    }

    /// The same function of the next state. It must read no bit both now and next.
    pub fn primed(&self) -> Bdd {
        self.manager().adopt(self.nodes().relabelled(|level| level | 1))
    }

    /// This function in another manager, with a function of that one in place of each variable.
    pub fn compose(&self, target: &Manager, mut image: impl FnMut(Var) -> Bdd) -> Bdd {
        let images: Vec<_> = self.support().into_iter().map(|var| (var, image(var))).collect();
        target.adopt(target.operate(|arena| {
            let order = self.manager().order();
            let borrowed: Vec<_> = images.iter().map(|(var, image)| (order.level(*var), image.nodes())).collect();
            let mut images: Vec<_> = borrowed.iter().map(|(level, nodes)| (*level, &**nodes)).collect();
            images.sort_unstable_by_key(|&(level, _)| level);
            kernel::compose(arena, &self.nodes(), &images)
        }))
    }

    /// `SWAPPED` is `OP` with its operands exchanged.
    fn apply<const OP: u8, const SWAPPED: u8>(&self, other: &Bdd) -> Bdd {
        self.manager().adopt(self.with_pair(other, |pair, swapped| match swapped {
            false => pair.apply::<OP>(),
            true => pair.apply::<SWAPPED>(),
        }))
    }

    /// Runs `operation` with the larger operand on the left, and tells it whether that swapped them.
    fn with_pair<T>(&self, other: &Bdd, operation: impl FnOnce(Pair, bool) -> T) -> T {
        assert!(self.manager().is(other.manager()));
        self.manager().operate(|arena| {
            let swapped = self.size() < other.size();
            let (left, right) = if swapped { (other, self) } else { (self, other) };
            operation(Pair { arena, left: &left.nodes(), right: &right.nodes() }, swapped)
        })
    }
}
