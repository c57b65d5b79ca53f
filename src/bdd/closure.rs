//! All that a relation reaches from a set, by saturation: the steps that keep the top bit are exhausted before
//! one that changes it is taken, and so on down. The sets on the way stay close to the final one, where those of a
//! breadth-first search have to count steps. This is REACH of Brand, Bäck and Laarman, which needs no list of events.
//!
//! A set reads bits now, and a relation now and next.

use rustc_hash::FxHashSet;

use super::arena::Arena;
use super::kernel::{OR, own};
use super::nodes::{FALSE, Level, Nodes, Pointer, TRUE};
use super::order::Order;
use super::variable::Assignment;

/// Whether a relation is followed to successors or to predecessors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Course {
    Forward,
    Backward,
}

/// What a state on a path counts as, for each bit: about the work of finding its inputs later.
const WORK_PER_PATH_BIT: u64 = 8;

/// A set and a relation, split by the topmost bit that either reads.
struct Halves {
    level: Level,
    sets: [Pointer; 2],
    /// By the bit's value where a step is taken from, and where it leads.
    relations: [[Pointer; 2]; 2],
}

struct Saturator<'a> {
    arena: &'a mut Arena,
    course: Course,
    /// From this work on, sets are returned as far as they have grown.
    deadline: u64,
}

/// A set between `seeds` and their closure, and whether `allowance` was enough to make it the closure.
pub fn closure(arena: &mut Arena, seeds: &Nodes, relation: &Nodes, course: Course, allowance: u64) -> (Nodes, bool) {
    let (mut saturator, seeds, relation) = Saturator::new(arena, seeds, relation, allowance);
    saturator.course = course;
    let reached = saturator.reach(seeds, relation);
    let is_closed = !saturator.is_spent();
    (arena.finish(reached, |level| level), is_closed)
}

/// The states before `target` on a path from `seeds`, last first. `target` must lie in their closure.
pub fn path(arena: &mut Arena, seeds: &Nodes, relation: &Nodes, order: &Order, target: Assignment) -> Vec<Assignment> {
    let (saturator, seeds, relation) = Saturator::new(arena, seeds, relation, u64::MAX);
    let mut tracer = Tracer { saturator, order, here: target, states: Vec::new() };
    tracer.retreat(seeds, relation);
    tracer.states
}

impl<'a> Saturator<'a> {
    fn new(arena: &'a mut Arena, seeds: &Nodes, relation: &Nodes, allowance: u64) -> (Self, Pointer, Pointer) {
        let expected = (seeds.size() + relation.size()).min(1 << 16);
        arena.reset(expected);
        arena.own_memos.iter_mut().for_each(|memo| memo.reset(expected));
        let (relation, seeds) = (arena.load(relation), arena.load(seeds));
        (Saturator { deadline: arena.work.saturating_add(allowance), course: Course::Forward, arena }, seeds, relation)
    }

    fn is_spent(&self) -> bool {
        self.arena.work >= self.deadline
    }

    #[inline(always)]
    fn halves(&mut self, set: Pointer, relation: Pointer) -> Halves {
        self.arena.step();
        let (of_set, of_relation) = (self.arena.node(set), self.arena.node(relation));
        let level = of_set.level.min(of_relation.level) & !1;
        let by_next = |half| self.arena.node(half).split(half, level + 1);
        let (clear, raised) = of_relation.split(relation, level);
        let ((stays_clear, rises), (falls, stays_raised)) = (by_next(clear), by_next(raised));
        let (up, down) = if self.course == Course::Forward { (rises, falls) } else { (falls, rises) };
        Halves { level, sets: of_set.split(set, level).into(), relations: [[stays_clear, up], [down, stays_raised]] }
    }

    fn reach(&mut self, set: Pointer, relation: Pointer) -> Pointer {
        if set <= TRUE || relation == FALSE {
            return set;
        }
        if relation == TRUE {
            return TRUE;
        }
        if let Some(known) = self.arena.memo.get(set, relation) {
            return known;
        }
        let Halves { level, mut sets, relations } = self.halves(set, relation);
        for turn in 0.. {
            if self.is_spent() {
                break;
            }
            let (here, there) = (turn % 2, 1 - turn % 2);
            sets[here] = self.reach(sets[here], relations[here][here]);
            if self.is_spent() {
                break;
            }
            let grown = self.joined(sets[there], sets[here], relations[here][there]);
            if std::mem::replace(&mut sets[there], grown) == grown && turn > 0 {
                break;
            }
        }
        let reached = self.arena.make(level, sets[0], sets[1]);
        if !self.is_spent() {
            self.arena.memo.put(set, relation, reached, &self.arena.budget);
            self.arena.memo.put(reached, relation, reached, &self.arena.budget);
        }
        reached
    }

    /// `known`, and the image of `set`.
    #[inline(always)]
    fn joined(&mut self, known: Pointer, set: Pointer, relation: Pointer) -> Pointer {
        if set == FALSE || relation == FALSE || known == TRUE {
            return known;
        }
        if relation == TRUE {
            return TRUE;
        }
        let image = self.arena.own_memos[0].get(set, relation).unwrap_or_else(|| self.image(set, relation));
        own::<OR>(self.arena, known, image)
    }

    fn image(&mut self, set: Pointer, relation: Pointer) -> Pointer {
        let Halves { level, sets, relations } = self.halves(set, relation);
        let mut images = [FALSE; 2];
        for next in 0..2 {
            for now in 0..2 {
                images[next] = self.joined(images[next], sets[now], relations[now][next]);
            }
        }
        let image = self.arena.make(level, images[0], images[1]);
        self.arena.own_memos[0].put(set, relation, image, &self.arena.budget);
        image
    }
}

/// Walks one state backwards through the turns of `reach`.
struct Tracer<'a> {
    saturator: Saturator<'a>,
    order: &'a Order,
    here: Assignment,
    states: Vec<Assignment>,
}

impl Tracer<'_> {
    fn bit(&self, level: Level) -> usize {
        self.here.get(self.order.var(level)).into()
    }

    fn record(&mut self) {
        self.saturator.arena.spend(WORK_PER_PATH_BIT * self.order.bits().len() as u64);
        self.states.push(self.here.clone());
    }

    fn is_in(&self, mut set: Pointer) -> bool {
        while set > TRUE {
            let node = self.saturator.arena.node(set);
            set = [node.low, node.high][self.bit(node.level)];
        }
        set == TRUE
    }

    /// Moves from the closure of `set` into `set`. The bits above both diagrams stay as they are.
    fn retreat(&mut self, set: Pointer, relation: Pointer) {
        if self.is_in(set) {
            return;
        }
        let Halves { level, mut sets, relations } = self.saturator.halves(set, relation);
        if relation == TRUE {
            self.step_into(set, TRUE, &mut FxHashSet::default());
            return self.record();
        }
        // Each turn's half before it is closed, and after. The last is the first that holds the state.
        let mut turns = Vec::new();
        loop {
            let (here, there) = (turns.len() % 2, 1 - turns.len() % 2);
            let before = sets[here];
            let has_arrived = here == self.bit(level) && self.is_in(before);
            if !has_arrived {
                sets[here] = self.saturator.reach(before, relations[here][here]);
            }
            turns.push((before, sets[here]));
            if here == self.bit(level) && self.is_in(sets[here]) {
                break;
            }
            assert!(turns.len() < 3 || turns[turns.len() - 3].1 != before, "the target lies in the closure");
            sets[there] = self.saturator.joined(sets[there], sets[here], relations[here][there]);
        }
        let mut turn = turns.len() - 1;
        loop {
            let (here, there) = (turn % 2, 1 - turn % 2);
            while turn >= 2 && self.is_in(turns[turn - 2].1) {
                turn -= 2;
            }
            self.retreat(turns[turn].0, relations[here][here]);
            if self.is_in(set) {
                return;
            }
            if turn >= 2 && self.is_in(turns[turn - 2].1) {
                continue;
            }
            turn -= 1;
            let has_stepped = self.step_into(turns[turn].1, relations[there][here], &mut FxHashSet::default());
            assert!(has_stepped, "a turn starts from the image of the one before");
            self.here.set(self.order.var(level), there == 1);
            self.record();
        }
    }

    /// Becomes a predecessor in `set`, if there is one, and keeps each bit if it can.
    fn step_into(&mut self, set: Pointer, relation: Pointer, tried: &mut FxHashSet<(Pointer, Pointer)>) -> bool {
        if set <= TRUE && relation <= TRUE || set == FALSE || relation == FALSE {
            return set == TRUE && relation == TRUE;
        }
        if !tried.insert((set, relation)) {
            return false;
        }
        let Halves { level, sets, relations } = self.saturator.halves(set, relation);
        let next = self.bit(level);
        let now = [next, 1 - next].into_iter().find(|&now| self.step_into(sets[now], relations[now][next], tried));
        now.inspect(|&now| self.here.set(self.order.var(level), now == 1)).is_some()
    }
}
