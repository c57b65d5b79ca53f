//! Word constants, and the operators that work on a word's bits.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::items::{Scalar, Sort};
use super::store::Values;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::limits::MAX_WORD_WIDTH;
use crate::model::{Bitwise, Expr, Model, Shift, Type, Value, WordType};
use crate::syntax::Span;
use crate::syntax::ast::Binary;

pub fn unsigned(width: u32) -> WordType {
    WordType { width, signed: false }
}

impl Values<'_> {
    pub fn checked_width(&mut self, width: i64, span: Span) -> Lowered<u32> {
        match u32::try_from(width) {
            Ok(width @ 1..=MAX_WORD_WIDTH) => Ok(width),
            _ if width < 1 => self.diag.fail(span, "a word needs at least one bit"),
            _ => self.diag.fail(span, format!("this passes the word width limit of {MAX_WORD_WIDTH} bits")),
        }
    }

    pub fn word_constant(&mut self, number: BigInt, word: WordType) -> Scalar {
        Scalar::new(self.exprs().word(number, word), Sort::Word(word))
    }

    /// A constant such as `0ud8_200`, `0sb4_1010` or `0h_ff`.
    pub fn word_literal(&mut self, text: &str, span: Span) -> Lowered<Scalar> {
        let signed = text.starts_with("0s");
        let (base, rest) = text[1..].trim_start_matches(['u', 's']).split_at(1);
        let (width, digits) = rest.split_once('_').unwrap_or_default();
        let digits = digits.replace('_', "");
        let radix: u32 = match base {
            "b" | "B" => 2,
            "o" | "O" => 8,
            "d" | "D" => 10,
            _ => 16,
        };
        let width = match width {
            "" if radix == 10 => {
                return self.diag.fail(span, "a decimal word constant needs a width, as in `0ud8_200`");
            }
            "" => digits.len() as i64 * i64::from(radix.ilog2()),
            _ => width.parse().unwrap_or(i64::MAX),
        };
        let width = self.checked_width(width, span)?;
        if !digits.chars().all(|digit| digit.is_digit(radix)) {
            return self.diag.fail(span, format!("this constant has a digit that base {radix} lacks"));
        }
        // A signed decimal may be 2^(width-1), so that the least value can be written with a minus.
        let most = if signed && radix == 10 { BigInt::one() << (width - 1) } else { unsigned(width).bounds().1 };
        let is_short = digits.trim_start_matches('0').len() <= width as usize;
        match is_short.then(|| BigInt::parse_bytes(digits.as_bytes(), radix)).flatten().filter(|number| *number <= most)
        {
            Some(number) => Ok(self.word_constant(number, WordType { width, signed })),
            None => self
                .diag
                .fail(span, format!("this constant does not fit in {}", Sort::Word(WordType { width, signed }))),
        }
    }

    fn word_operator(&mut self, expr: Expr, word: WordType, operands: &[Scalar]) -> Scalar {
        let expr = self.exprs().folded(expr, Type::Word(word));
        self.strict(expr, Sort::Word(word), operands)
    }

    /// The same number modulo 2^width.
    pub fn converted(&mut self, a: Scalar, word: WordType) -> Scalar {
        Scalar { expr: self.exprs().convert(a.expr, Type::Word(word)), sort: Sort::Word(word), ..a }
    }

    pub fn complement(&mut self, a: Scalar, word: WordType) -> Scalar {
        let ones = self.exprs().word(-1, word);
        self.word_operator(Expr::Bitwise(Bitwise::Xor, a.expr, ones), word, &[a])
    }

    pub fn bitwise(&mut self, operator: Binary, a: Scalar, b: Scalar, word: WordType) -> Scalar {
        let a =
            if matches!(operator, Binary::Implies | Binary::Iff | Binary::Xnor) { self.complement(a, word) } else { a };
        let (zeros, ones) = (self.exprs().word(0, word), self.exprs().word(-1, word));
        let (bitwise, decisive) = match operator {
            Binary::And => (Bitwise::And, Some(zeros)),
            Binary::Or | Binary::Implies => (Bitwise::Or, Some(ones)),
            _ => (Bitwise::Xor, None),
        };
        let result = self.word_operator(Expr::Bitwise(bitwise, a.expr, b.expr), word, &[a, b]);
        match decisive {
            // As between Booleans, an operand that decides every bit hides the fault of the other.
            Some(decisive) if [a, b].contains(&Scalar::new(decisive, a.sort)) => Scalar { fault: None, ..result },
            Some(_) => result,
            None => self.cancelling(result, a, b, if operator == Binary::Iff { ones } else { zeros }),
        }
    }

    pub fn shift(
        &mut self,
        operator: Binary,
        a: Scalar,
        amount: Scalar,
        word: WordType,
        span: Span,
    ) -> Lowered<Scalar> {
        let in_range = match amount.sort {
            Sort::Word(of_amount) if of_amount.bounds().1 <= word.width.into() => self.exprs().truth(true),
            Sort::Word(of_amount) => {
                let most = self.exprs().word(word.width, of_amount);
                self.exprs().at_most(amount.expr, most)
            }
            _ => self.exprs().within(amount.expr, 0, word.width.into()),
        };
        let out_of_range = self.exprs().not(in_range);
        let message = |_: &Model| format!("cannot shift by {{}}: the amount must be in 0..{}", word.width);
        let fault = self.site(out_of_range, span, Some(amount.expr), message);
        let direction = if operator == Binary::ShiftLeft { Shift::Left } else { Shift::Right };
        let result = self.word_operator(Expr::Shift(direction, a.expr, amount.expr), word, &[a, amount]);
        Ok(self.also_failing(result, fault))
    }

    pub fn concat(&mut self, high: Scalar, low: Scalar, width: u32, span: Span) -> Lowered<Scalar> {
        let word = unsigned(self.checked_width(width.into(), span)?);
        Ok(self.word_operator(Expr::Concat(high.expr, low.expr), word, &[high, low]))
    }

    /// `width` bits of a word, from bit `low` up.
    pub fn slice(&mut self, mut a: Scalar, word: WordType, low: u32, width: u32) -> Scalar {
        if low > 0 {
            let amount = self.exprs().integer(low.into());
            a = self.word_operator(Expr::Shift(Shift::Right, a.expr, amount), word, &[a]);
        }
        self.converted(a, unsigned(width))
    }

    /// A signed word that shrinks keeps its sign bit.
    pub fn resize(&mut self, a: Scalar, word: WordType, width: u32, span: Span) -> Lowered<Scalar> {
        let mut bits = a;
        if word.signed && width < word.width {
            bits = self.slice(a, word, word.width - 1, 1);
            if width > 1 {
                let rest = self.slice(a, word, 0, width - 1);
                bits = self.concat(bits, rest, width, span)?;
            }
        }
        Ok(self.converted(bits, WordType { width, ..word }))
    }

    pub fn word_to_integer(&mut self, a: Scalar, span: Span) -> Lowered<Scalar> {
        let (low, high) = match (self.model.exprs.as_constant(a.expr), a.sort) {
            (Some(Value::Word(number)), _) => ((**number).clone(), (**number).clone()),
            (_, Sort::Word(word)) => word.bounds(),
            _ => return Ok(a),
        };
        let Some((low, high)) = low.to_i64().zip(high.to_i64()) else {
            return self
                .diag
                .fail(span, format!("the values of {} pass the integer limit of 64 bits with sign", a.sort));
        };
        Ok(Scalar { expr: self.exprs().convert(a.expr, Type::Int { low, high }), sort: Sort::Int, ..a })
    }
}
