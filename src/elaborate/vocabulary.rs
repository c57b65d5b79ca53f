//! The words that DHS adds to SMV, and the phrases that many messages share.

use crate::logic::{Dhs, NodeId};

/// Words that have a meaning in a DHS formula, and yet are legal names in a model.
pub const DHS_WORDS: [&str; 4] = ["len", "point", "true", "false"];

type Function = fn(NodeId) -> Dhs;

pub const FUNCTIONS: [(&str, Function); 10] = [
    ("always", Dhs::Always),
    ("sometime", Dhs::Sometime),
    ("left", Dhs::Left),
    ("right", Dhs::Right),
    ("all", Dhs::All),
    ("some", Dhs::Some),
    ("inner", Dhs::Inner),
    ("left_next", Dhs::LeftNext),
    ("right_next", Dhs::RightNext),
    ("maximal", Dhs::Maximal),
];

/// The names that a call can have in a DHS formula, without a `FORMULA`.
pub fn function_names<'n>() -> impl Iterator<Item = &'n str> {
    FUNCTIONS.iter().map(|&(name, _)| name).chain(["chop", "dur", "len", "point", "pow"])
}

/// A note that offers the candidate nearest to a misspelt name, if one is near.
pub fn nearest<'n>(name: &str, candidates: impl IntoIterator<Item = &'n str>) -> Option<String> {
    const LONGEST: usize = 100;
    let (lower, allowed) = (name.to_lowercase(), name.len().div_ceil(3).min(name.len().saturating_sub(1)).min(3));
    let comparable =
        candidates.into_iter().filter(|other| other.len().abs_diff(name.len()) <= allowed && other.len() <= LONGEST);
    let (distance, best) =
        comparable.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other)).min()?;
    (distance <= allowed).then(|| format!("did you mean `{best}`?"))
}

/// The end of a sentence that starts "f takes".
pub fn arity(wanted: usize, given: usize) -> String {
    format!("{wanted} argument{}, but is given {given}", if wanted == 1 { "" } else { "s" })
}
