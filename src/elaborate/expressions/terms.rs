//! Terms lowered to items, and the forms of a term that are not operators: numbers, choices, quantifiers.

use super::state::Expressions;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::limits::{MAX_ELEMENTS, MAX_QUANTIFIER_NESTING};
use crate::elaborate::lint;
use crate::elaborate::scopes::{Bound, Scope};
use crate::elaborate::values::{Compound, Item, Scalar, Sort};
use crate::model::ReadingKind;
use crate::syntax::ast::{Term, TermId};
use crate::syntax::{Span, duration};

impl Expressions<'_> {
    /// A name stays a place, so that a longer path may go on from it.
    pub fn item(&mut self, term: TermId, scope: Scope) -> Lowered<Item> {
        let span = self.ast.span(term);
        self.diag.nested(span, || match self.ast[term] {
            Term::Bool(value) => Ok(Item::Scalar(self.values.truth(value))),
            Term::Number(digits) => match digits.parse() {
                Ok(number) => Ok(Item::Scalar(self.values.integer(number))),
                Err(_) => self.diag.fail(span, "this passes the integer limit of 64 bits with sign"),
            },
            Term::Decimal(text) => self.decimal(text, scope, span).map(Item::Scalar),
            Term::Duration(text) => self.duration(text, span).map(Item::Scalar),
            Term::Word(text) => self.values.word_literal(text, span).map(Item::Scalar),
            Term::Name(name) => self.name(name, scope, span),
            Term::SelfName => Ok(Item::Place(self.scopes.instances[scope.instance].place, scope.next)),
            Term::Field(base, field) => self.field(base, field, scope, span),
            Term::Index(base, index) => self.index(base, index, scope, span),
            Term::Bits(base, high, low) => self.bits(base, [high, low], scope, span).map(Item::Scalar),
            Term::Call(callee, ref arguments) => self.call(callee, arguments, scope, span).map(Item::Scalar),
            Term::Builtin(function, ref arguments) => self.builtin(function, arguments, scope, span),
            Term::Not(a) => self.not(a, scope, span).map(Item::Scalar),
            Term::Negate(a) => self.negate(a, scope, span).map(Item::Scalar),
            Term::Binary(..) => self.binary(term, scope),
            Term::Range(..) => {
                self.nonempty_range(term, scope).map(|(low, high)| self.values.add_compound(Compound::Range(low, high)))
            }
            Term::Set(ref members) => self.union(members, scope, span),
            Term::Array(ref elements) => self.array(elements, scope),
            Term::Case(ref branches) => self.case_term(branches, scope, span),
            Term::Conditional(..) => self.conditional(term, scope),
            Term::Quantifier { universal, variable, domain, body } => {
                let values = self.quantified(term, domain, scope)?;
                let instances = self.diag.each(values, |value| {
                    let inner = self.scopes.bind(scope, variable, value);
                    self.boolean(body, inner)
                })?;
                Ok(Item::Scalar(self.values.junction(universal, &instances)))
            }
            Term::Prefix(..) | Term::Infix(..) | Term::Binder { .. } | Term::Path(..) | Term::PathUntil(..) => {
                self.misplaced_operator(term, scope)
            }
        })
    }

    fn decimal(&mut self, text: &str, scope: Scope, span: Span) -> Lowered<Scalar> {
        if self.values.is_log() && !text.contains('\'') {
            return Ok(self.cell(ReadingKind::Decimal, text, scope, span));
        }
        let notes = ["a duration has a unit, as in `1.5s`", "a ratio is multiplied out, as in `20 * dur(leak) <= len`"];
        let notes = notes.into_iter().filter(|_| scope.logic.is_some()).map(String::from);
        self.diag.fail_with(
            span,
            format!("`{}` is a real number, which only nuXmv supports", self.diag.sources.brief(span)),
            notes,
        )
    }

    fn duration(&mut self, text: &str, span: Span) -> Lowered<Scalar> {
        duration::steps(text, self.request.step)
            .map(|steps| self.values.integer(steps))
            .or_else(|why| self.diag.fail(span, why))
    }

    /// An opened item.
    pub fn value(&mut self, term: TermId, scope: Scope) -> Lowered<Item> {
        let item = self.item(term, scope)?;
        self.open(item, self.ast.span(term))
    }

    pub fn scalar(&mut self, term: TermId, scope: Scope) -> Lowered<Scalar> {
        let item = self.value(term, scope)?;
        self.as_scalar(item, term)
    }

    pub fn as_scalar(&mut self, item: Item, term: TermId) -> Lowered<Scalar> {
        if let Item::Scalar(scalar) = self.process_as_symbol(item) {
            return Ok(scalar);
        }
        let note =
            self.values.sort_of(item).map(|_| "a set can be assigned, or stand to the right of `in`".to_string());
        let message =
            format!("`{}` is {}, but a single value is needed here", self.diag.quote(term), self.describe(item));
        self.diag.fail_with(self.ast.span(term), message, note)
    }

    pub fn of_sort(&mut self, sort: Sort, term: TermId, scope: Scope) -> Lowered<Scalar> {
        let scalar = self.scalar(term, scope)?;
        self.expect_sort(sort, scalar, term)
    }

    pub fn expect_sort(&mut self, sort: Sort, scalar: Scalar, term: TermId) -> Lowered<Scalar> {
        let scalar = self.values.read_as(sort, scalar);
        if scalar.sort == sort {
            return Ok(scalar);
        }
        let message = format!("`{}` is {}, but {sort} is needed here", self.diag.quote(term), scalar.sort);
        self.diag.fail_with(self.ast.span(term), message, self.sort_hint(scalar.sort, sort))
    }

    pub fn boolean(&mut self, term: TermId, scope: Scope) -> Lowered<Scalar> {
        self.of_sort(Sort::Bool, term, scope)
    }

    /// A constant integer expression.
    pub fn constant(&mut self, term: TermId, scope: Scope) -> Lowered<i64> {
        self.scopes.check_constants_are_given(term, scope, false)?;
        let (scalar, _) = self.reading(|this| this.scalar(term, scope))?;
        self.as_constant(scalar, term)
    }

    pub fn as_constant(&mut self, scalar: Scalar, term: TermId) -> Lowered<i64> {
        self.expect_sort(Sort::Int, scalar, term)?;
        self.values.add_hazard(scalar.fault)?;
        match self.values.model.exprs.bounds(scalar.expr) {
            Some((low, high)) if low == high => Ok(low),
            _ => {
                let message =
                    format!("`{}` depends on a variable, but a constant is needed here", self.diag.quote(term));
                let note = self
                    .values
                    .is_log()
                    .then(|| "a name is a column of the log, unless `-D NAME=INT` gives it a value".into());
                self.diag.fail_with(self.ast.span(term), message, note)
            }
        }
    }

    pub fn range(&mut self, term: TermId, scope: Scope) -> Lowered<(i64, i64)> {
        let Term::Range(low, high) = self.ast[term] else {
            return self.diag.fail(
                self.ast.span(term),
                format!("expected a range such as `0..7`, but found `{}`", self.diag.quote(term)),
            );
        };
        let (low, high) = (self.constant(low, scope), self.constant(high, scope));
        Ok((low?, high?))
    }

    pub fn nonempty_range(&mut self, term: TermId, scope: Scope) -> Lowered<(i64, i64)> {
        let (low, high) = self.range(term, scope)?;
        if low > high {
            // In `1..N` it is more likely the constant that is wrong than the order.
            let named = self.ast[term].children().into_iter().zip([low, high]);
            let note = match named.rev().find(|&(end, _)| matches!(self.ast[end], Term::Name(_))) {
                Some((end, value)) => format!("`{}` is {value}, and the lower bound comes first", self.diag.quote(end)),
                None => format!("the lower bound comes first: `{high}..{low}`"),
            };
            return self.diag.fail_with(self.ast.span(term), format!("the range {low}..{high} is empty"), [note]);
        }
        Ok((low, high))
    }

    /// The values of a quantifier's variable.
    pub fn quantified(&mut self, quantifier: TermId, domain: TermId, scope: Scope) -> Lowered<Vec<Bound>> {
        if self.scopes.bindings_of(scope).nth(MAX_QUANTIFIER_NESTING).is_some() {
            let message = format!("this passes the quantifier nesting limit of {MAX_QUANTIFIER_NESTING} levels");
            return self.diag.exceed(self.ast.span(domain), message);
        }
        if self.quantifiers.insert(quantifier) {
            lint::warn_of_swallowed_conjunct(self.diag, quantifier);
        }
        if let Term::Set(ref members) = self.ast[domain] {
            return Ok(members.iter().map(|&member| self.scopes.argument(member, scope)).collect());
        }
        let (low, high) = self.range(domain, scope)?;
        if low <= high && high.abs_diff(low) >= MAX_ELEMENTS as u64 {
            return self
                .diag
                .exceed(self.ast.span(domain), format!("this passes the quantifier limit of {MAX_ELEMENTS} values"));
        }
        Ok((low..=high).map(Bound::Number).collect())
    }

    fn branch(&mut self, (condition, value): (TermId, TermId), scope: Scope) -> Lowered<(Scalar, Item)> {
        let (condition, value) = (self.boolean(condition, scope), self.value(value, scope));
        Ok((condition?, value?))
    }

    fn case_term(&mut self, branches: &[(TermId, TermId)], scope: Scope, span: Span) -> Lowered<Item> {
        let branches = self.diag.each(branches, |&branch| self.branch(branch, scope))?;
        let (always, keyword) =
            (self.values.exprs().truth(true), Span { end: span.start + "case".len() as u32, ..span });
        let gap =
            self.values.site(always, keyword, None, |_| "the conditions of this `case` are not exhaustive".into());
        self.choose(branches, gap, span)
    }

    /// `a ? x : b ? y : z` is one choice, however long.
    fn conditional(&mut self, term: TermId, scope: Scope) -> Lowered<Item> {
        let (mut pairs, mut rest) = (Vec::new(), term);
        while let Term::Conditional(condition, value, otherwise) = self.ast[rest] {
            pairs.push((condition, value));
            rest = otherwise;
        }
        let (branches, last) = (self.diag.each(pairs, |branch| self.branch(branch, scope)), self.value(rest, scope));
        let mut branches = branches?;
        branches.push((self.values.truth(true), last?));
        self.choose(branches, None, self.ast.span(term))
    }
}
