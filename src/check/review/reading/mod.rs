//! A formula as demands on stretches, as far as its form allows. The patterns have such a form, and so have most
//! requirements that people write out: `always(premise -> bound)`, and `G (p -> F [0,k] q)`.

mod connectives;
mod logics;
mod shape;
mod window;

use std::cell::Cell;

use self::connectives::{Logic, Reader};
pub use self::window::Window;
use super::stretch::{Condition, Demand, Stretch};
use crate::logic::{Formula, Node, NodeId, Rooted};
use crate::model::Model;

/// What is known of the traces on which a formula has one value.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Each of those traces meets one of these.
    pub cases: Vec<Demand>,
    /// No other trace does.
    pub is_exact: bool,
    /// The formula, if it bounds a duration in a window.
    pub window: Option<Window>,
}

impl Reading {
    pub fn of(model: &Model, formula: &Formula, value: bool) -> Reading {
        let reading = match formula {
            Formula::Dhs(formula) => read(model, formula, value),
            Formula::Ltl(formula) => read(model, formula, value),
            Formula::Hybrid(_) => None,
        };
        reading.unwrap_or(Reading { cases: vec![Demand::default()], is_exact: false, window: None })
    }
}

fn read<T: Logic>(model: &Model, formula: &Rooted<T>, value: bool) -> Option<Reading> {
    let (reader, is_exact) = (Reader::new(model, &formula.dag), Cell::new(true));
    let requirement = |id: NodeId, value: bool| {
        if let Some(condition) = reader.condition(id) {
            let at_step_0 = Condition::default().before().is(false);
            return Some(vec![Demand::avoiding([Stretch::step(at_step_0.and(condition.is(!value)))])]);
        }
        let Node::Temporal(operator) = &formula.dag[id] else { return None };
        let (is_universal, body) = operator.everywhere(&reader)?;
        let stretches = match T::window(&reader, body).filter(|_| is_universal) {
            Some(window) if window.is_about_runs() => window.long_run().into_iter().collect(),
            Some(window) => {
                is_exact.set(false);
                return Some(vec![Demand::avoiding(window.long_run().filter(|_| value))]);
            }
            None => reader.stretches(body, !is_universal)?,
        };
        Some(match value == is_universal {
            true => vec![Demand::avoiding(stretches)],
            false => stretches.into_iter().map(Demand::wanting).collect(),
        })
    };
    let anything = || {
        is_exact.set(false);
        Some(vec![Demand::default()])
    };
    let cases = reader.cases(formula.root, value, &requirement, &anything, Demand::and)?;
    let window = match &formula.dag[formula.root] {
        Node::Temporal(operator) if let Some((true, body)) = operator.everywhere(&reader) => T::window(&reader, body),
        _ => None,
    };
    Some(Reading { cases, is_exact: is_exact.get(), window: window.filter(|window| !window.is_about_runs()) })
}
