//! The forms of the logics of positions: CHL, LTL, and CTL, which is only checked for errors.

use super::formula::{Builder, Logic};
use super::names::Scope;
use super::{Flattener, Lowered};
use crate::logic::{Direction, Hybrid, Ltl, Node, NodeId, Operator, PositionVar, Window};
use crate::syntax::Span;
use crate::syntax::ast::{Limit, Prefix, Term, TermId};

fn direction(is_future: bool) -> Direction {
    if is_future { Direction::Future } else { Direction::Past }
}

impl Logic for Hybrid {
    const HAS_MAXIMAL_ATOMS: bool = false;

    fn own_form<'a>(
        builder: &mut Builder<'_, 'a, Hybrid>,
        term: TermId,
        scope: Scope,
        quote: Span,
    ) -> Lowered<Option<NodeId>> {
        let position = |name| builder.positions.get_index_of(name).map(|index| PositionVar(index as u32));
        let operator = match builder.flattener.ast[term] {
            Term::Name(name) if let Some(variable) = position(name) => Hybrid::At(variable),
            Term::Binder { keyword, variable, body } if let Some(variable) = position(variable) => {
                let binder = if keyword == "swap" { Hybrid::Swap } else { Hybrid::Bind };
                binder(variable, builder.formula(body, scope)?)
            }
            Term::Prefix(Prefix::Word(word @ ("F" | "G" | "P" | "H")), limit, body) => {
                let bound = match limit {
                    Limit::None => Ok(None),
                    Limit::Constraint { sum: false, comparison, constant } => {
                        builder.flattener.limit(comparison, constant, scope, quote).map(Some)
                    }
                    _ => builder.flattener.fail(quote, format!("in CHL a bound is written `{word}{{<= 3}}`")),
                };
                let body = builder.formula(body, scope)?;
                Hybrid::Modal {
                    universal: matches!(word, "G" | "H"),
                    direction: direction(matches!(word, "F" | "G")),
                    bound: bound?,
                    body,
                }
            }
            _ => return Ok(None),
        };
        builder.add(operator, quote)
    }
}

impl Logic for Ltl {
    const HAS_MAXIMAL_ATOMS: bool = true;

    fn own_form<'a>(
        builder: &mut Builder<'_, 'a, Ltl>,
        term: TermId,
        scope: Scope,
        quote: Span,
    ) -> Lowered<Option<NodeId>> {
        let (word, limit, operands) = match builder.flattener.ast[term] {
            Term::Prefix(Prefix::Word(word @ ("X" | "Y" | "Z" | "F" | "O" | "G" | "H")), limit, a) => {
                (word, limit, vec![a])
            }
            Term::Infix(word @ ("U" | "S" | "V" | "T"), limit, a, b) => (word, limit, vec![a, b]),
            _ => return Ok(None),
        };
        let (window, operands) =
            (builder.flattener.window(word, limit, scope, quote), builder.formulas(&operands, scope)?);
        let (window, a, direction) = (window?, operands[0], direction(matches!(word, "X" | "F" | "G" | "U" | "V")));
        let operator = match word {
            "X" | "Y" => Ltl::Step(direction, a),
            "Z" => Ltl::WeakPrevious(a),
            "F" | "O" => Ltl::Eventually(direction, window, a),
            "G" | "H" => Ltl::Globally(direction, window, a),
            "U" | "S" => Ltl::Until(direction, window, a, operands[1]),
            _ => Ltl::Release(direction, a, operands[1]),
        };
        builder.add(operator, quote)
    }
}

impl Flattener<'_> {
    fn window(&mut self, operator: &str, limit: Limit, scope: Scope, span: Span) -> Lowered<Window> {
        let (from, to) = match limit {
            Limit::None => return Ok(Window::UNBOUNDED),
            _ if matches!(operator, "X" | "Y" | "Z" | "V" | "T") => {
                return self.fail(span, format!("`{operator}` takes no bounds"));
            }
            Limit::Constraint { .. } => {
                let note = "bounds in braces belong to CHL: `CHLSPEC`, or `--logic chl`".to_string();
                return self.fail_with(span, format!("in LTL, bounds are written `{operator} [0,3]`"), [note]);
            }
            Limit::Window(from, to) => (from, to),
        };
        let mut distance = |term| {
            let number = self.duration(term, scope)?;
            u64::try_from(number).or_else(|_| self.fail(self.ast.span(term), "a bound cannot be negative"))
        };
        let window = Window { from: distance(from)?, to: to.map(distance).transpose()? };
        match (window.to, to) {
            (Some(upper), Some(to)) if upper < window.from => {
                let (lower, span) = (window.from, Span { end: self.ast.span(to).end, ..self.ast.span(from) });
                let note =
                    format!("the nearer bound comes first, in past operators too: `{operator} [{upper},{lower}]`");
                self.fail_with(span, format!("the lower bound {lower} is above the upper bound {upper}"), [note])
            }
            _ => Ok(window),
        }
    }
}

/// CTL and `COMPUTE`. No operator of theirs is ever built.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Branching {}

impl Operator for Branching {
    fn children(&self) -> Vec<NodeId> {
        match *self {}
    }
}

impl Logic for Branching {
    const HAS_MAXIMAL_ATOMS: bool = true;

    fn own_form<'a>(
        builder: &mut Builder<'_, 'a, Self>,
        term: TermId,
        scope: Scope,
        _: Span,
    ) -> Lowered<Option<NodeId>> {
        let operands = match builder.flattener.ast[term] {
            Term::Prefix(Prefix::Word(word), Limit::None, a) if word.len() > 1 => vec![a],
            Term::Infix("U" | "BU", Limit::None, a, b) => vec![a, b],
            Term::Path(_, ref operands) => operands.clone(),
            _ => return Ok(None),
        };
        builder.formulas(&operands, scope)?;
        Ok(Some(builder.dag.add(Node::Const(true))))
    }
}
