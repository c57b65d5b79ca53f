//! Models and formulas from text.

use crate::budget::Budget;
use crate::elaborate::{Request, Universe, load};
use crate::logic::Formula;
use crate::model::{Model, Property};
use crate::syntax::{Sources, SpecKind};
use crate::trace::{Lasso, read_word};

/// Every word over p and q is a trace of this model.
pub const FREE_MODEL: &str = "MODULE main VAR p : boolean; q : boolean;";

pub struct Fixture {
    pub sources: Sources,
    pub model: Model,
    pub formula: Formula,
}

impl Fixture {
    pub fn new(model: &str, logic: SpecKind, formula: &str) -> Fixture {
        let mut sources = Sources::default();
        let universe = Universe::Model(sources.add("model", model.as_bytes()).unwrap());
        Fixture::over(sources, universe, logic, formula)
    }

    /// A formula over p and q.
    pub fn free(logic: SpecKind, formula: &str) -> Fixture {
        Fixture::new(FREE_MODEL, logic, formula)
    }

    pub fn over(mut sources: Sources, universe: Universe, logic: SpecKind, formula: &str) -> Fixture {
        let formulas = vec![(sources.add("formula", formula.as_bytes()).unwrap(), logic)];
        let request = Request { formulas, ..Request::new(universe) };
        let mut loaded =
            load(&sources, &request, &Budget::default()).unwrap_or_else(|error| panic!("{formula}: {error:?}"));
        let Property::Temporal(formula) = loaded.formulas.remove(0).property else {
            panic!("{formula} is not temporal")
        };
        Fixture { sources, model: loaded.model, formula }
    }

    /// A word in Spot's syntax, over this model's variables.
    pub fn word(&self, text: &str) -> Lasso {
        let mut sources = Sources::default();
        let file = sources.add("word", text.as_bytes()).unwrap();
        read_word(&sources, file).unwrap().lasso(&self.model)
    }
}
