//! Saturation as the rival of a breadth-first search. Whichever ends first ends both.
//!
//! Where components move on their own, the states within k steps are a ragged set, since a BDD has to count who
//! has moved, and saturation is faster by orders of magnitude. It gives no distances, needs the relation in one
//! piece, and loses on most synchronous models. So it runs in rounds, on a share of its rival's work, and that
//! share is large only while it has found more states.

use super::system::{Saturating, System};
use crate::bdd::{Bdd, Course};

/// Breadth-first work that earns saturation nothing: small searches keep their shortest traces.
const HEAD_START: u64 = 100_000;
/// Saturation's work for one step of its rival, in eighths.
const SHARE_AHEAD: u64 = 64;
const SHARE_BEHIND: u64 = 2;
/// Before it has the relation, nobody knows. Up to so much of its own work, it then gets a share between the two.
const SHARE_UNTRIED: (u64, u64) = (5, 4_000_000);
const FIRST_ROUND: u64 = 20_000;
/// A round forgets its tables when it ends, so this bounds their memory. It is passed only if a round gains nothing.
const LARGE_ROUND: u64 = 1 << 25;

pub struct Saturation {
    course: Course,
    /// Between the seeds and their closure.
    found: Bdd,
    relation: Option<Bdd>,
    rival_work: u64,
    /// Work that is earned, and work that is done.
    earned: u64,
    spent: u64,
    round: u64,
    is_ahead: bool,
}

/// A finished saturation.
pub struct Closure {
    pub states: Bdd,
    pub relation: Bdd,
    pub work: u64,
}

impl Saturation {
    pub fn new(seeds: Bdd, course: Course) -> Saturation {
        let (rival_work, earned, spent) = (0, 0, 0);
        Saturation {
            course,
            found: seeds,
            relation: None,
            rival_work,
            earned,
            spent,
            round: FIRST_ROUND,
            is_ahead: false,
        }
    }

    /// Goes on for its share of `rival_work`, with the steps of `system` that meet `steps`, which reads no input.
    /// `rival` gives the states that the other search has found.
    pub fn pursue(
        &mut self,
        system: &System,
        steps: &Bdd,
        rival_work: u64,
        rival: impl Fn() -> Bdd,
    ) -> Option<Closure> {
        let manager = &system.manager;
        match system.constraints.saturating {
            Saturating::Never => return None,
            Saturating::First => (self.earned, self.round) = (u64::MAX, 4),
            Saturating::Beside => {
                self.rival_work += rival_work;
                let counted = rival_work.min(self.rival_work.saturating_sub(HEAD_START));
                let share = match &self.relation {
                    None if self.spent < SHARE_UNTRIED.1 => SHARE_UNTRIED.0,
                    _ if self.is_ahead => SHARE_AHEAD,
                    _ => SHARE_BEHIND,
                };
                self.earned += counted * share / 8;
            }
        }
        while self.earned >= self.spent + self.round {
            let before = manager.work();
            let is_closed = manager.in_phase("saturating", || self.go_on(system, steps));
            self.spent += manager.work() - before;
            if is_closed {
                return Some(Closure {
                    states: self.found.clone(),
                    relation: self.relation.clone()?,
                    work: self.spent,
                });
            }
            self.is_ahead = self.relation.is_some() && self.found.log_density() > rival().log_density();
        }
        None
    }

    /// One round. It tells whether the closure is found.
    fn go_on(&mut self, system: &System, steps: &Bdd) -> bool {
        let (manager, round) = (&system.manager, self.round);
        let Some(relation) = &self.relation else {
            self.relation = manager.attempt(round, || system.relation().and(steps));
            self.round *= if self.relation.is_some() { 1 } else { 2 };
            return false;
        };
        // Loading the diagrams costs time in every round, and it counts as no work.
        let round = round.max((relation.size() + self.found.size()) as u64);
        // One image inside the round may run far past its end.
        let outcome = manager.attempt(3 * round, || self.found.closure(relation, self.course, round));
        manager.report(1);
        let has_grown = outcome.as_ref().is_some_and(|(found, _)| *found != self.found);
        self.round = if has_grown && round >= LARGE_ROUND { round } else { 2 * round };
        outcome.is_some_and(|(found, is_closed)| {
            self.found = found;
            is_closed
        })
    }
}
