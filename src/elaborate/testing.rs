//! Loading from strings, for tests.

use super::request::Loaded;
use super::{LoadError, Request, Universe, load};
use crate::budget::Budget;
use crate::syntax::{Sources, SpecKind};

/// Loads a model, or free propositions if there is none, with formulas of one kind and `-D` values.
/// The error is every message, rendered. The model is called `model.smv`.
pub fn try_load(
    model: Option<&str>,
    kind: SpecKind,
    formulas: &[&str],
    defines: &[(&str, i64)],
) -> Result<(Sources, Loaded), String> {
    let mut sources = Sources::default();
    let mut add = |name: &str, text: &str| sources.add(name, text.as_bytes()).map_err(|error| error.message);
    let universe =
        model.map(|text| add("model.smv", text)).transpose()?.map_or(Universe::Propositions, Universe::Model);
    let request = Request {
        defines: defines.iter().map(|&(name, value)| (name.to_string(), value)).collect(),
        formulas: formulas.iter().map(|text| Ok((add("formula", text)?, kind))).collect::<Result<_, String>>()?,
        ..Request::new(universe)
    };
    match load(&sources, &request, &Budget::default()) {
        Ok(loaded) => Ok((sources, loaded)),
        Err(LoadError::Invalid(errors)) => {
            Err(errors.iter().map(|error| error.render(&sources, false) + "\n").collect())
        }
        Err(LoadError::Stopped(stop)) => Err(stop.reason),
    }
}

/// A valid model with valid formulas, which are in `Loaded::formulas`.
pub fn load_model(model: &str, kind: SpecKind, formulas: &[&str]) -> Loaded {
    try_load(Some(model), kind, formulas, &[]).unwrap_or_else(|errors| panic!("{errors}")).1
}

/// Valid formulas over free propositions.
pub fn load_formulas(kind: SpecKind, formulas: &[&str]) -> Loaded {
    try_load(None, kind, formulas, &[]).unwrap_or_else(|errors| panic!("{errors}")).1
}
