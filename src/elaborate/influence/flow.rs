//! How terms move with the parameter, each worked out once in its scope.
//!
//! What is found holds for every value of the parameter, not only for the one that was loaded. So a quantifier is
//! not expanded: its variable stands for any member of its range.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::motion::Motion;
use crate::elaborate::diagnostics::Diagnostics;
use crate::elaborate::expressions::Expressions;
use crate::elaborate::scopes::{Closure, Key, PlaceId};
use crate::syntax::Span;
use crate::syntax::ast::Ast;

/// What is known of a term.
#[derive(Clone)]
pub struct Flow {
    pub motion: Motion,
    /// It includes the instances and arrays that the term may stand for, or hold in a literal.
    pub places: Rc<[PlaceId]>,
}

impl From<Motion> for Flow {
    fn from(motion: Motion) -> Flow {
        Flow { motion, places: Rc::default() }
    }
}

impl Flow {
    /// A term at `at` whose value is that of one of the choices.
    pub fn one_of(choices: &[Flow], at: Span) -> Flow {
        let mut places: Vec<_> = choices.iter().flat_map(|choice| choice.places.iter().copied()).collect();
        places.sort_unstable();
        places.dedup();
        Flow {
            motion: Motion::one_of(&choices.iter().map(|choice| choice.motion).collect::<Vec<_>>(), at),
            places: places.into(),
        }
    }
}

/// The flows of definitions, arguments and the bodies of `FORMULA`s.
#[derive(Default)]
pub struct Memo {
    /// `None` while it is being worked out.
    pub known: FxHashMap<Closure, Option<Flow>>,
    /// An index that stands for many elements can make a definition seem to depend on itself. It then gets its
    /// flow from the pass before, until two passes agree.
    pub earlier: FxHashMap<Closure, Option<Flow>>,
    pub has_cycle: bool,
}

pub struct Influence<'e, 'a> {
    pub(super) diag: &'a Diagnostics<'a>,
    pub(super) ast: &'a Ast<'a>,
    pub(super) lower: &'e mut Expressions<'a>,
    pub(super) parameter: &'e str,
    pub(super) memo: Memo,
    /// The ranges and lists of quantifiers. A name that is bound to one stands for any of its members.
    pub(super) domains: FxHashSet<Closure>,
    /// The bindings through which such a name can be reached.
    pub(super) generic: FxHashSet<usize>,
    /// The elements of each array, by index.
    pub(super) elements: FxHashMap<PlaceId, Vec<(i64, PlaceId)>>,
}

impl<'e, 'a> Influence<'e, 'a> {
    pub fn new(lower: &'e mut Expressions<'a>, parameter: &'e str) -> Self {
        let (places, mut elements) = (&lower.scopes.places, FxHashMap::<_, Vec<_>>::default());
        for place in places.ids() {
            if let Key::Index(index) = places[place].key {
                elements.entry(places[place].parent).or_default().push((index, place));
            }
        }
        elements.values_mut().for_each(|list| list.sort_unstable());
        let (memo, domains, generic) = Default::default();
        Influence { diag: lower.diag, ast: lower.ast, lower, parameter, memo, domains, generic, elements }
    }
}
