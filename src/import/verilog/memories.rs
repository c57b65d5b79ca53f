//! Verilog's memories. A read outside one gives any value, and a write outside it does nothing.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::cells::unsupported;
use super::netlist::{Cell, Memory, place};
use super::nets::{Nets, number};
use crate::import::builder::checked_width;
use crate::import::design::{Port, Signal};
use crate::import::error::{ImportError, Read};
use crate::import::memory::check_size;
use crate::import::names::path;
use crate::model::{Arithmetic, ExprId, VarId};

pub struct Store {
    /// The address of the first word.
    first: u64,
    words: Vec<ExprId>,
    /// A word that is known and never written has none.
    variables: Vec<Option<VarId>>,
}

/// Bits that are written together.
struct Lane {
    low: u32,
    is_enabled: ExprId,
    data: ExprId,
}

fn memory_of(cell: &Cell) -> &str {
    cell.text("MEMID").trim_start_matches('\\')
}

impl<'n> Nets<'n, '_, '_> {
    /// The cells of a kind that belong to a memory, from the weakest to the strongest.
    fn ports(&self, memory: &str, kind: &str, rank: &str) -> Vec<&'n Cell> {
        let own = self.netlist.cells.values().filter(|cell| cell.kind == kind && memory_of(cell) == memory);
        own.sorted_by_key(|cell| cell.number(rank)).collect()
    }

    pub fn declare_memories(&mut self) -> Read<()> {
        for (name, memory) in &self.netlist.memories {
            let store = self.declare_memory(name, memory);
            let store = store.map_err(|error| error.at(self.files.spans(place(&memory.attributes)).pop()))?;
            self.memories.insert(name, store);
        }
        Ok(())
    }

    fn declare_memory(&mut self, name: &str, memory: &Memory) -> Read<Store> {
        let (size, width) = (check_size(Some(memory.size))?, checked_width(memory.width)?);
        let first = u64::try_from(memory.start_offset)
            .map_err(|_| ImportError::new("a memory cannot have negative addresses"))?;
        self.builder.budget.reserve(size * width as usize)?;
        let mut initial = vec![vec![None; width as usize]; size];
        for cell in self.ports(name, "$meminit_v2", "PRIORITY") {
            let start = number(cell.port("ADDR"))
                .to_u64()
                .filter(|_| cell.port("ADDR").iter().all(|bit| bit.known().is_some()));
            let start = start.ok_or_else(|| unsupported(cell))?;
            for (address, data) in (start..).zip(cell.port("DATA").chunks(width as usize)) {
                let Some(word) = address.checked_sub(first).and_then(|index| initial.get_mut(index as usize)) else {
                    continue;
                };
                for ((level, bit), enable) in word.iter_mut().zip(data).zip(cell.port("EN")) {
                    *level = if enable.known() == Some(true) { bit.known() } else { *level };
                }
            }
        }
        let is_written = !self.ports(name, "$memwr_v2", "PORTID").is_empty();
        let mut store = Store { first, words: Vec::new(), variables: Vec::new() };
        for (address, levels) in (first..).zip(initial) {
            let name = format!("{name}[{address}]");
            let (variable, word) = match self.known(&levels).filter(|_| !is_written) {
                Some(constant) => (None, constant),
                None => {
                    let (variable, word) = self.builder.variable(path(&name), width, false)?;
                    self.assign_levels(variable, &levels);
                    self.registers.push(Port::new(name.clone(), word));
                    (Some(variable), word)
                }
            };
            self.builder.name(Signal::new(path(&name), word));
            store.words.push(word);
            store.variables.push(variable);
        }
        Ok(store)
    }

    /// How far a port's address is from the first word, in bits enough for the number of words.
    fn index(&mut self, cell: &Cell) -> Read<ExprId> {
        let address = self.value(cell.port("ADDR"))?;
        let (store, words) =
            (self.memories.get(memory_of(cell)).ok_or_else(|| unsupported(cell))?, &mut self.builder.words);
        let width = words.width(address).max((store.first + store.words.len() as u64).ilog2() + 1);
        let (address, first) = (words.resize(address, width, false), words.constant(store.first, width));
        Ok(if store.first == 0 { address } else { words.arithmetic(Arithmetic::Subtract, address, first, false) })
    }

    pub fn read_memory(&mut self, cell: &Cell) -> Read<ExprId> {
        if cell.flag("CLK_ENABLE") {
            return Err(unsupported(cell));
        }
        let index = self.index(cell)?;
        let (store, words) = (&self.memories[memory_of(cell)], &mut self.builder.words);
        let size = words.constant(store.words.len(), words.width(index));
        let (is_inside, word) = (words.less(index, size, false), words.select(&store.words, index));
        self.or_undefined(is_inside, word)
    }

    fn lanes(&mut self, cell: &Cell) -> Read<Vec<Lane>> {
        let enables: Vec<_> = cell.port("EN").iter().map(|&bit| self.value(&[bit])).try_collect()?;
        let (mut lanes, mut low) = (Vec::new(), 0);
        for run in enables.chunk_by(|a, b| a == b) {
            let is_idle = self.builder.words.exprs.as_truth(run[0]) == Some(false);
            let data = if is_idle {
                self.builder.words.constant(0, run.len() as u32)
            } else {
                self.value(&cell.port("DATA")[low..][..run.len()])?
            };
            lanes.push(Lane { low: low as u32, is_enabled: run[0], data });
            low += run.len();
        }
        Ok(lanes)
    }

    pub fn assign_memories(&mut self) -> Read<()> {
        for name in self.netlist.memories.keys().map(String::as_str) {
            let mut next = self.memories[name].words.clone();
            for cell in self.ports(name, "$memwr_v2", "PORTID") {
                let (index, lanes) = (self.index(cell)?, self.lanes(cell)?);
                for (offset, word) in next.iter_mut().enumerate() {
                    self.builder.tick()?;
                    let words = &mut self.builder.words;
                    let is_hit = words.is(index, offset);
                    let parts = lanes.iter().map(|lane| {
                        let old = words.slice(*word, lane.low, words.width(lane.data));
                        let is_written = words.exprs.and([lane.is_enabled, is_hit]);
                        words.choose(is_written, lane.data, old)
                    });
                    let parts = parts.collect_vec();
                    *word = words.join(&parts);
                }
            }
            for (&variable, next) in self.memories[name].variables.iter().zip(next) {
                variable.into_iter().for_each(|variable| self.builder.assign_next(variable, next));
            }
        }
        Ok(())
    }
}
