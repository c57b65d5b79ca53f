//! Rudell's sifting, on a shared copy of the live diagrams.
//!
//! A node's `level` is here the name of its variable: the level that it had on entry. Swapping two
//! adjacent variables rewrites nodes in place, so every pointer keeps its function. A swap hashes
//! only the upper variable's nodes, which spares the usual unique table for each variable.

use super::arena::Arena;
use super::halt::OrHalt;
use super::nodes::{Extractor, Level, Node, Nodes, Pointer};
use crate::budget::Budget;

/// A block stops moving one way once the graph is this much larger than the best seen.
const MAX_GROWTH_PERCENT: usize = 115;

#[derive(Clone, Copy)]
struct Counted {
    node: Node,
    parents: u32,
}

pub struct Sifter {
    nodes: Vec<Counted>,
    free: Vec<Pointer>,
    by_variable: Vec<Vec<Pointer>>,
    /// The variables that have nodes, from the top, in blocks that move as one.
    blocks: Vec<Vec<Level>>,
    table: Vec<Pointer>,
    tangled: Vec<Pointer>,
    /// Nodes visited so far.
    effort: u64,
}

impl Sifter {
    /// `blocks` must list every level that the arena uses, in order.
    pub fn new(arena: &Arena, roots: &[Pointer], blocks: Vec<Vec<Level>>, levels: usize) -> Sifter {
        let mut nodes: Vec<_> =
            (0..arena.size() as Pointer).map(|at| Counted { node: arena.node(at), parents: 0 }).collect();
        let mut by_variable = vec![Vec::new(); levels];
        for at in 2..nodes.len() {
            let Node { level, low, high } = nodes[at].node;
            by_variable[level as usize].push(at as Pointer);
            nodes[low as usize].parents += 1;
            nodes[high as usize].parents += 1;
        }
        roots.iter().for_each(|&root| nodes[root as usize].parents += 1);
        Sifter { nodes, free: Vec::new(), by_variable, blocks, table: Vec::new(), tangled: Vec::new(), effort: 0 }
    }

    pub fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub fn blocks(&self) -> &[Vec<Level>] {
        &self.blocks
    }

    /// Moves each block to its best place, the widest first, until `patience` is spent. That grows with the square
    /// of the gain so far, so a sift that mends a ruinous order goes on to its end.
    pub fn sift(&mut self, patience: u64, budget: &Budget) {
        let width = |block: &[Level]| block.iter().map(|&var| self.by_variable[var as usize].len()).sum::<usize>();
        let mut queue: Vec<_> = self.blocks.iter().map(|block| (width(block), block[0])).collect();
        queue.sort_unstable_by(|a, b| b.cmp(a));
        let first_size = self.size() as f64;
        for (_, name) in queue {
            if self.effort as f64 > patience as f64 * (first_size / self.size() as f64).powi(2) {
                break;
            }
            let place = self.blocks.iter().position(|block| block[0] == name).expect("blocks only move");
            self.sift_block(place, budget);
        }
    }

    fn sift_block(&mut self, start: usize, budget: &Budget) {
        let last = self.blocks.len() - 1;
        let (mut place, mut best) = (start, (self.size(), start));
        for end in if start < last / 2 { [0, last] } else { [last, 0] } {
            while place != end {
                place = self.step_towards(place, end, budget);
                if self.size() < best.0 {
                    best = (self.size(), place);
                }
                let on_new_ground = if end == 0 { place < start } else { place > start };
                if on_new_ground && self.size() * 100 > best.0 * MAX_GROWTH_PERCENT {
                    break;
                }
            }
        }
        while place != best.1 {
            place = self.step_towards(place, best.1, budget);
        }
    }

    fn step_towards(&mut self, place: usize, goal: usize, budget: &Budget) -> usize {
        let (upper, arrival) = if goal < place { (place - 1, place - 1) } else { (place, place + 1) };
        for sinking in (0..self.blocks[upper].len()).rev() {
            for rising in 0..self.blocks[upper + 1].len() {
                let before = self.effort;
                self.swap(self.blocks[upper][sinking], self.blocks[upper + 1][rising]);
                if before >> 16 != self.effort >> 16 {
                    budget.check().or_halt();
                }
            }
        }
        self.blocks.swap(upper, upper + 1);
        arrival
    }

    /// Puts `upper`, which is just above `lower`, just below it.
    fn swap(&mut self, upper: Level, lower: Level) {
        let mut staying = std::mem::take(&mut self.by_variable[upper as usize]);
        let mut tangled = std::mem::take(&mut self.tangled);
        self.effort += staying.len() as u64 + 1;
        staying.retain(|&at| {
            let Node { low, high, .. } = self.node(at);
            let reads_lower = self.node(low).level == lower || self.node(high).level == lower;
            if reads_lower {
                tangled.push(at);
            }
            !reads_lower
        });
        if !tangled.is_empty() {
            self.effort += 4 * tangled.len() as u64 + staying.len() as u64;
            self.table.clear();
            self.table.resize((2 * staying.len() + 4 * tangled.len()).next_power_of_two(), 0);
            for &at in &staying {
                let slot = self.slot(self.node(at));
                self.table[slot] = at;
            }
            for &at in &tangled {
                let Node { low, high, .. } = self.node(at);
                let ((f00, f01), (f10, f11)) = (self.node(low).split(low, lower), self.node(high).split(high, lower));
                self.nodes[low as usize].parents -= 1;
                self.nodes[high as usize].parents -= 1;
                let low = self.child(Node { level: upper, low: f00, high: f10 }, &mut staying);
                let high = self.child(Node { level: upper, low: f01, high: f11 }, &mut staying);
                self.nodes[at as usize].node = Node { level: lower, low, high };
            }
            self.collect(lower);
            self.by_variable[lower as usize].append(&mut tangled);
        }
        self.by_variable[upper as usize] = staying;
        self.tangled = tangled;
    }

    /// Frees a variable's orphans. Their children were all adopted by the swap, so it goes no deeper.
    fn collect(&mut self, variable: Level) {
        let Sifter { nodes, free, by_variable, .. } = self;
        by_variable[variable as usize].retain(|&at| {
            let Counted { node, parents } = nodes[at as usize];
            if parents == 0 {
                nodes[node.low as usize].parents -= 1;
                nodes[node.high as usize].parents -= 1;
                free.push(at);
            }
            parents > 0
        });
    }

    #[inline]
    fn node(&self, at: Pointer) -> Node {
        self.nodes[at as usize].node
    }

    /// Where `node` is in the table, or would go.
    #[inline]
    fn slot(&self, node: Node) -> usize {
        let key = u64::from(node.low) << 32 | u64::from(node.high);
        let mask = self.table.len() - 1;
        let mut slot = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - mask.count_ones())) as usize;
        while self.table[slot] != 0 && self.node(self.table[slot]) != node {
            slot = (slot + 1) & mask;
        }
        slot
    }

    /// Finds or makes `node`, and counts one more parent for it.
    #[inline]
    fn child(&mut self, node: Node, siblings: &mut Vec<Pointer>) -> Pointer {
        let at = if node.low == node.high {
            node.low
        } else {
            let slot = self.slot(node);
            if self.table[slot] == 0 {
                self.nodes[node.low as usize].parents += 1;
                self.nodes[node.high as usize].parents += 1;
                let counted = Counted { node, parents: 0 };
                let at = self.free.pop().unwrap_or_else(|| {
                    self.nodes.push(counted);
                    self.nodes.len() as Pointer - 1
                });
                self.nodes[at as usize] = counted;
                self.table[slot] = at;
                siblings.push(at);
            }
            self.table[slot]
        };
        self.nodes[at as usize].parents += 1;
        at
    }

    /// The diagram under each root, where `level_of` gives each variable's new level.
    pub fn extract(&self, roots: &[Pointer], level_of: &[Level], budget: &Budget) -> Vec<Nodes> {
        let mut extractor = Extractor::default();
        let renamed = |at| Node { level: level_of[self.node(at).level as usize], ..self.node(at) };
        let mut written = 0;
        let extract = |&root| {
            let nodes = extractor.extract(self.nodes.len(), root, &renamed);
            if written >> 16 != (written + nodes.size()) >> 16 {
                budget.check().or_halt();
            }
            written += nodes.size();
            nodes
        };
        roots.iter().map(extract).collect()
    }
}
