//! The `DEFINE`s, and the values that `-D` gives.

use indexmap::IndexMap;

use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::expressions::Expressions;
use crate::elaborate::scopes::{Closure, Entry, Key, MAIN, PlaceId};
use crate::elaborate::values::Item;
use crate::elaborate::vocabulary::nearest;
use crate::model::Define;
use crate::syntax::Diagnostic;

/// The scalar `DEFINE`s, in order of declaration.
pub type Defines = IndexMap<PlaceId, Define, rustc_hash::FxBuildHasher>;

pub struct Constants<'e, 'a> {
    diag: &'a Diagnostics<'a>,
    lower: &'e mut Expressions<'a>,
}

impl<'e, 'a> Constants<'e, 'a> {
    pub fn new(lower: &'e mut Expressions<'a>) -> Self {
        Constants { diag: lower.diag, lower }
    }

    /// NuSMV checks every `DEFINE`, used or not, and lets no name with a value be a symbolic constant too.
    pub fn check_definitions(self) -> Defines {
        let mut defines = Defines::default();
        for place in self.lower.scopes.places.ids() {
            self.diag.attempt(|| {
                let (key, entry) = (self.lower.scopes[place].key, self.lower.scopes[place].entry);
                let Some(span) = self.lower.scopes[place].declared_at else { return Ok(()) };
                if let Entry::Define(term, scope) = entry {
                    let (item, _) = self.lower.share(Closure { term, scope }, span)?;
                    if let Item::Scalar(mut scalar) = self.lower.open(item, span)? {
                        if let Some((_, given)) = self.lower.scopes.override_of(place) {
                            scalar = self.lower.values.integer(given);
                        }
                        defines.insert(
                            place,
                            Define { name: self.lower.scopes.places.full_name(place), expr: scalar.expr },
                        );
                    }
                }
                let is_plain = matches!(self.lower.scopes[self.lower.scopes[place].parent].entry, Entry::Instance(_));
                match (key, entry) {
                    (_, Entry::Parameter(..)) => Ok(()),
                    (_, Entry::Instance(index)) if !self.lower.scopes.instances[index].is_process => Ok(()),
                    (Key::Field(name), _) if is_plain => self.lower.scopes.check_unambiguous(name, span),
                    _ => Ok(()),
                }
            });
        }
        defines
    }

    /// The value that the text gives a `DEFINE` of `main`, if that is an integer constant.
    fn declared_constant(&mut self, place: PlaceId) -> Lowered<Option<i64>> {
        let (Entry::Define(term, scope), Some(span)) =
            (self.lower.scopes[place].entry, self.lower.scopes[place].declared_at)
        else {
            return Ok(None);
        };
        let (item, _) = self.lower.share(Closure { term, scope }, span)?;
        Ok(if let Item::Scalar(scalar) = item { self.lower.values.model.exprs.as_integer(scalar.expr) } else { None })
    }

    fn constants(&mut self) -> Vec<(String, i64)> {
        let mut constants = IndexMap::new();
        for place in self.lower.scopes.places.ids() {
            if let (MAIN, Key::Field(name)) = (self.lower.scopes[place].parent, self.lower.scopes[place].key)
                && let Ok(Some(value)) = self.declared_constant(place)
            {
                constants.insert(name, value);
            }
        }
        constants.extend(self.lower.scopes.overrides.iter().map(|(&name, given)| (name, given.value)));
        constants.into_iter().map(|(name, value)| (name.to_string(), value)).collect()
    }

    /// Checks the `-D`s, one of which may stand for `--param`. Gives the integer constants with the values in effect.
    pub fn finish(mut self, parameter: Option<&str>) -> Vec<(String, i64)> {
        // After an error, some uses were never reached.
        let (saw_all_uses, constants) = (self.diag.is_clean(), self.constants());
        for (name, given) in self.lower.scopes.overrides.clone() {
            let flag = if parameter == Some(name) { "--param" } else { "-D" };
            let place = self.lower.scopes.places.child(MAIN, Key::Field(name));
            let symbol = self.lower.scopes.symbols.get(name).copied();
            if place.is_some_and(|place| matches!(self.declared_constant(place), Ok(None))) || symbol.is_some() {
                let span = place.and_then(|place| self.lower.scopes[place].declared_at).or_else(|| symbol?.1);
                let message = format!("`{flag} {name}` can only replace an integer constant, and `{name}` is not one");
                self.diag.report(Diagnostic::error(span, message));
            } else if !given.is_used && saw_all_uses {
                let others = constants.iter().map(|(other, _)| other.as_str()).filter(|&other| other != name);
                let notes = nearest(name, others).into_iter().collect();
                let message = format!("`{flag} {name}` sets a name that nothing uses");
                self.diag.report(Diagnostic { notes, ..Diagnostic::error(None, message) });
            }
        }
        constants
    }
}
