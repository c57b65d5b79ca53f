//! The values of nets. A cell is lowered when a net that it drives is first asked for.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::files::Files;
use super::memories::Store;
use super::netlist::{Bit, Cell, Netlist, Wire, place};
use super::registers::Register;
use crate::budget::deep;
use crate::import::builder::{Builder, checked_width};
use crate::import::design::Port;
use crate::import::error::{ImportError, Read};
use crate::import::names::path;
use crate::model::{ExprId, VarId};

/// What drives some nets.
#[derive(Clone, Copy)]
enum Source<'n> {
    Waiting(&'n str, &'n Cell),
    Busy,
    Done(ExprId),
}

pub struct Nets<'n, 'b, 'a> {
    pub netlist: &'n Netlist,
    pub builder: &'b mut Builder<'a>,
    pub files: Files<'b>,
    /// Whether the source assigns an `x` or a `z` anywhere.
    pub has_undefined: bool,
    sources: Vec<Source<'n>>,
    /// Each net's source, and its position there.
    drivers: FxHashMap<Bit, (usize, u32)>,
    /// For each net of a register: the wire that it was declared as, and its position there.
    pub declared: FxHashMap<Bit, (&'n str, &'n Wire, usize)>,
    pub initial: FxHashMap<Bit, bool>,
    pub memories: FxHashMap<&'n str, Store>,
    /// Those that still lack their assignments.
    pub unassigned: Vec<Register<'n>>,
    /// What a test bench must set.
    pub registers: Vec<Port>,
    pub free: Vec<ExprId>,
    pub primed: FxHashMap<ExprId, ExprId>,
}

impl<'n, 'b, 'a> Nets<'n, 'b, 'a> {
    pub fn new(netlist: &'n Netlist, builder: &'b mut Builder<'a>, files: Files<'b>, has_undefined: bool) -> Self {
        let (sources, drivers, declared, initial, memories, unassigned, registers, free, primed) = Default::default();
        let mut nets = Nets {
            netlist,
            builder,
            files,
            has_undefined,
            sources,
            drivers,
            declared,
            initial,
            memories,
            unassigned,
            registers,
            free,
            primed,
        };
        for (name, wire) in netlist.wires().filter(|(_, wire)| wire.is_register()) {
            nets.declared.extend(wire.bits.iter().enumerate().map(|(position, &bit)| (bit, (name, wire, position))));
        }
        for wire in netlist.netnames.values() {
            let levels = wire.attributes.get("init").into_iter().flat_map(|levels| levels.chars().rev());
            nets.initial.extend(
                wire.bits.iter().zip(levels).filter_map(|(&bit, level)| Some((bit, Bit::Level(level).known()?))),
            );
        }
        nets
    }

    /// Gives every net that has a name its source, and returns the inputs. The clock has its level before an edge.
    pub fn connect(&mut self, clock: Option<(Bit, bool)>) -> Read<Vec<Port>> {
        let mut inputs = Vec::new();
        for (name, wire) in self.netlist.inputs() {
            let level = clock.filter(|&(net, _)| wire.bits.contains(&net));
            let level = level.map(|(net, rises)| (net, self.builder.words.exprs.truth(!rises)));
            let expr = match level {
                Some((_, level)) if wire.bits.len() == 1 => level,
                _ => self.variable(name, wire, 0, wire.bits.len())?.1,
            };
            self.drive(&wire.bits, Source::Done(expr))?;
            if let Some((net, level)) = level {
                self.drivers.remove(&net);
                self.drive(&[net], Source::Done(level))?;
            }
            inputs.push(Port::new(name.into(), expr));
        }
        for (name, cell) in &self.netlist.cells {
            self.drive(cell.output(), Source::Waiting(name, cell)).map_err(|error| self.located(error, cell))?;
        }
        for (name, wire) in self.netlist.wires().sorted_by_key(|(name, _)| name.matches('.').count()) {
            let mut low = 0;
            while low < wire.bits.len() {
                let is_open = |bit: &&Bit| matches!(bit, Bit::Net(_)) && !self.drivers.contains_key(bit);
                let open = wire.bits[low..].iter().take_while(is_open).copied().collect_vec();
                let width = if open.iter().all_unique() { open.len() } else { 1 };
                if width > 0 {
                    let (_, expr) = self.variable(name, wire, low, width)?;
                    self.free.push(expr);
                    self.drive(&open[..width], Source::Done(expr))?;
                }
                low += width.max(1);
            }
        }
        Ok(inputs)
    }

    /// A variable for some bits of a wire.
    pub fn variable(&mut self, name: &str, wire: &Wire, low: usize, width: usize) -> Read<(VarId, ExprId)> {
        let signed = wire.signed == 1 && width == wire.bits.len();
        let made = checked_width(width as u64)
            .and_then(|bits| self.builder.variable(path(&wire.part(name, low, width)), bits, signed));
        made.map_err(|error| error.at(self.files.spans(place(&wire.attributes)).pop()))
    }

    fn drive(&mut self, bits: &[Bit], source: Source<'n>) -> Read<()> {
        for (position, &bit) in (0..).zip(bits) {
            if bit.is_undefined() {
                continue;
            }
            if self.drivers.insert(bit, (self.sources.len(), position)).is_some() || bit.known().is_some() {
                let name = self.netlist.name_of(bit).filter(|_| bit.known().is_none());
                let name = name.map_or("a signal".into(), |name| format!("`{name}`"));
                return Err(ImportError::new(format!("{name} has more than one driver")));
            }
        }
        self.sources.push(source);
        Ok(())
    }

    pub fn located(&mut self, error: ImportError, cell: &Cell) -> ImportError {
        match error {
            ImportError::Invalid(ref known) if known.span.is_none() => {
                error.at(self.files.spans(place(&cell.attributes)).pop())
            }
            _ => error,
        }
    }

    /// The cell that drives this net, if nothing has asked for its value yet.
    pub fn waiting(&self, bit: Bit) -> Option<&'n Cell> {
        if let Source::Waiting(_, cell) = self.sources[self.drivers.get(&bit)?.0] { Some(cell) } else { None }
    }

    /// No bits count as a single 0.
    pub fn value(&mut self, bits: &[Bit]) -> Read<ExprId> {
        checked_width(bits.len() as u64)?;
        let (mut parts, mut rest) = (Vec::new(), bits);
        while let Some(&first) = rest.first() {
            let driver = self.drivers.get(&first).copied();
            let continues = |&(offset, bit): &(u32, &Bit)| match (first, driver) {
                (Bit::Level(_), _) => matches!(bit, Bit::Level(_)) && bit.is_undefined() == first.is_undefined(),
                (_, Some((source, low))) => self.drivers.get(bit) == Some(&(source, low + offset)),
                (_, None) => offset == 0,
            };
            let run = rest.split_off(..(0..).zip(rest).take_while(continues).count()).unwrap_or_default();
            let width = run.len() as u32;
            parts.push(match (first, driver) {
                (_, Some((source, low))) => {
                    self.source(source, first).map(|whole| self.builder.words.slice(whole, low, width))?
                }
                _ if first.known().is_some() => self.builder.words.constant(number(run), width),
                _ => {
                    let any = self.builder.undefined(width)?;
                    self.drive(run, Source::Done(any)).map(|()| any)?
                }
            });
        }
        Ok(if parts.is_empty() { self.builder.words.constant(0, 1) } else { self.builder.words.join(&parts) })
    }

    fn source(&mut self, index: usize, asked: Bit) -> Read<ExprId> {
        match std::mem::replace(&mut self.sources[index], Source::Busy) {
            Source::Done(expr) => Ok(expr),
            Source::Busy => {
                let through = self.netlist.name_of(asked).map_or(String::new(), |name| format!(" through `{name}`"));
                Err(ImportError::new(format!("the design has a loop{through} that no clock edge breaks")))
            }
            Source::Waiting(name, cell) => {
                self.builder.tick()?;
                deep(|| self.lower(name, cell)).map_err(|error| self.located(error, cell))
            }
        }
        .inspect(|&expr| self.sources[index] = Source::Done(expr))
    }
}

/// The bits that are not 1 count as 0.
pub fn number(bits: &[Bit]) -> BigInt {
    let mut number = BigInt::ZERO;
    (0..).zip(bits).for_each(|(position, bit)| number.set_bit(position, bit.known() == Some(true)));
    number
}
