//! The greatest weight of a path to each state, and one step of that in max-plus algebra.
//!
//! A weight is `value + k * rate`, so that one layer can stand for the same step of every lap k = 0, 1, ... A step picks
//! the greatest weight at k = 0, and notes up to which k that choice stays right. In a plain layer all rates are 0.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::graph::{Graph, add};
use crate::bdd::{Assignment, Bdd};

/// Ordered as the weights are at k = 0 and just after.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    pub value: i128,
    pub rate: i128,
}

/// A set of states that a [`Stepper`] has numbered. Equal sets have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetId(usize);

/// The states of each weight, greatest first. The sets are disjoint and not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layer(pub Vec<(Weight, SetId)>);

impl Layer {
    /// The layer whose lap k is this one's lap k + 1.
    pub fn a_lap_later(&self) -> Layer {
        let later = self.0.iter().map(|&(Weight { value, rate }, set)| (Weight { value: value + rate, rate }, set));
        Layer(later.sorted_by_key(|&(weight, _)| std::cmp::Reverse(weight)).collect())
    }
}

type Successors = Rc<[(i128, Bdd)]>;

pub struct Stepper<'a> {
    pub graph: &'a Graph<'a>,
    /// Sets recur from layer to layer, so each is stored once, and its image is taken once.
    sets: IndexMap<Bdd, Option<Successors>, FxBuildHasher>,
}

impl<'a> Stepper<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Stepper<'a> {
        Stepper { graph, sets: IndexMap::default() }
    }

    pub fn set(&self, id: SetId) -> &Bdd {
        self.sets.get_index(id.0).expect("a set keeps its number").0
    }

    fn number(&mut self, states: Bdd) -> SetId {
        let entry = self.sets.entry(states);
        let id = SetId(entry.index());
        entry.or_default();
        id
    }

    /// The plain layer of disjoint sets with these weights.
    pub fn plain(&mut self, sets: impl IntoIterator<Item = (i128, Bdd)>) -> Layer {
        let mut by_value = BTreeMap::new();
        sets.into_iter().for_each(|(value, states)| add(&mut by_value, value, states));
        Layer(by_value.into_iter().rev().map(|(value, set)| (Weight { value, rate: 0 }, self.number(set))).collect())
    }

    /// The plain layer that `layer` is in one lap.
    pub fn in_lap(&mut self, layer: &Layer, lap: u64) -> Layer {
        let at =
            |&(weight, set): &(Weight, SetId)| (weight.value + weight.rate * i128::from(lap), self.set(set).clone());
        let sets = layer.0.iter().map(at).collect_vec();
        self.plain(sets)
    }

    /// The weights that some of `states` have, greatest first, each with all the states that have it.
    pub fn meeting(&self, layer: &Layer, states: &Bdd) -> impl Iterator<Item = (Weight, &Bdd)> {
        layer.0.iter().map(|&(weight, set)| (weight, self.set(set))).filter(|(_, set)| set.intersects(states))
    }

    pub fn weight_of(&self, layer: &Layer, state: &Assignment) -> Option<Weight> {
        layer.0.iter().find(|&&(_, set)| self.set(set).holds(state)).map(|&(weight, _)| weight)
    }

    /// The layer of the paths that are one state longer, or if they may `stay`, at most one.
    /// It is right for the laps up to the number that comes with it.
    pub fn step(&mut self, layer: &Layer, stay: bool) -> (Layer, u64) {
        let (graph, mut offers) = (self.graph, BTreeMap::new());
        for &(weight, set) in &layer.0 {
            let (states, known) = self.sets.get_index_mut(set.0).expect("a set keeps its number");
            for (gain, successors) in known.get_or_insert_with(|| graph.successors(states).into()).iter() {
                add(&mut offers, Weight { value: weight.value + gain, ..weight }, successors.clone());
            }
            if stay {
                add(&mut offers, weight, states.clone());
            }
        }
        let is_plain = offers.keys().map(|weight| weight.rate).all_equal();
        let (mut next, mut taken, mut horizon) = (Vec::new(), graph.system.manager.constant(false), u64::MAX);
        for (weight, offered) in offers.into_iter().rev() {
            let won = offered.and_not(&taken);
            if !is_plain && won != offered {
                horizon = self.horizon(&next, weight, &offered, horizon);
            }
            if !won.is_false() {
                taken = taken.or(&won);
                next.push((weight, self.number(won)));
            }
        }
        graph.system.manager.report(1);
        (Layer(next), horizon)
    }

    /// The last lap, up to `most`, in which a losing offer to some states has overtaken none of their winners.
    fn horizon(&self, winners: &[(Weight, SetId)], loser: Weight, states: &Bdd, most: u64) -> u64 {
        winners.iter().filter(|(winner, _)| winner.rate < loser.rate).fold(most, |most, &(winner, set)| {
            let level_at = u64::try_from((winner.value - loser.value) / (loser.rate - winner.rate)).unwrap_or(u64::MAX);
            if level_at < most && self.set(set).intersects(states) { level_at } else { most }
        })
    }
}
