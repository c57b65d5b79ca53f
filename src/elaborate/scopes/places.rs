//! The tree of declared names. `p[1].state` is the child `state` of the child `1` of the child `p` of `main`.

use rustc_hash::FxHashMap;

use super::scope::Scope;
use crate::model::VarId;
use crate::syntax::Span;
use crate::syntax::ast::{Name, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PlaceId(u32);

pub const MAIN: PlaceId = PlaceId(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key<'a> {
    Field(&'a str),
    Index(i64),
}

#[derive(Clone, Copy, Debug)]
pub enum Entry<'a> {
    /// Only the start of longer names, like the `a` of a declared `a.b`.
    Prefix,
    /// A free proposition that has not been read yet, or the start of the name of one.
    Free,
    /// A variable whose type is not worked out yet.
    Pending,
    /// Its declaration has an error.
    Broken,
    Variable(VarId),
    /// It indexes the signals of the request's design.
    Signal(usize),
    Array {
        low: i64,
        high: i64,
    },
    /// It indexes `Scopes::instances`.
    Instance(usize),
    Define(TermId, Scope),
    /// A module's parameter: the argument, and the scope in which it was written.
    Parameter(TermId, Scope),
    /// The `running` of the process with this number.
    Running(usize),
    Formula {
        parameters: &'a [Name<'a>],
        body: TermId,
        scope: Scope,
    },
}

#[derive(Debug)]
pub struct Place<'a> {
    pub parent: PlaceId,
    pub key: Key<'a>,
    pub entry: Entry<'a>,
    pub declared_at: Option<Span>,
}

#[derive(Debug)]
pub struct Places<'a> {
    all: Vec<Place<'a>>,
    children: FxHashMap<(PlaceId, Key<'a>), PlaceId>,
}

impl Default for Places<'_> {
    fn default() -> Self {
        let main = Place { parent: MAIN, key: Key::Field("main"), entry: Entry::Instance(0), declared_at: None };
        Places { all: vec![main], children: FxHashMap::default() }
    }
}

impl<'a> std::ops::Index<PlaceId> for Places<'a> {
    type Output = Place<'a>;

    fn index(&self, id: PlaceId) -> &Place<'a> {
        &self.all[id.0 as usize]
    }
}

impl std::ops::IndexMut<PlaceId> for Places<'_> {
    fn index_mut(&mut self, id: PlaceId) -> &mut Self::Output {
        &mut self.all[id.0 as usize]
    }
}

impl<'a> Places<'a> {
    /// All but `main`, in order of declaration.
    pub fn ids(&self) -> impl Iterator<Item = PlaceId> + use<> {
        (1..self.all.len() as u32).map(PlaceId)
    }

    pub fn child(&self, parent: PlaceId, key: Key<'a>) -> Option<PlaceId> {
        self.children.get(&(parent, key)).copied()
    }

    /// The child, made with the given entry if it is new.
    pub fn child_or(&mut self, parent: PlaceId, key: Key<'a>, entry: Entry<'a>) -> PlaceId {
        *self.children.entry((parent, key)).or_insert_with(|| {
            self.all.push(Place { parent, key, entry, declared_at: None });
            PlaceId(self.all.len() as u32 - 1)
        })
    }

    /// The place with this full name. What is missing on the way is made, and arrays grow to hold it.
    pub fn along(&mut self, name: &'a str) -> PlaceId {
        let mut place = MAIN;
        for key in keys_of(name) {
            match (key, &mut self[place].entry) {
                (Key::Index(at), Entry::Array { low, high }) => (*low, *high) = (at.min(*low), at.max(*high)),
                (Key::Index(at), entry @ Entry::Prefix) => *entry = Entry::Array { low: at, high: at },
                _ => {}
            }
            place = self.child_or(place, key, Entry::Prefix);
        }
        if place == MAIN { self.child_or(MAIN, Key::Field(""), Entry::Prefix) } else { place }
    }

    pub fn full_name(&self, id: PlaceId) -> String {
        let upwards = std::iter::successors(Some(id), |&id| Some(self[id].parent).filter(|&parent| parent != MAIN));
        let mut name = String::new();
        for place in upwards.collect::<Vec<_>>().into_iter().rev() {
            match self[place].key {
                Key::Field(field) => name.extend([if name.is_empty() { "" } else { "." }, field]),
                Key::Index(index) => name.push_str(&format!("[{index}]")),
            }
        }
        name
    }
}

/// The inverse of `Places::full_name`.
fn keys_of(mut name: &str) -> Vec<Key<'_>> {
    let mut keys = Vec::new();
    while !name.is_empty() {
        let bracketed = name.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        if let Some((Ok(index), rest)) = bracketed.map(|(index, rest)| (index.parse(), rest)) {
            keys.push(Key::Index(index));
            name = rest;
            continue;
        }
        name = name.strip_prefix('.').unwrap_or(name);
        let quoted = name.strip_prefix('"').and_then(|rest| rest.find('"')).map(|at| at + 2);
        let plain = name.match_indices(['.', '[']).map(|(at, _)| at).find(|&at| at > 0);
        let (field, rest) = name.split_at(quoted.or(plain).unwrap_or(name.len()));
        keys.push(Key::Field(field));
        name = rest;
    }
    keys
}
