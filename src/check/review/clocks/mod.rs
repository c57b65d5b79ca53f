//! Looks for a trace that meets a demand, with one clock for each stretch. Its cost does not grow with the constants.
//!
//! The search goes in *rounds*. A round ends once all that is wanted has occurred, and each avoided stretch that was
//! under way at the round's start, and that cannot go on for ever, has been broken off. So a trace meets the demand iff
//! it has endless rounds. Within a round only reachability matters, and a zone may stand for the smaller ones. Across
//! rounds only a zone that has led nowhere may. When a round starts as an earlier one did, the `schedule` tries to
//! repeat the way between them.

mod allowance;
mod letters;
mod moves;
mod schedule;
mod zone;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use rustc_hash::FxHashMap;

pub use self::allowance::Allowance;
pub use self::letters::representatives;
use self::moves::{Control, Move, Watch};
pub use self::schedule::Periods;
use self::zone::Zone;
use super::runs::Runs;
use super::stretch::Demand;
use crate::budget::Stop;
use crate::model::Model;

/// A round that starts as earlier ones did is tried with so many of them.
const LOOPS_TRIED: usize = 3;
/// What a node costs beside its zone. So the allowance bounds the memory too.
const NODE_WORK: usize = 20;

struct Node {
    control: Control,
    zone: Zone,
    /// Its parent, and the move from there.
    origin: Option<(usize, Move)>,
    depth: usize,
    /// Another node of its round has a zone that includes this one's.
    is_covered: bool,
}

struct Round {
    start: usize,
    queue: BinaryHeap<Reverse<([u32; 5], usize, usize)>>,
    seen: FxHashMap<Control, Vec<usize>>,
}

struct Search<'a> {
    watch: Watch<'a>,
    nodes: Vec<Node>,
    rounds: Vec<Round>,
    /// The nodes of the rounds that have led nowhere.
    dead: FxHashMap<Control, Vec<usize>>,
}

/// `None` if there is proved to be no trace.
pub fn find_trace(
    model: &Model,
    demand: &Demand,
    periods: Periods,
    allowance: &mut Allowance,
) -> Result<Option<Runs>, Stop> {
    let watch = Watch::new(model, demand, allowance)?;
    let root = Node { control: Control::default(), zone: Zone::new(&watch), origin: None, depth: 0, is_covered: false };
    let mut search = Search { watch, nodes: vec![root], rounds: Vec::new(), dead: FxHashMap::default() };
    search.start_round(0, allowance)?;
    while let Some(round) = search.rounds.last_mut() {
        let Some(Reverse((.., index))) = round.queue.pop() else {
            for (control, nodes) in search.rounds.pop().into_iter().flat_map(|round| round.seen) {
                search.dead.entry(control).or_default().extend(nodes);
            }
            continue;
        };
        let Node { control, ref zone, origin, is_covered, .. } = search.nodes[index];
        if is_covered || search.is_among(&search.dead, control, zone, allowance)? {
            continue;
        }
        if !origin.is_some_and(|(_, last)| last.ends_round) {
            search.expand(index, allowance)?;
        } else if let Some(runs) = search.repeat(index, periods, allowance)? {
            return Ok(Some(runs));
        } else {
            search.start_round(index, allowance)?;
        }
    }
    Ok(None)
}

impl Search<'_> {
    fn is_among(
        &self,
        known: &FxHashMap<Control, Vec<usize>>,
        control: Control,
        zone: &Zone,
        allowance: &mut Allowance,
    ) -> Result<bool, Stop> {
        let known = known.get(&control).map_or(&[][..], Vec::as_slice);
        allowance.spend(1 + known.len() / 4)?;
        Ok(known.iter().any(|&other| self.nodes[other].zone.includes(zone)))
    }

    fn start_round(&mut self, start: usize, allowance: &mut Allowance) -> Result<(), Stop> {
        let seen = FxHashMap::from_iter([(self.nodes[start].control, vec![start])]);
        self.rounds.push(Round { start, queue: BinaryHeap::new(), seen });
        self.expand(start, allowance)
    }

    fn expand(&mut self, parent: usize, allowance: &mut Allowance) -> Result<(), Stop> {
        let last = self.rounds.len() - 1;
        for &next in self.watch.moves(self.nodes[parent].control, allowance)?.iter() {
            allowance.spend(1 + self.nodes[parent].zone.size() / 8)?;
            let Some(zone) = self.nodes[parent].zone.after(&next, &self.watch) else { continue };
            let (index, depth) = (self.nodes.len(), self.nodes[parent].depth + 1);
            if !next.ends_round {
                if self.is_among(&self.rounds[last].seen, next.to, &zone, allowance)? {
                    continue;
                }
                let seen = self.rounds[last].seen.entry(next.to).or_default();
                for covered in seen.extract_if(.., |other| zone.includes(&self.nodes[*other].zone)).collect::<Vec<_>>()
                {
                    self.nodes[covered].is_covered = true;
                }
                seen.push(index);
            }
            allowance.spend(NODE_WORK + zone.size())?;
            self.nodes.push(Node { control: next.to, zone, origin: Some((parent, next)), depth, is_covered: false });
            self.rounds[last].queue.push(Reverse((self.watch.remoteness(&next), depth, index)));
        }
        Ok(())
    }

    /// A trace that goes to an earlier round's start, and from there to this node for ever.
    fn repeat(&self, index: usize, periods: Periods, allowance: &mut Allowance) -> Result<Option<Runs>, Stop> {
        allowance.spend(self.rounds.len())?;
        let starts = self.rounds.iter().rev().map(|round| &self.nodes[round.start]);
        for start in starts.filter(|start| start.control == self.nodes[index].control).take(LOOPS_TRIED) {
            let origins = successors(self.nodes[index].origin, |&(parent, _)| self.nodes[parent].origin);
            let mut path: Vec<Move> = origins.map(|(_, taken)| taken).collect();
            path.reverse();
            let (prefix, cycle) = path.split_at(start.depth);
            if let Some(runs) = schedule::timed(&self.watch, prefix, cycle, periods, allowance)? {
                return Ok(Some(runs));
            }
        }
        Ok(None)
    }
}
