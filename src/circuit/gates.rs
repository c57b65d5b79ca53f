//! An and-inverter graph. A gate comes after its operands, and no two gates have the same ones.

use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A node or its negation, numbered as in AIGER. Node 0 is false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub const FALSE: Lit = Lit(0);
    pub const TRUE: Lit = Lit(1);

    pub fn of_node(node: usize) -> Lit {
        Lit(u32::try_from(2 * node).expect("the gates fit in memory"))
    }

    pub fn constant(value: bool) -> Lit {
        Lit(value.into())
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The node itself.
    pub fn plain(self) -> Lit {
        Lit(self.0 & !1)
    }

    /// The literal that is true when this one has `value`.
    pub fn is(self, value: bool) -> Lit {
        Lit(self.0 ^ u32::from(!value))
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self.is_negated())
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// The operands of a node that is no gate.
const NO_OPERANDS: [Lit; 2] = [Lit::FALSE; 2];

#[derive(Clone)]
pub struct Gates {
    nodes: Vec<[Lit; 2]>,
    known: FxHashMap<[Lit; 2], Lit>,
}

impl Default for Gates {
    fn default() -> Gates {
        Gates { nodes: vec![NO_OPERANDS], known: FxHashMap::default() }
    }
}

impl Gates {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Those of the literal's node, unless that is a leaf or the constant.
    pub fn operands(&self, lit: Lit) -> Option<[Lit; 2]> {
        Some(self.nodes[lit.node()]).filter(|operands| operands[0] != Lit::FALSE)
    }

    pub fn leaves(&self) -> impl Iterator<Item = Lit> {
        (1..self.size()).map(Lit::of_node).filter(|&lit| self.operands(lit).is_none())
    }

    pub fn leaf(&mut self) -> Lit {
        self.nodes.push(NO_OPERANDS);
        Lit::of_node(self.size() - 1)
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if a == Lit::FALSE || a == !b {
            return Lit::FALSE;
        }
        if a == Lit::TRUE || a == b {
            return b;
        }
        // Only the later operand can read the earlier.
        match self.operands(b) {
            Some(inner) if inner.contains(&!a) => return if b.is_negated() { a } else { Lit::FALSE },
            Some(inner) if inner.contains(&a) && !b.is_negated() => return b,
            _ => {}
        }
        *self.known.entry([a, b]).or_insert_with(|| {
            self.nodes.push([a, b]);
            Lit::of_node(self.nodes.len() - 1)
        })
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (both, neither) = (self.and(a.plain(), b.plain()), self.and(!a.plain(), !b.plain()));
        self.and(!both, !neither).is(a.is_negated() == b.is_negated())
    }

    /// If `condition` then `yes` else `no`.
    pub fn choose(&mut self, condition: Lit, yes: Lit, no: Lit) -> Lit {
        match (yes, no) {
            _ if yes == no => yes,
            _ if yes == !no => self.xor(condition, no),
            (Lit::TRUE, _) => self.or(condition, no),
            (_, Lit::TRUE) => self.or(!condition, yes),
            _ => {
                let (yes, no) = (self.and(condition, yes), self.and(!condition, no));
                self.or(yes, no)
            }
        }
    }

    pub fn all(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        parts.into_iter().tree_reduce(|a, b| self.and(a, b)).unwrap_or(Lit::TRUE)
    }

    pub fn any(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(parts.into_iter().map(|part| !part))
    }

    /// Literals whose conjunction is `root`, and of which none is a conjunction itself.
    pub fn conjuncts(&self, root: Lit) -> Vec<Lit> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![root], rustc_hash::FxHashSet::default());
        while let Some(lit) = pending.pop() {
            match self.operands(lit).filter(|_| !lit.is_negated()) {
                _ if !seen.insert(lit) => {}
                Some([a, b]) => pending.extend([b, a]),
                None => found.push(lit),
            }
        }
        found
    }

    /// For each node, whether `roots` read it. A leaf reads what `behind` gives for it.
    pub fn cone(&self, roots: impl IntoIterator<Item = Lit>, behind: impl Fn(Lit) -> Option<Lit>) -> Vec<bool> {
        let (mut inside, mut pending) = (vec![false; self.size()], roots.into_iter().collect_vec());
        while let Some(lit) = pending.pop() {
            if !std::mem::replace(&mut inside[lit.node()], true) {
                match self.operands(lit) {
                    Some(operands) => pending.extend(operands),
                    None => pending.extend(behind(lit.plain())),
                }
            }
        }
        inside
    }
}

/// What the nodes of one graph are in another. It fills as literals are copied.
#[derive(Clone)]
pub struct Image(Vec<Lit>);

impl Image {
    const UNSET: Lit = Lit(u32::MAX);

    /// For the nodes that `source` has now.
    pub fn of(source: &Gates) -> Image {
        let mut images = vec![Image::UNSET; source.size()];
        images[0] = Lit::FALSE;
        Image(images)
    }

    pub fn set(&mut self, lit: Lit, image: Lit) {
        self.0[lit.node()] = image.is(!lit.is_negated());
    }

    pub fn get(&self, lit: Lit) -> Option<Lit> {
        Some(self.0[lit.node()]).filter(|&image| image != Image::UNSET).map(|image| image.is(!lit.is_negated()))
    }

    /// Builds `root` in `target`. A leaf that has no image gets a new leaf.
    pub fn copy(&mut self, source: &Gates, target: &mut Gates, root: Lit) -> Lit {
        self.copy_with(source, target, root, |_, _| Leaf::New)
    }

    /// As `copy`, where `meet` says what becomes of a leaf that has no image.
    pub fn copy_with(
        &mut self,
        source: &Gates,
        target: &mut Gates,
        root: Lit,
        mut meet: impl FnMut(&mut Gates, Lit) -> Leaf,
    ) -> Lit {
        let mut pending = Vec::new();
        loop {
            if let Some(image) = self.get(root) {
                return image;
            }
            let lit = pending.last().map_or(root, |&lit| lit).plain();
            let image = match source.operands(lit).map(|[a, b]| (a, self.get(a), b, self.get(b))) {
                Some((_, Some(Lit::FALSE), ..) | (.., Some(Lit::FALSE))) => Ok(Lit::FALSE),
                Some((_, Some(a), _, Some(b))) => Ok(target.and(a, b)),
                Some((missing, None, ..) | (.., missing, None)) => Err(missing),
                None => match meet(target, lit) {
                    Leaf::New => Ok(target.leaf()),
                    Leaf::Becomes(image) => Ok(image),
                    Leaf::Like(other) => self.get(other).ok_or(other),
                },
            };
            match image {
                Ok(image) => {
                    self.set(lit, image);
                    pending.pop();
                }
                Err(missing) => pending.push(missing),
            }
        }
    }
}

/// What becomes of a leaf that is copied.
pub enum Leaf {
    New,
    /// A literal of the target.
    Becomes(Lit),
    /// The same as of another literal of the source, which must not lead back to it.
    Like(Lit),
}
