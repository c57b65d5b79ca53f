//! The forms of the linear logics of positions: CHL and LTL.

use super::formula::{Builder, Logic};
use crate::budget::Budget;
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Closure, Scope};
use crate::logic::{Dag, Direction, Formula, Hybrid, Ltl, NodeId, PositionVar, Target, Window, graft, translate};
use crate::syntax::Span;
use crate::syntax::ast::{Limit, Prefix, Term, TermId};

fn direction(is_future: bool) -> Direction {
    if is_future { Direction::Future } else { Direction::Past }
}

impl Logic for Hybrid {
    const HAS_MAXIMAL_ATOMS: bool = false;

    fn adopt(dag: &mut Dag<Hybrid>, formula: &Formula, budget: &Budget) -> Option<(NodeId, bool)> {
        match formula {
            Formula::Hybrid(own) => Some((graft(dag, own), false)),
            _ => Hybrid::adopt(dag, &translate(formula, Target::Chl2, budget).ok()?, budget),
        }
    }

    fn own_form(builder: &mut Builder<Hybrid>, term: TermId, scope: Scope, quote: Closure) -> Lowered<Option<NodeId>> {
        let position = |name| builder.positions.get_index_of(name).map(|index| PositionVar(index as u32));
        let operator = match builder.ast[term] {
            Term::Name(name) if let Some(variable) = position(name) => Hybrid::At(variable),
            Term::Binder { keyword, variable, body } if let Some(variable) = position(variable) => {
                let binder = if keyword == "swap" { Hybrid::Swap } else { Hybrid::Bind };
                binder(variable, builder.formula(body, scope)?)
            }
            Term::Prefix(Prefix::Word(word @ ("F" | "G" | "P" | "H")), limit, body) => {
                let bound = match limit {
                    Limit::None => Ok(None),
                    Limit::Constraint { sum: false, comparison, constant } => {
                        builder.limit(comparison, constant, scope, builder.span(quote)).map(Some)
                    }
                    _ => builder.diag.fail(builder.span(quote), format!("in CHL a bound is written `{word}{{<= 3}}`")),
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

    fn adopt(dag: &mut Dag<Ltl>, formula: &Formula, _: &Budget) -> Option<(NodeId, bool)> {
        if let Formula::Ltl(own) = formula { Some((graft(dag, own), true)) } else { None }
    }

    fn own_form(builder: &mut Builder<Ltl>, term: TermId, scope: Scope, quote: Closure) -> Lowered<Option<NodeId>> {
        let (word, limit, operands) = match builder.ast[term] {
            Term::Prefix(Prefix::Word(word @ ("X" | "Y" | "Z" | "F" | "O" | "G" | "H")), limit, a) => {
                (word, limit, vec![a])
            }
            Term::Infix(word @ ("U" | "S" | "V" | "T"), limit, a, b) => (word, limit, vec![a, b]),
            _ => return Ok(None),
        };
        let (window, operands) =
            (builder.window(word, limit, scope, builder.span(quote)), builder.formulas(&operands, scope)?);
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

impl Builder<'_, '_, Ltl> {
    fn window(&mut self, operator: &str, limit: Limit, scope: Scope, span: Span) -> Lowered<Window> {
        let (from, to) = match limit {
            Limit::None => return Ok(Window::UNBOUNDED),
            _ if matches!(operator, "X" | "Y" | "Z" | "V" | "T") => {
                return self.diag.fail(span, format!("`{operator}` takes no bounds"));
            }
            Limit::Constraint { .. } => {
                let note = "bounds in braces belong to CHL: `CHLSPEC`, or `--logic chl`".to_string();
                return self.diag.fail_with(span, format!("in LTL, bounds are written `{operator} [0,3]`"), [note]);
            }
            Limit::Window(from, to) => (from, to),
        };
        let mut distance = |term| {
            let number = self.constant(term, scope)?;
            u64::try_from(number).or_else(|_| self.diag.fail(self.ast.span(term), "a bound cannot be negative"))
        };
        let window = Window { from: distance(from)?, to: to.map(distance).transpose()? };
        match (window.to, to) {
            (Some(upper), Some(to)) if upper < window.from => {
                let (lower, span) = (window.from, Span { end: self.ast.span(to).end, ..self.ast.span(from) });
                let note =
                    format!("the nearer bound comes first, in past operators too: `{operator} [{upper},{lower}]`");
                self.diag.fail_with(span, format!("the lower bound {lower} is above the upper bound {upper}"), [note])
            }
            _ => Ok(window),
        }
    }
}
