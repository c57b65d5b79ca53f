//! What an expression stands for while it is lowered: a scalar, a declared place, or a compound.

use std::rc::Rc;

use super::places::{Entry, Key, PlaceId};
use super::{Flattener, Lowered};
use crate::model::hazard::Fault;
use crate::model::{ExprId, Type, WordType};
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scalar {
    pub expr: ExprId,
    pub fault: Option<Fault>,
    /// SMV's type for the text, which constant folding does not change.
    pub sort: Sort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Symbol,
    /// An integer or a symbol.
    Mixed,
    Word(WordType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Scalar(Scalar),
    /// A name, and whether it stands inside `next()`.
    Place(PlaceId, bool),
    /// It indexes `Flattener::compounds`.
    Compound(usize),
}

#[derive(Debug)]
pub enum Compound {
    Range(i64, i64),
    /// Of scalars and sets.
    Union(Sort, Vec<Item>),
    /// Indexed from 0.
    Array(Vec<Item>),
    /// A `case` whose values are sets, if it has a sort, or else arrays or instances.
    /// Where no condition holds, it is its last value and has the fault `gap`.
    Choice {
        sort: Option<Sort>,
        branches: Vec<(Scalar, Item)>,
        gap: Option<Fault>,
    },
}

/// What a text reads beside the current state, whether or not its value depends on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reads {
    pub input: Option<PlaceId>,
    pub next: bool,
    /// `next` of a variable that can change, which is not frozen.
    pub next_state: bool,
}

impl Reads {
    pub fn merge(&mut self, other: Reads) {
        self.input = self.input.or(other.input);
        self.next |= other.next;
        self.next_state |= other.next_state;
    }
}

impl Scalar {
    pub fn new(expr: ExprId, sort: Sort) -> Scalar {
        Scalar { expr, fault: None, sort }
    }
}

impl Sort {
    pub fn of(of_type: Type, is_mixed: bool) -> Sort {
        match of_type {
            Type::Bool => Sort::Bool,
            Type::Int { .. } => Sort::Int,
            Type::Enum if is_mixed => Sort::Mixed,
            Type::Enum => Sort::Symbol,
            Type::Word(word) => Sort::Word(word),
        }
    }

    /// The sort that holds the values of both.
    pub fn join(self, other: Sort) -> Option<Sort> {
        let is_enumerable = |sort| matches!(sort, Sort::Int | Sort::Symbol | Sort::Mixed);
        if self == other { Some(self) } else { (is_enumerable(self) && is_enumerable(other)).then_some(Sort::Mixed) }
    }

    pub fn accepts(self, other: Sort) -> bool {
        self.join(other) == Some(self)
    }

    pub fn is_comparable(self, other: Sort) -> bool {
        self.accepts(other) || other.accepts(self)
    }
}

impl std::fmt::Display for Sort {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Sort::Bool => out.write_str("a Boolean"),
            Sort::Int => out.write_str("an integer"),
            Sort::Symbol => out.write_str("a symbolic constant"),
            Sort::Mixed => out.write_str("a mixed enumeration"),
            Sort::Word(word) => write!(out, "{} {word}", if word.signed { "a" } else { "an" }),
        }
    }
}

impl<'a> Flattener<'a> {
    pub(super) fn add_compound(&mut self, compound: Compound) -> Item {
        self.compounds.push(Rc::new(compound));
        Item::Compound(self.compounds.len() - 1)
    }

    pub(super) fn compound(&self, item: Item) -> Option<Rc<Compound>> {
        if let Item::Compound(index) = item { Some(self.compounds[index].clone()) } else { None }
    }

    pub(super) fn truth(&mut self, value: bool) -> Scalar {
        Scalar::new(self.exprs().truth(value), Sort::Bool)
    }

    pub(super) fn integer(&mut self, number: i64) -> Scalar {
        Scalar::new(self.exprs().integer(number), Sort::Int)
    }

    /// The sort of an opened scalar, or of the members of a set.
    pub(super) fn sort_of(&self, item: Item) -> Option<Sort> {
        match item {
            Item::Scalar(scalar) => Some(scalar.sort),
            Item::Place(..) => None,
            Item::Compound(index) => match *self.compounds[index] {
                Compound::Range(..) => Some(Sort::Int),
                Compound::Union(sort, _) => Some(sort),
                Compound::Array(_) => None,
                Compound::Choice { sort, .. } => sort,
            },
        }
    }

    /// The kind of an opened item, in words.
    pub(super) fn describe(&self, item: Item) -> String {
        match item {
            Item::Scalar(scalar) => scalar.sort.to_string(),
            _ if self.sort_of(item).is_some() => "a set".into(),
            _ if self.array_bounds(item).is_some() => "an array".into(),
            Item::Place(place, _) if matches!(self.places[place].entry, Entry::Prefix) => "only part of a name".into(),
            _ => "a module instance".into(),
        }
    }

    pub(super) fn array_bounds(&self, mut item: Item) -> Option<(i64, i64)> {
        loop {
            match (item, self.compound(item).as_deref()) {
                (Item::Place(place, _), _) if let Entry::Array { low, high } = self.places[place].entry => {
                    return Some((low, high));
                }
                (_, Some(Compound::Array(elements))) => return Some((0, elements.len() as i64 - 1)),
                (_, Some(Compound::Choice { branches, .. })) => item = branches[0].1,
                _ => return None,
            }
        }
    }

    /// The first of the branches whose condition holds. There is at least one branch.
    pub(super) fn choose(&mut self, branches: Vec<(Scalar, Item)>, gap: Option<Fault>, span: Span) -> Lowered<Item> {
        let branches = self.each(branches, |this, (condition, value)| Ok((condition, this.open(value, span)?)))?;
        let first = branches[0].1;
        let mut sort = self.sort_of(first);
        for &(_, value) in &branches {
            self.step(span)?;
            sort = match (sort, self.sort_of(value)) {
                (None, None) if self.array_bounds(first) == self.array_bounds(value) => None,
                (Some(so_far), Some(other)) if so_far.join(other).is_some() => so_far.join(other),
                _ => {
                    let [one, other] =
                        [first, value].map(|item| self.sort_of(item).map_or(self.describe(item), |s| s.to_string()));
                    let note =
                        self.sort_of(first).zip(self.sort_of(value)).and_then(|(a, b)| super::hints::conversion(a, b));
                    return self.fail_with(span, format!("the branches have different types: {one} and {other}"), note);
                }
            };
        }
        let scalars = branches.iter().map(|&(condition, value)| match value {
            Item::Scalar(scalar) => Some((condition, scalar)),
            _ => None,
        });
        Ok(match scalars.collect::<Option<Vec<_>>>().zip(sort) {
            Some((scalars, sort)) => Item::Scalar(self.case(&scalars, gap, sort)),
            None => self.add_compound(Compound::Choice { sort, branches, gap }),
        })
    }

    /// `base.field` or `base[index]` with a constant index; `None` if there is no such part.
    pub(super) fn part(&mut self, base: Item, key: Key<'a>, span: Span) -> Lowered<Option<Item>> {
        let child = |this: &mut Self, item| match item {
            Item::Place(place, next) if matches!(this.places[place].entry, Entry::Free) => {
                Some(Item::Place(this.places.child_or(place, key, Entry::Free), next))
            }
            Item::Place(place, next) => this.places.child(place, key).map(|child| Item::Place(child, next)),
            _ => None,
        };
        if let Some(found) = child(self, base) {
            return Ok(Some(found));
        }
        let base = self.follow(base, span)?;
        match (self.compound(base).as_deref(), key) {
            (Some(Compound::Array(elements)), Key::Index(index)) => {
                Ok(usize::try_from(index).ok().and_then(|index| elements.get(index).copied()))
            }
            (Some(Compound::Choice { branches, gap, .. }), _) => {
                let parts = self.each(branches, |this, &(condition, value)| {
                    Ok(this.nested(span, |this| this.part(value, key, span))?.map(|part| (condition, part)))
                })?;
                parts.into_iter().collect::<Option<_>>().map(|parts| self.choose(parts, *gap, span)).transpose()
            }
            _ => Ok(child(self, base)),
        }
    }
}
