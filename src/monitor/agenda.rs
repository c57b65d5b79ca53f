//! The verdict on looks ahead that pull apart, as `G [0,539] !bell` and `F [540,540] bell` do.
//!
//! The best future starts no new look. Each step that still waits either *bans* a goal from a range of steps, or *needs*
//! one in a range. If a step can always meet at once every need that its bans allow, the spec is violated just when the
//! bans leave some step no value, or some need no step. That is read off the ends of the ranges, whatever their lengths.

use itertools::Itertools;

use super::scan::Scanner;
use super::shape::{Clause, Look, Point, Range};
use super::signal::{Alphabet, Letter};
use crate::logic::Direction;

/// Each set of bans is worked out beforehand.
const MAX_BANS: usize = 8;
const NEVER: i64 = i64::MAX / 2;

/// A clause's scanner, and the least and the greatest distance of its look.
type Queue = (Scanner, i64, i64);

pub struct Agenda {
    /// The bans, then the needs.
    queues: Vec<Queue>,
    bans: usize,
    /// For each set of bans, as bits: whether a step under them can meet each need, or `None` if there is no such step.
    allowed: Vec<Option<Vec<bool>>>,
}

fn ahead(clause: &Clause) -> Option<(&Clause, &Look)> {
    let look = clause.first.look.as_ref().filter(|look| look.direction == Direction::Future && look.hold.is_true());
    Some((clause, look?))
}

/// Where each need has one step, and one ban is enough to foil it: the clauses that are met when the later of the two begins.
pub fn conflicts(clauses: &[Clause], alphabet: &mut Alphabet) -> Option<Vec<Clause>> {
    let allowed: Vec<_> = Agenda::new(clauses, alphabet)?.allowed.into_iter().collect::<Option<_>>()?;
    let (bans, needs): (Vec<_>, Vec<_>) = clauses.iter().filter_map(ahead).partition(|(_, look)| look.exists);
    let mut conflicts = Vec::new();
    for (place, (needing, need)) in needs.into_iter().enumerate() {
        let foes = (0..bans.len()).filter(|ban| !allowed[1 << ban][place]).collect_vec();
        let at = need.distance.most.filter(|&most| most == need.distance.least)?;
        let is_foiled = |set: usize| foes.iter().any(|ban| set >> ban & 1 == 1);
        (0..allowed.len()).all(|set| allowed[set][place] != is_foiled(set)).then_some(())?;
        for (banning, Look { distance: Range { least, most }, hold, .. }) in foes.into_iter().map(|ban| bans[ban]) {
            let since_need = Range { least: most.map_or(0, |most| at - most), most: Some(at - least) };
            let since_ban = Range { least: least - at, most: most.map(|most| most - at) };
            for (later, earlier, distance) in [(banning, needing, since_need), (needing, banning, since_ban)] {
                let (goal, distance) =
                    (Point { look: None, ..earlier.first.clone() }.flattened(alphabet)?, distance.and(Range::ANY));
                let look = Some(Look { direction: Direction::Past, exists: true, distance, hold: hold.clone(), goal });
                conflicts.extend(
                    (!distance.is_empty())
                        .then(|| Clause { first: Point { look, ..later.first.clone() }, ..later.clone() }),
                );
            }
        }
    }
    Some(conflicts)
}

impl Agenda {
    pub fn new(clauses: &[Clause], alphabet: &Alphabet) -> Option<Agenda> {
        let (bans, needs): (Vec<_>, Vec<_>) = clauses.iter().filter_map(ahead).partition(|(_, look)| look.exists);
        if bans.len() > MAX_BANS
            || clauses.iter().any(|clause| clause.has_echo(alphabet))
            || !clauses.iter().any(Clause::is_threat)
        {
            return None;
        }
        let manager = alphabet.manager();
        let quiet = manager
            .all(clauses.iter().map(|own| if ahead(own).is_some() { own.first.now.not() } else { own.rescue() }));
        let allowed = (0..1_usize << bans.len()).map(|set| {
            let free = manager
                .all(bans.iter().zip(0..).filter(|(_, bit)| set >> bit & 1 == 1).map(|(ban, _)| ban.1.goal.not()));
            let served = needs.iter().map(|(_, need)| need.goal.intersects(&free)).collect_vec();
            let goals = needs.iter().zip(&served).filter(|(_, served)| **served).map(|(need, _)| need.1.goal.clone());
            if free.is_false() {
                Some(None)
            } else {
                manager.all(goals).and(&free).intersects(&quiet).then_some(Some(served))
            }
        });
        let queue = |&(clause, look): &(&Clause, &Look)| {
            (Scanner::new(clause, alphabet), look.distance.least, look.distance.most.unwrap_or(NEVER))
        };
        Some(Agenda {
            allowed: allowed.collect::<Option<_>>()?,
            queues: bans.iter().chain(&needs).map(queue).collect(),
            bans: bans.len(),
        })
    }

    /// The first of these steps after which the looks cannot all end well.
    pub fn read(&mut self, letter: &Letter, from: i64, steps: i64) -> Option<i64> {
        let after = |steps: i64| {
            let (mut queues, mut hits) = (self.queues.clone(), Vec::new());
            queues.iter_mut().for_each(|(scanner, ..)| scanner.read(letter, from, steps, &mut hits));
            (hits.is_empty() && self.can_be_met(&queues, from + steps)).then_some(queues)
        };
        if let Some(queues) = after(steps) {
            self.queues = queues;
            return None;
        }
        let (mut safe, mut lost) = (0, steps);
        while lost - safe > 1 {
            let middle = safe.midpoint(lost);
            *if after(middle).is_some() { &mut safe } else { &mut lost } = middle;
        }
        Some(from + safe)
    }

    /// `next` is the first step of the future.
    fn can_be_met(&self, queues: &[Queue], next: i64) -> bool {
        let (bans, needs) = queues.split_at(self.bans);
        // The steps at which a ban begins or has ended.
        let flips = bans.iter().zip(0..).flat_map(|((scanner, least, most), bit)| {
            let ranges = scanner
                .pending()
                .map(move |run| ((run.from + least).max(next), (run.from + run.count + most).min(NEVER)));
            let joined = ranges.coalesce(|a, b| if b.0 <= a.1 { Ok((a.0, b.1)) } else { Err((a, b)) });
            joined.flat_map(move |(begin, end)| [(begin, 1 << bit), (end, 1 << bit)])
        });
        let (mut set, mut begin) = (0, next);
        // For each need, the first step of the stretch up to `begin` in which none can meet it.
        let mut barren = vec![next; needs.len()];
        for (end, flip) in flips.sorted().chain([(NEVER, 0_usize)]) {
            if begin < end {
                let Some(served) = &self.allowed[set] else { return false };
                for (((scanner, least, most), since), &is_served) in needs.iter().zip(&mut barren).zip(served) {
                    let earliest = if *since == next { 0 } else { *since - least };
                    let mut waiting = scanner.pending().filter(|run| run.from + run.count > earliest);
                    if is_served {
                        *since = end;
                    } else if waiting.next().is_some_and(|run| end == NEVER || run.from.max(earliest) + most < end) {
                        return false;
                    }
                }
            }
            (set, begin) = (set ^ flip, end);
        }
        true
    }
}
