//! The order in which the kinds of zones are tried, and how much work each gets.
//!
//! Differences come first, unless the machine has other sums. Polytopes follow if those were too coarse for timers
//! that pause or run at rates of their own, and hulls if zones crowd. Each round has more room than the last.

use itertools::Itertools;

use super::forks::Forks;
use super::graph::{Hulls, Manner};
use super::quest::{Doubt, Quest};
use crate::zone::{Differences, Polytope, unless_overflow};

const FIRST_WORK: u64 = 32_000_000;
/// Hulls of differences get more work in each round, up to this, and as much as the search before them took.
const HULL_WORK: u64 = 16_000_000;
/// Any other way past a crowd gets this much, and a part or a multiple of what the search took.
const SIDE_WORK: u64 = 1_000_000;
const FIRST_CROWD: usize = 16;
/// Where a count goes with a length, a class has zones for each count, and a hull of them rarely proves anything.
const COUNTING_CROWDS: usize = 16;
const GROWTH: u64 = 4;
/// The plain search takes at least an image for each value of a timer, on diagrams that grow with that number too.
/// So zones are given up after this much work times its square.
const WORK_PER_SQUARE: u64 = 4_000;
/// What the smallest timers get.
const LEAST_WORK: u64 = 2_000_000;

pub enum Failure {
    /// The zones neither exclude a witness nor yield one.
    Coarse,
    /// The work is used up.
    Outrun,
}

pub fn pursue<Q: Quest>(quest: &Q, forks: &mut Forks, takes_laps: bool, patience: u64) -> Result<Q::Answer, Failure> {
    let (machine, manager, tuning) = (forks.machine, forks.machine.manager(), forks.machine.tuning);
    let sizes = machine.dials.iter().map(|dial| (dial.variable.is_some(), dial.register.domain.size()));
    let (_, largest) = sizes.max().unwrap_or_default();
    let work = largest.saturating_mul(largest).saturating_mul(WORK_PER_SQUARE).max(LEAST_WORK).min(patience);
    let (last_work, first_crowd) = (work.saturating_add(manager.work()), if tuning.eager { 2 } else { FIRST_CROWD });
    let is_window = !machine.leanings.iter().map(|&(_, sign)| sign).all_equal();
    let (mut allowance, mut room) = (FIRST_WORK, 1);
    let mut takes_polytopes = !tuning.difference_bounds || !machine.has_only_differences();
    loop {
        let began = manager.work();
        let attempt = |forks: &mut Forks, takes_polytopes, hulls, allowance: u64| {
            manager.phase(if hulls == Hulls::None { "exploring zones" } else { "exploring hulls of zones" });
            let is_cascade = takes_polytopes && forks.counts_laps;
            let crowd = match hulls {
                Hulls::None if is_window || is_cascade => room * first_crowd * COUNTING_CROWDS,
                Hulls::None => room * first_crowd,
                Hulls::Whole | Hulls::ByRegions => room,
            };
            let settles_first = hulls != Hulls::None || is_cascade;
            let is_greedy = is_window && tuning.zone_greed && !settles_first;
            let manner = Manner { crowd, hulls, takes_laps, settles_first, is_greedy };
            manager.attempt(allowance.min(last_work.saturating_sub(manager.work())), || match takes_polytopes {
                false => quest.pursue::<Differences>(forks, manner),
                true => unless_overflow(|| quest.pursue::<Polytope>(forks, manner)).unwrap_or(Err(Doubt::Coarse)),
            })
        };
        let ending = attempt(forks, takes_polytopes, Hulls::None, allowance);
        let can_refine = !takes_polytopes && forks.is_uneven;
        match ending {
            Some(Ok(answer)) => return Ok(answer),
            Some(Err(Doubt::Coarse)) if can_refine => takes_polytopes = true,
            Some(Err(Doubt::Coarse)) => return Err(Failure::Coarse),
            Some(Err(Doubt::Crowded)) => {
                let spent = manager.work() - began;
                let side = SIDE_WORK + if is_window { spent / 8 } else { 2 * spent };
                let first = if is_window || forks.counts_laps || takes_polytopes {
                    side
                } else {
                    HULL_WORK.min(SIDE_WORK * room as u64) + spent
                };
                let others = [
                    (tuning.zone_hull, takes_polytopes, Hulls::Whole, first),
                    // The points that differences add between laps may be what crowds.
                    (can_refine && forks.counts_laps, true, Hulls::None, 4 * side),
                    (tuning.zone_hull, takes_polytopes, Hulls::ByRegions, side),
                    // A hull of polytopes starts from a box, whose corners cost far more than is counted.
                    (tuning.zone_hull && can_refine && room > 1, true, Hulls::Whole, first / 8),
                ];
                let mut others = others.into_iter().filter(|&(is_worth_it, ..)| is_worth_it);
                if let Some(answer) = others.find_map(|(_, kind, hulls, work)| attempt(forks, kind, hulls, work)?.ok())
                {
                    return Ok(answer);
                }
                room *= GROWTH as usize;
            }
            None => allowance = allowance.saturating_mul(GROWTH),
        }
        if manager.work() >= last_work {
            return Err(Failure::Outrun);
        }
    }
}
