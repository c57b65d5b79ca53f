//! A smaller circuit for the same question: constant and equal latches are merged, and the cone is kept.
//!
//! Latches are merged as in van Eijk's signal correspondence, with hashing as the prover. All that start alike are
//! taken to be equal, and a class is split until its members have the very same next gate under that assumption.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Circuit, Gates, Image, Latch, Leaf, Lit, Run, Simulator};
use crate::budget::{Budget, Stop};

/// Random runs split most classes far more cheaply. They end after so many steps in a row that split none.
const IDLE_STEPS: usize = 4;

/// Latches, each with what it always equals. A replacement may read merged latches, but none leads back to itself.
pub type Merges = FxHashMap<Lit, Lit>;

pub struct Reduced {
    pub circuit: Circuit,
    /// What the nodes of the original are here, as far as they are kept.
    pub image: Image,
    /// For each leaf here, in order, that of the original.
    origins: Vec<(Lit, Lit)>,
}

impl Circuit {
    /// The equalities hold at the start, and together they are inductive, whatever the constraints.
    pub fn equal_latches(&self, budget: &Budget) -> Result<Merges, Stop> {
        let inside = self.cone();
        // Each member is signed so that it starts false. The first of a class stands for the others.
        let signed = |latch: &Latch| latch.reset.map(|reset| (latch.now.is(!reset), latch.next.is(!reset)));
        let members = self.latches.iter().filter(|latch| inside[latch.now.node()]).filter_map(signed);
        let mut classes = vec![[(Lit::FALSE, Lit::FALSE)].into_iter().chain(members).collect_vec()];
        let mut random = oorandom::Rand64::new(1);
        let (mut simulator, mut idle) = (Simulator::new(self, |_| random.rand_u64()), 0);
        while idle < IDLE_STEPS && !classes.is_empty() {
            budget.check()?;
            simulator.settle(|_| random.rand_u64());
            idle = if split(&mut classes, |next| simulator.values(next)) { 0 } else { idle + 1 };
            simulator.advance();
        }
        loop {
            budget.check()?;
            let pairs = classes.iter().flat_map(|class| class[1..].iter().map(|member| (member.0, class[0].0)));
            let merges: Merges = pairs.map(|(own, first)| (own.plain(), first.is(!own.is_negated()))).collect();
            let (mut image, mut gates) = (Image::of(&self.gates), Gates::default());
            let copy = |next| image.copy_with(&self.gates, &mut gates, next, |_, leaf| merged(&merges, leaf));
            if !split(&mut classes, copy) {
                return Ok(merges);
            }
        }
    }

    /// For each node, whether the question depends on it.
    pub fn cone(&self) -> Vec<bool> {
        let latches = self.latches_by_node();
        self.gates.cone(self.roots(), |leaf| latches[leaf.node()].map(|latch| latch.next))
    }

    /// The part that the question reads, once the latches are merged.
    pub fn reduced(&self, merges: &Merges) -> Reduced {
        let (mut image, mut gates, by_node) = (Image::of(&self.gates), Gates::default(), self.latches_by_node());
        // Constants fold on the way, so the cone is known only once it is copied.
        let (mut pending, mut origins) = (self.roots().collect_vec(), Vec::new());
        while let Some(root) = pending.pop() {
            image.copy_with(&self.gates, &mut gates, root, |gates, leaf| match merged(merges, leaf) {
                Leaf::New => {
                    pending.extend(by_node[leaf.node()].map(|latch| latch.next));
                    Leaf::Becomes(origins.push_mut((gates.leaf(), leaf)).0)
                }
                other => other,
            });
        }
        let own = |lit: &Lit| image.get(*lit).expect("it was copied");
        let kept =
            self.latches.iter().filter(|latch| !merges.contains_key(&latch.now) && image.get(latch.now).is_some());
        let circuit = Circuit {
            gates,
            latches: kept.map(|latch| Latch { now: own(&latch.now), next: own(&latch.next), ..*latch }).collect(),
            constraints: self.constraints.iter().map(own).filter(|&lit| lit != Lit::TRUE).unique().collect(),
            bad: own(&self.bad),
            justice: self.justice.iter().map(own).collect(),
        };
        Reduced { circuit, image, origins }
    }
}

/// What becomes of a leaf in a copy with these merges.
pub fn merged(merges: &Merges, leaf: Lit) -> Leaf {
    merges.get(&leaf).map_or(Leaf::New, |&other| Leaf::Like(other))
}

/// Splits classes of latches, each with its next value, by a key of that. Returns whether any was split.
fn split<K: Ord + Copy>(classes: &mut Vec<Vec<(Lit, Lit)>>, mut key: impl FnMut(Lit) -> K) -> bool {
    let (before, mut parts) = (classes.len(), Vec::new());
    for class in classes.drain(..) {
        let keyed =
            class.into_iter().map(|member| (key(member.1), member)).sorted_by_key(|&(key, _)| key).collect_vec();
        parts.extend(keyed.chunk_by(|a, b| a.0 == b.0).map(|part| part.iter().map(|&(_, own)| own).collect_vec()));
    }
    let is_split = parts.len() > before;
    classes.extend(parts.into_iter().filter(|part| part.len() > 1));
    is_split
}

impl Reduced {
    /// A run of the original. The leaves that are not kept are false, and so are any that were added here.
    pub fn original_run(&self, run: &Run) -> Run {
        let origin = |leaf: &Lit| Some(self.origins[self.origins.binary_search_by_key(leaf, |pair| pair.0).ok()?].1);
        Run { steps: run.steps.iter().map(|step| step.iter().filter_map(origin).collect()).collect(), cycle: run.cycle }
    }

    /// Builds functions of the leaves here in the gates of the original.
    pub fn original_functions(&self, functions: &[Lit], original: &mut Gates) -> Vec<Lit> {
        let mut image = Image::of(&self.circuit.gates);
        self.origins.iter().for_each(|&(own, leaf)| image.set(own, leaf));
        functions.iter().map(|&function| image.copy(&self.circuit.gates, original, function)).collect()
    }
}
