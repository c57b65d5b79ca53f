//! How each operator moves when its operands do.
//!
//! Every rule is sound: a term is called rising or falling only if it is so in every state and on every
//! interval. An operator with no rule of its own makes any dependence on the parameter mixed.

use super::flow::{Flow, Influence};
use super::motion::Motion;
use super::names::selected;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::Scope;
use crate::syntax::Span;
use crate::syntax::ast::{Binary, Builtin, Limit, Prefix, Term, TermId};

/// The functions of DHS that never fall when an operand rises. `maximal` is not one.
const MONOTONE_FUNCTIONS: [&str; 10] =
    ["always", "sometime", "left", "right", "all", "some", "inner", "left_next", "right_next", "chop"];

/// The temporal operators that hold more rarely as they look at more places.
const UNIVERSAL_WORDS: [&str; 4] = ["G", "H", "V", "T"];

impl Influence<'_, '_> {
    pub(super) fn motion(&mut self, term: TermId, scope: Scope) -> Lowered<Motion> {
        self.flow(term, scope).map(|flow| flow.motion)
    }

    fn motions(&mut self, terms: impl IntoIterator<Item = TermId>, scope: Scope) -> Lowered<Vec<Motion>> {
        terms.into_iter().map(|term| self.motion(term, scope)).collect()
    }

    fn one_of(&mut self, terms: &[TermId], scope: Scope, at: Span) -> Lowered<Flow> {
        Ok(Flow::one_of(&self.diag.each(terms, |&term| self.flow(term, scope))?, at))
    }

    pub(super) fn flow(&mut self, term: TermId, scope: Scope) -> Lowered<Flow> {
        let (ast, at) = (self.ast, self.diag.visible(self.ast.span(term)));
        self.diag.step(at)?;
        crate::budget::deep(|| match ast[term] {
            Term::Name(name) => self.name(name, self.lower.scopes.meaning(name, scope)),
            Term::SelfName => {
                Ok(Flow { motion: Motion::FLAT, places: [self.lower.scopes.instances[scope.instance].place].into() })
            }
            Term::Field(base, field) => self.field(base, field, scope, at),
            Term::Index(array, index) => self.element(array, index, scope, at),
            Term::Conditional(test, yes, no) => self.chosen(&[test], &[yes, no], scope, at),
            Term::Case(ref branches) => {
                let (tests, values): (Vec<_>, Vec<_>) = branches.iter().copied().unzip();
                self.chosen(&tests, &values, scope, at)
            }
            Term::Array(ref parts) | Term::Builtin(Builtin::Min | Builtin::Max | Builtin::Next, ref parts) => {
                self.one_of(parts, scope, at)
            }
            // Braces around one value only group it, but it may still be used as a set.
            Term::Set(ref parts) => {
                let members = self.one_of(parts, scope, at)?;
                Ok(selected(members.motion, members, at))
            }
            _ => self.operator(term, scope, at).map(Flow::from),
        })
    }

    fn operator(&mut self, term: TermId, scope: Scope, at: Span) -> Lowered<Motion> {
        let ast = self.ast;
        Ok(match ast[term] {
            Term::Number(digits) => Motion::constant(digits.parse().ok()),
            Term::Duration(text) => {
                Motion::constant(crate::syntax::duration::steps(text, self.lower.request.step).ok())
            }
            Term::Builtin(Builtin::Count, ref parts) => Motion::monotone(self.motions(parts.clone(), scope)?, at),
            Term::Not(operand) | Term::Negate(operand) => self.motion(operand, scope)?.reversed(),
            Term::Binary(operator, left, right) => self.binary(operator, left, right, scope, at)?,
            Term::Call(callee, ref arguments) => self.call(callee, arguments, scope, at)?,
            Term::Quantifier { universal, variable, domain, body } => {
                let (extent, inner) = (self.set(domain, scope)?.0, self.ranging(variable, domain, scope));
                Motion::monotone([extent.reversed_if(universal), self.motion(body, inner)?], at)
            }
            Term::Binder { body, .. } => self.motion(body, scope)?,
            Term::Prefix(Prefix::Modality { universal, .. }, limit, body) => {
                self.modal(universal, limit, &[body], scope, at)?
            }
            Term::Prefix(Prefix::Word(word), limit, body) => {
                let universal = UNIVERSAL_WORDS.contains(&word) || word.ends_with("BG");
                self.modal(universal, limit, &[body], scope, at)?
            }
            Term::Infix(word, limit, left, right) | Term::PathUntil(_, word, limit, left, right) => {
                self.modal(UNIVERSAL_WORDS.contains(&word), limit, &[left, right], scope, at)?
            }
            ref other => Motion::erratic(self.motions(other.children(), scope)?, at),
        })
    }

    /// One of several values, picked by `selectors`.
    fn chosen(&mut self, selectors: &[TermId], values: &[TermId], scope: Scope, at: Span) -> Lowered<Flow> {
        let mut selection = Motion::FLAT;
        for &selector in selectors {
            let own = Motion::erratic([self.motion(selector, scope)?], self.diag.visible(self.ast.span(selector)));
            selection = Motion::monotone([selection, own], at);
        }
        Ok(selected(selection, self.one_of(values, scope, at)?, at))
    }

    /// How a set gains members, and how one of its members moves.
    pub(super) fn set(&mut self, set: TermId, scope: Scope) -> Lowered<(Motion, Flow)> {
        let (ast, at) = (self.ast, self.diag.visible(self.ast.span(set)));
        Ok(match ast[set] {
            Term::Range(low, high) => {
                let (low, high) = (self.motion(low, scope)?, self.motion(high, scope)?);
                let range = low.range.zip(high.range).map(|(low, high)| (low.0, high.1.max(low.0)));
                (Motion::monotone([low.reversed(), high], at), Motion { range, ..Motion::FLAT }.into())
            }
            Term::Set(ref members) => (Motion::FLAT, self.one_of(members, scope, at)?),
            _ => (Motion::erratic([self.motion(set, scope)?], at), Motion::FLAT.into()),
        })
    }

    fn binary(&mut self, operator: Binary, left: TermId, right: TermId, scope: Scope, at: Span) -> Lowered<Motion> {
        let left = self.motion(left, scope)?;
        if operator == Binary::In {
            let (extent, member) = self.set(right, scope)?;
            return Ok(Motion::monotone([extent, Motion::erratic([left, member.motion], at)], at));
        }
        let right = self.motion(right, scope)?;
        Ok(match operator {
            Binary::And | Binary::Or => Motion::monotone([left, right], at),
            Binary::Implies | Binary::Less | Binary::AtMost => Motion::monotone([left.reversed(), right], at),
            Binary::Greater | Binary::AtLeast => Motion::monotone([left, right.reversed()], at),
            Binary::Add => left.plus(right, at),
            Binary::Subtract => left.plus(right.reversed(), at),
            Binary::Multiply => left.times(right, at),
            Binary::Divide => left.over(right, at),
            _ => Motion::erratic([left, right], at),
        })
    }

    fn modal(&mut self, universal: bool, limit: Limit, operands: &[TermId], scope: Scope, at: Span) -> Lowered<Motion> {
        let reach = match limit {
            Limit::None => Motion::FLAT,
            Limit::Window(from, to) => {
                let from = self.motion(from, scope)?;
                // A CTL range that starts below 0 is empty, so it both grows and shrinks as its start falls.
                let from =
                    if scope.logic == Some(crate::syntax::SpecKind::Ctl) { Motion::erratic([from], at) } else { from };
                Motion::monotone(self.motions(to, scope)?.into_iter().chain([from.reversed()]), at)
            }
            Limit::Constraint { comparison, constant, .. } => match comparison {
                Binary::Less | Binary::AtMost => self.motion(constant, scope)?,
                Binary::Greater | Binary::AtLeast => self.motion(constant, scope)?.reversed(),
                _ => Motion::erratic([self.motion(constant, scope)?], at),
            },
        };
        let operands = self.motions(operands.iter().copied(), scope)?;
        Ok(Motion::monotone(operands.into_iter().chain([reach.reversed_if(universal)]), at))
    }

    fn call(&mut self, callee: TermId, arguments: &[TermId], scope: Scope, at: Span) -> Lowered<Motion> {
        if let Some(flow) = self.named_formula(callee, arguments, scope, at)? {
            return Ok(flow.motion);
        }
        let name = if let Term::Name(name) = self.ast[callee] { name } else { "" };
        let arguments = self.motions(arguments.iter().copied(), scope)?;
        Ok(match (name, &arguments[..]) {
            ("pow", &[base, exponent]) => base.to_the(exponent, at),
            ("dur" | "len", _) => Motion::monotone(arguments, at).counting(),
            _ if MONOTONE_FUNCTIONS.contains(&name) => Motion::monotone(arguments, at),
            _ => Motion::erratic(arguments, at),
        })
    }
}
