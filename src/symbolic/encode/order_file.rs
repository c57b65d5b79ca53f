//! Variable orders in the text form of NuSMV's `-i` and `-o`: from the top, one variable on each line, or one bit of
//! it as `name.3`, where bit 0 is the least significant.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::width;
use crate::model::{Model, VarId};

/// One bit of a variable in binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Digit {
    pub variable: VarId,
    pub significance: usize,
}

/// Some bits of a model's variables, from the top, each at most once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VariableOrder(pub(super) Vec<Digit>);

/// A name in an order file that has no effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IgnoredName {
    /// Its bytes in the text.
    pub range: std::ops::Range<usize>,
    pub message: String,
}

impl VariableOrder {
    pub fn read(text: &str, model: &Model) -> (VariableOrder, Vec<IgnoredName>) {
        let by_name: FxHashMap<&str, VarId> = model.variable_ids().map(|id| (&*model.variable(id).name, id)).collect();
        let (mut digits, mut seen, mut ignored) = (Vec::new(), FxHashSet::default(), Vec::new());
        for name in text.split(['\n', '\r']).flat_map(names) {
            let mut ignore = |why: &str| {
                let start = name.as_ptr().addr() - text.as_ptr().addr();
                ignored.push(IgnoredName { range: start..start + name.len(), message: format!("`{name}` {why}") });
            };
            match named(name, &by_name, model) {
                None => ignore("is not a variable of the model, or a bit of one"),
                Some(named) if !named.is_empty() && named.iter().all(|digit| seen.contains(digit)) => {
                    ignore("is listed twice; its first place counts")
                }
                Some(named) => digits.extend(named.into_iter().filter(|&digit| seen.insert(digit))),
            }
        }
        (VariableOrder(digits), ignored)
    }

    /// Whether it places no bit at all.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn text(&self, model: &Model) -> String {
        let mut text = String::new();
        for run in self.0.chunk_by(|a, b| a.variable == b.variable) {
            let name = &model.variable(run[0].variable).name;
            if run.iter().copied().eq(digits(model, run[0].variable)) {
                text += &format!("{name}\n");
            } else {
                text.extend(run.iter().map(|digit| format!("{name}.{}\n", digit.significance)));
            }
        }
        text
    }

    /// This order, with the bits of some variables moved to its end, where they alternate by significance.
    pub fn interleaving(mut self, is_moved: impl Fn(VarId) -> bool) -> VariableOrder {
        self.0.sort_by_key(|digit| is_moved(digit.variable).then_some(std::cmp::Reverse(digit.significance)));
        self
    }

    /// This order, and under it the bits that it leaves out, as they stand in `rest`.
    pub(super) fn completed(&self, rest: Vec<Digit>) -> Vec<Digit> {
        self.0.iter().copied().chain(rest).unique().collect()
    }
}

/// The bits of a variable, most significant first.
pub fn digits(model: &Model, variable: VarId) -> impl Iterator<Item = Digit> + use<> {
    (0..width(&model.variable(variable).domain)).rev().map(move |significance| Digit { variable, significance })
}

/// A part of a name that stands in quotes may have any character.
fn names(line: &str) -> impl Iterator<Item = &str> {
    let outside_quotes = |wanted: fn(char) -> bool| {
        let mut is_quoted = false;
        move |symbol: char| {
            is_quoted ^= symbol == '"';
            !is_quoted && wanted(symbol)
        }
    };
    let mut dashes = line.match_indices(outside_quotes(|symbol| symbol == '-')).map(|(at, _)| at);
    let code = &line[..dashes.find(|&at| line[at..].starts_with("--")).unwrap_or(line.len())];
    code.split(outside_quotes(|symbol| symbol.is_whitespace() || symbol == ',' || symbol == ';'))
        .filter(|name| !name.is_empty())
}

fn named(name: &str, by_name: &FxHashMap<&str, VarId>, model: &Model) -> Option<Vec<Digit>> {
    if let Some(&variable) = by_name.get(name) {
        return Some(digits(model, variable).collect());
    }
    let (stem, number) = name.rsplit_once('.')?;
    let number: usize = number.parse().ok()?;
    digits(model, *by_name.get(stem)?).find(|digit| digit.significance == number).map(|digit| vec![digit])
}
