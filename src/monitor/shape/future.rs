//! What the rest of a trace can do to a clause.
//!
//! A *rescue* is a condition on a step. If it holds at every step after the log, nothing fails that is not
//! already certain to. So while some step rescues all clauses at once, a spec is violated no earlier than its
//! first certain failure.

use super::{Clause, Look, Range, Sum};
use crate::bdd::Bdd;
use crate::logic::Direction;
use crate::monitor::signal::Alphabet;

/// The start of an interval that will fail once it is long enough, however it goes on.
pub struct Doom {
    pub clause: Clause,
    /// Past this many steps of the log, each doomed start is also a failure.
    pub until: Option<i64>,
    /// The rescue of the clause, given that no start is doomed.
    pub rescue: Bdd,
}

impl Look {
    /// What ends the wait of every step that looks ahead, without a failure.
    fn relief(&self) -> Bdd {
        match (self.exists, self.distance.least) {
            (true, _) => self.goal.not(),
            (false, 0) => self.goal.clone(),
            (false, _) => self.goal.and(&self.hold),
        }
    }
}

/// Whether one future ends well all these looks from one step. A goal that is sought can wait for its last step.
fn end_well_together(looks: &[&Look]) -> bool {
    let last = |look: &Look| look.distance.most.unwrap_or(i64::MAX);
    let is_due = |look: &Look, at: i64| if look.exists { look.distance.admits(at) } else { last(look) == at };
    looks.iter().all(|look| look.hold.is_true())
        && looks.iter().flat_map(|look| [look.distance.least, last(look)]).all(|at| {
            let due = looks.iter().filter(|look| is_due(look, at));
            !looks[0].goal.manager().all(due.map(|look| look.relief())).is_false()
        })
}

/// Whether each interval that waits for the future under some clause may fail, and may also pass them all.
pub fn are_independent(clauses: &[Clause], alphabet: &Alphabet) -> bool {
    let Some(manager) = clauses.first().map(Clause::manager) else { return true };
    let looks = clauses.iter().filter_map(|clause| clause.first.look.as_ref());
    let looks: Vec<_> = looks.filter(|look| look.direction == Direction::Future).collect();
    let afters: Vec<_> = clauses.iter().map(|clause| &clause.last.after).filter(|after| !after.is_true()).collect();
    let can_end_either_way = |look: &&Look| match alphabet.has_echo(&look.goal) {
        // An event can be avoided for ever, and brought about in two steps.
        true => {
            let is_alone = looks.len() == 1 && afters.is_empty() && look.hold.is_true();
            is_alone && alphabet.can_follow(&look.goal.not()) && !alphabet.ruling_out(&look.goal).is_true()
        }
        false => {
            !alphabet.has_echo(&look.hold) && if look.exists { !look.hold.is_false() } else { !look.goal.is_true() }
        }
    };
    if !looks.iter().all(can_end_either_way) || afters.iter().any(|after| alphabet.has_echo(after)) {
        return false;
    }
    let relief = manager.all(looks.iter().map(|look| look.relief()).chain(afters.iter().map(|after| after.not())));
    let can_pass = !relief.is_false() || afters.is_empty() && end_well_together(&looks);
    // Only the shortest interval that waits is kept, so it must not be one that has failed already. Points are sifted later.
    let (waiting, prompt): (Vec<_>, Vec<_>) = clauses.iter().partition(|clause| !clause.last.after.is_true());
    let mut pairs = itertools::iproduct!(waiting.iter().filter(|clause| clause.length.most != Some(1)), &prompt);
    can_pass && pairs.all(|(a, b)| a.and(b).is_some_and(|both| both.is_false()))
}

impl Clause {
    /// The steps that add to no count with a lower bound, and whether there is such a count.
    fn idle(&self) -> (Bdd, bool) {
        let needed: Vec<_> = self.counts.iter().filter(|(_, times)| times.least > 0).collect();
        (self.manager().all(needed.iter().map(|(counted, _)| counted.not())), !needed.is_empty())
    }

    /// The steps at which no interval that is made of idle ones can start.
    fn no_start(&self) -> Bdd {
        self.first.now.not().or(&self.manager().constant(self.idle().1))
    }

    pub fn rescue(&self) -> Bdd {
        match &self.first.look {
            Some(look) if look.direction == Direction::Future => return look.relief(),
            Some(look) if !look.exists && look.distance.least == 0 => return self.first.now.implies(&look.goal),
            Some(_) => return self.first.now.not(),
            None if !self.last.after.is_true() => return self.last.after.not(),
            None => {}
        }
        let throughout = self.throughout();
        let no_end = self.last.now.and(&throughout).not();
        let least_length = self.counts.iter().map(|(_, times)| times.least).fold(1, i64::max);
        if !throughout.is_within(&self.last.now) || self.length.least > least_length {
            return no_end;
        }
        // A failing interval that ends in idle steps still fails without them.
        let (mut idle, mut no_start) = (self.idle().0, self.no_start());
        if let Some(sum) = &self.sum {
            idle = idle.and(&sum.steps(|weight| weight <= 0));
            no_start = no_start.or(&sum.steps(|weight| weight < sum.least));
        }
        no_end.or(&idle.and(&no_start))
    }

    /// For a clause with a free end and at most one sum or upper bound on a count. The lightest step is then
    /// the best that the future can do, so what fails under it fails under any.
    pub fn doom(&self) -> Option<Doom> {
        let manager = self.manager();
        let limited = self.counts.iter().filter_map(|(counted, times)| Some((counted, times.most?)));
        let as_sum = |(counted, most): (&Bdd, i64)| Sum::new(manager, 0, &[(-1, counted.clone())], -i128::from(most));
        let mut sums = self.sum.iter().cloned().chain(limited.filter_map(as_sum));
        let sum = sums.next().or_else(|| Sum::new(manager, 0, &[], 0))?;
        if sums.next().is_some() || self.first.look.is_some() || !self.last.is_plain() || !self.last.now.is_true() {
            return None;
        }
        let (lightest, best) = sum.weights[0].clone();
        let length = if lightest <= 0 { Some(self.length.least) } else { self.length.most };
        let needed = length.map_or(0, |length| sum.least - lightest * i128::from(length));
        let excess = sum.weights.iter().map(|(weight, steps)| (weight - lightest, steps.clone())).collect();
        let start =
            Clause { first: self.first.clone(), length: Range { least: 1, most: length }, ..Clause::any(manager) };
        let start = self
            .counts
            .iter()
            .fold(start, |start, (counted, times)| start.counting(counted.clone(), Range::at_least(times.least)));
        let (idle, has_count) = self.idle();
        let starts_anywhere = !has_count && self.first.is_plain() && self.first.now.is_true();
        let rescue = match needed > 0 {
            true => best.and(&idle),
            // The first step of any log is doomed.
            false if starts_anywhere => manager.constant(true),
            false => best.and(&idle).and(&self.no_start()),
        };
        let clause = start.summing(Sum { weights: excess, least: needed });
        Some(Doom { clause, until: length.filter(|_| starts_anywhere), rescue })
    }
}
