//! Which column a name of a spec stands for.
//!
//! The exact spelling comes first, then any letter case, then any spaces and punctuation, and last a header
//! without its unit. At each stage a name may be the whole of a dotted path, or its end. Two answers are an error.

use std::cell::OnceCell;

use itertools::Itertools;

use super::flaw::quoted;
use super::{Flaw, Kind};

/// A message lists at most this many columns.
const MAX_LISTED: usize = 12;

/// A name that a spec reads.
#[derive(Clone, Debug)]
pub struct Wanted {
    pub name: String,
    pub kind: Kind,
    /// It is only compared for equality, so without a column it is a symbol.
    pub may_be_symbol: bool,
    /// A spec asks whether it is below zero.
    pub may_be_negative: bool,
}

impl Wanted {
    pub(super) fn column(name: &str, kind: Kind) -> Wanted {
        Wanted { name: name.into(), kind, may_be_symbol: false, may_be_negative: false }
    }
}

/// A column, or one bit of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Found {
    pub column: usize,
    pub bit: Option<i64>,
}

const SPELLINGS: [fn(&str) -> String; 4] = [str::to_string, str::to_lowercase, plain, without_unit];

/// Letters, digits and the dots of a path.
fn plain(name: &str) -> String {
    name.to_lowercase().chars().filter(|&c| c.is_alphanumeric() || c == '.').collect()
}

/// `speed` for `Speed (km/h)` and `speed [m/s]`, but not for `speed[1]`.
fn without_unit(name: &str) -> String {
    let is_unit = |unit: &str| unit.ends_with([')', ']', '）']) && !unit.starts_with(|c: char| c.is_ascii_digit());
    plain(name.rsplit_once(['(', '[', '（']).filter(|(_, unit)| is_unit(unit)).map_or(name, |(name, _)| name))
}

pub(super) struct Names {
    /// Each name, and a number that is the same for names of one signal.
    columns: Vec<(String, usize)>,
    scope: Option<String>,
    /// "column" or "signal".
    noun: &'static str,
    spelt: [OnceCell<Vec<String>>; 4],
}

impl Names {
    pub fn new(columns: Vec<(String, usize)>, scope: Option<&str>, noun: &'static str) -> Names {
        Names { columns, scope: scope.map(str::to_string), noun, spelt: Default::default() }
    }

    pub fn show(&self, found: Found) -> String {
        self.columns[found.column].0.clone() + &found.bit.map_or(String::new(), |bit| format!("[{bit}]"))
    }

    /// The columns that fit at the first stage where any does.
    fn candidates(&self, name: &str) -> Vec<usize> {
        let scoped = self.scope.iter().map(|scope| format!("{scope}.{name}"));
        for name in scoped.chain([name.to_string()]) {
            for (stage, spell) in SPELLINGS.iter().enumerate() {
                let spelt = self.spelt[stage].get_or_init(|| self.columns.iter().map(|(own, _)| spell(own)).collect());
                let whole = SPELLINGS[stage.min(2)](&name);
                let end = format!(".{whole}");
                let mut fits = spelt.iter().positions(|own| *own == whole).collect_vec();
                if fits.is_empty() {
                    fits = spelt.iter().positions(|own| own.ends_with(&end)).collect();
                }
                if !fits.is_empty() && !whole.is_empty() {
                    return fits.into_iter().unique_by(|&column| self.columns[column].1).collect();
                }
            }
        }
        Vec::new()
    }

    fn matches(&self, name: &str) -> Vec<Found> {
        let found = |name, bit| self.candidates(name).into_iter().map(|column| Found { column, bit }).collect_vec();
        let whole = found(name, None);
        let indexed = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
        match indexed.and_then(|(base, bit)| Some((base, bit.parse().ok()?))) {
            Some((base, bit)) if whole.is_empty() && self.noun == "signal" => found(base, Some(bit)),
            _ => whole,
        }
    }

    pub fn has(&self, name: &str) -> bool {
        !self.matches(name).is_empty()
    }

    /// The column of each name, where `None` is a symbol.
    pub fn resolve(&self, wanted: &[Wanted]) -> Result<Vec<Option<Found>>, Flaw> {
        let resolve = |(index, wanted): (usize, &Wanted)| match self.matches(&wanted.name)[..] {
            [] if wanted.may_be_symbol => Ok(None),
            [only] => Ok(Some(only)),
            [] => Err(Flaw { wanted: Some(index), ..self.missing(&wanted.name) }),
            ref several => Err(Flaw { wanted: Some(index), ..self.ambiguous(&wanted.name, several) }),
        };
        wanted.iter().enumerate().map(resolve).collect()
    }

    /// The column whose name is a slip away.
    pub fn nearest(&self, name: &str) -> Option<String> {
        let name = plain(name);
        let distance = |own: &str| {
            let own = without_unit(own);
            let ends = own.match_indices('.').map(|(dot, _)| &own[dot + 1..]).chain([&*own]);
            let comparable = ends.filter(|end| end.len().abs_diff(name.len()) <= 8);
            comparable.map(|end| strsim::osa_distance(end, &name)).min().unwrap_or(usize::MAX)
        };
        let nearest = self.columns.iter().map(|(own, _)| (distance(own), own)).min_by_key(|&(distance, _)| distance);
        nearest
            .filter(|&(distance, _)| distance <= name.len().div_ceil(4).min(name.len() / 2))
            .map(|(_, own)| own.clone())
    }

    fn with_encoding(&self, flaw: Flaw) -> Flaw {
        let is_garbled = self.columns.iter().any(|(name, _)| name.contains(char::REPLACEMENT_CHARACTER));
        if is_garbled { flaw.with("the header is not UTF-8: save the log in that encoding") } else { flaw }
    }

    pub fn missing(&self, name: &str) -> Flaw {
        let noun = self.noun;
        let flaw = self.with_encoding(Flaw::new(format!("the log has no {noun} {}", quoted(name))));
        match self.nearest(name) {
            Some(near) => flaw.with(format!("did you mean {}?", quoted(&near))),
            None => flaw.with(format!("its {noun}s are {}", listed(self.columns.iter().map(|(own, _)| own.clone())))),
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
