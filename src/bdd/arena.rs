//! The nodes that one operation builds, without duplicates.

use super::cache::{Cache, KEPT_SLOTS};
use super::halt::{OrHalt, halt, out_of_work};
use super::nodes::{Extractor, FALSE, Level, Node, Nodes, Pointer, TRUE};
use crate::budget::{Budget, Stop};

const MAX_NODES: usize = 1 << 28;
const STEPS_PER_POLL: u64 = 1 << 13;
const STEPS_PER_OPERATION: u64 = 128;
const CACHED_NODES: usize = 1 << 14;

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    /// The first node made with this one as its younger child, or 0. Most nodes are found here, near to what
    /// was just touched, and never enter the buckets, where each visit is a cache miss.
    heir: Pointer,
}

#[derive(Clone, Copy)]
struct Chained {
    at: Pointer,
    /// One more than the index of the next entry in the same bucket, or 0.
    next: u32,
}

#[derive(Default)]
pub struct Arena {
    nodes: Vec<Entry>,
    /// A hash table of the nodes that are no heirs. A bucket is like `Chained::next`.
    chains: Vec<Chained>,
    buckets: Vec<u32>,
    extractor: Extractor,
    /// The memo of the main recursion, and two for operations on this arena's own nodes. The second is that of `or`.
    pub memo: Cache,
    pub own_memos: [Cache; 2],
    pub budget: Budget,
    /// Recursive steps so far, over all operations: a clock that does not depend on the machine.
    pub work: u64,
    work_limit: Option<u64>,
    /// The work at which to look at the budget again. A new limit leaves it alone, or short attempts would put it off.
    next_poll: u64,
    /// The earlier of those two.
    alarm: u64,
}

impl Arena {
    pub fn reset(&mut self, expected: usize) {
        self.nodes.clear();
        self.nodes.extend([FALSE, TRUE].map(|at| Entry { node: Node::terminal(at), heir: 0 }));
        self.chains.clear();
        self.buckets.clear();
        self.buckets.resize((expected / 2).next_power_of_two().max(32), 0);
        self.memo.reset(expected);
    }

    /// Gives back the memory of a large operation.
    pub fn release(&mut self) {
        self.release_tables();
        if self.nodes.capacity() > KEPT_SLOTS {
            self.nodes = Vec::new();
            self.extractor = Extractor::default();
        }
    }

    fn release_tables(&mut self) {
        self.memo.release();
        self.own_memos.iter_mut().for_each(Cache::release);
        if self.buckets.capacity() > KEPT_SLOTS {
            (self.buckets, self.chains) = Default::default();
        }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn node(&self, at: Pointer) -> Node {
        self.nodes[at as usize].node
    }

    #[inline]
    pub fn step(&mut self) {
        self.spend(1);
    }

    #[inline]
    pub fn spend(&mut self, work: u64) {
        self.work += work;
        if self.work >= self.alarm {
            self.wake();
        }
    }

    /// Brings the next check of the budget nearer by what an operation costs beside its steps.
    pub fn end_operation(&mut self) {
        let overhead = STEPS_PER_OPERATION + self.nodes.len() as u64;
        self.next_poll = self.next_poll.saturating_sub(overhead);
        self.limit_work(self.work_limit);
        self.release();
    }

    #[cold]
    fn wake(&mut self) {
        if self.work_limit.is_some_and(|limit| self.work >= limit) {
            out_of_work();
        }
        // Checks stand for time, and each step of a large operation misses the caches.
        let slowness = (self.nodes.len().max(self.memo.size()) / CACHED_NODES).checked_ilog(4).map_or(0, |log| log + 1);
        self.next_poll = self.work + (STEPS_PER_POLL >> slowness.min(3));
        self.limit_work(self.work_limit);
        self.budget.check().or_halt();
    }

    /// Sets the work at which operations give up, and returns the limit that it replaces.
    pub fn limit_work(&mut self, limit: Option<u64>) -> Option<u64> {
        self.alarm = self.next_poll.min(limit.unwrap_or(u64::MAX));
        std::mem::replace(&mut self.work_limit, limit)
    }

    #[inline]
    fn bucket(&self, Node { level, low, high }: Node) -> usize {
        let rest = u64::from(low.min(high)) << 25 | u64::from(level) << 1 | u64::from(low < high);
        let scatter = (rest.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize;
        (low.max(high) as usize + scatter) & (self.buckets.len() - 1)
    }

    #[inline]
    pub fn make(&mut self, level: Level, low: Pointer, high: Pointer) -> Pointer {
        if low == high {
            return low;
        }
        let (node, younger) = (Node { level, low, high }, low.max(high) as usize);
        match self.nodes[younger].heir {
            0 => {
                self.nodes[younger].heir = self.nodes.len() as Pointer;
                self.push(node)
            }
            heir if self.node(heir) == node => heir,
            heir => self.make_chained(node, heir),
        }
    }

    fn make_chained(&mut self, node: Node, heir: Pointer) -> Pointer {
        let bucket = self.bucket(node);
        let first = self.buckets[bucket];
        // Chains run from young to old, and the node is younger than the heir.
        let mut link = first;
        while let Some(&Chained { at, next }) = self.chains.get((link as usize).wrapping_sub(1))
            && at > heir
        {
            if self.node(at) == node {
                return at;
            }
            link = next;
        }
        let at = self.push(node);
        self.chains.push(Chained { at, next: first });
        self.buckets[bucket] = self.chains.len() as u32;
        if self.chains.len() > self.buckets.len() {
            self.rehash();
        }
        at
    }

    #[inline]
    fn push(&mut self, node: Node) -> Pointer {
        if self.nodes.len() == MAX_NODES {
            halt(Stop::limit(format!("one BDD operation needs more than {MAX_NODES} nodes")));
        }
        self.nodes.push(Entry { node, heir: 0 });
        self.nodes.len() as Pointer - 1
    }

    #[cold]
    fn rehash(&mut self) {
        let size = self.chains.len();
        if size > KEPT_SLOTS {
            self.budget.reserve(size * 2 * size_of::<u32>()).or_halt();
        }
        let buckets = self.buckets.len() * if size > KEPT_SLOTS { 2 } else { 4 };
        self.buckets.clear();
        self.buckets.resize(buckets, 0);
        for index in 0..size {
            if (index + 1).is_multiple_of(1 << 20) {
                self.budget.check().or_halt();
            }
            let bucket = self.bucket(self.node(self.chains[index].at));
            self.chains[index].next = std::mem::replace(&mut self.buckets[bucket], index as u32 + 1);
        }
    }

    /// Copies a finished diagram in, and returns its root.
    pub fn load(&mut self, nodes: &Nodes) -> Pointer {
        let mut places = vec![FALSE, TRUE];
        for Node { level, low, high } in nodes.decisions() {
            self.budget.tick().or_halt();
            places.push(self.make(level, places[low as usize], places[high as usize]));
        }
        places[nodes.root() as usize]
    }

    /// The diagram under `root`, with its levels mapped by `to`. Nothing can be made after this.
    pub fn finish(&mut self, root: Pointer, to: impl Fn(Level) -> Level) -> Nodes {
        self.release_tables();
        let nodes = &self.nodes;
        self.extractor.extract(nodes.len(), root, &|at| {
            let node = nodes[at as usize].node;
            Node { level: to(node.level), ..node }
        })
    }

    /// As `finish`, for an arena that was filled in canonical order with nothing to spare.
    pub fn finish_whole(&mut self, root: Pointer) -> Nodes {
        self.release_tables();
        match root {
            FALSE | TRUE => Nodes::constant(root == TRUE),
            _ => Nodes::new(self.nodes[2..=root as usize].iter().map(|entry| entry.node), &mut self.extractor.scratch),
        }
    }
}
