//! Gates as clauses. A gate takes in the gates that only it reads, as long as that saves clauses, and the function of
//! the few nodes that are left is written as two irredundant covers (Minato and Morreale). The solver then has far
//! fewer variables than there are gates. A definition is made when a solver first needs it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::circuit::{Gates, Lit};

/// For each of the operands that a truth table can have, its own.
const COLUMNS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];
/// The clauses of a gate on its own. To take one in may cost as many.
const CLAUSES_PER_GATE: usize = 3;

/// Where the operands in `set` are true and those in `clear` are false, the function has this value.
#[derive(Clone, Copy)]
pub struct Implicant {
    pub set: u8,
    pub clear: u8,
    pub value: bool,
}

#[derive(Clone)]
pub struct Definition {
    /// Nodes, not negated.
    pub operands: Vec<Lit>,
    pub implicants: Rc<[Implicant]>,
}

/// Gates, which may be added to, and the definitions that all their solvers share.
pub struct Cnf {
    pub gates: Gates,
    has_cuts: bool,
    /// For each node that is counted so far.
    readers: Vec<u8>,
    definitions: Vec<Option<Definition>>,
    covers: FxHashMap<u64, Rc<[Implicant]>>,
}

impl Cnf {
    /// Solvers will ask about `kept`, so no other gate takes those in.
    pub fn new(gates: Gates, kept: impl IntoIterator<Item = Lit>, has_cuts: bool) -> Cnf {
        let (readers, definitions, covers) = Default::default();
        let mut cnf = Cnf { gates, has_cuts, readers, definitions, covers };
        cnf.count_readers();
        kept.into_iter().for_each(|lit| cnf.readers[lit.node()] = u8::MAX);
        cnf
    }

    fn count_readers(&mut self) {
        let counted = self.readers.len();
        self.readers.resize(self.gates.size(), 0);
        self.definitions.resize(self.gates.size(), None);
        for operand in (counted..self.gates.size()).filter_map(|node| self.gates.operands(Lit::of_node(node))).flatten()
        {
            self.readers[operand.node()] = self.readers[operand.node()].saturating_add(1);
        }
    }

    /// That of a node, unless it is a leaf, and the gates that it speaks of.
    pub fn definition(&mut self, node: Lit) -> Option<(&Definition, &Gates)> {
        self.gates.operands(node)?;
        if node.node() >= self.readers.len() {
            self.count_readers();
        }
        if self.definitions[node.node()].is_none() {
            self.definitions[node.node()] = Some(self.define(node));
        }
        self.definitions[node.node()].as_ref().zip(Some(&self.gates))
    }

    fn define(&mut self, node: Lit) -> Definition {
        let mut best = self.taking_in(node, &[node], 0).expect("a gate has few operands");
        let mut place = 0;
        while let Some(&operand) = best.operands.get(place).filter(|_| self.has_cuts) {
            let most = best.implicants.len() + CLAUSES_PER_GATE;
            let wider = self.is_private(operand).then(|| self.taking_in(node, &best.operands, place)).flatten();
            match wider.filter(|wider| wider.implicants.len() <= most) {
                Some(wider) => best = wider,
                None => place += 1,
            }
        }
        best
    }

    fn is_private(&self, lit: Lit) -> bool {
        self.readers[lit.node()] == 1 && self.gates.operands(lit).is_some()
    }

    /// The definition of `node` over `operands`, with the gate at `place` replaced by what it reads.
    fn taking_in(&mut self, node: Lit, operands: &[Lit], place: usize) -> Option<Definition> {
        let mut operands = operands.to_vec();
        let [a, b] = self.gates.operands(operands.remove(place))?;
        // The three gates of a multiplexer or an exclusive or are taken as one.
        let halves =
            [a, b].map(|half| self.gates.operands(half).filter(|_| half.is_negated() && self.is_private(half)));
        let read = match halves {
            [Some([a, b]), Some(other)] if self.has_cuts && (other.contains(&!a) || other.contains(&!b)) => {
                [a, b, other[0], other[1]]
            }
            _ => [a, b, a, b],
        };
        for lit in read {
            if !operands.contains(&lit.plain()) {
                operands.push(lit.plain());
            }
        }
        let table = (operands.len() <= COLUMNS.len()).then(|| self.table(node, &operands))?;
        let implicants = self.covers.entry(table).or_insert_with(|| {
            let mut found = Vec::new();
            for (table, value) in [(table, true), (!table, false)] {
                cover(table, table, COLUMNS.len(), Implicant { set: 0, clear: 0, value }, &mut found);
            }
            found.into()
        });
        Some(Definition { operands, implicants: implicants.clone() })
    }

    fn table(&self, lit: Lit, operands: &[Lit]) -> u64 {
        let plain = match operands.iter().position(|&operand| operand == lit.plain()) {
            Some(place) => COLUMNS[place],
            None => {
                let [a, b] = self.gates.operands(lit).expect("the operands cut the gate off from the leaves");
                self.table(a, operands) & self.table(b, operands)
            }
        };
        if lit.is_negated() { !plain } else { plain }
    }
}

/// Adds implicants that extend `common` by the first `columns` operands, cover `least` and stay within `most`.
/// Returns what they cover.
fn cover(least: u64, most: u64, columns: usize, common: Implicant, found: &mut Vec<Implicant>) -> u64 {
    if least == 0 {
        return 0;
    }
    if most == u64::MAX {
        found.push(common);
        return most;
    }
    let column = columns - 1;
    let (mask, shift) = (COLUMNS[column], 1 << column);
    let halves = |table: u64| (table & !mask | (table & !mask) << shift, table & mask | (table & mask) >> shift);
    let ((least_low, least_high), (most_low, most_high)) = (halves(least), halves(most));
    let (if_clear, if_set) = (
        Implicant { clear: common.clear | 1 << column, ..common },
        Implicant { set: common.set | 1 << column, ..common },
    );
    let low = cover(least_low & !most_high, most_low, column, if_clear, found);
    let high = cover(least_high & !most_low, most_high, column, if_set, found);
    let either = cover(least_low & !low | least_high & !high, most_low & most_high, column, common, found);
    low & !mask | high & mask | either
}
