//! The sorts, constants and operators of BTOR2. They mean what they do in SMT-LIB.

use std::fmt;

use flussab_btor2::btor2::{BinaryOp, Const, Op, TernaryOp, UnaryOp};
use num_bigint::BigInt;

use super::Reader;
use super::arrays::{Array, ArrayId};
use crate::import::builder::checked_width;
use crate::import::error::{ImportError, Read};
use crate::import::words::Words;
use crate::model::{Arithmetic, Bitwise, ExprId, Shift};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Bits(u32),
    /// The widths of an index and of a word.
    Array(u32, u32),
}

impl fmt::Display for Sort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::Bits(width) => write!(out, "a vector of width {width}"),
            Sort::Array(index, word) => write!(out, "an array from width {index} to width {word}"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Bits(ExprId),
    Array(ArrayId),
}

impl Operand {
    pub fn bits(self) -> Read<ExprId> {
        let Operand::Bits(expr) = self else { return Err(ImportError::new("expected a vector, but found an array")) };
        Ok(expr)
    }
}

impl Reader<'_, '_> {
    fn sort_of(&self, operand: Operand) -> Sort {
        match operand {
            Operand::Bits(expr) => Sort::Bits(self.builder.words.width(expr)),
            Operand::Array(array) => self.arrays.sort(array),
        }
    }

    pub(super) fn expect(&self, operand: Operand, wanted: Sort) -> Read<()> {
        let found = self.sort_of(operand);
        if found == wanted { Ok(()) } else { Err(ImportError::new(format!("expected {wanted}, but found {found}"))) }
    }

    pub(super) fn constant(&mut self, constant: Const, sort: Sort) -> Read<Operand> {
        let Sort::Bits(width) = sort else { return Err(ImportError::new("a constant cannot be an array")) };
        let (digits, radix) = match constant {
            Const::Binary(digits) => (digits.to_string(), 2),
            Const::Decimal(digits) => (digits.to_string(), 10),
            Const::Hex(digits) => (digits.to_string(), 16),
            Const::Zero => ("0".into(), 2),
            Const::One => ("1".into(), 2),
            Const::Ones => ("-1".into(), 2),
        };
        let number = (digits.len() <= width as usize + 1).then(|| BigInt::parse_bytes(digits.as_bytes(), radix));
        let number = number.flatten().filter(|number| number.bits() <= width.into());
        let number = number.ok_or_else(|| ImportError::new(format!("this constant does not fit in {sort}")))?;
        Ok(Operand::Bits(self.builder.words.constant(number, width)))
    }

    pub(super) fn apply(&mut self, operator: Op) -> Read<Operand> {
        match operator {
            Op::Unary(operator, a) => {
                let a = self.operand(a, 1)?.bits()?;
                unary(&mut self.builder.words, operator, a).map(Operand::Bits)
            }
            Op::Binary(operator, [a, b]) => {
                let (a, b) = (self.operand(a, 1)?, self.operand(b, 2)?);
                self.of_two(operator, a, b).map(Operand::Bits)
            }
            Op::Ternary(operator, [a, b, c]) => {
                let (a, b, c) = (self.operand(a, 1)?, self.operand(b, 2)?, self.operand(c, 3)?);
                self.of_three(operator, a, b, c)
            }
        }
    }

    /// The array, if the index fits it.
    fn indexed(&self, array: Operand, index: Operand) -> Read<ArrayId> {
        let Operand::Array(array) = array else {
            return Err(ImportError::new("expected an array, but found a vector"));
        };
        self.expect(index, Sort::Bits(self.arrays.widths(array).0)).map(|()| array)
    }

    fn of_two(&mut self, operator: BinaryOp, a: Operand, b: Operand) -> Read<ExprId> {
        match (operator, a, b) {
            (BinaryOp::Read, ..) => self.arrays.read(self.indexed(a, b)?, b.bits()?, self.builder),
            (BinaryOp::Concat, ..) => {
                let (parts, words) = ([b.bits()?, a.bits()?], &mut self.builder.words);
                checked_width(parts.iter().map(|&part| u64::from(words.width(part))).sum())?;
                Ok(words.join(&parts))
            }
            (BinaryOp::Eq | BinaryOp::Neq, Operand::Array(left), Operand::Array(right)) => {
                self.expect(b, self.sort_of(a))?;
                let equal = self.arrays.equal(left, right, self.builder)?;
                Ok(if operator == BinaryOp::Eq { equal } else { self.builder.words.not(equal) })
            }
            _ => {
                // Early files give a shift an amount of fewer bits.
                if !matches!(operator, BinaryOp::Sll | BinaryOp::Srl | BinaryOp::Sra) {
                    self.expect(b, self.sort_of(a))?;
                }
                Ok(binary(&mut self.builder.words, operator, a.bits()?, b.bits()?))
            }
        }
    }

    fn of_three(&mut self, operator: TernaryOp, a: Operand, b: Operand, c: Operand) -> Read<Operand> {
        if operator == TernaryOp::Write {
            let base = self.indexed(a, b)?;
            self.expect(c, Sort::Bits(self.arrays.widths(base).1))?;
            return Ok(self.arrays.add(Array::Write { base, index: b.bits()?, value: c.bits()? }, self.sort_of(a)));
        }
        self.expect(a, Sort::Bits(1)).and(self.expect(c, self.sort_of(b)))?;
        Ok(match (b, c) {
            (Operand::Array(yes), Operand::Array(no)) => {
                self.arrays.add(Array::Choice(a.bits()?, yes, no), self.sort_of(b))
            }
            _ => Operand::Bits(self.builder.words.choose(a.bits()?, b.bits()?, c.bits()?)),
        })
    }
}

fn unary(words: &mut Words, operator: UnaryOp, a: ExprId) -> Read<ExprId> {
    let width = words.width(a);
    Ok(match operator {
        UnaryOp::Uext(more) => words.resize(a, checked_width(more.saturating_add(width.into()))?, false),
        UnaryOp::Sext(more) => words.resize(a, checked_width(more.saturating_add(width.into()))?, true),
        UnaryOp::Slice(high, low) if low <= high && high < width.into() => {
            words.slice(a, low as u32, (high - low + 1) as u32)
        }
        UnaryOp::Slice(high, low) => {
            return Err(ImportError::new(format!("cannot take bits {high}:{low} of {}", Sort::Bits(width))));
        }
        UnaryOp::Not => words.not(a),
        UnaryOp::Inc | UnaryOp::Dec => {
            let one = words.constant(1, width);
            binary(words, if operator == UnaryOp::Inc { BinaryOp::Add } else { BinaryOp::Sub }, a, one)
        }
        UnaryOp::Neg => words.negated(a),
        UnaryOp::Redand => words.reduce(Bitwise::And, a),
        UnaryOp::Redor => words.reduce(Bitwise::Or, a),
        UnaryOp::Redxor => words.reduce(Bitwise::Xor, a),
    })
}

fn binary(words: &mut Words, operator: BinaryOp, a: ExprId, b: ExprId) -> ExprId {
    use BinaryOp::*;
    let width = words.width(a);
    let signed = matches!(operator, Slt | Sgt | Sra | Sdiv | Srem | Saddo | Ssubo | Smulo | Sdivo);
    let mut opposite_of = |operator| {
        let result = binary(words, operator, a, b);
        words.not(result)
    };
    match operator {
        Nand => opposite_of(And),
        Nor => opposite_of(Or),
        Xnor | Iff => opposite_of(Xor),
        Ugte => opposite_of(Ult),
        Sgte => opposite_of(Slt),
        Ulte => opposite_of(Ugt),
        Slte => opposite_of(Sgt),
        Eq => words.equal(a, b),
        Neq => words.differ(a, b),
        Ult | Slt => words.less(a, b, signed),
        Ugt | Sgt => words.less(b, a, signed),
        And => words.bitwise(Bitwise::And, a, b),
        Or => words.bitwise(Bitwise::Or, a, b),
        Xor => words.bitwise(Bitwise::Xor, a, b),
        Implies => {
            let unmet = words.not(a);
            words.bitwise(Bitwise::Or, unmet, b)
        }
        Add => words.arithmetic(Arithmetic::Add, a, b, false),
        Sub => words.arithmetic(Arithmetic::Subtract, a, b, false),
        Mul => words.arithmetic(Arithmetic::Multiply, a, b, false),
        Sll => words.shift(Shift::Left, a, b, false),
        Srl | Sra => words.shift(Shift::Right, a, b, signed),
        Rol | Ror => {
            let (whole, twice) = (words.constant(width, width), words.join(&[a, a]));
            let amount = binary(words, Urem, b, whole);
            let shifted = binary(words, if operator == Rol { Sll } else { Srl }, twice, amount);
            words.slice(shifted, if operator == Rol { width } else { 0 }, width)
        }
        Udiv | Sdiv => {
            let is_negative = if signed { words.sign(a) } else { words.constant(0, 1) };
            let (one, ones, is_zero) = (words.constant(1, width), words.constant(-1, width), words.is(b, 0));
            let (by_zero, quotient) =
                (words.choose(is_negative, one, ones), words.arithmetic(Arithmetic::Divide, a, b, signed));
            words.choose(is_zero, by_zero, quotient)
        }
        Urem | Srem => {
            let (is_zero, remainder) = (words.is(b, 0), words.arithmetic(Arithmetic::Remainder, a, b, signed));
            words.choose(is_zero, a, remainder)
        }
        Smod => {
            let remainder = binary(words, Srem, a, b);
            let [own, wanted] = [remainder, b].map(|side| words.sign(side));
            let is_right = [words.is(remainder, 0), words.equal(own, wanted)];
            let (is_right, moved) = (words.exprs.or(is_right), binary(words, Add, remainder, b));
            words.choose(is_right, remainder, moved)
        }
        Uaddo | Saddo | Usubo | Ssubo | Umulo | Smulo | Sdivo => {
            let (operator, wide) = match operator {
                Uaddo | Saddo => (Arithmetic::Add, width + 1),
                Usubo | Ssubo => (Arithmetic::Subtract, width + 1),
                Sdivo => (Arithmetic::Divide, width + 1),
                _ => (Arithmetic::Multiply, 2 * width),
            };
            let [a, b] = [a, b].map(|side| words.resize(side, wide, signed));
            let exact = words.arithmetic(operator, a, b, signed);
            let kept = words.slice(exact, 0, width);
            let kept = words.resize(kept, wide, signed);
            words.differ(exact, kept)
        }
        Concat | Read => unreachable!("their operands differ in sort"),
    }
}
