//! Questions about one diagram, each a single pass over its nodes.

use std::hash::{Hash, Hasher};

use num_bigint::BigUint;

use super::manager::Bdd;
use super::nodes::{BOTTOM, FALSE, Level, TRUE};
use super::variable::{Assignment, Bit, Var};

/// One node. A child is 0 for false, 1 for true, or 2 plus its place in the list of decisions.
pub struct Decision {
    pub var: Var,
    pub low: usize,
    pub high: usize,
}

impl Bdd {
    /// The variables that the function depends on, from the top.
    pub fn support(&self) -> Vec<Var> {
        let order = self.manager().order();
        let (nodes, words) = (self.nodes(), (2 * order.bits().len()).div_ceil(64));
        let mut levels: Vec<Level> = nodes.decisions().map(|node| node.level).collect();
        if levels.len() > words {
            let mut seen = vec![0u64; words];
            levels.retain(|level| {
                let (word, mask) = (&mut seen[*level as usize / 64], 1 << (level % 64));
                std::mem::replace(word, *word | mask) & mask == 0
            });
        }
        levels.sort_unstable();
        levels.dedup();
        levels.into_iter().map(|level| order.var(level)).collect()
    }

    /// The nodes, children first and the root last. Empty for a constant.
    pub fn decisions(&self) -> Vec<Decision> {
        let order = self.manager().order();
        self.nodes()
            .decisions()
            .map(|node| Decision { var: order.var(node.level), low: node.low as usize, high: node.high as usize })
            .collect()
    }

    pub fn holds(&self, assignment: &Assignment) -> bool {
        let (nodes, order) = (self.nodes(), self.manager().order());
        let mut at = nodes.root();
        while at > TRUE {
            let node = nodes.node(at);
            at = if assignment.get(order.var(node.level)) { node.high } else { node.low };
        }
        at == TRUE
    }

    /// Makes `assignment` satisfy this function by changing as few variables as possible.
    /// The function must not be false.
    pub fn adjust(&self, assignment: &mut Assignment) {
        assert!(!self.is_false(), "a witness is taken from a set that is not empty");
        let (nodes, order) = (self.nodes(), self.manager().order());
        let mut changes = vec![u32::MAX / 2, 0];
        for node in nodes.decisions() {
            let is_set = assignment.get(order.var(node.level));
            let (low, high) = (changes[node.low as usize], changes[node.high as usize]);
            changes.push((low + u32::from(is_set)).min(high + u32::from(!is_set)));
        }
        let mut at = nodes.root();
        while at > TRUE {
            let node = nodes.node(at);
            let var = order.var(node.level);
            let (kept, other) = if assignment.get(var) { (node.high, node.low) } else { (node.low, node.high) };
            if changes[kept as usize] == changes[at as usize] {
                at = kept;
            } else {
                assignment.set(var, !assignment.get(var));
                at = other;
            }
        }
    }

    /// How many valuations of `bits` satisfy a function that reads only those, and only now.
    pub fn count(&self, bits: &[Bit]) -> BigUint {
        let (nodes, order) = (self.nodes(), self.manager().order());
        let mut levels: Vec<Level> = bits.iter().map(|bit| order.level(bit.now())).collect();
        levels.sort_unstable();
        levels.push(BOTTOM);
        let rank = |at| levels.binary_search(&nodes.node(at).level).expect("the function reads only `bits`");
        // A count is dropped at its last use: with thousands of bits, keeping all would outweigh the diagram.
        let mut last_use = vec![FALSE; nodes.size()];
        for (node, at) in nodes.decisions().zip(2..) {
            last_use[node.low as usize] = at;
            last_use[node.high as usize] = at;
        }
        let mut counts = vec![BigUint::ZERO, BigUint::from(1u8)];
        for (node, at) in nodes.decisions().zip(2..) {
            self.manager().poll();
            let children = [node.low, node.high];
            let count = children.iter().map(|&child| &counts[child as usize] << (rank(child) - rank(at) - 1)).sum();
            counts.push(count);
            for child in children.into_iter().filter(|&child| last_use[child as usize] == at) {
                counts[child as usize] = BigUint::ZERO;
            }
        }
        &counts[nodes.root() as usize] << rank(nodes.root())
    }

    /// The logarithm to base 2 of the share of all valuations that satisfy the function.
    pub fn log_density(&self) -> f64 {
        let nodes = self.nodes();
        let mut logs = vec![f64::NEG_INFINITY, 0.0];
        for node in nodes.decisions() {
            let (low, high) = (logs[node.low as usize], logs[node.high as usize]);
            let gap = (low - high).abs();
            logs.push(low.max(high) - 1.0 + if gap > 64.0 { 0.0 } else { (1.0 + (-gap).exp2()).log2() });
        }
        logs[nodes.root() as usize]
    }

    /// The function's multilinear polynomial at a fixed point, modulo a prime. No order changes it.
    fn fingerprint(&self) -> u64 {
        const PRIME: u64 = (1 << 61) - 1;
        let reduce = |x: u64| if x >= PRIME { x - PRIME } else { x };
        let times = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            reduce((product as u64 & PRIME) + (product >> 61) as u64)
        };
        let (nodes, order) = (self.nodes(), self.manager().order());
        let mut values = vec![0, 1];
        for node in nodes.decisions() {
            let seed = (order.var(node.level).index() as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let point = (seed ^ seed >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 4;
            let (low, high) = (values[node.low as usize], values[node.high as usize]);
            values.push(reduce(low + times(point, reduce(high + PRIME - low))));
        }
        values[nodes.root() as usize]
    }
}

impl Hash for Bdd {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(*self.0.fingerprint.get_or_init(|| self.fingerprint()));
    }
}
