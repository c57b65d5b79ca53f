//! The modules of a model, and the sections that `--specs` files add to `main`.

use indexmap::IndexMap;

use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::request::Universe;
use crate::syntax::Span;
use crate::syntax::ast::{Ast, Item, Name, Restriction};

pub struct Module<'a> {
    pub name: Name<'a>,
    pub parameters: &'a [Name<'a>],
    pub items: &'a [Item<'a>],
}

pub fn modules<'a>(diag: &Diagnostics, items: &'a [Item<'a>]) -> Lowered<IndexMap<&'a str, Module<'a>>> {
    let mut modules: IndexMap<&str, Module> = IndexMap::new();
    for chunk in items.chunk_by(|_, item| !matches!(item, Item::Module { .. })) {
        let Item::Module { name, ref parameters } = chunk[0] else {
            let note = "a model starts with `MODULE main`; a file of specifications goes after `--specs`";
            return diag.fail_with(span_of_item(diag.ast, &chunk[0]), "this is outside any module", [note.into()]);
        };
        if let Some(first) = modules.insert(name.text, Module { name, parameters, items: &chunk[1..] }) {
            let note = format!("the first is at {}", diag.sources.place(first.name.span));
            return diag.fail_with(name.span, format!("the module `{}` is declared twice", name.text), [note]);
        }
    }
    Ok(modules)
}

pub fn span_of_item(ast: &Ast, item: &Item) -> Span {
    match *item {
        Item::Module { name, .. } | Item::Isa(name) | Item::Formula { name, .. } => name.span,
        Item::Variable { name: term, .. }
        | Item::Define { name: term, .. }
        | Item::Assign { target: term, .. }
        | Item::Constraint { body: term, .. }
        | Item::Compassion(term, _) => ast.span(term),
        Item::Constants(span, _) => span,
        Item::Spec(spec) => spec.span,
    }
}

/// The items of `--specs` files that count. A trace or a log has its variables' values already, so there
/// observers and fairness are passed over, and one file serves the model too.
pub fn appended<'a>(diag: &Diagnostics, universe: &Universe, items: &'a [Item<'a>]) -> Lowered<Vec<&'a Item<'a>>> {
    let mut kept = Vec::new();
    // One complaint is enough: a whole model given here would draw one for each line.
    for item in items {
        let (message, note) = match (item, universe) {
            (Item::Define { .. } | Item::Formula { .. } | Item::Spec(_), _) => {
                kept.push(item);
                continue;
            }
            (Item::Module { .. } | Item::Isa(_), _) => (
                "a `--specs` file holds only DEFINE, FORMULA, specifications, fairness and observers",
                "its sections are read as part of `main`, with no `MODULE` line",
            ),
            (Item::Constraint { kind, .. }, _) if *kind != Restriction::Justice => (
                "INIT, INVAR and TRANS would change the model, so a `--specs` file cannot hold them",
                "give an observer its values with ASSIGN, and state an assumption as FAIRNESS or as a premise",
            ),
            (_, Universe::Propositions) => (
                "a word has no variables, fairness or observers",
                "for it, a `--specs` file holds only DEFINE, FORMULA and specifications",
            ),
            _ => {
                kept.extend(matches!(universe, Universe::Model(_) | Universe::Requirements).then_some(item));
                continue;
            }
        };
        return diag.fail_with(span_of_item(diag.ast, item), message, [note.into()]);
    }
    Ok(kept)
}
