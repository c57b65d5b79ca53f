//! NuSMV's built-in functions, bit selection, `pow` and `col`.

use num_bigint::BigInt;

use super::state::Expressions;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::Scope;
use crate::elaborate::values::{Item, Scalar, Sort, unsigned};
use crate::model::{Arithmetic, ReadingKind, WordType};
use crate::syntax::Span;
use crate::syntax::ast::{Builtin, Term, TermId};

impl Expressions<'_> {
    pub fn call(&mut self, callee: TermId, arguments: &[TermId], scope: Scope, span: Span) -> Lowered<Scalar> {
        if self.ast[callee] == Term::Name("col") && self.values.is_log() {
            return self.column(arguments, scope, span);
        }
        if self.ast[callee] != Term::Name("pow") {
            return self.scopes.unknown_function(callee, scope, span);
        }
        let [base, exponent] = self.diag.arguments("pow", arguments, span)?;
        let (base, exponent) = (self.constant(base, scope)?, self.constant(exponent, scope)?);
        match u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)) {
            Some(power) => Ok(self.values.integer(power)),
            None if exponent < 0 => self.diag.fail(span, "the exponent of `pow` cannot be negative"),
            None => self.diag.fail(span, "this passes the integer limit of 64 bits with sign"),
        }
    }

    fn column(&mut self, arguments: &[TermId], scope: Scope, span: Span) -> Lowered<Scalar> {
        let [title] = self.diag.arguments("col", arguments, span)?;
        match self.ast[title] {
            Term::Name(title) if title.starts_with('"') => {
                Ok(self.cell(ReadingKind::Column, title.trim_matches('"'), scope, span))
            }
            _ => self.diag.fail(span, "`col` takes a column's title in double quotes, as in `col(\"Motor on\")`"),
        }
    }

    pub fn builtin(&mut self, function: Builtin, arguments: &[TermId], scope: Scope, span: Span) -> Lowered<Item> {
        use Builtin::*;
        let result = match function {
            Init => self.diag.fail(span, "`init(...)` can stand only to the left of `:=`, under ASSIGN"),
            Next if scope.next => self.diag.fail(span, "`next` cannot be used inside another `next`"),
            Next => {
                let [a] = self.diag.arguments("next", arguments, span)?;
                self.reads.next = true;
                return self.item(a, Scope { next: true, ..scope });
            }
            Count => self.count(arguments, scope, span),
            Min | Max | Extend | Resize | UwConst | SwConst => {
                let pair = self.diag.arguments(function.name(), arguments, span)?;
                self.of_two(function, pair, scope, span)
            }
            Abs | ToInt | Bool | Word1 | Signed | Unsigned | SizeOf => {
                let [a] = self.diag.arguments(function.name(), arguments, span)?;
                self.of_one(function, a, scope, span)
            }
        };
        result.map(Item::Scalar)
    }

    /// Summed as a balanced tree, which keeps the partial sums narrow.
    fn count(&mut self, arguments: &[TermId], scope: Scope, span: Span) -> Lowered<Scalar> {
        let mut sums = self.diag.each(arguments, |&a| self.boolean(a, scope).map(|a| self.values.zero_or_one(a)))?;
        while sums.len() > 1 {
            sums = self.diag.each(sums.chunks(2), |pair| match *pair {
                [a, b] => self.values.arithmetic(Arithmetic::Add, a, b, span),
                _ => Ok(pair[0]),
            })?;
        }
        Ok(sums[0])
    }

    fn of_one(&mut self, function: Builtin, term: TermId, scope: Scope, span: Span) -> Lowered<Scalar> {
        use Builtin::*;
        let (a, reads) = self.reading(|this| this.scalar(term, scope))?;
        if function != SizeOf {
            self.note(reads);
        }
        let (zero, bit) = (self.values.integer(0), unsigned(1));
        Ok(match (function, a.sort) {
            (Abs, Sort::Int) => {
                let (is_negative, opposite) =
                    (self.values.is_less(a, zero), self.values.arithmetic(Arithmetic::Subtract, zero, a, span)?);
                self.values.either(is_negative, opposite, a)
            }
            (ToInt, Sort::Int | Sort::Word(_)) => self.values.word_to_integer(a, span)?,
            (ToInt, Sort::Bool) => self.values.zero_or_one(a),
            (Bool, Sort::Bool) => a,
            (Bool, Sort::Int | Sort::Word(WordType { width: 1, signed: false })) => {
                let zero = if a.sort == Sort::Int { zero } else { self.values.word_constant(BigInt::ZERO, bit) };
                let is_zero = Scalar { expr: self.values.exprs().equal(a.expr, zero.expr), sort: Sort::Bool, ..a };
                self.values.negation(is_zero)
            }
            (Word1, Sort::Bool) => {
                let [one, zero] = [1, 0].map(|number| self.values.word_constant(number.into(), bit));
                self.values.either(a, one, zero)
            }
            (Signed | Unsigned, Sort::Word(word)) if word.signed == (function == Unsigned) => {
                self.values.converted(a, WordType { signed: !word.signed, ..word })
            }
            (SizeOf, Sort::Word(word)) => self.values.integer(word.width.into()),
            (_, sort) => {
                return self.diag.fail(
                    span,
                    format!("`{}` cannot take `{}`, which is {sort}", function.name(), self.diag.quote(term)),
                );
            }
        })
    }

    fn of_two(&mut self, function: Builtin, [first, second]: [TermId; 2], scope: Scope, span: Span) -> Lowered<Scalar> {
        match function {
            Builtin::Min | Builtin::Max => {
                let a = self.scalar(first, scope)?;
                let sort = if let Sort::Word(_) = a.sort { a.sort } else { Sort::Int };
                let (a, b) = (self.expect_sort(sort, a, first)?, self.of_sort(sort, second, scope)?);
                let is_first =
                    if function == Builtin::Min { self.values.is_less(a, b) } else { self.values.is_less(b, a) };
                Ok(self.values.either(is_first, a, b))
            }
            Builtin::Extend => {
                let ((a, word), more) = (self.any_word(first, scope)?, self.constant(second, scope)?);
                if more < 0 {
                    return self.diag.fail(span, "`extend` cannot take bits away; `resize` can");
                }
                let width = self.values.checked_width(more.saturating_add(word.width.into()), span)?;
                self.values.resize(a, word, width, span)
            }
            Builtin::Resize => {
                let ((a, word), width) = (self.any_word(first, scope)?, self.width(second, scope)?);
                self.values.resize(a, word, width, span)
            }
            _ => {
                let number = BigInt::from(self.constant(first, scope)?);
                let size = self.scalar(second, scope).and_then(|size| self.values.word_to_integer(size, span))?;
                let width = self.as_constant(size, second).and_then(|width| self.values.checked_width(width, span))?;
                let word = WordType { width, signed: function == Builtin::SwConst };
                // `uwconst` takes a negative number as its two's complement.
                let (low, high) = (WordType { signed: true, width }.bounds().0, word.bounds().1);
                if number < low || number > high {
                    return self.diag.fail(span, format!("{number} does not fit in {}", Sort::Word(word)));
                }
                Ok(self.values.word_constant(number, word))
            }
        }
    }

    pub fn width(&mut self, term: TermId, scope: Scope) -> Lowered<u32> {
        let width = self.constant(term, scope)?;
        self.values.checked_width(width, self.ast.span(term))
    }

    pub fn any_word(&mut self, term: TermId, scope: Scope) -> Lowered<(Scalar, WordType)> {
        let a = self.scalar(term, scope)?;
        match a.sort {
            Sort::Word(word) => Ok((a, word)),
            sort => self
                .diag
                .fail(self.ast.span(term), format!("`{}` is {sort}, but a word is needed here", self.diag.quote(term))),
        }
    }

    pub fn bits(&mut self, base: TermId, [high, low]: [TermId; 2], scope: Scope, span: Span) -> Lowered<Scalar> {
        if self.request.design.is_some() {
            let (item, ends) = (self.item(base, scope)?, [self.constant(high, scope)?, self.constant(low, scope)?]);
            if let Some(part) = self.signal_bits(item, ends, span)? {
                return Ok(part);
            }
        }
        let (a, word) = self.any_word(base, scope)?;
        let (high, low) = (self.constant(high, scope)?, self.constant(low, scope)?);
        if !(0 <= low && low <= high && high < word.width.into()) {
            let note = (high < low).then(|| format!("the high bit comes first: `[{low}:{high}]`"));
            return self.diag.fail_with(span, format!("cannot take bits {high}:{low} of {}", a.sort), note);
        }
        Ok(self.values.slice(a, word, low as u32, (high - low + 1) as u32))
    }
}
