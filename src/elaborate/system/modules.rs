//! The tree of module instances. It is built before any variable's type is worked out, so that a
//! type may use a constant that is declared later.

use indexmap::IndexMap;

use super::sections::{self, Module, span_of_item};
use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::expressions::Expressions;
use crate::elaborate::limits::{MAX_ELEMENTS, MAX_MODULE_NESTING};
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::{Bound, Entry, Instance, Key, MAIN, PlaceId, Scope};
use crate::elaborate::vocabulary::{arity, nearest};
use crate::syntax::ast::{Ast, Item, Name, Role, Term, TermId, TypeId, TypeTerm};
use crate::syntax::{Diagnostic, Span};

pub struct PendingVariable {
    pub place: PlaceId,
    pub role: Role,
    pub of_type: TypeId,
    pub scope: Scope,
}

pub struct Declarations<'e, 'a> {
    pub(super) diag: &'a Diagnostics<'a>,
    pub(super) ast: &'a Ast<'a>,
    pub(super) lower: &'e mut Expressions<'a>,
    modules: IndexMap<&'a str, Module<'a>>,
    /// The modules being instantiated or included, outermost first.
    open: Vec<&'a str>,
    process_count: usize,
    variables: Vec<PendingVariable>,
    /// A `DEFINE a.b` may reach into another instance, so it waits until all exist.
    dotted: Vec<(TermId, TermId, Scope)>,
}

impl<'e, 'a> Declarations<'e, 'a> {
    pub fn new(lower: &'e mut Expressions<'a>) -> Self {
        let (modules, process_count, variables, dotted) = Default::default();
        Declarations {
            diag: lower.diag,
            ast: lower.ast,
            lower,
            modules,
            open: vec!["main"],
            process_count,
            variables,
            dotted,
        }
    }

    /// `appended` has the items of `--specs` files.
    pub fn declare_program(mut self, model: &'a [Item<'a>], appended: &'a [Item<'a>]) -> Lowered<()> {
        self.modules = sections::modules(self.diag, model)?;
        let (universe, mut items) = (&self.lower.request.universe, Vec::new());
        if let (&Universe::Model(file), None) = (universe, &self.lower.request.design) {
            let Some(main) = self.modules.get("main") else {
                let start = Span { file, start: 0, end: 0 };
                let first = self.modules.first().map_or(start, |(_, module)| module.name.span);
                return self.diag.fail(first, "the model has no `MODULE main`");
            };
            if let Some(parameter) = main.parameters.first() {
                let note = "write `DEFINE N := 4;`, and give another value with `-D N=8`".to_string();
                return self.diag.fail_with(parameter.span, "`main` cannot have parameters", [note]);
            }
            self.include(main.items, &mut items)?;
        }
        items.extend(sections::appended(self.diag, universe, appended)?);
        self.declare_trace_variables();
        self.populate(Instance { place: MAIN, items: items.into(), process: 0, is_process: false, is_indexed: false });
        for (name, body, scope) in std::mem::take(&mut self.dotted) {
            self.diag.attempt(|| self.declare(name, scope, Entry::Define(body, scope)).map(drop));
        }
        self.declare_processes();
        let variables = std::mem::take(&mut self.variables);
        self.declare_variables(variables);
        Ok(())
    }

    fn include(&mut self, items: &'a [Item<'a>], all: &mut Vec<&'a Item<'a>>) -> Lowered<()> {
        for item in items {
            self.diag.step(span_of_item(self.ast, item))?;
            let Item::Isa(name) = *item else {
                all.push(item);
                continue;
            };
            self.inside(name, 0, |this, _, items| this.include(items, all))?;
        }
        Ok(())
    }

    /// Runs `work` on the parameters and items of the module `name`, given that many arguments.
    fn inside(
        &mut self,
        name: Name<'a>,
        arguments: usize,
        work: impl FnOnce(&mut Self, &'a [Name<'a>], &'a [Item<'a>]) -> Lowered<()>,
    ) -> Lowered<()> {
        let Name { text, span } = name;
        let Some(&Module { parameters, items, .. }) = self.modules.get(text) else {
            return Err(self.diag.report(self.unknown_module(name)));
        };
        if parameters.len() != arguments {
            return self.diag.fail(span, format!("the module `{text}` takes {}", arity(parameters.len(), arguments)));
        }
        if self.open.contains(&text) {
            return self.diag.fail(span, format!("the module `{text}` contains itself"));
        }
        if self.open.len() > MAX_MODULE_NESTING {
            return self
                .diag
                .exceed(span, format!("this passes the module nesting limit of {MAX_MODULE_NESTING} levels"));
        }
        self.open.push(text);
        let outcome = self.diag.nested(span, || work(self, parameters, items));
        self.open.pop();
        outcome
    }

    fn populate(&mut self, instance: Instance<'a>) {
        let scope = Scope::of(self.lower.scopes.instances.len());
        let items = instance.items.clone();
        self.lower.scopes.instances.push(instance);
        for &item in items.iter() {
            self.diag.attempt(|| match *item {
                Item::Define { name, body } if matches!(self.ast[name], Term::Name(_)) => {
                    self.declare(name, scope, Entry::Define(body, scope)).map(drop)
                }
                Item::Define { name, body } => {
                    self.dotted.push((name, body, scope));
                    Ok(())
                }
                Item::Formula { name, ref parameters, body } => {
                    self.lower.scopes.declare_name(name, scope, Entry::Formula { parameters, body, scope })
                }
                Item::Constants(_, ref names) => self.diag.each(names, |&name| self.declare_symbol(name)).map(drop),
                _ => Ok(()),
            });
        }
        for &item in items.iter() {
            let Item::Variable { role, name, of_type } = *item else { continue };
            self.diag.attempt(|| {
                let place = self.declare(name, scope, Entry::Pending)?;
                let variable = PendingVariable { place, role, of_type, scope };
                if self.is_module_type(of_type) {
                    return self.instantiate(variable).inspect_err(|_| {
                        self.lower.scopes[place].entry = Entry::Broken;
                        self.lower.scopes.has_lost_instance = true;
                    });
                }
                self.variables.push(variable);
                Ok(())
            });
        }
    }

    fn is_module_type(&self, mut of_type: TypeId) -> bool {
        loop {
            match self.ast.type_term(of_type).0 {
                TypeTerm::Array { element, .. } => of_type = element,
                TypeTerm::Process(_) => return true,
                TypeTerm::Term(term) => return matches!(self.ast[term], Term::Name(_) | Term::Call(..)),
                TypeTerm::Boolean | TypeTerm::Word { .. } => return false,
            }
        }
    }

    fn type_mentions(&self, mut of_type: TypeId, name: &str) -> bool {
        loop {
            match self.ast.type_term(of_type).0 {
                TypeTerm::Array { range, .. } if self.ast.mentions(range, name) => return true,
                TypeTerm::Array { element, .. } => of_type = element,
                TypeTerm::Process(term) | TypeTerm::Term(term) => return self.ast.mentions(term, name),
                TypeTerm::Boolean | TypeTerm::Word { .. } => return false,
            }
        }
    }

    /// Calls `element` on each element of a variable if its type is an array, and tells whether it is.
    pub fn for_elements(
        &mut self,
        variable: &PendingVariable,
        mut element: impl FnMut(&mut Self, PendingVariable) -> Lowered<()>,
    ) -> Lowered<bool> {
        let (TypeTerm::Array { index, range, element: of_type }, span) = self.ast.type_term(variable.of_type) else {
            return Ok(false);
        };
        let (low, high) = self.lower.nonempty_range(range, variable.scope)?;
        if high.abs_diff(low) >= MAX_ELEMENTS as u64 {
            return self.diag.exceed(span, format!("this passes the array size limit of {MAX_ELEMENTS} elements"));
        }
        self.lower.scopes[variable.place].entry = Entry::Array { low, high };
        // Then the first element tells whether the rest fit.
        let are_alike = index.is_none_or(|index| !self.type_mentions(of_type, index.text));
        for number in low..=high {
            let before = self.model_size();
            let place = self.lower.scopes.places.child_or(variable.place, Key::Index(number), Entry::Prefix);
            self.lower.scopes.occupy(place, Entry::Pending, span)?;
            let scope = index.map_or(variable.scope, |index| {
                self.lower.scopes.bind(variable.scope, index.text, Bound::Number(number))
            });
            self.diag.nested(span, || element(self, PendingVariable { place, of_type, scope, role: variable.role }))?;
            if are_alike {
                self.check_model_size((self.model_size() - before) * number.abs_diff(high) as usize, span)?;
            }
        }
        Ok(true)
    }

    fn instantiate(&mut self, variable: PendingVariable) -> Lowered<()> {
        if self.for_elements(&variable, Self::instantiate)? {
            return Ok(());
        }
        let (type_term, span) = self.ast.type_term(variable.of_type);
        let (TypeTerm::Process(term) | TypeTerm::Term(term)) = type_term else { unreachable!("not a module type") };
        let (callee, arguments) = match self.ast[term] {
            Term::Call(callee, ref arguments) => (callee, &arguments[..]),
            _ => (term, &[][..]),
        };
        let Term::Name(text) = self.ast[callee] else { return self.diag.fail(span, "expected the name of a module") };
        self.inside(Name { text, span: self.ast.span(callee) }, arguments.len(), |this, parameters, own| {
            this.add_instance(variable, parameters.iter().zip(arguments), own)
        })
    }

    fn add_instance(
        &mut self,
        variable: PendingVariable,
        parameters: impl Iterator<Item = (&'a Name<'a>, &'a TermId)>,
        own: &'a [Item<'a>],
    ) -> Lowered<()> {
        let PendingVariable { place, role, of_type, scope } = variable;
        let (type_term, span) = self.ast.type_term(of_type);
        if role != Role::State {
            return self.diag.fail(span, "a module instance is declared under VAR, not IVAR or FROZENVAR");
        }
        self.check_model_size(0, span)?;
        let mut items = Vec::new();
        self.include(own, &mut items)?;
        self.lower.scopes[place].entry = Entry::Instance(self.lower.scopes.instances.len());
        for (parameter, &argument) in parameters {
            let inner = self.lower.scopes.places.child_or(place, Key::Field(parameter.text), Entry::Prefix);
            self.lower.scopes.occupy(inner, Entry::Parameter(argument, scope), parameter.span)?;
        }
        let parent = &self.lower.scopes.instances[scope.instance];
        let is_process = matches!(type_term, TypeTerm::Process(_));
        self.process_count += usize::from(is_process);
        let process = if is_process { self.process_count } else { parent.process };
        let is_indexed = parent.is_indexed || matches!(self.lower.scopes[place].key, Key::Index(_));
        self.populate(Instance { place, items: items.into(), process, is_process, is_indexed });
        Ok(())
    }

    fn unknown_module(&self, Name { text, span }: Name) -> Diagnostic {
        if ["integer", "Integer", "real", "Real", "clock", "continuous"].contains(&text) {
            return Diagnostic::error(span, format!("the type `{text}` is infinite, and only nuXmv supports it"))
                .with_note("use a range such as `0..255`, or a word");
        }
        let candidates = self.modules.keys().copied().chain(["boolean"]);
        let notes = nearest(text, candidates).into_iter().collect();
        Diagnostic { notes, ..Diagnostic::error(span, format!("there is no module or type `{text}`")) }
    }
}
