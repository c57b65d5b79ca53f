//! Flip-flops, latches, and the free choices of formal Verilog.
//!
//! A register's variable is the value that the rest of the design sees. So an asynchronous reset acts twice: on what
//! an edge stores, and again on what the next step shows.

use itertools::Itertools;

use super::netlist::{Bit, Cell};
use super::nets::{Nets, number};
use crate::import::error::Read;
use crate::model::{Bitwise, ExprId, VarId};

pub struct Register<'n> {
    cell: &'n Cell,
    variable: VarId,
    value: ExprId,
    force: Force,
}

/// What a register shows at once, whatever it has stored.
#[derive(Clone, Copy)]
enum Force {
    Nothing,
    /// While the first is true, the second.
    Load([ExprId; 2]),
    /// The bits to set, and those not to clear.
    Masks([ExprId; 2]),
}

impl<'n> Nets<'n, '_, '_> {
    /// A control port, true where it is active.
    pub fn active(&mut self, cell: &Cell, port: &str) -> Read<ExprId> {
        let value = self.value(cell.port(port))?;
        Ok(if cell.flag(&format!("{port}_POLARITY")) { value } else { self.builder.words.not(value) })
    }

    pub fn register(&mut self, cell: &'n Cell) -> Read<ExprId> {
        let bits = cell.output();
        let declared = bits.first().and_then(|first| self.declared.get(first).copied());
        let (variable, value) = match declared.filter(|&(_, wire, low)| wire.bits[low..].starts_with(bits)) {
            Some((name, wire, low)) => self.variable(name, wire, low, bits.len())?,
            None => self.builder.hidden("register", bits.len() as u32)?,
        };
        // These are read now, so that a register that resets itself shows as a loop.
        let force = match &*cell.kind {
            "$adff" => Force::Load(self.reset_of(cell)?),
            "$adlatch" => {
                let [is_reset, value] = self.reset_of(cell)?;
                let (is_open, data) = (self.active(cell, "EN")?, self.value(cell.port("D"))?);
                let words = &mut self.builder.words;
                Force::Load([words.bitwise(Bitwise::Or, is_reset, is_open), words.choose(is_reset, value, data)])
            }
            "$aldff" => Force::Load([self.active(cell, "ALOAD")?, self.value(cell.port("AD"))?]),
            "$dlatch" => Force::Load([self.active(cell, "EN")?, self.value(cell.port("D"))?]),
            "$dffsr" => {
                let (set, clear) = (self.active(cell, "SET")?, self.active(cell, "CLR")?);
                Force::Masks([set, self.builder.words.not(clear)])
            }
            _ => Force::Nothing,
        };
        self.unassigned.push(Register { cell, variable, value, force });
        Ok(value)
    }

    /// Whether the asynchronous reset is active, and the value it gives.
    fn reset_of(&mut self, cell: &Cell) -> Read<[ExprId; 2]> {
        let levels = cell.text("ARST_VALUE").chars().rev().map(Bit::Level).collect_vec();
        Ok([self.active(cell, "ARST")?, self.value(&levels)?])
    }

    fn forced(&mut self, stored: ExprId, force: Force, is_next: bool) -> ExprId {
        let words = &mut self.builder.words;
        let mut timed =
            |pair: [ExprId; 2]| pair.map(|now| if is_next { words.exprs.primed(now, &mut self.primed) } else { now });
        match force {
            Force::Nothing => stored,
            Force::Load(pair) => {
                let [is_active, value] = timed(pair);
                words.choose(is_active, value, stored)
            }
            Force::Masks(pair) => {
                let [set, kept] = timed(pair);
                let raised = words.bitwise(Bitwise::Or, stored, set);
                words.bitwise(Bitwise::And, raised, kept)
            }
        }
    }

    /// Assigns every register that has been met, and those that they read.
    pub fn assign_registers(&mut self) -> Read<()> {
        while let Some(Register { cell, variable, value, force }) = self.unassigned.pop() {
            let stored = match &*cell.kind {
                "$dlatch" | "$adlatch" => value,
                _ => self.value(cell.port("D")).map(|data| self.forced(data, force, false))?,
            };
            let next = self.forced(stored, force, true);
            self.builder.assign_next(variable, next);

            let levels = cell.output().iter().map(|bit| self.initial.get(bit).copied()).collect_vec();
            if matches!(force, Force::Nothing) {
                self.assign_levels(variable, &levels);
                continue;
            }
            let bits = (0..).zip(&levels).map(|(position, level)| match *level {
                Some(level) => self.builder.words.exprs.truth(level),
                None => self.builder.words.slice(value, position, 1),
            });
            let bits = bits.collect_vec();
            let (is_known, is_unknown) = (levels.iter().all(Option::is_some), levels.iter().all(Option::is_none));
            let first = self.builder.words.join(&bits);
            match force {
                Force::Load([is_active, loaded]) if is_unknown => {
                    self.builder.assign_init_if(variable, is_active, loaded)
                }
                _ => {
                    let first = self.forced(first, force, false);
                    self.builder.assign_init(variable, first, is_known);
                }
            }
        }
        Ok(())
    }

    /// Gives a variable the initial bits that are known.
    pub fn assign_levels(&mut self, variable: VarId, levels: &[Option<bool>]) {
        let (mut runs, mut low) = (Vec::new(), 0);
        for run in levels.chunk_by(|a, b| a.is_some() == b.is_some()) {
            runs.extend(self.known(run).map(|value| (low, value)));
            low += run.len() as u32;
        }
        self.builder.assign_init_bits(variable, &runs);
    }

    /// The constant, if every bit is known.
    pub fn known(&mut self, levels: &[Option<bool>]) -> Option<ExprId> {
        let bits = levels.iter().map(|&level| Some(Bit::Level(if level? { '1' } else { '0' })));
        Some(self.builder.words.constant(number(&bits.collect::<Option<Vec<_>>>()?), levels.len() as u32))
    }

    /// `$anyconst`, `$anyseq` or `$initstate`.
    pub fn choice(&mut self, cell: &Cell, width: u32) -> Read<ExprId> {
        if cell.kind == "$initstate" {
            return self.first_step();
        }
        let (variable, value) = match self.netlist.wires().find(|(_, wire)| wire.bits == cell.output()) {
            Some((name, wire)) => self.variable(name, wire, 0, wire.bits.len())?,
            None => self.builder.hidden("choice", width)?,
        };
        if cell.kind == "$anyconst" {
            self.builder.assign_next(variable, value);
        }
        self.free.push(value);
        Ok(value)
    }

    /// True in step 0 alone.
    pub fn first_step(&mut self) -> Read<ExprId> {
        let (variable, value) = self.builder.hidden("first", 1)?;
        self.builder.pulse_variable(variable, true);
        Ok(value)
    }
}
