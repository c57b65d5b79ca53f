//! What the names of each module stand for, read from the syntax trees.
//!
//! Instances are not told apart: a name stands for everything that it is in any instance of its module.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::check::problem::Refusal;
use crate::model::{Request, Universe};
use crate::outcome::Error;
use crate::syntax::ast::{Ast, Item, SpecItem, Term, TermId, TypeId, TypeTerm};
use crate::syntax::{Sources, parse_formula, parse_items};

pub const MAIN: &str = "main";

/// A term, with the module in which it is read.
#[derive(Clone, Debug)]
pub struct Scoped<'a> {
    pub module: &'a str,
    /// The index variables of the arrays around a declaration, or the parameters of a `FORMULA`.
    pub locals: Vec<&'a str>,
    pub term: TermId,
}

#[derive(Default)]
pub struct Scopes<'a> {
    pub ast: Ast<'a>,
    /// For each name, the bodies and arguments that it stands for, each with the module that has the name.
    /// A `DEFINE` of `a.b` may belong to any module. A variable stands for nothing.
    pub meanings: FxHashMap<&'a str, Vec<(Option<&'a str>, Scoped<'a>)>>,
    pub variables: FxHashSet<(&'a str, &'a str)>,
    /// The `FORMULA`s that have parameters.
    pub functions: FxHashMap<&'a str, Vec<Scoped<'a>>>,
    /// The types, assignments and constraints that make up the model.
    pub shape: Vec<Scoped<'a>>,
    /// The body of each spec and of each formula of the request.
    pub specs: Vec<Scoped<'a>>,
    parameters: FxHashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Scopes<'a> {
    pub(super) fn read(sources: &'a Arc<Sources>, request: &Request, budget: &Budget) -> Result<Scopes<'a>, Refusal> {
        let invalid = |errors| Error::invalid(sources, errors);
        let mut scopes = Scopes::default();
        let mut modules: indexmap::IndexMap<&str, Vec<Item>> = indexmap::IndexMap::new();
        let model = if let Universe::Model(file) = request.universe { Some(file) } else { None };
        for file in model.into_iter().chain(request.spec_files.iter().copied()) {
            let mut module = MAIN;
            for item in parse_items(sources, file, &mut scopes.ast, budget)?.map_err(invalid)? {
                if let Item::Module { name, parameters } = &item {
                    module = name.text;
                    scopes.parameters.insert(module, parameters.iter().map(|name| name.text).collect());
                }
                modules.entry(module).or_default().push(item);
            }
        }
        for &module in modules.keys() {
            let mut included = indexmap::IndexSet::from([module]);
            let mut next = 0;
            while let Some(&part) = included.get_index(next) {
                next += 1;
                for item in modules.get(part).into_iter().flatten() {
                    match item {
                        Item::Isa(other) => drop(included.insert(other.text)),
                        _ => scopes.add(module, item),
                    }
                }
            }
        }
        for &(file, kind) in &request.formulas {
            let formula = parse_formula(sources, file, kind, &mut scopes.ast, budget)?.map_err(invalid)?;
            scopes.add(MAIN, &Item::Spec(formula));
        }
        Ok(scopes)
    }

    /// `b` for `b`, `a.b` and `b[1]`.
    pub fn last_name(&self, mut term: TermId) -> Option<&'a str> {
        loop {
            match self.ast[term] {
                Term::Name(name) | Term::Field(_, name) => return Some(name),
                Term::Index(array, _) => term = array,
                _ => return None,
            }
        }
    }

    fn add(&mut self, module: &'a str, item: &Item<'a>) {
        let here = |term| Scoped { module, locals: Vec::new(), term };
        match *item {
            Item::Variable { name, of_type, .. } => {
                self.variables.extend(self.last_name(name).map(|name| (module, name)));
                self.add_type(here(name), of_type);
            }
            Item::Define { name, body } => {
                self.add_indices(here(name));
                let owner = matches!(self.ast[name], Term::Name(_)).then_some(module);
                let name = self.last_name(name).unwrap_or_default();
                self.meanings.entry(name).or_default().push((owner, here(body)));
            }
            Item::Formula { name, ref parameters, body } if parameters.is_empty() => {
                self.meanings.entry(name.text).or_default().push((None, here(body)));
            }
            Item::Formula { name, ref parameters, body } => {
                let locals = parameters.iter().map(|name| name.text).collect();
                self.functions.entry(name.text).or_default().push(Scoped { locals, ..here(body) });
            }
            Item::Assign { target: first, value: second } | Item::Compassion(first, second) => {
                self.shape.extend([here(first), here(second)]);
            }
            Item::Constraint { body, .. } => self.shape.push(here(body)),
            Item::Spec(SpecItem { body: Some(term), context: None, .. }) => self.specs.push(here(term)),
            Item::Spec(SpecItem { body: Some(term), context: Some(context), .. }) => {
                self.add_indices(here(context));
                self.specs.extend(self.parameters.keys().map(|&module| Scoped { module, ..here(term) }));
            }
            Item::Module { .. } | Item::Constants(..) | Item::Isa(_) | Item::Spec(_) => {}
        }
    }

    /// An index in the name of a `DEFINE`, or in the instance of a spec, decides what other names mean.
    fn add_indices(&mut self, mut name: Scoped<'a>) {
        while let Term::Field(inner, _) | Term::Index(inner, _) = self.ast[name.term] {
            if let Term::Index(_, term) = self.ast[name.term] {
                self.shape.push(Scoped { term, ..name.clone() });
            }
            name.term = inner;
        }
    }

    fn add_type(&mut self, mut declaration: Scoped<'a>, mut of_type: TypeId) {
        self.shape.push(declaration.clone());
        let term = loop {
            match self.ast.type_term(of_type).0 {
                TypeTerm::Boolean => return,
                TypeTerm::Word { width: term, .. } | TypeTerm::Process(term) | TypeTerm::Term(term) => break term,
                TypeTerm::Array { index, range, element } => {
                    self.shape.push(Scoped { term: range, ..declaration.clone() });
                    declaration.locals.extend(index.map(|name| name.text));
                    of_type = element;
                }
            }
        };
        let Term::Call(callee, arguments) = &self.ast[term] else {
            return self.shape.push(Scoped { term, ..declaration });
        };
        let module = self.last_name(*callee).unwrap_or_default();
        for (&parameter, &term) in self.parameters.get(module).into_iter().flatten().zip(arguments) {
            self.meanings.entry(parameter).or_default().push((Some(module), Scoped { term, ..declaration.clone() }));
        }
    }
}
