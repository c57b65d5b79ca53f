//! The text of a subformula inside a `FORMULA` or a pattern, with the arguments in place of the parameters.

use rustc_hash::FxHashMap;

use crate::budget::deep;
use crate::elaborate::scopes::{Bound, Closure, Scopes};
use crate::syntax::ast::Term;
use crate::syntax::print::{Level, print};

/// A longer subformula keeps its parameters' names, so that all texts together stay linear in the formula.
const LONGEST_SUBFORMULA: u32 = 1_000;
/// A longer argument is shown as `...`.
const LONGEST_ARGUMENT: usize = 300;

#[derive(Default)]
pub struct Quotes {
    arguments: FxHashMap<(Closure, Level), String>,
}

impl Quotes {
    /// `None` where the text as written says it all.
    pub fn of(&mut self, scopes: &Scopes, quote: Closure) -> Option<String> {
        scopes.is_in_formula(quote.scope).then(|| self.text(scopes, quote, Level::Binding)).flatten()
    }

    fn text(&mut self, scopes: &Scopes, Closure { term, scope }: Closure, level: Level) -> Option<String> {
        let (ast, span) = (scopes.diag.ast, scopes.diag.ast.span(term));
        (span.end - span.start <= LONGEST_SUBFORMULA).then(|| {
            print(ast, term, level, &mut |part, level| {
                let Term::Name(name) = ast[part] else { return None };
                Some(match scopes.bound(name, scope)? {
                    Bound::Number(number) if number < 0 => format!("({number})"),
                    Bound::Number(number) => number.to_string(),
                    Bound::Term(argument) => self.argument(scopes, argument, level),
                })
            })
        })
    }

    fn argument(&mut self, scopes: &Scopes, argument: Closure, level: Level) -> String {
        if !self.arguments.contains_key(&(argument, level)) {
            let text = deep(|| self.text(scopes, argument, level)).filter(|text| text.len() <= LONGEST_ARGUMENT);
            self.arguments.insert((argument, level), text.unwrap_or("(...)".into()));
        }
        self.arguments[&(argument, level)].clone()
    }
}
