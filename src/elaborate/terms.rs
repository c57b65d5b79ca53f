//! Terms lowered to items, and the forms of a term that are not operators: paths, choices, quantifiers.

use super::items::{Compound, Item, Scalar, Sort};
use super::limits::{MAX_ELEMENTS, MAX_QUANTIFIER_NESTING};
use super::names::{Bound, Scope};
use super::places::{Entry, Key};
use super::{Flattener, Lowered};
use crate::syntax::Span;
use crate::syntax::ast::{Term, TermId};

impl<'a> Flattener<'a> {
    /// A name stays a place, so that a longer path may go on from it.
    pub(super) fn item(&mut self, term: TermId, scope: Scope) -> Lowered<Item> {
        let span = self.ast.span(term);
        self.nested(span, |this| match this.ast[term] {
            Term::Bool(value) => Ok(Item::Scalar(this.truth(value))),
            Term::Number(digits) => match digits.parse() {
                Ok(number) => Ok(Item::Scalar(this.integer(number))),
                Err(_) => this.fail(span, "this passes the integer limit of 64 bits with sign"),
            },
            Term::Word(text) => this.word_literal(text, span).map(Item::Scalar),
            Term::Name(name) => this.name(name, scope, span),
            Term::SelfName => Ok(Item::Place(this.instances[scope.instance].place, scope.next)),
            Term::Field(base, field) => this.field(base, field, scope, span),
            Term::Index(base, index) => this.index(base, index, scope, span),
            Term::Bits(base, high, low) => this.bits(base, [high, low], scope, span).map(Item::Scalar),
            Term::Call(callee, ref arguments) => this.call(callee, arguments, scope, span).map(Item::Scalar),
            Term::Builtin(function, ref arguments) => this.builtin(function, arguments, scope, span),
            Term::Not(a) => this.not(a, scope, span).map(Item::Scalar),
            Term::Negate(a) => this.negate(a, scope, span).map(Item::Scalar),
            Term::Binary(..) => this.binary(term, scope),
            Term::Range(..) => {
                this.nonempty_range(term, scope).map(|(low, high)| this.add_compound(Compound::Range(low, high)))
            }
            Term::Set(ref members) => this.union(members, scope, span),
            Term::Array(ref elements) => this.array(elements, scope),
            Term::Case(ref branches) => this.case_term(branches, scope, span),
            Term::Conditional(..) => this.conditional(term, scope),
            Term::Quantifier { universal, variable, domain, body } => {
                let values = this.quantified(term, domain, scope)?;
                let instances = this.each(values, |this, value| {
                    let inner = this.bind(scope, variable, value);
                    this.boolean(body, inner)
                })?;
                Ok(Item::Scalar(this.junction(universal, &instances)))
            }
            Term::Prefix(..) | Term::Infix(..) | Term::Binder { .. } | Term::Path(..) => {
                this.misplaced_operator(term, scope)
            }
        })
    }

    /// An opened item.
    pub(super) fn value(&mut self, term: TermId, scope: Scope) -> Lowered<Item> {
        let item = self.item(term, scope)?;
        self.open(item, self.ast.span(term))
    }

    pub(super) fn scalar(&mut self, term: TermId, scope: Scope) -> Lowered<Scalar> {
        let item = self.value(term, scope)?;
        self.as_scalar(item, term)
    }

    pub(super) fn as_scalar(&mut self, item: Item, term: TermId) -> Lowered<Scalar> {
        if let Item::Scalar(scalar) = self.process_as_symbol(item) {
            return Ok(scalar);
        }
        let note = self.sort_of(item).map(|_| "a set can be assigned, or stand to the right of `in`".to_string());
        let message = format!("`{}` is {}, but a single value is needed here", self.quote(term), self.describe(item));
        self.fail_with(self.ast.span(term), message, note)
    }

    pub(super) fn of_sort(&mut self, sort: Sort, term: TermId, scope: Scope) -> Lowered<Scalar> {
        let scalar = self.scalar(term, scope)?;
        self.expect_sort(sort, scalar, term)
    }

    pub(super) fn expect_sort(&mut self, sort: Sort, scalar: Scalar, term: TermId) -> Lowered<Scalar> {
        if scalar.sort == sort {
            return Ok(scalar);
        }
        let message = format!("`{}` is {}, but {sort} is needed here", self.quote(term), scalar.sort);
        self.fail_with(self.ast.span(term), message, self.sort_hint(scalar.sort, sort))
    }

    pub(super) fn boolean(&mut self, term: TermId, scope: Scope) -> Lowered<Scalar> {
        self.of_sort(Sort::Bool, term, scope)
    }

    /// A constant integer expression.
    pub(super) fn constant(&mut self, term: TermId, scope: Scope) -> Lowered<i64> {
        self.check_constants_are_given(term, scope, false)?;
        let scalar = self.scalar(term, scope)?;
        self.as_constant(scalar, term)
    }

    /// As in NuSMV, a variable that has only one value counts as a constant.
    pub(super) fn as_constant(&mut self, scalar: Scalar, term: TermId) -> Lowered<i64> {
        self.expect_sort(Sort::Int, scalar, term)?;
        self.add_hazard(scalar.fault)?;
        match self.model.exprs.bounds(scalar.expr) {
            Some((low, high)) if low == high => Ok(low),
            _ => self.fail(
                self.ast.span(term),
                format!("`{}` depends on a variable, but a constant is needed here", self.quote(term)),
            ),
        }
    }

    pub(super) fn range(&mut self, term: TermId, scope: Scope) -> Lowered<(i64, i64)> {
        let Term::Range(low, high) = self.ast[term] else {
            return self.fail(
                self.ast.span(term),
                format!("expected a range such as `0..7`, but found `{}`", self.quote(term)),
            );
        };
        let (low, high) = (self.constant(low, scope), self.constant(high, scope));
        Ok((low?, high?))
    }

    pub(super) fn nonempty_range(&mut self, term: TermId, scope: Scope) -> Lowered<(i64, i64)> {
        let (low, high) = self.range(term, scope)?;
        if low > high {
            // In `1..N` it is more likely the constant that is wrong than the order.
            let named = self.ast[term].children().into_iter().zip([low, high]);
            let note = match named.rev().find(|&(end, _)| matches!(self.ast[end], Term::Name(_))) {
                Some((end, value)) => format!("`{}` is {value}, and the lower bound comes first", self.quote(end)),
                None => format!("the lower bound comes first: `{high}..{low}`"),
            };
            return self.fail_with(self.ast.span(term), format!("the range {low}..{high} is empty"), [note]);
        }
        Ok((low, high))
    }

    /// The values of a quantifier's variable.
    pub(super) fn quantified(&mut self, quantifier: TermId, domain: TermId, scope: Scope) -> Lowered<Vec<Bound>> {
        if self.bindings_of(scope).nth(MAX_QUANTIFIER_NESTING).is_some() {
            let message = format!("this passes the quantifier nesting limit of {MAX_QUANTIFIER_NESTING} levels");
            return self.exceed(self.ast.span(domain), message);
        }
        self.warn_of_swallowed_conjunct(quantifier);
        if let Term::Set(ref members) = self.ast[domain] {
            return Ok(members.iter().map(|&member| self.argument(member, scope)).collect());
        }
        let (low, high) = self.range(domain, scope)?;
        if low <= high && high.abs_diff(low) >= MAX_ELEMENTS as u64 {
            return self
                .exceed(self.ast.span(domain), format!("this passes the quantifier limit of {MAX_ELEMENTS} values"));
        }
        Ok((low..=high).map(Bound::Number).collect())
    }

    fn field(&mut self, base: TermId, field: &'a str, scope: Scope, span: Span) -> Lowered<Item> {
        if self.ast[base] == Term::SelfName {
            return self.declared(field, scope, span);
        }
        let item = match self.ast[base] {
            // Before a dot, a parameter cannot be mistaken for a symbolic constant of the same name.
            Term::Name(name)
                if let (None, Some(place)) = (self.bound(name, scope), self.local(name, scope))
                    && let Entry::Parameter(..) = self.places[place].entry =>
            {
                Item::Place(place, scope.next)
            }
            _ => self.item(base, scope)?,
        };
        match self.part(item, Key::Field(field), span)? {
            Some(part) => Ok(part),
            None => self.no_such_field(base, item, field, span),
        }
    }

    fn branch(&mut self, (condition, value): (TermId, TermId), scope: Scope) -> Lowered<(Scalar, Item)> {
        let (condition, value) = (self.boolean(condition, scope), self.value(value, scope));
        Ok((condition?, value?))
    }

    fn case_term(&mut self, branches: &[(TermId, TermId)], scope: Scope, span: Span) -> Lowered<Item> {
        let branches = self.each(branches, |this, &branch| this.branch(branch, scope))?;
        let (always, keyword) = (self.exprs().truth(true), Span { end: span.start + "case".len() as u32, ..span });
        let gap = self.site(always, keyword, None, |_| "the conditions of this `case` are not exhaustive".into());
        self.choose(branches, gap, span)
    }

    /// `a ? x : b ? y : z` is one choice, however long.
    fn conditional(&mut self, term: TermId, scope: Scope) -> Lowered<Item> {
        let (mut pairs, mut rest) = (Vec::new(), term);
        while let Term::Conditional(condition, value, otherwise) = self.ast[rest] {
            pairs.push((condition, value));
            rest = otherwise;
        }
        let (branches, last) = (self.each(pairs, |this, branch| this.branch(branch, scope)), self.value(rest, scope));
        let mut branches = branches?;
        branches.push((self.truth(true), last?));
        self.choose(branches, None, self.ast.span(term))
    }
}
