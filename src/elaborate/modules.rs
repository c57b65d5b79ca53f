//! The tree of module instances. It is built before any variable's type is worked out, so that a
//! type may use a constant that is declared later.

use std::rc::Rc;

use indexmap::IndexMap;

use super::hints::nearest;
use super::limits::{MAX_ELEMENTS, MAX_MODULE_NESTING};
use super::names::{Bound, Scope};
use super::places::{Entry, Key, MAIN, PlaceId};
use super::{Flattener, Lowered, Program};
use crate::model::Universe;
use crate::syntax::ast::{Item, Name, Role, Term, TermId, TypeId, TypeTerm};
use crate::syntax::{Diagnostic, Span};

#[derive(Clone)]
pub struct Instance<'a> {
    pub place: PlaceId,
    /// With `ISA` expanded.
    pub items: Rc<[&'a Item<'a>]>,
    /// The number of the process that it is, or is part of. `main` is 0.
    pub process: usize,
    pub is_process: bool,
    /// Whether it is, or is inside, an element of an array.
    pub is_indexed: bool,
}

struct Module<'a> {
    name: Name<'a>,
    parameters: &'a [Name<'a>],
    items: &'a [Item<'a>],
}

pub struct PendingVariable {
    pub place: PlaceId,
    pub role: Role,
    pub of_type: TypeId,
    pub scope: Scope,
}

#[derive(Default)]
struct Tree<'a> {
    modules: IndexMap<&'a str, Module<'a>>,
    /// The modules being instantiated or included, outermost first.
    open: Vec<&'a str>,
    process_count: usize,
    variables: Vec<PendingVariable>,
    /// A `DEFINE a.b` may reach into another instance, so it waits until all exist.
    dotted: Vec<(TermId, TermId, Scope)>,
}

impl<'a> Flattener<'a> {
    pub(super) fn declare_program(&mut self, program: &'a Program<'a>) -> Lowered<()> {
        let mut tree = Tree { modules: self.modules(&program.model)?, open: vec!["main"], ..Tree::default() };
        let mut items = Vec::new();
        if let Universe::Model(file) = *self.universe {
            let Some(main) = tree.modules.get("main") else {
                let start = Span { file, start: 0, end: 0 };
                let first = tree.modules.first().map_or(start, |(_, module)| module.name.span);
                return self.fail(first, "the model has no `MODULE main`");
            };
            if let Some(parameter) = main.parameters.first() {
                let note = "write `DEFINE N := 4;`, and give another value with `-D N=8`".to_string();
                return self.fail_with(parameter.span, "`main` cannot have parameters", [note]);
            }
            self.include(main.items, &mut tree, &mut items)?;
        }
        // One complaint is enough: a whole model given here would draw one for each line.
        for item in &program.appended {
            items.push(self.appended_item(item)?);
        }
        self.declare_trace_variables();
        let main = Instance { place: MAIN, items: items.into(), process: 0, is_process: false, is_indexed: false };
        self.populate(main, &mut tree);
        for (name, body, scope) in tree.dotted {
            self.attempt(|this| this.declare(name, scope, Entry::Define(body, scope)).map(drop));
        }
        self.declare_processes();
        self.declare_variables(tree.variables);
        Ok(())
    }

    fn modules(&mut self, items: &'a [Item<'a>]) -> Lowered<IndexMap<&'a str, Module<'a>>> {
        let mut modules: IndexMap<&str, Module> = IndexMap::new();
        for chunk in items.chunk_by(|_, item| !matches!(item, Item::Module { .. })) {
            let Item::Module { name, ref parameters } = chunk[0] else {
                let note = "a model starts with `MODULE main`; a file of specifications goes after `--specs`";
                return self.fail_with(self.span_of_item(&chunk[0]), "this is outside any module", [note.into()]);
            };
            if let Some(first) = modules.insert(name.text, Module { name, parameters, items: &chunk[1..] }) {
                let note = format!("the first is at {}", self.sources.place(first.name.span));
                return self.fail_with(name.span, format!("the module `{}` is declared twice", name.text), [note]);
            }
        }
        Ok(modules)
    }

    fn span_of_item(&self, item: &Item) -> Span {
        match *item {
            Item::Module { name, .. } | Item::Isa(name) | Item::Formula { name, .. } => name.span,
            Item::Variable { name: term, .. }
            | Item::Define { name: term, .. }
            | Item::Assign { target: term, .. }
            | Item::Constraint { body: term, .. }
            | Item::Compassion(term, _) => self.ast.span(term),
            Item::Constants(span, _) => span,
            Item::Spec(spec) => spec.span,
        }
    }

    fn appended_item(&mut self, item: &'a Item<'a>) -> Lowered<&'a Item<'a>> {
        if matches!(item, Item::Define { .. } | Item::Formula { .. } | Item::Spec(_)) {
            return Ok(item);
        }
        let note = "its sections are read as part of `main`, with no `MODULE` line".to_string();
        self.fail_with(
            self.span_of_item(item),
            "a `--specs` file holds only DEFINE, FORMULA and specifications",
            [note],
        )
    }

    fn include(&mut self, items: &'a [Item<'a>], tree: &mut Tree<'a>, all: &mut Vec<&'a Item<'a>>) -> Lowered<()> {
        for item in items {
            self.step(self.span_of_item(item))?;
            let Item::Isa(name) = *item else {
                all.push(item);
                continue;
            };
            self.inside(name, 0, tree, |this, tree, _, items| this.include(items, tree, all))?;
        }
        Ok(())
    }

    /// Runs `work` on the parameters and items of the module `name`, given that many arguments.
    fn inside(
        &mut self,
        name: Name<'a>,
        arguments: usize,
        tree: &mut Tree<'a>,
        work: impl FnOnce(&mut Self, &mut Tree<'a>, &'a [Name<'a>], &'a [Item<'a>]) -> Lowered<()>,
    ) -> Lowered<()> {
        let Name { text, span } = name;
        let Some(&Module { parameters, items, .. }) = tree.modules.get(text) else {
            return Err(self.report(unknown_module(name, tree)));
        };
        if parameters.len() != arguments {
            return self
                .fail(span, format!("the module `{text}` takes {}", super::hints::arity(parameters.len(), arguments)));
        }
        if tree.open.contains(&text) {
            return self.fail(span, format!("the module `{text}` contains itself"));
        }
        if tree.open.len() > MAX_MODULE_NESTING {
            return self.exceed(span, format!("this passes the module nesting limit of {MAX_MODULE_NESTING} levels"));
        }
        tree.open.push(text);
        let outcome = self.nested(span, |this| work(this, tree, parameters, items));
        tree.open.pop();
        outcome
    }

    fn populate(&mut self, instance: Instance<'a>, tree: &mut Tree<'a>) {
        let scope = Scope::of(self.instances.len());
        let items = instance.items.clone();
        self.instances.push(instance);
        for &item in items.iter() {
            self.attempt(|this| match *item {
                Item::Define { name, body } if matches!(this.ast[name], Term::Name(_)) => {
                    this.declare(name, scope, Entry::Define(body, scope)).map(drop)
                }
                Item::Define { name, body } => {
                    tree.dotted.push((name, body, scope));
                    Ok(())
                }
                Item::Formula { name, ref parameters, body } => {
                    this.declare_name(name, scope, Entry::Formula { parameters, body, scope })
                }
                Item::Constants(_, ref names) => this.each(names, |this, &name| this.declare_symbol(name)).map(drop),
                _ => Ok(()),
            });
        }
        for &item in items.iter() {
            let Item::Variable { role, name, of_type } = *item else { continue };
            self.attempt(|this| {
                let place = this.declare(name, scope, Entry::Pending)?;
                let variable = PendingVariable { place, role, of_type, scope };
                if this.is_module_type(of_type) {
                    return this.instantiate(variable, tree).inspect_err(|_| {
                        this.places[place].entry = Entry::Broken;
                        this.has_lost_instance = true;
                    });
                }
                tree.variables.push(variable);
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

    /// Calls `element` on each element of a variable if its type is an array, and tells whether it is.
    pub(super) fn for_elements(
        &mut self,
        variable: &PendingVariable,
        mut element: impl FnMut(&mut Self, PendingVariable) -> Lowered<()>,
    ) -> Lowered<bool> {
        let (TypeTerm::Array { index, range, element: of_type }, span) = self.ast.type_term(variable.of_type) else {
            return Ok(false);
        };
        let (low, high) = self.nonempty_range(range, variable.scope)?;
        if high.abs_diff(low) >= MAX_ELEMENTS as u64 {
            return self.exceed(span, format!("this passes the array size limit of {MAX_ELEMENTS} elements"));
        }
        self.places[variable.place].entry = Entry::Array { low, high };
        for number in low..=high {
            let place = self.places.child_or(variable.place, Key::Index(number), Entry::Prefix);
            self.occupy(place, Entry::Pending, span)?;
            let scope =
                index.map_or(variable.scope, |index| self.bind(variable.scope, index.text, Bound::Number(number)));
            self.nested(span, |this| element(this, PendingVariable { place, of_type, scope, role: variable.role }))?;
        }
        Ok(true)
    }

    fn instantiate(&mut self, variable: PendingVariable, tree: &mut Tree<'a>) -> Lowered<()> {
        if self.for_elements(&variable, |this, element| this.instantiate(element, tree))? {
            return Ok(());
        }
        let PendingVariable { place, role, of_type, scope } = variable;
        let (type_term, span) = self.ast.type_term(of_type);
        let (TypeTerm::Process(term) | TypeTerm::Term(term)) = type_term else { unreachable!("not a module type") };
        let (callee, arguments) = match self.ast[term] {
            Term::Call(callee, ref arguments) => (callee, &arguments[..]),
            _ => (term, &[][..]),
        };
        let Term::Name(text) = self.ast[callee] else { return self.fail(span, "expected the name of a module") };
        self.inside(Name { text, span: self.ast.span(callee) }, arguments.len(), tree, |this, tree, parameters, own| {
            if role != Role::State {
                return this.fail(span, "a module instance is declared under VAR, not IVAR or FROZENVAR");
            }
            this.check_model_size(span)?;
            let mut items = Vec::new();
            this.include(own, tree, &mut items)?;
            this.places[place].entry = Entry::Instance(this.instances.len());
            for (parameter, &argument) in parameters.iter().zip(arguments) {
                let inner = this.places.child_or(place, Key::Field(parameter.text), Entry::Prefix);
                this.occupy(inner, Entry::Parameter(argument, scope), parameter.span)?;
            }
            let parent = &this.instances[scope.instance];
            let is_process = matches!(type_term, TypeTerm::Process(_));
            tree.process_count += usize::from(is_process);
            let process = if is_process { tree.process_count } else { parent.process };
            let is_indexed = parent.is_indexed || matches!(this.places[place].key, Key::Index(_));
            this.populate(Instance { place, items: items.into(), process, is_process, is_indexed }, tree);
            Ok(())
        })
    }
}

fn unknown_module(Name { text, span }: Name, tree: &Tree) -> Diagnostic {
    if ["integer", "Integer", "real", "Real", "clock", "continuous"].contains(&text) {
        return Diagnostic::error(span, format!("the type `{text}` is infinite, and only nuXmv supports it"))
            .with_note("use a range such as `0..255`, or a word");
    }
    let candidates = tree.modules.keys().copied().chain(["boolean"]);
    let notes = nearest(text, candidates).into_iter().collect();
    Diagnostic { notes, ..Diagnostic::error(span, format!("there is no module or type `{text}`")) }
}
