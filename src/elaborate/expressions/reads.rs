//! What a text reads. As in NuSMV, `i & FALSE` reads `i`, though its value does not depend on it. But a variable
//! with one value, the operand of `sizeof` and the elements of a literal that a constant index passes over
//! are not read.

use rustc_hash::FxHashSet;

use crate::elaborate::scopes::PlaceId;

#[derive(Clone, Copy, Debug, Default)]
pub struct Reads {
    /// Any variable that has several values.
    pub variable: bool,
    pub input: Option<PlaceId>,
    pub next: bool,
    /// `next` of a variable that can change, which is not frozen.
    pub next_state: bool,
    /// The `DEFINE`s that it names, but not those that they name in turn.
    pub defines: Option<Mention>,
}

/// A set of places. It indexes `Mentions`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mention(usize);

enum Set {
    One(PlaceId),
    Union(Mention, Mention),
}

/// Sets that share their parts, so that a union takes constant time.
#[derive(Default)]
pub struct Mentions(Vec<Set>);

impl Mentions {
    fn add(&mut self, set: Set) -> Option<Mention> {
        self.0.push(set);
        Some(Mention(self.0.len() - 1))
    }

    pub fn of(&mut self, place: PlaceId) -> Option<Mention> {
        self.add(Set::One(place))
    }

    /// What two texts read together.
    pub fn merge(&mut self, a: Reads, b: Reads) -> Reads {
        Reads {
            variable: a.variable || b.variable,
            input: a.input.or(b.input),
            next: a.next || b.next,
            next_state: a.next_state || b.next_state,
            defines: match (a.defines, b.defines) {
                (Some(a), Some(b)) if a != b => self.add(Set::Union(a, b)),
                (a, b) => a.or(b),
            },
        }
    }

    /// In order of first mention. A place may recur.
    pub fn places(&self, set: Option<Mention>) -> Vec<PlaceId> {
        let (mut pending, mut seen, mut places) = (Vec::from_iter(set), FxHashSet::default(), Vec::new());
        while let Some(set) = pending.pop() {
            match self.0[set.0] {
                _ if !seen.insert(set) => {}
                Set::One(place) => places.push(place),
                Set::Union(a, b) => pending.extend([b, a]),
            }
        }
        places
    }
}
