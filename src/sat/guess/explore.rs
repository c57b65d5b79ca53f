//! Concrete runs of a small circuit, steered to the extremes of its timers.
//!
//! States fall into regions, by their control and by the edges that each timer lies between. A region keeps the
//! largest difference seen between each two timers, and a state is followed only if it raises one. A step that stays
//! in its region is repeated in one jump, so the work does not grow with the constants. This finds most bounds exactly
//! and may miss some: it proves nothing.

use std::collections::VecDeque;

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};
use oorandom::Rand64;
use rustc_hash::FxBuildHasher;

use super::cast::{Cast, Kind, Part};
use crate::budget::{Budget, Stop};
use crate::circuit::{Circuit, Latch, Lit, Reduced, Simulator};

/// It gives up after evaluating so many gates, where reading off the states of a round counts as `ROUND_WORK`.
const MOST_WORK: usize = 1 << 28;
const ROUND_WORK: usize = 1 << 11;
/// Random steps are taken from a state, 64 in a round, until enough have met the constraints.
const ENOUGH_STEPS: u32 = 200;
const MOST_ROUNDS: usize = 16;
/// The first has all latches false that have no reset, and the others are random.
const STARTS: usize = 64;
const MOST_TIMERS: usize = 12;
const MOST_CONTROLS: usize = 48;
const MOST_SAMPLES: usize = 1024;

/// For each latch.
pub type Latches = Vec<bool>;

/// For each two of 0 and some timers, in rows, the most by which the first exceeds the second.
pub type Bounds = Vec<i64>;

pub struct Seen {
    pub active: usize,
    /// By region: for each active part, its code if it is control.
    pub regions: IndexMap<Vec<u64>, Bounds, FxBuildHasher>,
    /// Some of the states.
    pub samples: Vec<Latches>,
}

struct State {
    latches: Latches,
    /// For each active part, or 0 for data.
    codes: Vec<u64>,
}

struct Explorer<'a> {
    circuit: &'a Circuit,
    simulator: Simulator<'a>,
    /// Each with the indices of its latches, unless it is data.
    parts: Vec<(&'a Part, Vec<usize>)>,
    /// The next values of the latches that are constraints.
    verdicts: Vec<Lit>,
    work: usize,
}

/// `None` if a bad state is reached, or there is too much to see.
pub fn explore(small: &Reduced, cast: &Cast, active: usize, budget: &Budget) -> Result<Option<Seen>, Stop> {
    let circuit = &small.circuit;
    let timers = cast.parts(active).filter(|part| matches!(part.kind, Kind::Timer { .. })).count();
    if timers > MOST_TIMERS
        || cast.parts(active).filter(|part| part.kind != Kind::Data).count() > timers + MOST_CONTROLS
    {
        return Ok(None);
    }
    let index = |&bit: &Lit| circuit.latches.iter().position(|latch| Some(latch.now) == small.image.get(bit));
    let indices = |part: &Part| part.bits.iter().filter(|_| part.kind != Kind::Data).filter_map(index).collect();
    let parts = cast.parts(active).map(|part| (part, indices(part))).collect();
    let verdicts = circuit.latches.iter().filter(|latch| circuit.constraints.contains(&latch.now));
    let verdicts = verdicts.map(|latch| latch.next).collect();
    let mut explorer = Explorer { circuit, simulator: Simulator::new(circuit, |_| 0), parts, verdicts, work: 0 };
    let mut random = Rand64::new(1);
    let start = |index: usize| {
        let value = |latch: &Latch| latch.reset.unwrap_or_else(|| index > 0 && random.rand_u64() & 1 == 1);
        explorer.state(circuit.latches.iter().map(value).collect())
    };
    let mut queue: VecDeque<State> = (0..STARTS).map(start).collect();
    let mut seen = Seen { active, regions: IndexMap::default(), samples: Vec::new() };
    while let Some(state) = queue.pop_front() {
        if !explorer.is_new(&state, &seen) {
            continue;
        }
        budget.check()?;
        let Some(steps) = explorer.steps(&state, &mut random).filter(|_| explorer.work < MOST_WORK) else {
            return Ok(None);
        };
        let region = explorer.region(&state);
        if !steps.is_empty() {
            let known = seen.regions.entry(region.clone()).or_insert_with(|| explorer.differences(&state));
            known.iter_mut().zip(explorer.differences(&state)).for_each(|(most, own)| *most = own.max(*most));
        }
        for (next, inputs) in steps {
            seen.samples.extend((seen.samples.len() < MOST_SAMPLES).then(|| next.latches.clone()));
            if explorer.region(&next) == region {
                queue.push_front(explorer.jump(&state, next, &inputs));
            } else if explorer.is_new(&next, &seen) {
                queue.push_back(next);
            }
        }
    }
    Ok(Some(seen))
}

impl Explorer<'_> {
    fn state(&self, latches: Latches) -> State {
        let code = |indices: &[usize]| indices.iter().rfold(0, |code, &index| code << 1 | u64::from(latches[index]));
        State { codes: self.parts.iter().map(|(_, indices)| code(indices)).collect(), latches }
    }

    fn region(&self, state: &State) -> Vec<u64> {
        let of_part = |((part, _), &code): (&(&Part, _), &u64)| match &part.kind {
            Kind::Timer { edges, .. } => edges.partition_point(|&edge| edge <= code) as u64,
            _ => code,
        };
        self.parts.iter().zip(&state.codes).map(of_part).collect()
    }

    fn differences(&self, state: &State) -> Bounds {
        let timers = self.parts.iter().zip(&state.codes).filter_map(|((part, _), &code)| match part.kind {
            Kind::Timer { direction, .. } => Some(direction * code as i64),
            _ => None,
        });
        let values = [0].into_iter().chain(timers).collect_vec();
        iproduct!(&values, &values).map(|(a, b)| a - b).collect()
    }

    fn is_new(&self, state: &State, seen: &Seen) -> bool {
        let known = seen.regions.get(&self.region(state));
        known.is_none_or(|known| self.differences(state).iter().zip(known).any(|(own, most)| own > most))
    }

    /// Takes 64 steps from a state. Returns those that meet the constraints.
    fn settle(&mut self, state: &State, input: impl FnMut(Lit) -> u64) -> u64 {
        self.work += self.circuit.gates.size() + ROUND_WORK;
        self.simulator.place(|index| u64::from(state.latches[index]).wrapping_neg());
        self.simulator.settle(input);
        self.circuit.constraints.iter().fold(u64::MAX, |allowed, &lit| allowed & self.simulator.values(lit))
    }

    fn after(&self, lane: u32) -> State {
        self.state(
            self.circuit.latches.iter().map(|latch| self.simulator.values(latch.next) >> lane & 1 == 1).collect(),
        )
    }

    /// Successors that differ in more than their data, each with the inputs that are true. `None` if the state is bad.
    fn steps(&mut self, state: &State, random: &mut Rand64) -> Option<Vec<(State, Vec<Lit>)>> {
        let mut found: Vec<(State, Vec<Lit>)> = Vec::new();
        let mut tried = 0;
        for round in 0..MOST_ROUNDS {
            // Some rounds have few inputs true, or few false.
            let mut lanes = self.settle(state, |_| match (round % 4, random.rand_u64()) {
                (2, bits) => bits & random.rand_u64(),
                (3, bits) => bits | random.rand_u64(),
                (_, bits) => bits,
            });
            if lanes & self.simulator.values(self.circuit.bad) != 0 {
                return None;
            }
            // A constraint on a step may be a latch, which fails a step later.
            lanes = self.verdicts.iter().fold(lanes, |lanes, &lit| lanes & self.simulator.values(lit));
            tried += lanes.count_ones();
            let tracked = self.parts.iter().flat_map(|(_, indices)| indices);
            let bits = tracked.map(|&index| self.simulator.values(self.circuit.latches[index].next)).collect_vec();
            let varying = bits.into_iter().filter(|bit| bit & lanes != 0 && !bit & lanes != 0).collect_vec();
            while lanes != 0 {
                let lane = lanes.trailing_zeros();
                lanes &= varying.iter().fold(0, |others, bit| others | bit ^ (bit >> lane & 1).wrapping_neg());
                let next = self.after(lane);
                if found.iter().all(|(known, _)| known.codes != next.codes) {
                    found.push((next, self.simulator.true_inputs(lane)));
                }
            }
            if tried >= ENOUGH_STEPS {
                break;
            }
        }
        Some(found)
    }

    /// The last state of the region to which the step from `state` to `next` leads if it is repeated.
    fn jump(&mut self, state: &State, next: State, inputs: &[Lit]) -> State {
        let slopes = next.codes.iter().zip(&state.codes).map(|(&to, &from)| to as i64 - from as i64).collect_vec();
        let room = |((part, _), (&code, &slope)): (&(&Part, _), (&u64, &i64))| {
            let Kind::Timer { edges, .. } = &part.kind else { return None };
            let end = match slope > 0 {
                true => edges.iter().find(|&&edge| edge > code).map_or(*part.codes.end(), |edge| edge - 1),
                false => edges.iter().rfind(|&&edge| edge <= code).map_or(*part.codes.start(), |&edge| edge),
            };
            end.abs_diff(code).checked_div(slope.unsigned_abs())
        };
        let most = self.parts.iter().zip(next.codes.iter().zip(&slopes)).filter_map(room).min().unwrap_or(0);
        let later = |this: &Self, steps: u64| {
            let mut latches = next.latches.clone();
            for ((_, indices), (code, slope)) in this.parts.iter().zip(next.codes.iter().zip(&slopes)) {
                let code = code.wrapping_add_signed(slope * steps as i64);
                indices.iter().zip(0..).for_each(|(&index, place)| latches[index] = code >> place & 1 == 1);
            }
            this.state(latches)
        };
        // A bound that is not among the edges, such as a tester's, is found by bisection.
        let (mut good, mut bad, mut tried) = (0, most + 1, most);
        while tried > good {
            let lanes = self.settle(&later(self, tried - 1), |input| inputs.contains(&input).into());
            *if lanes & 1 == 1 && self.after(0).codes == later(self, tried).codes { &mut good } else { &mut bad } =
                tried;
            tried = good.midpoint(bad);
        }
        later(self, good)
    }
}
