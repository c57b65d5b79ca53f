//! The order in which the kinds of zones are tried, and how much work each gets.
//!
//! Differences come first. Polytopes follow if those were too coarse for timers that pause, and hulls if zones
//! crowd. Each round has more room than the last.

use super::forks::Forks;
use super::graph::Manner;
use super::quest::{Doubt, Quest};
use crate::zone::{Differences, Polytope, unless_overflow};

const FIRST_WORK: u64 = 32_000_000;
/// Hulls get this much work, and as much as the search before them took.
const HULL_WORK: u64 = 16_000_000;
const FIRST_CROWD: usize = 16;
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
    let (machine, manager) = (forks.machine, forks.machine.manager());
    let of_model = machine.dials.iter().filter(|dial| dial.variable.is_some());
    let largest = of_model.map(|dial| dial.register.domain.size()).max().unwrap_or(0);
    let last_work = largest
        .saturating_mul(largest)
        .saturating_mul(WORK_PER_SQUARE)
        .max(LEAST_WORK)
        .min(patience)
        .saturating_add(manager.work());
    let first_crowd = if machine.tuning.eager { 2 } else { FIRST_CROWD };
    let (mut allowance, mut crowd, mut takes_polytopes) = (FIRST_WORK, first_crowd, !machine.tuning.difference_bounds);
    loop {
        let began = manager.work();
        let attempt = |forks: &mut Forks, takes_polytopes, takes_hulls, allowance: u64| {
            manager.phase(if takes_hulls { "exploring hulls of zones" } else { "exploring zones" });
            let manner =
                Manner { crowd: if takes_hulls { crowd / first_crowd } else { crowd }, takes_hulls, takes_laps };
            manager.attempt(allowance.min(last_work.saturating_sub(manager.work())), || match takes_polytopes {
                false => quest.pursue::<Differences>(forks, manner),
                true => unless_overflow(|| quest.pursue::<Polytope>(forks, manner)).unwrap_or(Err(Doubt::Coarse)),
            })
        };
        let ending = attempt(forks, takes_polytopes, false, allowance);
        let can_refine = !takes_polytopes && forks.is_uneven;
        match ending {
            Some(Ok(answer)) => return Ok(answer),
            Some(Err(Doubt::Coarse)) if can_refine => takes_polytopes = true,
            Some(Err(Doubt::Coarse)) => return Err(Failure::Coarse),
            Some(Err(Doubt::Crowded)) => {
                let share = HULL_WORK + (manager.work() - began);
                let kinds = [takes_polytopes].into_iter().chain((can_refine && crowd > first_crowd).then_some(true));
                let mut kinds = kinds.filter(|_| machine.tuning.zone_hull);
                if let Some(answer) = kinds.find_map(|kind| attempt(forks, kind, true, share)?.ok()) {
                    return Ok(answer);
                }
                crowd *= GROWTH as usize;
            }
            None => allowance = allowance.saturating_mul(GROWTH),
        }
        if manager.work() >= last_work {
            return Err(Failure::Outrun);
        }
    }
}
