//! Which column a name of a spec stands for.
//!
//! The exact spelling comes first, then any letter case, then any spaces and underscores, and last a header
//! without its unit. At each stage a name may be the whole of a dotted path, or its end. Two answers are an error.

use std::cell::OnceCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::flaw::quoted;
use super::units::bracketed;
use super::{Flaw, Halt, Kind};
use crate::budget::Budget;

/// A message lists at most this many columns, and looks for slips in this many names.
const MAX_LISTED: usize = 12;
/// The titles of a log that has a row for each value.
const LONG_FORM: [&[&str]; 2] = [
    &["signal", "name", "tag", "tagname", "channel", "variable", "sensor", "metric", "key", "field", "parameter"],
    &["value", "val", "reading"],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Column,
    /// It is only compared for equality, so without a column it is a symbol.
    ColumnOrSymbol,
    /// It is read if just one column has the name, and may lack values.
    Optional,
}

/// A name that a spec reads.
#[derive(Clone, Debug)]
pub struct Wanted {
    pub name: String,
    pub kind: Kind,
    pub need: Need,
    /// A spec asks whether it is below zero.
    pub may_be_negative: bool,
}

impl Wanted {
    pub fn column(name: &str, kind: Kind) -> Wanted {
        Wanted { name: name.into(), kind, need: Need::Column, may_be_negative: false }
    }
}

/// A column, or one bit of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    pub column: usize,
    pub bit: Option<i64>,
}

const SPELLINGS: [fn(&str) -> String; 4] =
    [str::to_string, str::to_lowercase, |name| plain(name).to_lowercase(), |name| without_unit(name).to_lowercase()];

/// Without spaces and underscores, but for one that parts two numbers. VHDL's `a(1)` is `a[1]`.
fn plain(name: &str) -> String {
    let mut plain = String::with_capacity(name.len());
    for word in name.split(|c: char| c.is_whitespace() || c == '_') {
        let is_digit = |c: char| c.is_ascii_digit();
        plain.extend((plain.ends_with(is_digit) && word.starts_with(is_digit)).then_some('_'));
        plain.extend(
            word.chars().map(|c| "[]".chars().zip("()".chars()).find(|pair| pair.1 == c).map_or(c, |pair| pair.0)),
        );
    }
    plain
}

/// `speed` for `speed (km/h)` and `speed [1/s]`, but not for `speed[1]`.
fn without_unit(name: &str) -> String {
    let is_index = |text: &str| text.split(':').all(|end| end.trim().parse::<i64>().is_ok());
    plain(bracketed(name).filter(|(_, inside)| !is_index(inside)).map_or(name, |(name, _)| name))
}

fn last_part(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

/// The columns in one spelling.
struct Index {
    spelt: Vec<String>,
    by_last_part: FxHashMap<String, Vec<usize>>,
}

pub struct Names {
    /// Each name, and a number that is the same for names of one signal.
    columns: Vec<(String, usize)>,
    scope: Option<String>,
    /// "column" or "signal".
    noun: &'static str,
    stages: [OnceCell<Index>; 4],
}

impl Names {
    pub(super) fn new(columns: Vec<(String, usize)>, scope: Option<&str>, noun: &'static str) -> Names {
        Names { columns, scope: scope.map(str::to_string), noun, stages: Default::default() }
    }

    pub fn show(&self, found: Found) -> String {
        self.columns[found.column].0.clone() + &found.bit.map_or(String::new(), |bit| format!("[{bit}]"))
    }

    fn index(&self, stage: usize) -> &Index {
        self.stages[stage].get_or_init(|| {
            let spelt = self.columns.iter().map(|(own, _)| SPELLINGS[stage](own)).collect_vec();
            let mut by_last_part = FxHashMap::<_, Vec<_>>::default();
            spelt.iter().zip(0..).for_each(|(own, at)| by_last_part.entry(last_part(own).into()).or_default().push(at));
            Index { spelt, by_last_part }
        })
    }

    /// The columns that have the name as their path, or else as its end.
    fn fitting(&self, name: &str, stage: usize, is_whole: bool) -> impl Iterator<Item = usize> {
        let (index, name) = (self.index(stage), SPELLINGS[stage.min(2)](name));
        let columns = index.by_last_part.get(last_part(&name)).filter(|_| !name.is_empty());
        columns.into_iter().flatten().copied().filter(move |&column| {
            let start = index.spelt[column].strip_suffix(&name);
            start.is_some_and(|start| if is_whole { start.is_empty() } else { start.ends_with('.') })
        })
    }

    /// The readings at the first stage that has any.
    fn matches(&self, name: &str) -> Vec<Found> {
        let paths = self.scope.iter().map(|scope| format!("{scope}.{name}")).chain([name.to_string()]);
        let readings = itertools::iproduct!(paths, 0..SPELLINGS.len(), [true, false]).map(|(path, stage, is_whole)| {
            let indexed =
                path.strip_suffix(']').and_then(|path| path.rsplit_once('[')).filter(|_| self.noun == "signal");
            let of_vector = indexed.and_then(|(vector, bit)| Some((vector, Some(bit.parse().ok()?))));
            let each = [(&*path, None)].into_iter().chain(of_vector);
            let found = each
                .flat_map(|(path, bit)| self.fitting(path, stage, is_whole).map(move |column| Found { column, bit }));
            // A bit may be declared on its own beside its vector, and so may the same bit under another name.
            let found = found.collect_vec();
            let own = found.iter().filter(|found| found.bit.is_none()).map(|&found| self.show(found)).collect_vec();
            let distinct = found.into_iter().filter(|&found| found.bit.is_none() || !own.contains(&self.show(found)));
            distinct.unique_by(|found| (self.columns[found.column].1, found.bit)).collect_vec()
        });
        readings.into_iter().find(|found| !found.is_empty()).unwrap_or_default()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        !self.matches(name).is_empty()
    }

    /// Whether a name finds its column only in another letter case.
    pub fn is_recased(&self, name: &str, found: Found) -> bool {
        let title = self.show(found);
        ![plain(&title), without_unit(&title)].iter().any(|title| title.ends_with(&plain(name)))
    }

    /// The column of each name, where `None` is a symbol.
    pub(super) fn resolve(&self, wanted: &[Wanted], budget: &Budget) -> Result<Vec<Option<Found>>, Halt> {
        let resolve = |(index, wanted): (usize, &Wanted)| {
            budget.tick()?;
            let flaw = match (&self.matches(&wanted.name)[..], wanted.need) {
                (&[only], _) => return Ok(Some(only)),
                ([], Need::ColumnOrSymbol) | (_, Need::Optional) => return Ok(None),
                ([], _) => self.missing(&wanted.name),
                (several, _) => self.ambiguous(&wanted.name, several),
            };
            Err(Flaw { wanted: Some(index), ..flaw }.into())
        };
        wanted.iter().enumerate().map(resolve).collect()
    }

    /// The column whose name is a slip away.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let name = SPELLINGS[2](name);
        let most = name.len().div_ceil(4).min(name.len() / 2);
        let distance = |own: &String| {
            let ends = own.match_indices('.').map(|(dot, _)| &own[dot + 1..]).chain([&**own]);
            let comparable = ends.filter(|end| end.len().abs_diff(name.len()) <= most);
            comparable.map(|end| strsim::osa_distance(end, &name)).min().filter(|&distance| distance <= most)
        };
        let near = self.index(3).spelt.iter().zip(0..).filter_map(|(own, column)| Some((distance(own)?, column)));
        near.min().map(|(_, column): (_, usize)| &*self.columns[column].0)
    }

    fn with_encoding(&self, flaw: Flaw) -> Flaw {
        let is_garbled = self.columns.iter().any(|(name, _)| name.contains(char::REPLACEMENT_CHARACTER));
        if is_garbled { flaw.with("the header is not UTF-8: save the log in that encoding") } else { flaw }
    }

    /// The error for the one of some missing names that is likeliest to be a column.
    pub(super) fn lack(&self, wanted: &[Wanted], missing: impl Iterator<Item = usize>) -> Option<Flaw> {
        let is_unsure = |&index: &usize| wanted[index].need != Need::Column;
        let likely = missing.sorted_by_key(is_unsure).take(MAX_LISTED);
        let index = likely.min_by_key(|index| (is_unsure(index), self.nearest(&wanted[*index].name).is_none()))?;
        Some(Flaw { wanted: Some(index), ..self.missing(&wanted[index].name) })
    }

    pub fn missing(&self, name: &str) -> Flaw {
        let noun = self.noun;
        let flaw = self.with_encoding(Flaw::new(format!("the log has no {noun} {}", quoted(name))));
        let is_long = noun == "column" && LONG_FORM.iter().all(|titles| titles.iter().any(|title| self.has(title)));
        let flaw = match self.nearest(name) {
            Some(near) => flaw.with(format!("did you mean {}?", quoted(near))),
            None => flaw.with(format!("its {noun}s are {}", listed(self.columns.iter().map(|(own, _)| own.clone())))),
        };
        if is_long {
            flaw.with("it is in long form, with a row for each value: give each signal a column")
        } else {
            flaw
        }
    }

    fn ambiguous(&self, name: &str, several: &[Found]) -> Flaw {
        let names = several.iter().map(|&found| self.show(found)).collect_vec();
        let flaw = Flaw::new(format!("{} may be any of the {}s {}", quoted(name), self.noun, listed(names.clone())));
        let flaw = self.with_encoding(flaw);
        match names[0].rsplit_once('.') {
            _ if names.iter().all_equal() => flaw.with(format!("rename one of these {}s", self.noun)),
            Some((scope, _)) => flaw.with(format!("write more of its path, or give a scope, as in `--scope {scope}`")),
            None => flaw.with(format!("write its exact name, as in `col(\"{}\")`", names[0])),
        }
    }
}

fn listed(names: impl IntoIterator<Item = String>) -> String {
    let mut names = names.into_iter();
    let shown = names.by_ref().take(MAX_LISTED).map(|name| quoted(&name)).join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
