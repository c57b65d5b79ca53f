//! Declarations of names, symbols and variables, and the checks on those that nothing may use.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::hints::nearest;
use super::items::Item;
use super::limits::MAX_ELEMENTS;
use super::modules::PendingVariable;
use super::names::{Closure, Scope};
use super::places::{Entry, Key, MAIN, PlaceId, keys_of};
use super::{Constants, Flattener, Lowered};
use crate::model::{Domain, Symbol, Universe, Value, VarId, Variable, WordType};
use crate::syntax::ast::{Name, Role, Term, TermId, TypeTerm};
use crate::syntax::{Diagnostic, Span};

const SELECTOR: &str = "_process_selector_";

impl<'a> Flattener<'a> {
    /// Declares a name such as `x`, `a[0]` or `a.b`.
    pub(super) fn declare(&mut self, name: TermId, scope: Scope, entry: Entry<'a>) -> Lowered<PlaceId> {
        let place = self.declared_place(name, scope)?;
        self.occupy(place, entry, self.ast.span(name))?;
        Ok(place)
    }

    pub(super) fn declare_name(&mut self, name: Name<'a>, scope: Scope, entry: Entry<'a>) -> Lowered<()> {
        let place = self.places.child_or(self.instances[scope.instance].place, Key::Field(name.text), Entry::Prefix);
        self.occupy(place, entry, name.span)
    }

    fn declared_place(&mut self, name: TermId, scope: Scope) -> Lowered<PlaceId> {
        let span = self.ast.span(name);
        let (base, key) = match self.ast[name] {
            Term::Name(field) => (None, Key::Field(field)),
            Term::Field(base, field) => (Some(base), Key::Field(field)),
            Term::Index(base, index) => (Some(base), Key::Index(self.constant(index, scope)?)),
            Term::Builtin(..) => return self.fail(span, "`init(...)` and `next(...)` are assigned under ASSIGN"),
            _ => return self.fail(span, format!("expected a name to declare, but found `{}`", self.quote(name))),
        };
        let mut parent = match base {
            Some(base) => self.nested(span, |this| this.declared_place(base, scope))?,
            None => self.instances[scope.instance].place,
        };
        if let Entry::Parameter(..) = self.places[parent].entry {
            let Item::Place(meant, _) = self.follow(Item::Place(parent, false), span)? else {
                return self.fail(span, "a name can be declared inside a parameter only if that is a module instance");
            };
            parent = meant;
        }
        Ok(self.places.child_or(parent, key, Entry::Prefix))
    }

    pub(super) fn occupy(&mut self, place: PlaceId, entry: Entry<'a>, span: Span) -> Lowered<()> {
        if !matches!(self.places[place].entry, Entry::Prefix) {
            let first = self.places[place].declared_at;
            let note = first.map(|first| format!("the other declaration is at {}", self.sources.place(first)));
            return self.fail_with(span, format!("`{}` is declared twice", self.places.full_name(place)), note);
        }
        (self.places[place].entry, self.places[place].declared_at) = (entry, Some(span));
        Ok(())
    }

    pub(super) fn declare_symbol(&mut self, term: TermId) -> Lowered<Symbol> {
        let span = self.ast.span(term);
        let Term::Name(name) = self.ast[term] else {
            let note =
                matches!(self.ast[term], Term::Bool(_)).then(|| "for TRUE and FALSE, the type is `boolean`".into());
            return self.fail_with(span, format!("`{}` cannot be a symbolic constant", self.quote(term)), note);
        };
        Ok(self.symbol(name, Some(span)))
    }

    pub(super) fn symbol(&mut self, name: &'a str, span: Option<Span>) -> Symbol {
        let names = &mut self.model.symbols;
        let fresh = || {
            names.push(name.to_string());
            (Symbol(names.len() as u32 - 1), span)
        };
        self.symbols.entry(name).or_insert_with(fresh).0
    }

    pub(super) fn add_variable(&mut self, place: PlaceId, domain: Domain, is_input: bool) -> VarId {
        let id = VarId(self.model.variables.len() as u32);
        let of_type = domain.value_type();
        let is_mixed =
            matches!(&domain, Domain::Enum(values) if values.iter().any(|value| matches!(value, Value::Int(_))));
        // A trace does not show all that its variables could be.
        self.variable_types.push((of_type, is_mixed || matches!(self.universe, Universe::Trace { .. })));
        self.model.variables.push(Variable { name: self.places.full_name(place), domain, is_input });
        self.places[place].entry = Entry::Variable(id);
        id
    }

    pub(super) fn check_model_size(&mut self, span: Span) -> Lowered<()> {
        if self.model.variables.len() + self.instances.len() > MAX_ELEMENTS {
            return self
                .exceed(span, format!("the model passes the size limit of {MAX_ELEMENTS} variables and instances"));
        }
        Ok(())
    }

    pub(super) fn declare_trace_variables(&mut self) {
        let Universe::Trace { variables, symbols } = self.universe else { return };
        self.model.symbols.clone_from(symbols);
        self.symbols.extend(symbols.iter().zip(0..).map(|(name, index)| (name.as_str(), (Symbol(index), None))));
        for variable in variables {
            let mut place = MAIN;
            for key in keys_of(&variable.name) {
                match (key, &mut self.places[place].entry) {
                    (Key::Index(at), Entry::Array { low, high }) => (*low, *high) = (at.min(*low), at.max(*high)),
                    (Key::Index(at), entry @ Entry::Prefix) => *entry = Entry::Array { low: at, high: at },
                    _ => {}
                }
                place = self.places.child_or(place, key, Entry::Prefix);
            }
            if place == MAIN {
                place = self.places.child_or(MAIN, Key::Field(""), Entry::Prefix);
            }
            let id = self.add_variable(place, variable.domain.clone(), variable.is_input);
            self.model.variables[id.index()].name.clone_from(&variable.name);
        }
    }

    /// If there are processes: the input that picks one for each step, and the `running` of each.
    pub(super) fn declare_processes(&mut self) {
        let processes = self.instances.iter().filter(|instance| instance.is_process || instance.place == MAIN);
        let processes = processes.map(|instance| instance.place).collect_vec();
        if processes.len() == 1 {
            return;
        }
        for (number, &place) in processes.iter().enumerate() {
            // Any other process is named by its instance, which no symbolic constant can equal.
            let name = if place == MAIN {
                self.symbol("main", None)
            } else {
                self.model.symbols.push(self.places.full_name(place));
                Symbol(self.model.symbols.len() as u32 - 1)
            };
            self.processes.push(name);
            let running = self.operational(place, "running");
            self.places[running].entry = Entry::Running(number);
        }
        let place = self.operational(MAIN, SELECTOR);
        let names = self.processes.iter().copied().map(Value::Symbol).collect();
        self.selector = Some(self.add_variable(place, Domain::Enum(names), true));
    }

    fn operational(&mut self, parent: PlaceId, name: &'a str) -> PlaceId {
        let place = self.places.child_or(parent, Key::Field(name), Entry::Prefix);
        if let Some(span) = self.places[place].declared_at {
            self.report(Diagnostic::error(span, format!("`{name}` is predefined in a model with processes")));
        }
        place
    }

    pub(super) fn declare_variables(&mut self, variables: Vec<PendingVariable>) {
        for variable in variables {
            let place = variable.place;
            self.attempt(|this| {
                this.declare_variable(variable).inspect_err(|_| this.places[place].entry = Entry::Broken)
            });
        }
    }

    fn declare_variable(&mut self, variable: PendingVariable) -> Lowered<()> {
        if self.for_elements(&variable, Self::declare_variable)? {
            return Ok(());
        }
        let PendingVariable { place, role, of_type, scope } = variable;
        let (type_term, span) = self.ast.type_term(of_type);
        self.step(span)?;
        self.check_model_size(span)?;
        let domain = match type_term {
            TypeTerm::Word { signed, width } => Domain::Word(WordType { width: self.width(width, scope)?, signed }),
            TypeTerm::Term(term) => match self.ast[term] {
                Term::Set(ref members) => self.enumeration(members, span)?,
                _ => self.nonempty_range(term, scope).map(|(low, high)| Domain::Range { low, high })?,
            },
            _ => Domain::Bool,
        };
        let id = self.add_variable(place, domain, role == Role::Input);
        if role == Role::Frozen {
            self.frozen.insert(id);
        }
        Ok(())
    }

    fn enumeration(&mut self, members: &[TermId], span: Span) -> Lowered<Domain> {
        let mut seen = FxHashSet::default();
        let values = self.each(members, |this, &member| {
            let value = match this.ast[member] {
                Term::Number(_) | Term::Negate(_) => Value::Int(this.constant(member, Scope::of(0))?),
                _ => Value::Symbol(this.declare_symbol(member)?),
            };
            this.step(span)?;
            if !seen.insert(value.clone()) {
                return this
                    .fail(this.ast.span(member), format!("`{}` is in this enumeration twice", this.quote(member)));
            }
            Ok(value)
        })?;
        if values.is_empty() {
            self.fail(span, "an enumeration needs at least one value")
        } else {
            Ok(Domain::Enum(values))
        }
    }

    /// NuSMV checks every `DEFINE`, used or not, and lets no name with a value be a symbolic constant too.
    pub(super) fn check_definitions(&mut self) {
        for place in self.places.ids() {
            self.attempt(|this| {
                let (key, entry) = (this.places[place].key, this.places[place].entry);
                let Some(span) = this.places[place].declared_at else { return Ok(()) };
                if let Entry::Define(term, scope) = entry {
                    let item = this.share(Closure { term, scope }, span)?;
                    this.open(item, span)?;
                }
                let is_plain = matches!(this.places[this.places[place].parent].entry, Entry::Instance(_));
                match (key, entry) {
                    (_, Entry::Parameter(..)) => Ok(()),
                    (_, Entry::Instance(index)) if !this.instances[index].is_process => Ok(()),
                    (Key::Field(name), _) if is_plain => this.check_unambiguous(name, span),
                    _ => Ok(()),
                }
            });
        }
    }

    pub(super) fn check_unambiguous(&mut self, name: &str, span: Span) -> Lowered<()> {
        let Some(&(_, Some(constant))) = self.symbols.get(name) else { return Ok(()) };
        let note = format!("the constant is at {}; constants are global, so rename one", self.sources.place(constant));
        self.fail_with(span, format!("`{name}` is both a declared name and a symbolic constant"), [note])
    }

    /// The value that the text gives a `DEFINE` of `main`, if that is an integer constant.
    fn declared_constant(&mut self, place: PlaceId) -> Lowered<Option<i64>> {
        let (Entry::Define(term, scope), Some(span)) = (self.places[place].entry, self.places[place].declared_at)
        else {
            return Ok(None);
        };
        let item = self.share(Closure { term, scope }, span)?;
        Ok(if let Item::Scalar(scalar) = item { self.model.exprs.as_integer(scalar.expr) } else { None })
    }

    pub(super) fn constants(&mut self) -> Constants {
        let mut constants = indexmap::IndexMap::new();
        for place in self.places.ids() {
            if let (MAIN, Key::Field(name)) = (self.places[place].parent, self.places[place].key)
                && let Ok(Some(value)) = self.declared_constant(place)
            {
                constants.insert(name, value);
            }
        }
        constants.extend(self.overrides.iter().map(|(&name, given)| (name, given.value)));
        constants.into_iter().map(|(name, value)| (name.to_string(), value)).collect()
    }

    pub(super) fn check_overrides(&mut self) {
        // After an error, some uses were never reached.
        let saw_all_uses = self.errors.is_empty();
        for (name, given) in self.overrides.clone() {
            let place = self.places.child(MAIN, Key::Field(name));
            let error = if place.is_some_and(|place| matches!(self.declared_constant(place), Ok(None)))
                || self.symbols.contains_key(name)
            {
                let span = place.and_then(|place| self.places[place].declared_at);
                Diagnostic::error(
                    span,
                    format!("`-D {name}` can only replace an integer constant, and `{name}` is not one"),
                )
            } else if !given.is_used && saw_all_uses {
                let constants = self.constants();
                let others = constants.iter().map(|(other, _)| other.as_str()).filter(|&other| other != name);
                let notes = nearest(name, others).into_iter().collect();
                Diagnostic { notes, ..Diagnostic::error(None, format!("`-D {name}` sets a name that nothing uses")) }
            } else {
                continue;
            };
            self.report(error);
        }
    }
}
