//! The symbols of an AIGER file. `n[0]`, `n[1]` and so on form a vector that specs can name. If its latches may
//! count, they become one word of the model, so that they can be a timer.

use flussab_aiger::aig::{Aig, SymbolTarget};
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::Graph;
use crate::import::builder::Builder;
use crate::import::design::Signal;
use crate::import::error::{MAX_WIDTH, Read};
use crate::import::names::{indexed, is_plain, path};
use crate::model::VarId;

/// Narrower counters are no timers, and zones hold no wider ones.
const COUNTER_WIDTHS: std::ops::RangeInclusive<usize> = 3..=56;
/// The most gates that the top bit of a counter depends on.
const MAX_COUNTER_GATES: usize = 5_000;

/// Each name with its literal, in the order of the file.
pub struct Symbols {
    bits: IndexMap<String, u32, FxBuildHasher>,
    /// The index of the lowest bit, and the literals from there up.
    vectors: Vec<(String, i64, Vec<u32>)>,
}

/// The variables that stand for latches, each with its literals from the lowest up.
pub struct Registers(Vec<(VarId, Vec<u32>)>);

/// Yosys lists all names of a net, and puts a `!` before those of its negation.
fn aliases(symbol: &str, literal: u32) -> Vec<(String, u32)> {
    let names =
        symbol.split(' ').map(|name| name.strip_prefix('!').map_or((name, literal), |name| (name, literal ^ 1)));
    let is_list = names.clone().all(|(name, _)| name.split('.').all(is_plain) || name.contains('$'));
    if is_list { names.map(|(name, literal)| (path(name), literal)).collect() } else { vec![(path(symbol), literal)] }
}

impl Symbols {
    pub fn of(aig: &Aig<u32>) -> Symbols {
        let mut bits = IndexMap::default();
        for symbol in &aig.symbols {
            let literal = match symbol.target {
                SymbolTarget::Input(index) => aig.inputs.get(index).copied(),
                SymbolTarget::Latch(index) => aig.latches.get(index).map(|latch| latch.state),
                SymbolTarget::Output(index) => aig.outputs.get(index).copied(),
                _ => None,
            };
            for (name, literal) in literal.into_iter().flat_map(|literal| aliases(&symbol.name, literal)) {
                bits.entry(name).or_insert(literal);
            }
        }
        let mut groups = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for (name, &literal) in &bits {
            if let Some((base, index)) = indexed(name).filter(|(base, _)| !bits.contains_key(*base)) {
                groups.entry(base).or_default().push((index, literal));
            }
        }
        let vectors = groups.into_iter().filter_map(|(base, mut bits)| {
            bits.sort_unstable();
            let is_whole = bits.iter().tuple_windows().all(|(a, b)| a.0 + 1 == b.0) && bits.len() <= MAX_WIDTH as usize;
            is_whole.then(|| (base.to_owned(), bits[0].0, bits.iter().map(|&(_, literal)| literal).collect()))
        });
        let vectors = vectors.collect();
        let mut symbols = Symbols { bits, vectors };
        let latches = aig.latches.iter().map(|latch| latch.state).collect_vec();
        let named: rustc_hash::FxHashSet<_> = symbols.bits.values().map(|literal| literal / 2).collect();
        for (letter, literals) in [('i', &aig.inputs), ('l', &latches), ('o', &aig.outputs)] {
            for (index, &literal) in
                literals.iter().enumerate().filter(|(_, own)| letter == 'o' || !named.contains(&(**own / 2)))
            {
                if letter != 'o' || aig.symbols.is_empty() {
                    symbols.bits.entry(format!("{letter}{index}")).or_insert(literal);
                }
            }
        }
        symbols
    }

    /// Makes the variables, and tells the graph of them.
    pub fn declare(&self, aig: &Aig<u32>, graph: &mut Graph, builder: &mut Builder) -> Read<Registers> {
        let mut next: FxHashMap<_, _> = aig.latches.iter().map(|latch| (latch.state / 2, latch.next_state)).collect();
        let mut registers = Vec::new();
        let mut names = FxHashMap::default();
        for (name, &literal) in &self.bits {
            names.entry(literal / 2).or_insert((name, literal));
        }
        let declare_bit = |literal: u32, graph: &mut Graph, builder: &mut Builder| {
            let (variable, expr, literal) = match names.get(&(literal / 2)) {
                Some(&(name, literal)) => builder.variable(name.clone(), 1, false).map(|(id, bit)| (id, bit, literal)),
                None => builder.hidden("bit", 1).map(|(id, bit)| (id, bit, literal)),
            }?;
            graph.set(literal, expr, builder);
            Read::Ok((variable, vec![literal]))
        };
        aig.inputs.iter().try_for_each(|&literal| declare_bit(literal, graph, builder).map(drop))?;
        for (name, first, bits) in self.vectors.iter().filter(|(.., bits)| COUNTER_WIDTHS.contains(&bits.len())) {
            // A carry makes the top bit depend on all the others. Whether it truly counts is for the engines to find.
            let are_latches =
                bits.iter().map(|bit| bit / 2).all_unique() && bits.iter().all(|bit| next.contains_key(&(bit / 2)));
            let support = are_latches.then(|| graph.support(next[&(bits[bits.len() - 1] / 2)], MAX_COUNTER_GATES));
            if support.flatten().is_some_and(|read| bits.iter().all(|bit| read.contains(&(bit / 2)))) {
                let (variable, word) = builder.variable(name.clone(), bits.len() as u32, false)?;
                for (position, &literal) in (0..).zip(bits) {
                    graph.set(literal, builder.words.slice(word, position, 1), builder);
                    next.remove(&(literal / 2));
                }
                builder.name(Signal { first: *first, ..Signal::new(name.clone(), word) });
                builder.model.counters.push(variable);
                registers.push((variable, bits.clone()));
            }
        }
        for latch in aig.latches.iter().filter(|latch| next.contains_key(&(latch.state / 2))) {
            registers.push(declare_bit(latch.state, graph, builder)?);
        }
        Ok(Registers(registers))
    }

    pub fn name_all(&self, graph: &Graph, builder: &mut Builder) {
        for (name, first, bits) in &self.vectors {
            let bits = bits.iter().map(|&literal| graph.expr(literal, builder)).collect_vec();
            let expr = builder.words.join(&bits);
            builder.name(Signal { first: *first, ..Signal::new(name.clone(), expr) });
        }
        let whole: rustc_hash::FxHashSet<_> = self.vectors.iter().map(|(name, ..)| &**name).collect();
        for (name, &literal) in &self.bits {
            if !indexed(name).is_some_and(|(base, _)| whole.contains(base)) {
                let signal = Signal::new(name.clone(), graph.expr(literal, builder));
                builder.name(signal);
            }
        }
    }
}

impl Registers {
    pub fn assign(&self, aig: &Aig<u32>, graph: &Graph, builder: &mut Builder) {
        let latches: FxHashMap<_, _> = aig.latches.iter().map(|latch| (latch.state / 2, latch)).collect();
        for &(variable, ref bits) in &self.0 {
            let (mut next, mut init) = (Vec::new(), Vec::new());
            for (position, literal) in (0..).zip(bits) {
                let (latch, flip) = (latches[&(literal / 2)], literal % 2);
                next.push(graph.expr(latch.next_state ^ flip, builder));
                init.extend(latch.initialization.map(|bit| (position, graph.expr(u32::from(bit) ^ flip, builder))));
            }
            if init.len() == bits.len() {
                init = vec![(0, builder.words.join(&init.iter().map(|&(_, bit)| bit).collect_vec()))];
            }
            builder.assign_init_bits(variable, &init);
            let next = builder.words.join(&next);
            builder.assign_next(variable, next);
        }
    }
}
