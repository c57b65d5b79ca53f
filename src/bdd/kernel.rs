//! The recursive operations. Each reads finished diagrams and builds its result in an arena.

use super::arena::Arena;
use super::nodes::{FALSE, Level, Nodes, Pointer, TRUE};
use super::order::Levels;

/// Truth tables: bit `2a + b` is the value on `a` and `b`.
pub const AND: u8 = 0b1000;
pub const OR: u8 = 0b1110;
pub const XOR: u8 = 0b0110;
pub const IFF: u8 = 0b1001;
pub const AND_NOT: u8 = 0b0100;
pub const NOT_AND: u8 = 0b0010;

/// The value of `OP`, if the operands that are terminals settle it.
#[inline]
fn settled<const OP: u8>(a: Pointer, b: Pointer) -> Option<Pointer> {
    let on = |a: Pointer, b: Pointer| Pointer::from(OP >> (2 * a + b) & 1);
    match (a <= TRUE, b <= TRUE) {
        (true, true) => Some(on(a, b)),
        (true, false) if on(a, 0) == on(a, 1) => Some(on(a, 0)),
        (false, true) if on(0, b) == on(1, b) => Some(on(0, b)),
        _ => None,
    }
}

/// An operation on two diagrams. It is fastest when `left` is the larger.
pub struct Pair<'a> {
    pub arena: &'a mut Arena,
    pub left: &'a Nodes,
    pub right: &'a Nodes,
}

impl Pair<'_> {
    /// A tiny right operand is usually a single state or a literal, and tells nothing of the work.
    fn reset(&mut self) {
        self.arena.reset(self.left.size().min(16 * self.right.size()).min(1 << 16));
    }

    pub fn apply<const OP: u8>(mut self) -> Nodes {
        self.reset();
        let result = self.apply_at::<OP>(self.left.root(), self.right.root());
        self.arena.finish_whole(result)
    }

    #[inline(always)]
    fn apply_at<const OP: u8>(&mut self, a: Pointer, b: Pointer) -> Pointer {
        match settled::<OP>(a, b).or_else(|| self.arena.memo.get(a, b)) {
            Some(known) => known,
            None => self.apply_below::<OP>(a, b),
        }
    }

    fn apply_below<const OP: u8>(&mut self, a: Pointer, b: Pointer) -> Pointer {
        let (level, (a0, a1), (b0, b1)) = self.split(a, b);
        let low = self.apply_at::<OP>(a0, b0);
        let high = self.apply_at::<OP>(a1, b1);
        let result = self.arena.make(level, low, high);
        self.remember(a, b, result)
    }

    /// `exists quantified. left & right`, with the remaining levels mapped by `to`.
    pub fn product(mut self, quantified: &Levels, to: impl Fn(Level) -> Level) -> Nodes {
        self.reset();
        self.arena.own_memos[1].reset(0);
        let result = self.product_at(self.left.root(), self.right.root(), quantified);
        self.arena.finish(result, to)
    }

    #[inline(always)]
    fn product_at(&mut self, a: Pointer, b: Pointer, quantified: &Levels) -> Pointer {
        match settled::<AND>(a, b).or_else(|| self.arena.memo.get(a, b)) {
            Some(known) => known,
            None => self.product_below(a, b, quantified),
        }
    }

    fn product_below(&mut self, a: Pointer, b: Pointer, quantified: &Levels) -> Pointer {
        let (level, (a0, a1), (b0, b1)) = self.split(a, b);
        let low = self.product_at(a0, b0, quantified);
        let result = if !quantified.contains(level) {
            let high = self.product_at(a1, b1, quantified);
            self.arena.make(level, low, high)
        } else if low == TRUE {
            TRUE
        } else {
            let high = self.product_at(a1, b1, quantified);
            own::<OR>(self.arena, low, high)
        };
        self.remember(a, b, result)
    }

    /// Whether `OP` is true anywhere. It builds nothing.
    pub fn satisfiable<const OP: u8>(mut self) -> bool {
        self.arena.reset(0);
        self.satisfiable_at::<OP>(self.left.root(), self.right.root())
    }

    fn satisfiable_at<const OP: u8>(&mut self, a: Pointer, b: Pointer) -> bool {
        if let Some(known) = settled::<OP>(a, b).or_else(|| self.arena.memo.get(a, b)) {
            return known == TRUE;
        }
        let (_, (a0, a1), (b0, b1)) = self.split(a, b);
        self.satisfiable_at::<OP>(a0, b0) || self.satisfiable_at::<OP>(a1, b1) || self.remember(a, b, FALSE) == TRUE
    }

    #[inline(always)]
    fn split(&mut self, a: Pointer, b: Pointer) -> (Level, (Pointer, Pointer), (Pointer, Pointer)) {
        self.arena.step();
        let (left, right) = (self.left.node(a), self.right.node(b));
        let level = left.level.min(right.level);
        (level, left.split(a, level), right.split(b, level))
    }

    #[inline(always)]
    fn remember(&mut self, a: Pointer, b: Pointer, result: Pointer) -> Pointer {
        self.arena.memo.put(a, b, result, &self.arena.budget);
        result
    }
}

/// `AND` or `OR` of two nodes of the arena, where equal functions are equal pointers.
#[inline(always)]
pub fn own<const OP: u8>(arena: &mut Arena, a: Pointer, b: Pointer) -> Pointer {
    let (a, b) = (a.max(b), a.min(b));
    if a == b || b == Pointer::from(OP == AND) {
        return a;
    }
    if b <= TRUE {
        return b;
    }
    arena.own_memos[usize::from(OP == OR)].get(a, b).unwrap_or_else(|| own_below::<OP>(arena, a, b))
}

fn own_below<const OP: u8>(arena: &mut Arena, a: Pointer, b: Pointer) -> Pointer {
    arena.step();
    let (left, right) = (arena.node(a), arena.node(b));
    let level = left.level.min(right.level);
    let ((a0, a1), (b0, b1)) = (left.split(a, level), right.split(b, level));
    let low = own::<OP>(arena, a0, b0);
    let high = own::<OP>(arena, a1, b1);
    let result = arena.make(level, low, high);
    arena.own_memos[usize::from(OP == OR)].put(a, b, result, &arena.budget);
    result
}

/// `shape` with each of its levels replaced by a function. `images` is sorted by level.
pub fn compose(arena: &mut Arena, shape: &Nodes, images: &[(Level, &Nodes)]) -> Nodes {
    arena.reset(shape.size());
    arena.own_memos.iter_mut().for_each(|memo| memo.reset(shape.size()));
    let literals: Vec<_> = images.iter().map(|(_, image)| (arena.load(&image.not()), arena.load(image))).collect();
    let mut places = vec![FALSE, TRUE];
    for node in shape.decisions() {
        let (is_false, is_true) = literals[images.partition_point(|&(level, _)| level < node.level)];
        let low = own::<AND>(arena, is_false, places[node.low as usize]);
        let high = own::<AND>(arena, is_true, places[node.high as usize]);
        places.push(own::<OR>(arena, low, high));
    }
    arena.finish(places[shape.root() as usize], |level| level)
}

/// The weights of the terms that hold add up to `least..=most`.
pub fn sum_within(arena: &mut Arena, mut terms: Vec<(&Nodes, u64)>, least: u64, most: u64) -> Nodes {
    arena.reset(terms.len());
    arena.own_memos.iter_mut().for_each(|memo| memo.reset(terms.len()));
    terms.sort_by_key(|(term, _)| term.node(term.root()).level);
    let total: u64 = terms.iter().map(|&(_, weight)| weight).sum();
    // All sums from here up are alike.
    let enough = if most < total { most + 1 } else { least.min(total + 1) };
    // What the terms from some place on must meet, for each sum of the terms above them.
    let mut rests: Vec<_> = (0..=enough).map(|sum| Pointer::from((least..=most).contains(&sum))).collect();
    let mut above = total;
    for (term, weight) in terms.into_iter().rev() {
        above -= weight;
        let (fails, holds) = (arena.load(&term.not()), arena.load(term));
        for sum in 0..enough.min(above + 1) {
            arena.step();
            let (without, with) = (rests[sum as usize], rests[enough.min(sum + weight) as usize]);
            if without != with {
                let (without, with) = (own::<AND>(arena, fails, without), own::<AND>(arena, holds, with));
                rests[sum as usize] = own::<OR>(arena, without, with);
            }
        }
    }
    arena.finish(rests[0], |level| level)
}

pub fn restrict(arena: &mut Arena, nodes: &Nodes, value: &impl Fn(Level) -> Option<bool>) -> Nodes {
    arena.reset(0);
    let result = restrict_at(arena, nodes, nodes.root(), value);
    arena.finish_whole(result)
}

fn restrict_at(arena: &mut Arena, nodes: &Nodes, at: Pointer, value: &impl Fn(Level) -> Option<bool>) -> Pointer {
    if let Some(known) = (at <= TRUE).then_some(at).or_else(|| arena.memo.get(at, FALSE)) {
        return known;
    }
    arena.step();
    let node = nodes.node(at);
    let result = match value(node.level) {
        Some(fixed) => restrict_at(arena, nodes, if fixed { node.high } else { node.low }, value),
        None => {
            let (low, high) = (restrict_at(arena, nodes, node.low, value), restrict_at(arena, nodes, node.high, value));
            arena.make(node.level, low, high)
        }
    };
    arena.memo.put(at, FALSE, result, &arena.budget);
    result
}
