//! SMV's unary and binary operators, with their type rules.

use super::state::Expressions;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::Scope;
use crate::elaborate::values::{Item, Scalar, Sort};
use crate::model::Arithmetic;
use crate::syntax::Span;
use crate::syntax::ast::{Binary, Term, TermId};

impl Expressions<'_> {
    pub fn not(&mut self, operand: TermId, scope: Scope, span: Span) -> Lowered<Scalar> {
        let a = self.scalar(operand, scope).map(|a| self.values.read_as(Sort::Bool, a))?;
        match a.sort {
            Sort::Bool => Ok(self.values.negation(a)),
            Sort::Word(word) => Ok(self.values.complement(a, word)),
            sort => {
                let name = self.diag.quote(operand);
                let note = format!("`!` binds tighter than a comparison: write `!({name} = ...)` or `{name} != ...`");
                self.diag.fail_with(span, format!("`!` needs a Boolean, but `{name}` is {sort}"), [note])
            }
        }
    }

    pub fn negate(&mut self, operand: TermId, scope: Scope, span: Span) -> Lowered<Scalar> {
        let a = self.scalar(operand, scope)?;
        let zero = match a.sort {
            Sort::Word(word) => Scalar::new(self.values.exprs().word(0, word), a.sort),
            _ => self.expect_sort(Sort::Int, a, operand).map(|_| self.values.integer(0))?,
        };
        self.values.arithmetic(Arithmetic::Subtract, zero, a, span)
    }

    pub fn binary(&mut self, term: TermId, scope: Scope) -> Lowered<Item> {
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
        let operands = self.diag.each(&terms, |&operand| self.scalar(operand, scope))?;
        let sort = if let Sort::Word(_) = operands[0].sort { operands[0].sort } else { Sort::Bool };
        let operands =
            self.diag.each(operands.iter().zip(terms), |(&operand, term)| self.expect_sort(sort, operand, term))?;
        Ok(match sort {
            Sort::Word(word) => {
                operands[1..].iter().fold(operands[0], |a, &b| self.values.bitwise(operator, a, b, word))
            }
            _ => self.values.junction(operator == Binary::And, &operands),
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
        if let (Universe::Trace { .. }, &[.., (_, Binary::Equal | Binary::NotEqual, b)]) =
            (&self.request.universe, &links[..])
            && self.scopes.is_unknown(first, scope)
            && !self.scopes.is_unknown(b, scope)
        {
            let other = self.scalar(b, scope)?;
            self.admit_trace_symbols(other.sort, first, scope);
        }
        let mut result = self.value(first, scope).and_then(|a| match links.last() {
            Some(&(link, operator @ (Binary::Equal | Binary::NotEqual), b)) if self.array_bounds(a).is_some() => {
                links.pop();
                let b = self.value(b, scope)?;
                let equal = self.equal_arrays(a, b, self.ast.span(link))?;
                Ok(if operator == Binary::Equal { equal } else { self.values.negation(equal) })
            }
            _ => self.as_scalar(a, first),
        });
        for (link, operator, b) in links.into_iter().rev() {
            if let Ok(a) = result {
                self.admit_trace_symbols(a.sort, b, scope);
            }
            let b = self.scalar(b, scope);
            result = result.and_then(|a| {
                let value = self.apply(operator, a, b?, link)?;
                Ok(if scope.is_index && self.is_zero_product(operator, a, b?) {
                    Scalar { fault: None, ..value }
                } else {
                    value
                })
            });
        }
        result
    }

    /// NuSMV simplifies an index before it evaluates it, so there `0 * e` and `0 / e` never fail.
    fn is_zero_product(&self, operator: Binary, a: Scalar, b: Scalar) -> bool {
        let is_zero = |side: Scalar| side.fault.is_none() && self.values.model.exprs.as_integer(side.expr) == Some(0);
        match operator {
            Binary::Multiply => is_zero(a) || is_zero(b),
            Binary::Divide => is_zero(a) && !is_zero(b),
            _ => false,
        }
    }

    fn apply(&mut self, operator: Binary, a: Scalar, b: Scalar, term: TermId) -> Lowered<Scalar> {
        use Binary::*;
        let span = self.ast.span(term);
        let beside =
            |other: Scalar| if matches!(operator, Implies | Iff | Xor | Xnor) { Sort::Bool } else { other.sort };
        let (a, b) = (self.as_recorded(a, beside(b), span)?, self.as_recorded(b, beside(a), span)?);
        let are_numbers = a.sort == b.sort && matches!(a.sort, Sort::Int | Sort::Word(_));
        let truth = match (operator, a.sort, b.sort) {
            (Implies, Sort::Bool, Sort::Bool) => {
                let unmet = self.values.negation(a);
                return Ok(self.values.junction(false, &[unmet, b]));
            }
            (Iff | Xnor | Xor, Sort::Bool, Sort::Bool) => self.values.exprs().equal(a.expr, b.expr),
            (Equal | NotEqual, ..) if a.sort.is_comparable(b.sort) => {
                self.refuse_undeclared_symbols(a, b, span)?;
                self.values.exprs().equal(a.expr, b.expr)
            }
            (Less | AtLeast, ..) if are_numbers => self.values.exprs().less(a.expr, b.expr),
            (Greater | AtMost, ..) if are_numbers => self.values.exprs().less(b.expr, a.expr),
            (Add, ..) if are_numbers => return self.values.arithmetic(Arithmetic::Add, a, b, span),
            (Subtract, ..) if are_numbers => return self.values.arithmetic(Arithmetic::Subtract, a, b, span),
            (Multiply, ..) if are_numbers => return self.values.arithmetic(Arithmetic::Multiply, a, b, span),
            (Divide, ..) if are_numbers => return self.values.arithmetic(Arithmetic::Divide, a, b, span),
            (Remainder, ..) if are_numbers => return self.values.arithmetic(Arithmetic::Remainder, a, b, span),
            (Implies | Iff | Xnor | Xor, Sort::Word(word), _) if are_numbers => {
                return Ok(self.values.bitwise(operator, a, b, word));
            }
            (
                ShiftLeft | ShiftRight,
                Sort::Word(word),
                Sort::Int | Sort::Word(crate::model::WordType { signed: false, .. }),
            ) => {
                return self.values.shift(operator, a, b, word, span);
            }
            (Concat, Sort::Word(high), Sort::Word(low)) => {
                return self.values.concat(a, b, high.width + low.width, span);
            }
            _ => return self.mismatch(term, operator, a.sort, b.sort),
        };
        let expr =
            if matches!(operator, Xor | NotEqual | AtLeast | AtMost) { self.values.exprs().not(truth) } else { truth };
        let result = self.values.strict(expr, Sort::Bool, &[a, b]);
        if !matches!((operator, a.sort), (Iff | Xor | Xnor, _) | (Equal | NotEqual, Sort::Word(_))) {
            return Ok(result);
        }
        // `xnor` negates an operand first, and that of a failure is the same failure.
        let cancelled = self.values.exprs().truth(matches!(operator, Iff | Equal));
        Ok(self.values.cancelling(result, a, b, cancelled))
    }

    /// A trace or a log shows a word as its number, so there a word constant stands for its number too.
    fn as_recorded(&mut self, a: Scalar, beside: Sort, span: Span) -> Lowered<Scalar> {
        match (&self.request.universe, a.sort, beside) {
            (Universe::Trace { .. } | Universe::Log, Sort::Word(_), Sort::Int) => self.values.word_to_integer(a, span),
            _ if self.request.design.is_some() => self.as_in_design(a, beside, span),
            _ => Ok(self.values.read_as(beside, a)),
        }
    }

    /// As Booleans, `mode = heat` and `mode = off` can be true together.
    fn refuse_undeclared_symbols(&mut self, a: Scalar, b: Scalar, span: Span) -> Lowered<()> {
        let model = &self.values.model;
        let undeclared = |side: Scalar| {
            model.exprs[side.expr].as_variable().map(|(id, _)| id).filter(|id| self.undeclared.contains_key(id))
        };
        let Some((a, b)) = undeclared(a).zip(undeclared(b)).filter(|(a, b)| a != b) else { return Ok(()) };
        for (own, other) in [(a, b), (b, a)] {
            let first = *self.undeclared.entry(own).or_default().get_or_insert(other);
            if first != other {
                let [own, first, other] = [own, first, other].map(|id| &model.variable(id).name);
                let message = format!("`{own}` is compared with `{first}` and `{other}`, and none of them is declared");
                let fix =
                    format!("in a specs file, declare `VAR {own} : {{{first}, {other}}};`; for Booleans, write `<->`");
                return self.diag.fail_with(span, message, [fix]);
            }
        }
        Ok(())
    }

    pub fn mismatch<T>(&mut self, term: TermId, operator: Binary, a: Sort, b: Sort) -> Lowered<T> {
        let operands = self.ast[term].children();
        let [left, right] = [operands[0], operands[1]].map(|operand| self.diag.quote(operand));
        let message =
            format!("`{}` cannot join `{left}`, which is {a}, and `{right}`, which is {b}", operator.symbol());
        let is_chained = matches!(self.ast[operands[0]], Term::Binary(Binary::Less | Binary::AtMost, ..));
        let note = if is_chained && a == Sort::Bool {
            Some("comparisons do not chain: write `a <= x & x <= b`, or `x in a..b`".into())
        } else {
            self.sort_hint(a, b)
        };
        self.diag.fail_with(self.ast.span(term), message, note)
    }

    pub fn sort_hint(&self, a: Sort, b: Sort) -> Option<String> {
        match self.request.universe {
            Universe::Propositions => {
                Some("without a model, a name is a Boolean proposition, unless `-D NAME=INT` gives it a value".into())
            }
            Universe::Requirements => Some(
                "a name is a Boolean, unless a specs file declares it, as in `VAR x : 0..9;`, or `-D NAME=INT` gives it a value".into(),
            ),
            _ => a.conversion(b),
        }
    }
}
