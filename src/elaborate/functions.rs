//! NuSMV's built-in functions, and `pow`.

use num_bigint::BigInt;

use super::hints::arity;
use super::items::{Item, Scalar, Sort};
use super::names::Scope;
use super::words::unsigned;
use super::{Flattener, Lowered};
use crate::model::{Arithmetic, WordType};
use crate::syntax::Span;
use crate::syntax::ast::{Builtin, Term, TermId};

impl Flattener<'_> {
    pub(super) fn arguments<const N: usize>(
        &mut self,
        function: &str,
        given: &[TermId],
        span: Span,
    ) -> Lowered<[TermId; N]> {
        given.try_into().or_else(|_| self.fail(span, format!("`{function}` takes {}", arity(N, given.len()))))
    }

    pub(super) fn call(&mut self, callee: TermId, arguments: &[TermId], scope: Scope, span: Span) -> Lowered<Scalar> {
        if self.ast[callee] != Term::Name("pow") {
            return self.unknown_function(callee, scope, span);
        }
        let [base, exponent] = self.arguments("pow", arguments, span)?;
        let (base, exponent) = (self.constant(base, scope)?, self.constant(exponent, scope)?);
        match u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)) {
            Some(power) => Ok(self.integer(power)),
            None if exponent < 0 => self.fail(span, "the exponent of `pow` cannot be negative"),
            None => self.fail(span, "this passes the integer limit of 64 bits with sign"),
        }
    }

    pub(super) fn builtin(
        &mut self,
        function: Builtin,
        arguments: &[TermId],
        scope: Scope,
        span: Span,
    ) -> Lowered<Item> {
        use Builtin::*;
        let result = match function {
            Init => self.fail(span, "`init(...)` can stand only to the left of `:=`, under ASSIGN"),
            Next if scope.next => self.fail(span, "`next` cannot be used inside another `next`"),
            Next => {
                let [a] = self.arguments("next", arguments, span)?;
                self.reads.next = true;
                return self.item(a, Scope { next: true, ..scope });
            }
            Count => self.count(arguments, scope, span),
            Min | Max | Extend | Resize | UwConst | SwConst => {
                let pair = self.arguments(function.name(), arguments, span)?;
                self.of_two(function, pair, scope, span)
            }
            Abs | ToInt | Bool | Word1 | Signed | Unsigned | SizeOf => {
                let [a] = self.arguments(function.name(), arguments, span)?;
                self.of_one(function, a, scope, span)
            }
        };
        result.map(Item::Scalar)
    }

    fn either(&mut self, condition: Scalar, a: Scalar, b: Scalar) -> Scalar {
        let expr = self.exprs().case([(condition.expr, a.expr)], b.expr);
        self.strict(expr, a.sort, &[condition, a, b])
    }

    fn zero_or_one(&mut self, a: Scalar) -> Scalar {
        let (one, zero) = (self.integer(1), self.integer(0));
        self.either(a, one, zero)
    }

    fn is_less(&mut self, a: Scalar, b: Scalar) -> Scalar {
        Scalar::new(self.exprs().less(a.expr, b.expr), Sort::Bool)
    }

    /// Summed as a balanced tree, which keeps the partial sums narrow.
    fn count(&mut self, arguments: &[TermId], scope: Scope, span: Span) -> Lowered<Scalar> {
        let mut sums = self.each(arguments, |this, &a| this.boolean(a, scope).map(|a| this.zero_or_one(a)))?;
        while sums.len() > 1 {
            sums = self.each(sums.chunks(2), |this, pair| match *pair {
                [a, b] => this.arithmetic(Arithmetic::Add, a, b, span),
                _ => Ok(pair[0]),
            })?;
        }
        Ok(sums[0])
    }

    fn of_one(&mut self, function: Builtin, term: TermId, scope: Scope, span: Span) -> Lowered<Scalar> {
        use Builtin::*;
        let a = self.scalar(term, scope)?;
        let (zero, bit) = (self.integer(0), unsigned(1));
        Ok(match (function, a.sort) {
            (Abs, Sort::Int) => {
                let (is_negative, opposite) =
                    (self.is_less(a, zero), self.arithmetic(Arithmetic::Subtract, zero, a, span)?);
                self.either(is_negative, opposite, a)
            }
            (ToInt, Sort::Int | Sort::Word(_)) => self.word_to_integer(a, span)?,
            (ToInt, Sort::Bool) => self.zero_or_one(a),
            (Bool, Sort::Bool) => a,
            (Bool, Sort::Int | Sort::Word(WordType { width: 1, signed: false })) => {
                let zero = if a.sort == Sort::Int { zero } else { self.word_constant(BigInt::ZERO, bit) };
                let is_zero = Scalar { expr: self.exprs().equal(a.expr, zero.expr), sort: Sort::Bool, ..a };
                self.negation(is_zero)
            }
            (Word1, Sort::Bool) => {
                let [one, zero] = [1, 0].map(|number| self.word_constant(number.into(), bit));
                self.either(a, one, zero)
            }
            (Signed | Unsigned, Sort::Word(word)) if word.signed == (function == Unsigned) => {
                self.converted(a, WordType { signed: !word.signed, ..word })
            }
            (SizeOf, Sort::Word(word)) => self.integer(word.width.into()),
            (_, sort) => {
                return self
                    .fail(span, format!("`{}` cannot take `{}`, which is {sort}", function.name(), self.quote(term)));
            }
        })
    }

    fn of_two(&mut self, function: Builtin, [first, second]: [TermId; 2], scope: Scope, span: Span) -> Lowered<Scalar> {
        match function {
            Builtin::Min | Builtin::Max => {
                let a = self.scalar(first, scope)?;
                let sort = if let Sort::Word(_) = a.sort { a.sort } else { Sort::Int };
                let (a, b) = (self.expect_sort(sort, a, first)?, self.of_sort(sort, second, scope)?);
                let is_first = if function == Builtin::Min { self.is_less(a, b) } else { self.is_less(b, a) };
                Ok(self.either(is_first, a, b))
            }
            Builtin::Extend => {
                let ((a, word), more) = (self.any_word(first, scope)?, self.constant(second, scope)?);
                if more < 0 {
                    return self.fail(span, "`extend` cannot take bits away; `resize` can");
                }
                let width = self.checked_width(more.saturating_add(word.width.into()), span)?;
                self.resize(a, word, width, span)
            }
            Builtin::Resize => {
                let ((a, word), width) = (self.any_word(first, scope)?, self.width(second, scope)?);
                self.resize(a, word, width, span)
            }
            _ => {
                let number = BigInt::from(self.constant(first, scope)?);
                let size = self.scalar(second, scope).and_then(|size| self.word_to_integer(size, span))?;
                let width = self.as_constant(size, second).and_then(|width| self.checked_width(width, span))?;
                let word = WordType { width, signed: function == Builtin::SwConst };
                // `uwconst` takes a negative number as its two's complement.
                let (low, high) = (WordType { signed: true, width }.bounds().0, word.bounds().1);
                if number < low || number > high {
                    return self.fail(span, format!("{number} does not fit in {}", Sort::Word(word)));
                }
                Ok(self.word_constant(number, word))
            }
        }
    }
}
