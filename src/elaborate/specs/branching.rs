//! The forms of CTL, and `COMPUTE`.

use super::formula::{Builder, Logic};
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::scopes::{Closure, Scope};
use crate::logic::ctl::{Compute, Ctl, Extreme, Paths};
use crate::logic::{NodeId, Window};
use crate::syntax::ast::{Limit, Prefix, Term, TermId};

fn paths(word: &str) -> Paths {
    if word.starts_with('A') { Paths::All } else { Paths::Some }
}

impl Logic for Ctl {
    const HAS_MAXIMAL_ATOMS: bool = true;

    fn own_form(builder: &mut Builder<Ctl>, term: TermId, scope: Scope, quote: Closure) -> Lowered<Option<NodeId>> {
        let (ast, span) = (builder.ast, builder.ast.span(term));
        let (paths, word, limit, operands) = match ast[term] {
            Term::Prefix(Prefix::Word(word), limit, a) if word.len() > 1 => (paths(word), word, limit, vec![a]),
            Term::PathUntil(quantifier, word, limit, a, b) => (paths(quantifier), word, limit, vec![a, b]),
            Term::Path(word @ ("A" | "E"), _) => {
                return builder.diag.fail(span, format!("expected `{word} [p U q]` or `{word} [p BU 0..5 q]`"));
            }
            _ => return Ok(None),
        };
        let range = match (limit, word.contains('B')) {
            (Limit::None, false) => Ok(None),
            (Limit::Window(from, Some(to)), true) => {
                let (from, to) = (builder.constant(from, scope), builder.constant(to, scope));
                from.and_then(|from| Ok(Some((from, to?))))
            }
            (_, true) => builder.diag.fail(span, format!("`{word}` needs a range of steps, as in `{word} 0..5`")),
            (_, false) => {
                let note = "the bounded operators are `EBF`, `ABF`, `EBG`, `ABG` and `BU`, as in `ABF 0..5 p`".into();
                builder.diag.fail_with(span, format!("`{word}` takes no bounds"), [note])
            }
        };
        let operands = builder.formulas(&operands, scope)?;
        let window = match range? {
            None => Window::UNBOUNDED,
            Some((from, to)) if (0..=to).contains(&from) => Window { from: from as u64, to: Some(to as u64) },
            Some((from, to)) => {
                return builder.diag.fail(
                    span,
                    format!("{from}..{to} is no range of steps: one starts at 0 or later, with its lower end"),
                );
            }
        };
        let operator = match word.chars().next_back() {
            Some('X') => Ctl::Next(paths, operands[0]),
            Some('F') => Ctl::Eventually(paths, window, operands[0]),
            Some('G') => Ctl::Globally(paths, window, operands[0]),
            _ => Ctl::Until(paths, window, operands[0], operands[1]),
        };
        builder.add(operator, quote)
    }
}

impl Builder<'_, '_, Ctl> {
    /// An operand without temporal operators is one atom, or a constant.
    pub fn compute(mut self, term: TermId, scope: Scope) -> Lowered<Compute> {
        let (ast, diag) = (self.ast, self.diag);
        let (extreme, operands) = match ast[term] {
            Term::Path("MIN", ref operands) if operands.len() == 2 => (Extreme::Min, operands),
            Term::Path("MAX", ref operands) if operands.len() == 2 => (Extreme::Max, operands),
            _ => return diag.fail(ast.span(term), "expected `MIN [start, end]` or `MAX [start, end]`"),
        };
        let ends = diag.each(operands, |&term| match ast.is_temporal(term) {
            true => self.formula(term, scope),
            false => self.atom(term, scope, Closure { term, scope }),
        })?;
        Ok(Compute { extreme, dag: self.finish()?, start: ends[0], end: ends[1] })
    }
}
