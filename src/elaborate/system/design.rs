//! A hardware design in the place of `main`: its variables and conditions, and a place for each of its signals.

use super::constants::Defines;
use crate::elaborate::expressions::Expressions;
use crate::elaborate::scopes::Entry;
use crate::import::Design;
use crate::model::{Define, Model};
use crate::syntax::Diagnostic;

/// Returns the signals that are shown as `DEFINE`s.
pub fn adopt<'a>(design: &'a Design, lower: &mut Expressions<'a>) -> Defines {
    lower.values.model = Model { variables: Vec::new(), ..design.model.clone() };
    for variable in &design.model.variables {
        lower.values.add_variable(variable.clone(), false);
    }
    let (mut defines, mut shown) = (Defines::default(), design.model.defines.iter().peekable());
    for (index, signal) in design.signals.iter().enumerate() {
        let place = lower.scopes.places.along(&signal.name);
        lower.scopes[place].entry = Entry::Signal(index);
        defines.extend(shown.next_if(|define| define.name == signal.name).map(|define| (place, Define::clone(define))));
        if lower.scopes.overrides.contains_key(&*signal.name) {
            let message =
                format!("`{}` is a name of the design, so `-D` and `--param` cannot give it a value", signal.name);
            let note = "`-D` can set a parameter of the top module, and `--param` needs a name that only specs use";
            lower.diag.report(Diagnostic::error(None, message).with_note(note));
            lower.scopes.overrides.shift_remove(&*signal.name);
        }
    }
    for warning in &design.warnings {
        lower.diag.report(warning.clone());
    }
    defines
}
