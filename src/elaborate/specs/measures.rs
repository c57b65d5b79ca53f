//! Comparisons of `len` and `dur`: with a constant, or linear ones such as `20 * dur(leak) <= len`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::formula::Builder;
use crate::budget::deep;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Bound, Closure, Scope};
use crate::logic::{self, Dhs, Node, NodeId, Sum};

use crate::syntax::ast::{Binary, Term, TermId};

/// The sums of the arguments of `FORMULA`s so far. An argument without `len` or `dur` has none.
type Known = FxHashMap<Closure, Option<Sum>>;

fn mirrored(comparison: Binary) -> Binary {
    match comparison {
        Binary::Less => Binary::Greater,
        Binary::AtMost => Binary::AtLeast,
        Binary::AtLeast => Binary::AtMost,
        Binary::Greater => Binary::Less,
        other => other,
    }
}

impl Builder<'_, '_, Dhs> {
    /// `None` if neither side has `len` or `dur`, so that it is an atom.
    pub fn comparison(
        &mut self,
        operator: Binary,
        [a, b]: [TermId; 2],
        scope: Scope,
        quote: Closure,
    ) -> Lowered<Option<NodeId>> {
        let known = &mut Known::default();
        let (left, right) = (self.sum(a, scope, known), self.sum(b, scope, known));
        // It becomes `sum ~ constant`, where a missing constant is 0.
        let (sum, operator, constant, is_plain) = match (left?, right?) {
            (Some(left), None) => (left, operator, Some(b), self.is_measure(a, scope)),
            (None, Some(right)) if operator != Binary::In => {
                (right, mirrored(operator), Some(a), self.is_measure(b, scope))
            }
            (Some(left), Some(right)) if operator != Binary::In => {
                (self.within_limit(left.plus(-1, &right), self.span(quote))?, operator, None, false)
            }
            _ => return Ok(None),
        };

        let (ast, span) = (self.ast, self.span(quote));
        if let (Binary::In, Some(range)) = (operator, constant.filter(|&term| matches!(ast[term], Term::Range(..)))) {
            self.lower.nonempty_range(range, scope)?;
        }
        let mut part = |operator, constant: Option<TermId>| {
            let bound = logic::Bound::new(
                self.comparison_of(operator, span)?,
                constant.map_or(Ok(0), |term| self.constant(term, scope))?,
            );
            let node = if is_plain { sum.as_measure(bound) } else { sum.compared(bound, &mut self.dag) };
            self.within_limit(node, span).map(|node| self.dag.add(node))
        };
        let node = match (operator, constant.map(|term| &ast[term])) {
            (Binary::NotEqual, _) => Node::Not(part(Binary::Equal, constant)?),
            (Binary::In, Some(&Term::Range(low, high))) => {
                Node::And(vec![part(Binary::AtLeast, Some(low))?, part(Binary::AtMost, Some(high))?])
            }
            (Binary::In, Some(Term::Set(members))) => {
                Node::Or(members.iter().map(|&member| part(Binary::Equal, Some(member))).try_collect()?)
            }
            (Binary::In, _) => return self.diag.fail(ast.span(b), "expected a range, as in `len in 2..5`"),
            _ => {
                let id = part(operator, constant)?;
                // `dur(p) + 1 <= K` is a plain duration with another bound, which its own text would misname.
                if !is_plain && matches!(self.dag[id], Node::Temporal(Dhs::Len(_) | Dhs::Dur(..))) {
                    return Ok(Some(id));
                }
                self.dag[id].clone()
            }
        };
        Ok(Some(self.add_node(node, quote)))
    }

    /// Whether a sum is written as `len` or `dur(f)` alone.
    fn is_measure(&self, mut term: TermId, mut scope: Scope) -> bool {
        while let Term::Name(name) = self.ast[term]
            && let Some(Bound::Term(argument)) = self.lower.scopes.bound(name, scope)
        {
            (term, scope) = (argument.term, argument.scope);
        }
        matches!(self.ast[term], Term::Name(_) | Term::Call(..))
    }

    /// `None` for a term that does not add up lengths and durations.
    fn sum(&mut self, term: TermId, scope: Scope, known: &mut Known) -> Lowered<Option<Sum>> {
        let (ast, span) = (self.ast, self.ast.span(term));
        match ast[term] {
            Term::Name(name) => match self.lower.scopes.bound(name, scope) {
                Some(Bound::Term(argument)) => {
                    if !known.contains_key(&argument) {
                        let sum = self.diag.nested(span, || self.sum(argument.term, argument.scope, known))?;
                        known.insert(argument, sum);
                    }
                    Ok(known[&argument].clone())
                }
                None if name == "len" => {
                    self.lower.scopes.check_dhs_word(name, scope, span).map(|()| Some(Sum::length()))
                }
                _ => Ok(None),
            },
            Term::Call(callee, ref arguments) => match ast[callee] {
                Term::Name("len") if arguments.is_empty() => Ok(Some(Sum::length())),
                Term::Name("len") => self.diag.fail_with(
                    span,
                    "`len` takes no argument: it is the length of the current interval",
                    ["to bound the runs of f, write `all(f) -> len <= 5`; to count its steps, `dur(f) <= 5`".into()],
                ),
                Term::Name("dur") => {
                    let [counted] = self.diag.arguments("dur", arguments, span)?;
                    self.formula(counted, scope).map(|counted| Some(Sum::duration(counted)))
                }
                _ => Ok(None),
            },
            Term::Negate(a) => {
                let sum = deep(|| self.sum(a, scope, known))?;
                sum.map(|sum| self.within_limit(Sum::default().plus(-1, &sum), span)).transpose()
            }
            Term::Binary(operator @ (Binary::Add | Binary::Subtract | Binary::Multiply), a, b) => {
                let (left, right) = deep(|| (self.sum(a, scope, known), self.sum(b, scope, known)));
                let sign = if operator == Binary::Subtract { -1 } else { 1 };
                let sum = match (left?, right?, operator == Binary::Multiply) {
                    (None, None, _) => return Ok(None),
                    (Some(_), Some(_), true) => {
                        return self.diag.fail(span, "a length or a duration can be multiplied only by a constant");
                    }
                    (Some(sum), None, true) => Sum::default().plus(self.constant(b, scope)?, &sum),
                    (None, Some(sum), true) => Sum::default().plus(self.constant(a, scope)?, &sum),
                    (left, right, false) => {
                        let mut side = |sum: Option<Sum>, term| {
                            sum.map_or_else(|| self.constant(term, scope).map(Sum::constant), Ok)
                        };
                        side(left, a)?.plus(sign, &side(right, b)?)
                    }
                };
                self.within_limit(sum, span).map(Some)
            }
            Term::Binary(Binary::Divide, a, _) if deep(|| self.sum(a, scope, known))?.is_some() => self.diag.fail_with(
                span,
                "a length or a duration cannot be divided",
                ["multiply out: for `dur(leak) <= len / 20`, write `20 * dur(leak) <= len`".into()],
            ),
            _ => Ok(None),
        }
    }
}
