//! The operators of hardware, over the model's expressions.
//!
//! A value of one bit is a Boolean, and a wider one is an unsigned word. Tools widen every sum to 32 bits and cut it
//! back, and split vectors only to join them again. That is undone here, so that the engines see `count + 1`.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::budget::deep;
use crate::model::{Arithmetic, Bitwise, Expr, ExprId, Exprs, Shift, Type, Value, WordType};

#[derive(Default)]
pub struct Words {
    pub exprs: Exprs,
    slices: FxHashMap<(ExprId, u32, u32), ExprId>,
}

fn word(width: u32, signed: bool) -> Type {
    Type::Word(WordType { width, signed })
}

impl Words {
    pub fn width(&self, a: ExprId) -> u32 {
        if let Type::Word(word) = self.exprs.type_of(a) { word.width } else { 1 }
    }

    /// Modulo 2^width.
    pub fn constant(&mut self, number: impl Into<BigInt>, width: u32) -> ExprId {
        match width {
            1 => self.exprs.truth(number.into().bit(0)),
            _ => self.exprs.word(number, WordType { width, signed: false }),
        }
    }

    pub fn number(&self, a: ExprId) -> Option<BigInt> {
        match self.exprs.as_constant(a)? {
            Value::Word(number) => Some((**number).clone()),
            &Value::Bool(bit) => Some(u8::from(bit).into()),
            &Value::Int(number) => Some(number.into()),
            Value::Symbol(_) => None,
        }
    }

    /// The same bits as a word of the model, even if there is only one.
    pub fn typed(&mut self, a: ExprId, signed: bool) -> ExprId {
        let of_type = WordType { width: self.width(a), signed };
        match self.exprs[a] {
            _ if self.exprs.type_of(a) == Type::Bool => {
                let [one, zero] = [1, 0].map(|number| self.exprs.word(number, of_type));
                self.exprs.case([(a, one)], zero)
            }
            Expr::Convert(inner) if self.exprs.type_of(inner) == Type::Word(of_type) => inner,
            _ => self.exprs.convert(a, Type::Word(of_type)),
        }
    }

    /// The inverse of `typed`.
    pub fn plain(&mut self, a: ExprId) -> ExprId {
        match self.exprs.type_of(a) {
            Type::Word(of_type @ WordType { width: 1, .. }) => {
                let one = self.exprs.word(1, of_type);
                match self.exprs[a] {
                    Expr::Case { ref branches, otherwise }
                        if let [(condition, value)] = branches[..]
                            && (value, self.number(otherwise)) == (one, Some(BigInt::ZERO)) =>
                    {
                        condition
                    }
                    _ => self.exprs.equal(a, one),
                }
            }
            Type::Word(_) => self.typed(a, false),
            _ => a,
        }
    }

    /// `width` bits, from bit `low` up. They must all exist.
    pub fn slice(&mut self, a: ExprId, low: u32, width: u32) -> ExprId {
        if width == self.width(a) {
            return self.plain(a);
        }
        if let Some(&known) = self.slices.get(&(a, low, width)) {
            return known;
        }
        let bits = deep(|| self.slice_inside(a, low, width)).unwrap_or_else(|| {
            let (amount, of_type) = (self.exprs.integer(low.into()), self.exprs.type_of(a));
            let lowered = if low > 0 { self.exprs.folded(Expr::Shift(Shift::Right, a, amount), of_type) } else { a };
            let bits = self.exprs.convert(lowered, word(width, false));
            self.plain(bits)
        });
        self.slices.insert((a, low, width), bits);
        bits
    }

    /// The slice, taken from the operands of `a`.
    fn slice_inside(&mut self, a: ExprId, low: u32, width: u32) -> Option<ExprId> {
        let is_truncation = low == 0 && width > 1;
        Some(match self.exprs[a] {
            Expr::Concat(_, below) if low + width <= self.width(below) => self.slice(below, low, width),
            Expr::Concat(above, below) if low >= self.width(below) => self.slice(above, low - self.width(below), width),
            Expr::Convert(inner) if low + width <= self.width(inner) => self.slice(inner, low, width),
            Expr::Convert(inner) if let Some(inner) = self.unextended(a).filter(|&own| own == inner) => {
                let kept = self.width(inner).saturating_sub(low);
                let bits = if kept > 0 { self.slice(inner, low, kept) } else { self.constant(0, 1) };
                self.resize(bits, width, false)
            }
            Expr::Shift(Shift::Right, inner, amount)
                if let Some(amount) = self.exprs.as_integer(amount)
                    && low + width + amount as u32 <= self.width(inner) =>
            {
                self.slice(inner, low + amount as u32, width)
            }
            Expr::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply), x, y)
                if is_truncation =>
            {
                let (x, y) = (self.slice(x, 0, width), self.slice(y, 0, width));
                self.arithmetic(operator, x, y, false)
            }
            Expr::Case { ref branches, otherwise }
                if let [(condition, value)] = branches[..]
                    && (is_truncation || [value, otherwise].iter().any(|&side| self.number(side).is_some())) =>
            {
                let (value, otherwise) = (self.slice(value, low, width), self.slice(otherwise, low, width));
                self.choose(condition, value, otherwise)
            }
            _ => return None,
        })
    }

    /// The narrower word that `a` extends with zeros.
    fn unextended(&self, a: ExprId) -> Option<ExprId> {
        let Expr::Convert(inner) = self.exprs[a] else { return None };
        Some(inner).filter(|&inner| {
            self.exprs.type_of(inner) == word(self.width(inner), false) && self.width(inner) < self.width(a)
        })
    }

    pub fn sign(&mut self, a: ExprId) -> ExprId {
        self.slice(a, self.width(a) - 1, 1)
    }

    /// The least significant part comes first. There is at least one.
    pub fn join(&mut self, parts: &[ExprId]) -> ExprId {
        let width = parts.iter().map(|&part| self.width(part)).sum();
        match *parts {
            [only] => only,
            [ref rest @ .., last] if self.number(last) == Some(BigInt::ZERO) => {
                let rest = deep(|| self.join(rest));
                self.resize(rest, width, false)
            }
            _ => {
                let (below, above) = parts.split_at(parts.len() / 2);
                let [above, below] = [above, below].map(|half| {
                    let half = self.join(half);
                    self.typed(half, false)
                });
                self.exprs.folded(Expr::Concat(above, below), word(width, false))
            }
        }
    }

    pub fn resize(&mut self, a: ExprId, width: u32, signed: bool) -> ExprId {
        if width <= self.width(a) {
            return self.slice(a, 0, width);
        }
        let narrow = self.unextended(a).unwrap_or_else(|| self.typed(a, signed));
        self.exprs.convert(narrow, word(width, false))
    }

    pub fn choose(&mut self, condition: ExprId, a: ExprId, b: ExprId) -> ExprId {
        let opposite = self.exprs.not(condition);
        match (self.exprs.as_truth(a), self.exprs.as_truth(b)) {
            (Some(true), _) => self.exprs.or([condition, b]),
            (Some(false), _) => self.exprs.and([opposite, b]),
            (_, Some(true)) => self.exprs.or([opposite, a]),
            (_, Some(false)) => self.exprs.and([condition, a]),
            _ => self.exprs.case([(condition, a)], b),
        }
    }

    pub fn not(&mut self, a: ExprId) -> ExprId {
        let ones = self.constant(-1, self.width(a));
        self.bitwise(Bitwise::Xor, a, ones)
    }

    pub fn bitwise(&mut self, operator: Bitwise, a: ExprId, b: ExprId) -> ExprId {
        match (self.width(a), operator) {
            (1, Bitwise::And) => self.exprs.and([a, b]),
            (1, Bitwise::Or) => self.exprs.or([a, b]),
            (1, Bitwise::Xor) => self.differ(a, b),
            (width, _) => self.exprs.folded(Expr::Bitwise(operator, a, b), word(width, false)),
        }
    }

    /// A division by zero gives zero.
    pub fn arithmetic(&mut self, operator: Arithmetic, a: ExprId, b: ExprId, signed: bool) -> ExprId {
        let signed = signed && matches!(operator, Arithmetic::Divide | Arithmetic::Remainder);
        let (a, b) = (self.typed(a, signed), self.typed(b, signed));
        let result = self.exprs.folded(Expr::Arithmetic(operator, a, b), self.exprs.type_of(a));
        self.plain(result)
    }

    pub fn negated(&mut self, a: ExprId) -> ExprId {
        let zero = self.constant(0, self.width(a));
        self.arithmetic(Arithmetic::Subtract, zero, a, false)
    }

    /// By an unsigned amount of any width.
    pub fn shift(&mut self, direction: Shift, a: ExprId, amount: ExprId, signed: bool) -> ExprId {
        let (a, amount) = (self.typed(a, signed), self.typed(amount, false));
        let result = self.exprs.folded(Expr::Shift(direction, a, amount), self.exprs.type_of(a));
        self.plain(result)
    }

    /// The bits of `a` below the zeros that it is known to start with.
    fn needed(&self, a: ExprId) -> u32 {
        self.number(a).map_or_else(|| self.width(self.unextended(a).unwrap_or(a)), |number| number.bits() as u32)
    }

    /// Two values of one width, without the zeros that both start with.
    fn narrowed(&mut self, a: ExprId, b: ExprId) -> [ExprId; 2] {
        let width = self.needed(a).max(self.needed(b)).max(1);
        [a, b].map(|side| self.slice(side, 0, width))
    }

    pub fn equal(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let [a, b] = self.narrowed(a, b);
        self.exprs.equal(a, b)
    }

    pub fn differ(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let equal = self.equal(a, b);
        self.exprs.not(equal)
    }

    pub fn less(&mut self, a: ExprId, b: ExprId, signed: bool) -> ExprId {
        if !signed && self.number(b).is_some_and(|limit| limit.bits() > self.needed(a).into()) {
            return self.exprs.truth(true);
        }
        let [a, b] = if signed { [a, b] } else { self.narrowed(a, b) }.map(|side| self.typed(side, signed));
        self.exprs.less(a, b)
    }

    /// Whether `a` is this number, modulo 2^width.
    pub fn is(&mut self, a: ExprId, number: impl Into<BigInt>) -> ExprId {
        let number = self.constant(number, self.width(a));
        self.equal(a, number)
    }

    /// All bits of `a`, combined by the operator.
    pub fn reduce(&mut self, operator: Bitwise, a: ExprId) -> ExprId {
        match operator {
            Bitwise::And => self.is(a, -1),
            Bitwise::Or => {
                let is_zero = self.is(a, 0);
                self.exprs.not(is_zero)
            }
            Bitwise::Xor => (0..self.width(a)).fold(self.exprs.truth(false), |parity, position| {
                let bit = self.slice(a, position, 1);
                self.differ(parity, bit)
            }),
        }
    }
}
