//! SMV's unary and binary operators, with their type rules.

use super::items::{Item, Scalar, Sort};
use super::names::Scope;
use super::{Flattener, Lowered};
use crate::model::{Arithmetic, Type, Universe};
use crate::syntax::Span;
use crate::syntax::ast::{Binary, Term, TermId};

impl Flattener<'_> {
    pub(super) fn not(&mut self, operand: TermId, scope: Scope, span: Span) -> Lowered<Scalar> {
        let a = self.scalar(operand, scope)?;
        match a.sort {
            Sort::Bool => Ok(self.negation(a)),
            Sort::Word(word) => Ok(self.complement(a, word)),
            sort => {
                let name = self.quote(operand);
                let note = format!("`!` binds tighter than a comparison: write `!({name} = ...)` or `{name} != ...`");
                self.fail_with(span, format!("`!` needs a Boolean, but `{name}` is {sort}"), [note])
            }
        }
    }

    pub(super) fn negate(&mut self, operand: TermId, scope: Scope, span: Span) -> Lowered<Scalar> {
        let a = self.scalar(operand, scope)?;
        let zero = match a.sort {
            Sort::Word(word) => Scalar::new(self.exprs().word(0, word), a.sort),
            _ => self.expect_sort(Sort::Int, a, operand).map(|_| self.integer(0))?,
        };
        self.arithmetic(Arithmetic::Subtract, zero, a, span)
    }

    pub(super) fn binary(&mut self, term: TermId, scope: Scope) -> Lowered<Item> {
        let span = self.ast.span(term);
        match self.ast[term] {
            Term::Binary(Binary::Union, ..) => self.union(&self.ast.operands(term, Binary::Union, true), scope, span),
            Term::Binary(Binary::In, a, b) => self.inclusion(a, b, scope, span).map(Item::Scalar),
            Term::Binary(operator @ (Binary::And | Binary::Or), ..) => {
                self.connected(operator, term, scope).map(Item::Scalar)
            }
            _ => self.chain(term, scope).map(Item::Scalar),
        }
    }

    fn connected(&mut self, operator: Binary, term: TermId, scope: Scope) -> Lowered<Scalar> {
        let terms = self.ast.operands(term, operator, true);
        let operands = self.each(&terms, |this, &operand| this.scalar(operand, scope))?;
        let sort = if let Sort::Word(_) = operands[0].sort { operands[0].sort } else { Sort::Bool };
        self.each(operands.iter().zip(terms), |this, (&operand, term)| this.expect_sort(sort, operand, term))?;
        Ok(match sort {
            Sort::Word(word) => operands[1..].iter().fold(operands[0], |a, &b| self.bitwise(operator, a, b, word)),
            _ => self.junction(operator == Binary::And, &operands),
        })
    }

    /// Walks down the left operands in a loop, so that a long sum is not deep.
    fn chain(&mut self, term: TermId, scope: Scope) -> Lowered<Scalar> {
        let (mut links, mut first) = (Vec::new(), term);
        while let Term::Binary(operator, a, b) = self.ast[first]
            && !matches!(operator, Binary::And | Binary::Or | Binary::In | Binary::Union)
        {
            links.push((first, operator, b));
            first = a;
        }
        // In `idle = state`, it is the right side that shows the left to be a symbol.
        if let (Universe::Trace { .. }, &[.., (_, Binary::Equal | Binary::NotEqual, b)]) = (self.universe, &links[..])
            && self.is_unknown(first, scope)
            && !self.is_unknown(b, scope)
        {
            let other = self.scalar(b, scope)?;
            self.admit_trace_symbols(other.sort, first, scope);
        }
        let mut result = self.value(first, scope).and_then(|a| match links.last() {
            Some(&(link, operator @ (Binary::Equal | Binary::NotEqual), b)) if self.array_bounds(a).is_some() => {
                links.pop();
                let b = self.value(b, scope)?;
                let equal = self.equal_arrays(a, b, self.ast.span(link))?;
                Ok(if operator == Binary::Equal { equal } else { self.negation(equal) })
            }
            _ => self.as_scalar(a, first),
        });
        for (link, operator, b) in links.into_iter().rev() {
            if let Ok(a) = result {
                self.admit_trace_symbols(a.sort, b, scope);
            }
            let b = self.scalar(b, scope);
            result = result.and_then(|a| self.apply(operator, a, b?, link));
        }
        result
    }

    fn is_unknown(&self, term: TermId, scope: Scope) -> bool {
        matches!(self.ast[term], Term::Name(name) if !self.is_declared(name, scope) && self.bound(name, scope).is_none())
    }

    fn apply(&mut self, operator: Binary, a: Scalar, b: Scalar, term: TermId) -> Lowered<Scalar> {
        use Binary::*;
        let span = self.ast.span(term);
        let (a, b) = (self.as_in_trace(a, b.sort, span)?, self.as_in_trace(b, a.sort, span)?);
        let are_numbers = a.sort == b.sort && matches!(a.sort, Sort::Int | Sort::Word(_));
        let truth = match (operator, a.sort, b.sort) {
            (Implies, Sort::Bool, Sort::Bool) => {
                let unmet = self.negation(a);
                return Ok(self.junction(false, &[unmet, b]));
            }
            (Iff | Xnor | Xor, Sort::Bool, Sort::Bool) => self.exprs().equal(a.expr, b.expr),
            (Equal | NotEqual, ..) if a.sort.is_comparable(b.sort) => self.exprs().equal(a.expr, b.expr),
            (Less | AtLeast, ..) if are_numbers => self.exprs().less(a.expr, b.expr),
            (Greater | AtMost, ..) if are_numbers => self.exprs().less(b.expr, a.expr),
            (Add, ..) if are_numbers => return self.arithmetic(Arithmetic::Add, a, b, span),
            (Subtract, ..) if are_numbers => return self.arithmetic(Arithmetic::Subtract, a, b, span),
            (Multiply, ..) if are_numbers => return self.arithmetic(Arithmetic::Multiply, a, b, span),
            (Divide, ..) if are_numbers => return self.arithmetic(Arithmetic::Divide, a, b, span),
            (Remainder, ..) if are_numbers => return self.arithmetic(Arithmetic::Remainder, a, b, span),
            (Implies | Iff | Xnor | Xor, Sort::Word(word), _) if are_numbers => {
                return Ok(self.bitwise(operator, a, b, word));
            }
            (
                ShiftLeft | ShiftRight,
                Sort::Word(word),
                Sort::Int | Sort::Word(crate::model::WordType { signed: false, .. }),
            ) => {
                return self.shift(operator, a, b, word, span);
            }
            (Concat, Sort::Word(high), Sort::Word(low)) => return self.concat(a, b, high.width + low.width, span),
            _ => return self.mismatch(term, operator, a.sort, b.sort),
        };
        let expr = if matches!(operator, Xor | NotEqual | AtLeast | AtMost) { self.exprs().not(truth) } else { truth };
        Ok(self.strict(expr, Sort::Bool, &[a, b]))
    }

    /// A saved trace shows a word as its number, so there a word constant stands for its number too.
    fn as_in_trace(&mut self, a: Scalar, beside: Sort, span: Span) -> Lowered<Scalar> {
        match (self.universe, a.sort, beside) {
            (Universe::Trace { .. }, Sort::Word(_), Sort::Int) => self.word_to_integer(a, span),
            _ => Ok(a),
        }
    }

    pub(super) fn mismatch<T>(&mut self, term: TermId, operator: Binary, a: Sort, b: Sort) -> Lowered<T> {
        let operands = self.ast[term].children();
        let [left, right] = [operands[0], operands[1]].map(|operand| self.quote(operand));
        let message =
            format!("`{}` cannot join `{left}`, which is {a}, and `{right}`, which is {b}", operator.symbol());
        let is_chained = matches!(self.ast[operands[0]], Term::Binary(Binary::Less | Binary::AtMost, ..));
        let note = if is_chained && a == Sort::Bool {
            Some("comparisons do not chain: write `a <= x & x <= b`, or `x in a..b`".into())
        } else {
            self.sort_hint(a, b)
        };
        self.fail_with(self.ast.span(term), message, note)
    }

    /// On two integers, or two words of one type.
    pub(super) fn arithmetic(&mut self, operator: Arithmetic, a: Scalar, b: Scalar, span: Span) -> Lowered<Scalar> {
        let Some(expr) = self.exprs().arithmetic(operator, a.expr, b.expr) else {
            return self.fail(span, "the values of this expression pass the integer limit of 64 bits with sign");
        };
        let result = self.strict(expr, a.sort, &[a, b]);
        if !matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) {
            return Ok(result);
        }
        let zero = match self.model.exprs.type_of(b.expr) {
            Type::Word(word) => self.exprs().word(0, word),
            _ => self.exprs().integer(0),
        };
        let is_zero = self.exprs().equal(b.expr, zero);
        let fault = self.site(is_zero, span, None, |_| "division by zero".into());
        Ok(self.also_failing(result, fault))
    }
}
