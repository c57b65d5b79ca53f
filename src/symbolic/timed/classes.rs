//! A partition of the states met so far, such that each set that was asked about is a union of classes.
//! It is the index by which a search finds the zones that a set of states already has.

use rustc_hash::FxHashMap;

use super::forks::{Forks, SetId};
use crate::bdd::{Assignment, Bdd};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ClassId(usize);

struct Class<T> {
    states: SetId,
    /// Once it is split, it stands for these.
    halves: Option<[ClassId; 2]>,
    content: T,
}

/// Each class has a `T`, which both of its halves inherit.
#[derive(Default)]
pub struct Classes<T> {
    classes: Vec<Class<T>>,
    /// The union of the classes.
    met: Option<Bdd>,
    of_sets: FxHashMap<SetId, Vec<ClassId>>,
}

impl<T: Clone + Default> Classes<T> {
    pub fn states(&self, class: ClassId) -> SetId {
        self.classes[class.0].states
    }

    pub fn content(&mut self, class: ClassId) -> &mut T {
        &mut self.classes[class.0].content
    }

    /// The classes that make up `set`. `copied` is told of each content that a split doubles.
    pub fn of(&mut self, set: SetId, forks: &mut Forks, copied: impl FnMut(&T)) -> Vec<ClassId> {
        let mut pending = match self.of_sets.get(&set) {
            Some(known) => known.clone(),
            None => self.refine(set, forks, copied),
        };
        let mut whole = Vec::new();
        while let Some(class) = pending.pop() {
            match self.classes[class.0].halves {
                Some(halves) => pending.extend(halves),
                None => whole.push(class),
            }
        }
        whole
    }

    fn add(&mut self, states: SetId, content: T) -> ClassId {
        self.classes.push(Class { states, halves: None, content });
        self.of_sets.insert(states, vec![ClassId(self.classes.len() - 1)]);
        ClassId(self.classes.len() - 1)
    }

    fn refine(&mut self, set: SetId, forks: &mut Forks, mut copied: impl FnMut(&T)) -> Vec<ClassId> {
        let (all, mut parts) = (forks[set].clone(), Vec::new());
        let met = self.met.take().unwrap_or_else(|| all.manager().constant(false));
        let (mut left, fresh) = (all.and(&met), all.and_not(&met));
        self.met = Some(met.or(&fresh));
        let mut state = Assignment::default();
        while !left.is_false() {
            left.adjust(&mut state);
            // One state finds its class far sooner than a set does.
            let has_it = |class: &Class<T>| class.halves.is_none() && forks[class.states].holds(&state);
            let index = self.classes.iter().rposition(has_it).expect("the classes cover what was met");
            left.manager().spend((self.classes.len() - index) as u64);
            let class = forks[self.classes[index].states].clone();
            let outside = class.and_not(&left);
            parts.push(if outside.is_false() {
                ClassId(index)
            } else {
                let content = std::mem::take(&mut self.classes[index].content);
                copied(&content);
                let halves = [class.and(&left), outside].map(|half| self.add(forks.set(half), content.clone()));
                self.classes[index].halves = Some(halves);
                halves[0]
            });
            left = left.and_not(&class);
        }
        parts.extend((!fresh.is_false()).then(|| self.add(forks.set(fresh), T::default())));
        self.of_sets.insert(set, parts.clone());
        parts
    }
}
