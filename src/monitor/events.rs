//! Clauses that read events such as `rises(p)`. The future cannot give those any value at any step.
//!
//! A rescue must then be possible after every step. One clause may wait for an event that is not: no `rises(p)` can
//! follow a step with p. If it can come at every second step, it is missed for certain at most one step early.

use itertools::iproduct;

use super::scan::{Hit, Scanner};
use super::shape::{Clause, Look, Point, Range};
use super::signal::{Alphabet, Letter};
use crate::bdd::Bdd;
use crate::logic::Direction;

/// More than twice any constant.
const LONG: i64 = 1 << 51;
/// An example has at most this many events, and tries each value of this many atoms.
const MAX_EVENTS: i64 = 1 << 20;
const MAX_ATOMS: usize = 4;

/// A clause that is met when an event does not come in time.
pub struct Wait {
    event: Bdd,
    /// The intervals that one more step makes fail, unless the clause's own scanner finds those.
    pub doom: Option<Clause>,
}

impl Wait {
    pub fn of(clause: &Clause, alphabet: &Alphabet) -> Option<Wait> {
        let is_bare = clause.sum.is_none() && clause.last.is_plain() && clause.last.now.is_true();
        let wait = match (&clause.first.look, &clause.counts[..]) {
            (Some(Look { direction: Direction::Future, exists: false, distance, goal, .. }), _)
                if distance.least == 0 =>
            {
                Wait { event: goal.clone(), doom: None }
            }
            (None, [(event, Range { most: Some(0), .. })]) if is_bare && clause.length.least > 1 => {
                let (least, last) = (clause.length.least - 1, Point::plain(alphabet.ruling_out(event)));
                let doom = Clause { length: Range { least, most: Some(least) }, last, ..clause.clone() };
                Wait { event: event.clone(), doom: Some(doom) }
            }
            _ => return None,
        };
        alphabet.has_echo(&wait.event).then_some(wait)
    }

    /// Whether the steps that meet `rescue` can bring the event as soon as any can, and that within two steps.
    pub fn ends_under(&self, rescue: &Bdd, alphabet: &Alphabet) -> bool {
        let blocking = alphabet.ruling_out(&self.event);
        alphabet.ruling_out(&rescue.and(&self.event)) == blocking
            && alphabet.can_follow(&rescue.and(&blocking.implies(&self.event)))
    }
}

/// True only if some steps after any log meet the clause. With events, the proof is an example that is scanned: one
/// letter for long, then that and another in turns, then a third for long.
pub fn is_threat(clause: &Clause, alphabet: &Alphabet) -> bool {
    if !clause.has_echo(alphabet) {
        return clause.is_threat();
    }
    let endless = clause.first.look.as_ref().filter(|look| !look.exists && look.distance.most.is_none());
    let counted = clause.counts.iter().map(|(_, times)| times.least).fold(1, i64::saturating_add);
    let most_turns = counted.max(clause.sum.as_ref().map_or(0, |_| clause.length.least));
    if endless.is_some_and(|look| look.direction == Direction::Past) {
        return false;
    }
    // The first half of the first run stands for the log.
    let meets = |scanner: &mut Scanner, letter: &Letter, from: i64, steps: i64| {
        let mut hits = Vec::new();
        scanner.read(letter, from, steps, &mut hits);
        hits.iter().any(|Hit { intervals, .. }| intervals.from + intervals.count > LONG / 2)
    };
    let (fresh, letters) = (Scanner::new(clause, alphabet), alphabet.letters(clause.conditions(), MAX_ATOMS));
    iproduct!([1, most_turns.min(MAX_EVENTS)], &letters, &letters).any(|(turns, a, b)| {
        alphabet.manager().poll();
        let (mut scanner, end) = (fresh.clone(), LONG + 2 * turns);
        meets(&mut scanner, a, 0, LONG)
            || (LONG..end).any(|step| meets(&mut scanner, if step % 2 == 0 { b } else { a }, step, 1))
            || letters.iter().any(|c| {
                let mut scanner = scanner.clone();
                meets(&mut scanner, c, end, LONG)
                    || endless.is_some() && scanner.pending().any(|waiting| waiting.from + waiting.count > LONG / 2)
            })
    })
}
