//! Declarations of names, symbols, processes and variables.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::modules::{Declarations, PendingVariable};
use crate::elaborate::diagnostics::Lowered;
use crate::elaborate::limits::MAX_ELEMENTS;
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::{Entry, Key, MAIN, PlaceId, Scope};
use crate::elaborate::values::Item;
use crate::model::{Domain, Symbol, Value, WordType};
use crate::syntax::ast::{Role, Term, TermId, TypeTerm};
use crate::syntax::{Diagnostic, Span};

const SELECTOR: &str = "_process_selector_";

impl<'a> Declarations<'_, 'a> {
    /// Declares a name such as `x`, `a[0]` or `a.b`.
    pub fn declare(&mut self, name: TermId, scope: Scope, entry: Entry<'a>) -> Lowered<PlaceId> {
        let place = self.declared_place(name, scope)?;
        self.lower.scopes.occupy(place, entry, self.ast.span(name))?;
        Ok(place)
    }

    fn declared_place(&mut self, name: TermId, scope: Scope) -> Lowered<PlaceId> {
        let span = self.ast.span(name);
        let (base, key) = match self.ast[name] {
            Term::Name(field) => (None, Key::Field(field)),
            Term::Field(base, field) => (Some(base), Key::Field(field)),
            Term::Index(base, index) => (Some(base), Key::Index(self.lower.constant(index, scope)?)),
            Term::Builtin(..) => return self.diag.fail(span, "`init(...)` and `next(...)` are assigned under ASSIGN"),
            _ => {
                return self
                    .diag
                    .fail(span, format!("expected a name to declare, but found `{}`", self.diag.quote(name)));
            }
        };
        let mut parent = match base {
            Some(base) => self.diag.nested(span, || self.declared_place(base, scope))?,
            None => self.lower.scopes.instances[scope.instance].place,
        };
        if let Entry::Parameter(..) = self.lower.scopes[parent].entry {
            let Item::Place(meant, _) = self.lower.follow(Item::Place(parent, false), span)? else {
                return self
                    .diag
                    .fail(span, "a name can be declared inside a parameter only if that is a module instance");
            };
            parent = meant;
        }
        Ok(self.lower.scopes.places.child_or(parent, key, Entry::Prefix))
    }

    pub fn declare_symbol(&mut self, term: TermId) -> Lowered<Symbol> {
        let span = self.ast.span(term);
        let Term::Name(name) = self.ast[term] else {
            let note =
                matches!(self.ast[term], Term::Bool(_)).then(|| "for TRUE and FALSE, the type is `boolean`".into());
            return self.diag.fail_with(
                span,
                format!("`{}` cannot be a symbolic constant", self.diag.quote(term)),
                note,
            );
        };
        Ok(self.lower.symbol(name, Some(span)))
    }

    pub fn model_size(&self) -> usize {
        self.lower.values.model.variables.len() + self.lower.scopes.instances.len()
    }

    /// `coming` more variables and instances are certain.
    pub fn check_model_size(&self, coming: usize, span: Span) -> Lowered<()> {
        if self.model_size() + coming > MAX_ELEMENTS {
            return self
                .diag
                .exceed(span, format!("the model passes the size limit of {MAX_ELEMENTS} variables and instances"));
        }
        Ok(())
    }

    pub fn declare_trace_variables(&mut self) {
        let Universe::Trace { variables, symbols } = &self.lower.request.universe else { return };
        self.lower.values.model.symbols.clone_from(symbols);
        self.lower
            .scopes
            .symbols
            .extend(symbols.iter().zip(0..).map(|(name, index)| (name.as_str(), (Symbol(index), None))));
        for variable in variables {
            let place = self.lower.scopes.places.along(&variable.name);
            let id = self.lower.add_variable(place, variable.domain.clone(), variable.is_input);
            self.lower.values.model.variables[id.index()].name.clone_from(&variable.name);
        }
    }

    /// If there are processes: the input that picks one for each step, and the `running` of each.
    pub fn declare_processes(&mut self) {
        let processes =
            self.lower.scopes.instances.iter().filter(|instance| instance.is_process || instance.place == MAIN);
        let processes = processes.map(|instance| instance.place).collect_vec();
        if processes.len() == 1 {
            return;
        }
        for (number, &place) in processes.iter().enumerate() {
            // Any other process is named by its instance, which no symbolic constant can equal.
            let name = if place == MAIN {
                self.lower.symbol("main", None)
            } else {
                self.lower.values.model.symbols.push(self.lower.scopes.places.full_name(place));
                Symbol(self.lower.values.model.symbols.len() as u32 - 1)
            };
            self.lower.values.processes.push(name);
            let running = self.operational(place, "running");
            self.lower.scopes[running].entry = Entry::Running(number);
        }
        let place = self.operational(MAIN, SELECTOR);
        let names = self.lower.values.processes.iter().copied().map(Value::Symbol).collect();
        self.lower.values.selector = Some(self.lower.add_variable(place, Domain::Enum(names), true));
    }

    fn operational(&mut self, parent: PlaceId, name: &'a str) -> PlaceId {
        let place = self.lower.scopes.places.child_or(parent, Key::Field(name), Entry::Prefix);
        if let Some(span) = self.lower.scopes[place].declared_at {
            self.diag.report(Diagnostic::error(span, format!("`{name}` is predefined in a model with processes")));
        }
        place
    }

    pub fn declare_variables(&mut self, variables: Vec<PendingVariable>) {
        for variable in variables {
            let place = variable.place;
            self.diag.attempt(|| {
                self.declare_variable(variable).inspect_err(|_| self.lower.scopes[place].entry = Entry::Broken)
            });
        }
    }

    fn declare_variable(&mut self, variable: PendingVariable) -> Lowered<()> {
        if self.for_elements(&variable, Self::declare_variable)? {
            return Ok(());
        }
        let PendingVariable { place, role, of_type, scope } = variable;
        let (type_term, span) = self.ast.type_term(of_type);
        self.diag.step(span)?;
        self.check_model_size(0, span)?;
        let domain = match type_term {
            TypeTerm::Word { signed, width } => {
                Domain::Word(WordType { width: self.lower.width(width, scope)?, signed })
            }
            TypeTerm::Term(term) => match self.ast[term] {
                Term::Set(ref members) => self.enumeration(members, span)?,
                _ => self.lower.nonempty_range(term, scope).map(|(low, high)| Domain::Range { low, high })?,
            },
            _ => Domain::Bool,
        };
        let id = self.lower.add_variable(place, domain, role == Role::Input);
        if role == Role::Frozen {
            self.lower.values.frozen.insert(id);
        }
        Ok(())
    }

    fn enumeration(&mut self, members: &[TermId], span: Span) -> Lowered<Domain> {
        let mut seen = FxHashSet::default();
        let values = self.diag.each(members, |&member| {
            let value = match self.ast[member] {
                Term::Number(_) | Term::Negate(_) => Value::Int(self.lower.constant(member, Scope::of(0))?),
                _ => Value::Symbol(self.declare_symbol(member)?),
            };
            self.diag.step(span)?;
            if !seen.insert(value.clone()) {
                return self.diag.fail(
                    self.ast.span(member),
                    format!("`{}` is in this enumeration twice", self.diag.quote(member)),
                );
            }
            Ok(value)
        })?;
        if values.is_empty() {
            self.diag.fail(span, "an enumeration needs at least one value")
        } else {
            Ok(Domain::Enum(values))
        }
    }
}
