//! The cells that Yosys makes of Verilog's operators. Where Verilog gives an `x`, a cell gives any value.

use super::netlist::{Bit, Cell};
use super::nets::Nets;
use crate::import::builder::checked_width;
use crate::import::error::{ImportError, Read};
use crate::model::{Arithmetic, Bitwise, ExprId, Shift};

impl<'n> Nets<'n, '_, '_> {
    /// The value of a cell's output.
    pub fn lower(&mut self, name: &str, cell: &'n Cell) -> Read<ExprId> {
        let width = checked_width(cell.output().len() as u64)?;
        // A single gate is called `$_AND_`, and has the ports of `$and`.
        let kind = cell.kind.trim_matches(['$', '_']).to_ascii_lowercase();
        let value = match &*kind {
            "dff" | "ff" | "adff" | "aldff" | "dffsr" | "dlatch" | "adlatch" => self.register(cell)?,
            "anyconst" | "anyseq" | "initstate" => self.choice(cell, width)?,
            "memrd" | "memrd_v2" => self.read_memory(cell)?,
            "mux" | "pmux" => self.multiplexer(name, cell, width)?,
            "shl" | "sshl" | "shr" | "sshr" | "shift" | "shiftx" => self.shift(&kind, cell, width)?,
            _ if cell.connections.contains_key("B") => self.binary(&kind, cell, width)?,
            _ => self.unary(&kind, cell, width)?,
        };
        Ok(self.builder.words.resize(value, width, false))
    }

    fn extended(&mut self, cell: &Cell, port: &str, width: u32, signed: bool) -> Read<ExprId> {
        self.value(cell.port(port)).map(|value| self.builder.words.resize(value, width, signed))
    }

    fn unary(&mut self, kind: &str, cell: &Cell, width: u32) -> Read<ExprId> {
        let a = self.value(cell.port("A"))?;
        let words = &mut self.builder.words;
        let result = match kind {
            "pos" | "buf" | "not" | "neg" => words.resize(a, width, cell.flag("A_SIGNED")),
            "reduce_and" => words.reduce(Bitwise::And, a),
            "reduce_or" | "reduce_bool" | "logic_not" => words.reduce(Bitwise::Or, a),
            "reduce_xor" | "reduce_xnor" => words.reduce(Bitwise::Xor, a),
            _ => return Err(unsupported(cell)),
        };
        Ok(match kind {
            "not" | "logic_not" | "reduce_xnor" => words.not(result),
            "neg" => words.negated(result),
            _ => result,
        })
    }

    fn binary(&mut self, kind: &str, cell: &Cell, width: u32) -> Read<ExprId> {
        let signed = cell.flag("A_SIGNED") && cell.flag("B_SIGNED");
        let widest = cell.port("A").len().max(cell.port("B").len()) as u32;
        let width = match kind {
            "and" | "or" | "xor" | "xnor" | "add" | "sub" | "mul" => width,
            _ => width.max(widest),
        };
        let (a, b) = (self.extended(cell, "A", width, signed)?, self.extended(cell, "B", width, signed)?);
        let words = &mut self.builder.words;
        let result = match kind {
            "and" => words.bitwise(Bitwise::And, a, b),
            "or" => words.bitwise(Bitwise::Or, a, b),
            "xor" | "xnor" => words.bitwise(Bitwise::Xor, a, b),
            "add" => words.arithmetic(Arithmetic::Add, a, b, false),
            "sub" => words.arithmetic(Arithmetic::Subtract, a, b, false),
            "mul" => words.arithmetic(Arithmetic::Multiply, a, b, false),
            "eq" | "eqx" | "ne" | "nex" => words.equal(a, b),
            "lt" | "ge" => words.less(a, b, signed),
            "gt" | "le" => words.less(b, a, signed),
            "logic_and" | "logic_or" => {
                let both = [a, b].map(|side| words.reduce(Bitwise::Or, side));
                words.exprs.junction(kind == "logic_and", both)
            }
            "div" | "mod" => {
                let operator = if kind == "div" { Arithmetic::Divide } else { Arithmetic::Remainder };
                let (result, is_defined) = (words.arithmetic(operator, a, b, signed), words.reduce(Bitwise::Or, b));
                return self.or_undefined(is_defined, result);
            }
            "pow" if let Some(exponent) = words.number(b).filter(|number| number.bits() < width.min(32).into()) => {
                (0..exponent.bits()).rev().fold(words.constant(1, width), |power, position| {
                    let square = words.arithmetic(Arithmetic::Multiply, power, power, false);
                    if exponent.bit(position) {
                        words.arithmetic(Arithmetic::Multiply, square, a, false)
                    } else {
                        square
                    }
                })
            }
            _ => return Err(unsupported(cell)),
        };
        Ok(if matches!(kind, "xnor" | "ne" | "nex" | "ge" | "le") { words.not(result) } else { result })
    }

    pub fn or_undefined(&mut self, is_defined: ExprId, value: ExprId) -> Read<ExprId> {
        if self.builder.words.exprs.as_truth(is_defined) == Some(true) {
            return Ok(value);
        }
        let any = self.builder.undefined(self.builder.words.width(value))?;
        Ok(self.builder.words.choose(is_defined, value, any))
    }

    fn shift(&mut self, kind: &str, cell: &Cell, result_width: u32) -> Read<ExprId> {
        let (signed, own_width) = (cell.flag("A_SIGNED") && kind != "shiftx", cell.port("A").len() as u32);
        let width = result_width.max(own_width);
        let (a, amount) = (self.extended(cell, "A", width, signed)?, self.value(cell.port("B"))?);
        let words = &mut self.builder.words;
        let is_negative =
            if kind.starts_with("shift") && cell.flag("B_SIGNED") { words.sign(amount) } else { words.constant(0, 1) };
        let mut shifted = |a| match kind {
            "shl" | "sshl" => words.shift(Shift::Left, a, amount, false),
            _ => {
                let opposite = words.negated(amount);
                let left = words.shift(Shift::Left, a, opposite, false);
                let right = words.shift(Shift::Right, a, amount, signed && kind == "sshr");
                words.choose(is_negative, left, right)
            }
        };
        let result = shifted(a);
        if kind != "shiftx" {
            return Ok(result);
        }
        // The bits of a selection that lie outside the vector.
        let words = &mut self.builder.words;
        let wide = words.width(amount).max(32) + 1;
        let (start, starts) =
            (words.resize(amount, wide, cell.flag("B_SIGNED")), (own_width + 1).saturating_sub(result_width));
        let starts = words.constant(starts, wide);
        let is_inside = words.less(start, starts, false);
        let result = words.slice(result, 0, result_width);
        if result_width == 1 || words.exprs.as_truth(is_inside) == Some(true) {
            return self.or_undefined(is_inside, result);
        }
        let size = words.constant(own_width, wide);
        let bits = (0..result_width).map(|position| {
            let words = &mut self.builder.words;
            let offset = words.constant(position, wide);
            let index = words.arithmetic(Arithmetic::Add, start, offset, false);
            let (is_inside, bit) = (words.less(index, size, false), words.slice(result, position, 1));
            self.or_undefined(is_inside, bit)
        });
        let bits = bits.collect::<Read<Vec<_>>>()?;
        Ok(self.builder.words.join(&bits))
    }

    /// Of several cases that match, the first in the source is the last in the cell.
    fn multiplexer(&mut self, name: &str, cell: &Cell, width: u32) -> Read<ExprId> {
        let skips_undefined = !self.has_undefined && name.contains("$procmux$");
        let is_skipped = |bits: &[Bit]| skips_undefined && bits.iter().all(|bit| bit.is_undefined());
        let mut value = (!is_skipped(cell.port("A"))).then(|| self.value(cell.port("A"))).transpose()?;
        for (&selector, bits) in cell.port("S").iter().zip(cell.port("B").chunks(width as usize)) {
            if !is_skipped(bits) {
                let (is_taken, taken) = (self.value(&[selector])?, self.value(bits)?);
                value = Some(value.map_or(taken, |otherwise| self.builder.words.choose(is_taken, taken, otherwise)));
            }
        }
        Ok(value.unwrap_or_else(|| self.builder.words.constant(0, width)))
    }
}

pub fn unsupported(cell: &Cell) -> ImportError {
    ImportError::new(format!("this is not supported: Yosys makes a cell `{}` of it", cell.kind))
}
