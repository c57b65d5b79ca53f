//! In which direction a parameter loosens a spec, proved from the text.
//!
//! Every rule is sound: a term is called rising or falling only if it is so in every state and on every
//! interval. An operator with no rule of its own makes any dependence on the parameter mixed.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::{MAIN, Scoped, Scopes};
use super::trend::{Motion, Trend};
use crate::budget::{Budget, Stop, deep};
use crate::syntax::Span;
use crate::syntax::ast::{Binary, Builtin, Limit, Prefix, Term, TermId};

/// The functions of DHS that never fall when an operand rises. `maximal` is not one.
const MONOTONE_FUNCTIONS: [&str; 11] =
    ["always", "sometime", "left", "right", "all", "some", "inner", "left_next", "right_next", "dur", "chop"];

/// The temporal operators that hold more rarely as they look at more places.
const UNIVERSAL_WORDS: [&str; 4] = ["G", "H", "V", "T"];

/// A name in one module, or after a dot, in any.
type Key<'a> = (Option<&'a str>, &'a str);

pub struct Analysis<'s, 'a> {
    scopes: &'s Scopes<'a>,
    parameter: &'s str,
    defines: &'s [(String, i64)],
    budget: &'s Budget,
    names: FxHashMap<Key<'a>, Motion>,
    calls: FxHashMap<(&'a str, Vec<Motion>), Motion>,
    /// Since instances are merged, a name can seem to depend on itself. It then gets its trend from the pass before.
    open: FxHashSet<Key<'a>>,
    earlier: FxHashMap<Key<'a>, Motion>,
    module: &'a str,
    locals: Vec<(&'a str, Motion)>,
}

/// What the parameter does to a model and its specs.
pub struct Influence {
    /// A type, assignment or constraint that depends on it.
    pub on_model: Option<Span>,
    pub on_specs: Vec<(Span, Motion)>,
}

impl<'s, 'a> Analysis<'s, 'a> {
    pub fn new(scopes: &'s Scopes<'a>, parameter: &'s str, defines: &'s [(String, i64)], budget: &'s Budget) -> Self {
        let (names, calls, open, earlier, locals) = Default::default();
        Analysis { scopes, parameter, defines, budget, names, calls, open, earlier, module: MAIN, locals }
    }

    pub fn influence(&mut self) -> Result<Influence, Stop> {
        let Scopes { ast, shape, specs, .. } = self.scopes;
        loop {
            let mut motions = |terms: &[Scoped<'a>]| -> Result<Vec<_>, Stop> {
                terms.iter().map(|scoped| Ok((ast.span(scoped.term), self.scoped(scoped, &[])?))).collect()
            };
            let on_model = motions(shape)?.into_iter().find(|(_, motion)| !motion.is_flat()).map(|(span, _)| span);
            let on_specs = motions(specs)?;
            let is_settled = |(key, now): (&Key, &Motion)| {
                let before = self.earlier.get(key).map_or(Trend::Flat, |motion| motion.trend);
                std::mem::discriminant(&before) == std::mem::discriminant(&now.trend)
            };
            if self.names.iter().all(is_settled) {
                return Ok(Influence { on_model, on_specs });
            }
            self.earlier = std::mem::take(&mut self.names);
            self.calls.clear();
        }
    }

    fn scoped(&mut self, scoped: &Scoped<'a>, arguments: &[Motion]) -> Result<Motion, Stop> {
        let values = arguments.iter().copied().chain(std::iter::repeat(Motion::FLAT));
        let locals = std::mem::replace(&mut self.locals, scoped.locals.iter().copied().zip(values).collect());
        let module = std::mem::replace(&mut self.module, scoped.module);
        let motion = self.term(scoped.term);
        (self.module, self.locals) = (module, locals);
        motion
    }

    fn name(&mut self, key: Key<'a>, at: Span) -> Result<Motion, Stop> {
        if let Some(&known) = self.names.get(&key) {
            return Ok(known);
        }
        if !self.open.insert(key) {
            return Ok(Motion { range: None, ..self.earlier.get(&key).copied().unwrap_or(Motion::FLAT) });
        }
        let (scopes, (module, name)) = (self.scopes, key);
        let given = match self.defines.iter().find(|(given, _)| given == name) {
            _ if name == self.parameter => Some(Motion::PARAMETER),
            given => given.map(|&(_, value)| Motion::constant(Some(value))),
        };
        let mut choices = Vec::new();
        for (owner, body) in scopes.meanings.get(name).into_iter().flatten() {
            let is_overridden = given.is_some() && *owner == Some(MAIN);
            if !is_overridden && (module.is_none() || owner.is_none() || *owner == module) {
                choices.push(self.scoped(body, &[])?);
            }
        }
        let is_variable = module.is_some_and(|module| scopes.variables.contains(&(module, name)));
        // A dotted `DEFINE` has no owner: it may be meant for another module, and then hides nothing in this one.
        let is_own = is_variable || scopes.meanings.get(name).into_iter().flatten().any(|(owner, _)| *owner == module);
        if module.is_none_or(|module| module == MAIN) || !is_own {
            choices.extend(given);
        }
        // After a dot it may also be a variable, of which nothing is known.
        choices.extend((is_variable || module.is_none()).then_some(Motion::FLAT));
        self.open.remove(&key);
        Ok(*self.names.entry(key).or_insert(Motion::one_of(&choices, at)))
    }

    fn terms(&mut self, terms: impl IntoIterator<Item = TermId>) -> Result<Vec<Motion>, Stop> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, id: TermId) -> Result<Motion, Stop> {
        self.budget.tick()?;
        deep(|| self.operator(id))
    }

    fn operator(&mut self, id: TermId) -> Result<Motion, Stop> {
        let ast = &self.scopes.ast;
        let at = ast.span(id);
        Ok(match ast[id] {
            Term::Number(digits) => Motion::constant(digits.parse().ok()),
            Term::Name(name) => match self.locals.iter().rfind(|(local, _)| *local == name) {
                Some(&(_, motion)) => motion,
                None => self.name((Some(self.module), name), at)?,
            },
            Term::Field(owner, name) if ast[owner] == Term::SelfName => self.name((Some(self.module), name), at)?,
            Term::Field(owner, name) => {
                self.chosen(&[owner], &mut |this| Ok(vec![this.name((None, name), at)?]), at)?
            }
            Term::Index(array, index) => self.chosen(&[index], &mut |this| this.terms([array]), at)?,
            Term::Conditional(test, yes, no) => self.chosen(&[test], &mut |this| this.terms([yes, no]), at)?,
            Term::Case(ref branches) => {
                let (tests, values): (Vec<_>, Vec<_>) = branches.iter().copied().unzip();
                self.chosen(&tests, &mut |this| this.terms(values.clone()), at)?
            }
            Term::Array(ref parts) | Term::Builtin(Builtin::Min | Builtin::Max | Builtin::Next, ref parts) => {
                Motion::one_of(&self.terms(parts.clone())?, at)
            }
            Term::Builtin(Builtin::Count, ref parts) => Motion::monotone(self.terms(parts.clone())?, at),
            Term::Not(operand) | Term::Negate(operand) => self.term(operand)?.reversed(),
            Term::Binary(operator, left, right) => self.binary(operator, left, right, at)?,
            Term::Call(callee, ref arguments) => self.call(callee, arguments, at)?,
            Term::Quantifier { universal, variable, domain, body } => {
                let (extent, value) = self.set(domain)?;
                self.locals.push((variable, value));
                let body = self.term(body);
                self.locals.pop();
                Motion::monotone([extent.reversed_if(universal), body?], at)
            }
            Term::Binder { body, .. } => self.term(body)?,
            Term::Prefix(Prefix::Modality { universal, .. }, limit, body) => {
                self.modal(universal, limit, &[body], at)?
            }
            Term::Prefix(Prefix::Word(word), limit, body) => {
                self.modal(UNIVERSAL_WORDS.contains(&word), limit, &[body], at)?
            }
            Term::Infix(word, limit, left, right) => {
                self.modal(UNIVERSAL_WORDS.contains(&word), limit, &[left, right], at)?
            }
            ref other => Motion::erratic(self.terms(other.children())?, at),
        })
    }

    /// One of several values, picked by `selectors`.
    fn chosen(
        &mut self,
        selectors: &[TermId],
        values: &mut dyn FnMut(&mut Self) -> Result<Vec<Motion>, Stop>,
        at: Span,
    ) -> Result<Motion, Stop> {
        let selection = Motion::erratic(self.terms(selectors.iter().copied())?, at);
        Ok(if selection.is_flat() { Motion::one_of(&values(self)?, at) } else { selection })
    }

    /// How a set gains members, and how one of its members moves.
    fn set(&mut self, set: TermId) -> Result<(Motion, Motion), Stop> {
        let at = self.scopes.ast.span(set);
        Ok(match self.scopes.ast[set] {
            Term::Range(low, high) => {
                let (low, high) = (self.term(low)?, self.term(high)?);
                let member = Motion { trend: Trend::Flat, ..Motion::one_of(&[low, high], at) };
                (Motion::monotone([low.reversed(), high], at), member)
            }
            Term::Set(ref members) => (Motion::FLAT, Motion::one_of(&self.terms(members.clone())?, at)),
            _ => (Motion::erratic([self.term(set)?], at), Motion::FLAT),
        })
    }

    fn binary(&mut self, operator: Binary, left: TermId, right: TermId, at: Span) -> Result<Motion, Stop> {
        let left = self.term(left)?;
        if operator == Binary::In {
            let (extent, member) = self.set(right)?;
            return Ok(Motion::monotone([extent, Motion::erratic([left, member], at)], at));
        }
        let right = self.term(right)?;
        Ok(match operator {
            Binary::And | Binary::Or => Motion::monotone([left, right], at),
            Binary::Implies | Binary::Less | Binary::AtMost => Motion::monotone([left.reversed(), right], at),
            Binary::Greater | Binary::AtLeast => Motion::monotone([left, right.reversed()], at),
            Binary::Add => left.plus(right, at),
            Binary::Subtract => left.plus(right.reversed(), at),
            Binary::Multiply => left.times(right, at),
            Binary::Divide => left.over(right, at),
            _ => Motion::erratic([left, right], at),
        })
    }

    fn modal(&mut self, universal: bool, limit: Limit, operands: &[TermId], at: Span) -> Result<Motion, Stop> {
        let reach = match limit {
            Limit::None => Motion::FLAT,
            Limit::Window(from, to) => {
                Motion::monotone(self.terms(to)?.into_iter().chain([self.term(from)?.reversed()]), at)
            }
            Limit::Constraint { comparison, constant, .. } => match comparison {
                Binary::Less | Binary::AtMost => self.term(constant)?,
                Binary::Greater | Binary::AtLeast => self.term(constant)?.reversed(),
                _ => Motion::erratic([self.term(constant)?], at),
            },
        };
        Ok(Motion::monotone(
            self.terms(operands.iter().copied())?.into_iter().chain([reach.reversed_if(universal)]),
            at,
        ))
    }

    fn call(&mut self, callee: TermId, arguments: &[TermId], at: Span) -> Result<Motion, Stop> {
        let (scopes, arguments) = (self.scopes, self.terms(arguments.iter().copied())?);
        let name = scopes.last_name(callee).unwrap_or_default();
        let Some(bodies) = scopes.functions.get(name) else {
            return Ok(match (name, &arguments[..]) {
                ("pow", &[base, exponent]) => base.to_the(exponent, at),
                (_, []) if scopes.meanings.contains_key(name) => self.term(callee)?,
                _ if MONOTONE_FUNCTIONS.contains(&name) => Motion::monotone(arguments, at),
                _ => Motion::erratic(arguments, at),
            });
        };
        // Until the call is worked out, a call to itself is mixed.
        let key = (name, arguments);
        if let Some(&known) = self.calls.get(&key) {
            return Ok(known);
        }
        self.calls.insert(key.clone(), Motion { trend: Trend::Mixed(at), range: None });
        let choices: Vec<_> = bodies.iter().map(|body| self.scoped(body, &key.1)).try_collect()?;
        let motion = Motion::one_of(&choices, at);
        self.calls.insert(key, motion);
        Ok(motion)
    }
}
