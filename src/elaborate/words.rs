//! Word constants, and the operators that work on a word's bits.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::items::{Scalar, Sort};
use super::limits::MAX_WORD_WIDTH;
use super::names::Scope;
use super::{Flattener, Lowered};
use crate::model::{Bitwise, Expr, Shift, Type, Value, WordType};
use crate::syntax::Span;
use crate::syntax::ast::{Binary, TermId};

pub fn unsigned(width: u32) -> WordType {
    WordType { width, signed: false }
}

impl Flattener<'_> {
    pub(super) fn width(&mut self, term: TermId, scope: Scope) -> Lowered<u32> {
        let width = self.constant(term, scope)?;
        self.checked_width(width, self.ast.span(term))
    }

    pub(super) fn checked_width(&mut self, width: i64, span: Span) -> Lowered<u32> {
        match u32::try_from(width) {
            Ok(width @ 1..=MAX_WORD_WIDTH) => Ok(width),
            _ if width < 1 => self.fail(span, "a word needs at least one bit"),
            _ => self.fail(span, format!("this passes the word width limit of {MAX_WORD_WIDTH} bits")),
        }
    }

    pub(super) fn word_constant(&mut self, number: BigInt, word: WordType) -> Scalar {
        Scalar::new(self.exprs().word(number, word), Sort::Word(word))
    }

    /// A constant such as `0ud8_200`, `0sb4_1010` or `0h_ff`.
    pub(super) fn word_literal(&mut self, text: &str, span: Span) -> Lowered<Scalar> {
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
            "" if radix == 10 => return self.fail(span, "a decimal word constant needs a width, as in `0ud8_200`"),
            "" => digits.len() as i64 * i64::from(radix.ilog2()),
            _ => width.parse().unwrap_or(i64::MAX),
        };
        let width = self.checked_width(width, span)?;
        if !digits.chars().all(|digit| digit.is_digit(radix)) {
            return self.fail(span, format!("this constant has a digit that base {radix} lacks"));
        }
        // A signed decimal may be 2^(width-1), so that the least value can be written with a minus.
        let most = if signed && radix == 10 { BigInt::one() << (width - 1) } else { unsigned(width).bounds().1 };
        let is_short = digits.trim_start_matches('0').len() <= width as usize;
        match is_short.then(|| BigInt::parse_bytes(digits.as_bytes(), radix)).flatten().filter(|number| *number <= most)
        {
            Some(number) => Ok(self.word_constant(number, WordType { width, signed })),
            None => {
                self.fail(span, format!("this constant does not fit in {}", Sort::Word(WordType { width, signed })))
            }
        }
    }

    pub(super) fn any_word(&mut self, term: TermId, scope: Scope) -> Lowered<(Scalar, WordType)> {
        let a = self.scalar(term, scope)?;
        match a.sort {
            Sort::Word(word) => Ok((a, word)),
            sort => {
                self.fail(self.ast.span(term), format!("`{}` is {sort}, but a word is needed here", self.quote(term)))
            }
        }
    }

    fn word_operator(&mut self, expr: Expr, word: WordType, operands: &[Scalar]) -> Scalar {
        let expr = self.exprs().folded(expr, Type::Word(word));
        self.strict(expr, Sort::Word(word), operands)
    }

    /// The same number modulo 2^width.
    pub(super) fn converted(&mut self, a: Scalar, word: WordType) -> Scalar {
        Scalar { expr: self.exprs().convert(a.expr, Type::Word(word)), sort: Sort::Word(word), ..a }
    }

    pub(super) fn complement(&mut self, a: Scalar, word: WordType) -> Scalar {
        let ones = self.exprs().word(-1, word);
        self.word_operator(Expr::Bitwise(Bitwise::Xor, a.expr, ones), word, &[a])
    }

    pub(super) fn bitwise(&mut self, operator: Binary, a: Scalar, b: Scalar, word: WordType) -> Scalar {
        let a =
            if matches!(operator, Binary::Implies | Binary::Iff | Binary::Xnor) { self.complement(a, word) } else { a };
        let operator = match operator {
            Binary::And => Bitwise::And,
            Binary::Or | Binary::Implies => Bitwise::Or,
            _ => Bitwise::Xor,
        };
        self.word_operator(Expr::Bitwise(operator, a.expr, b.expr), word, &[a, b])
    }

    pub(super) fn shift(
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
        let message = |_: &Self| format!("cannot shift by {{}}: the amount must be in 0..{}", word.width);
        let fault = self.site(out_of_range, span, Some(amount.expr), message);
        let direction = if operator == Binary::ShiftLeft { Shift::Left } else { Shift::Right };
        let result = self.word_operator(Expr::Shift(direction, a.expr, amount.expr), word, &[a, amount]);
        Ok(self.also_failing(result, fault))
    }

    pub(super) fn concat(&mut self, high: Scalar, low: Scalar, width: u32, span: Span) -> Lowered<Scalar> {
        let word = unsigned(self.checked_width(width.into(), span)?);
        Ok(self.word_operator(Expr::Concat(high.expr, low.expr), word, &[high, low]))
    }

    /// `width` bits of a word, from bit `low` up.
    pub(super) fn slice(&mut self, mut a: Scalar, word: WordType, low: u32, width: u32) -> Scalar {
        if low > 0 {
            let amount = self.exprs().integer(low.into());
            a = self.word_operator(Expr::Shift(Shift::Right, a.expr, amount), word, &[a]);
        }
        self.converted(a, unsigned(width))
    }

    pub(super) fn bits(&mut self, base: TermId, [high, low]: [TermId; 2], scope: Scope, span: Span) -> Lowered<Scalar> {
        let (a, word) = self.any_word(base, scope)?;
        let (high, low) = (self.constant(high, scope)?, self.constant(low, scope)?);
        if !(0 <= low && low <= high && high < word.width.into()) {
            let note = (high < low).then(|| format!("the high bit comes first: `[{low}:{high}]`"));
            return self.fail_with(span, format!("cannot take bits {high}:{low} of {}", a.sort), note);
        }
        Ok(self.slice(a, word, low as u32, (high - low + 1) as u32))
    }

    /// A signed word that shrinks keeps its sign bit.
    pub(super) fn resize(&mut self, a: Scalar, word: WordType, width: u32, span: Span) -> Lowered<Scalar> {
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

    pub(super) fn word_to_integer(&mut self, a: Scalar, span: Span) -> Lowered<Scalar> {
        let (low, high) = match (self.model.exprs.as_constant(a.expr), a.sort) {
            (Some(Value::Word(number)), _) => ((**number).clone(), (**number).clone()),
            (_, Sort::Word(word)) => word.bounds(),
            _ => return Ok(a),
        };
        let Some((low, high)) = low.to_i64().zip(high.to_i64()) else {
            return self.fail(span, format!("the values of {} pass the integer limit of 64 bits with sign", a.sort));
        };
        Ok(Scalar { expr: self.exprs().convert(a.expr, Type::Int { low, high }), sort: Sort::Int, ..a })
    }
}
