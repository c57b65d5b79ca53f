//! The verdict on conjuncts that share atoms with no others.

use super::agenda::Agenda;
use super::events::{Wait, is_threat};
use super::futures::Referee;
use super::parts::Part;
use super::scan::{Hit, Scanner};
use super::setting::Conclusion;
use super::shape::Clause;
use super::signal::{Alphabet, Letter};
use super::trial::Trial;
use crate::bdd::catch;
use crate::budget::{Budget, Stop};

pub enum Judge {
    /// They can always fail, and are violated once a part fails or one of these finds a doomed start, before the step given.
    Scanned(Vec<(Scanner, i64)>),
    Agenda(Agenda),
    Referee(Box<Referee>),
    /// A watch on their negation.
    Negated(Box<dyn Followed>),
    /// They hold from this step on.
    Met(i64),
    /// Only a part that fails is sure. With a `trial`, the end of the log may still be shown to leave them open.
    Unsure {
        stop: Stop,
        trial: Option<Trial>,
    },
}

/// A formula on its way along a log.
pub trait Followed {
    fn obey(&self, budget: &Budget);
    /// Takes some steps. Gives the formula's value once it is known, and the step that decided it.
    fn follow(&mut self, letter: &Letter, steps: i64) -> Option<(bool, i64)>;
    fn is_exact(&self) -> bool;
    fn conclusion(&self) -> Conclusion;
}

/// If one future is the best for all these clauses: the further clauses that are met once a failure is bound to come,
/// each with the step past which it adds nothing.
pub fn dooms(clauses: &[Clause], alphabet: &Alphabet) -> Option<Vec<(Clause, Option<i64>)>> {
    let (mut rescue, mut dooms, mut wait) = (alphabet.manager().constant(true), Vec::new(), None);
    for clause in clauses {
        let mut own = clause.rescue();
        if !alphabet.can_follow(&own.and(&rescue)) {
            if wait.is_none()
                && let Some(own) = Wait::of(clause, alphabet)
            {
                dooms.extend(own.doom.clone().map(|doom| (doom, None)));
                wait = Some(own);
                continue;
            }
            let doom = clause.doom()?;
            dooms.push((doom.clause, doom.until));
            own = doom.rescue;
        }
        rescue = rescue.and(&own);
    }
    dooms.retain(|(doom, _)| !doom.is_false());
    (alphabet.can_follow(&rescue) && wait.is_none_or(|wait| wait.ends_under(&rescue, alphabet))).then_some(dooms)
}

impl Judge {
    /// The judge of these clauses, if one future is the best for them all.
    pub fn scanning(clauses: &[Clause], alphabet: &Alphabet) -> Option<Judge> {
        if clauses.is_empty() {
            return Some(Judge::Met(0));
        }
        let is_threat = || clauses.iter().any(|clause| is_threat(clause, alphabet));
        let scanner = |(doom, until): &(Clause, Option<i64>)| (Scanner::new(doom, alphabet), until.unwrap_or(i64::MAX));
        match dooms(clauses, alphabet) {
            Some(dooms) => is_threat().then(|| Judge::Scanned(dooms.iter().map(scanner).collect())),
            None => Agenda::new(clauses, alphabet).map(Judge::Agenda),
        }
    }

    pub fn obey(&self, budget: &Budget) {
        match self {
            Judge::Referee(referee) => referee.obey(budget),
            Judge::Negated(watch) => watch.obey(budget),
            _ => {}
        }
    }

    /// The first of these steps after which the conjuncts are violated.
    #[inline]
    pub fn read(&mut self, letter: &Letter, from: i64, steps: i64) -> Option<i64> {
        let (holds, at) = match self {
            Judge::Scanned(dooms) if dooms.is_empty() => return None,
            Judge::Scanned(dooms) => {
                let mut hits = Vec::new();
                dooms.retain_mut(|(doom, until)| {
                    doom.read(letter, from, steps, &mut hits);
                    from + steps < *until
                });
                return hits.iter().map(|hit: &Hit| hit.at).min();
            }
            Judge::Agenda(agenda) => (false, agenda.read(letter, from, steps)?),
            Judge::Referee(referee) => match catch(|| referee.read(letter, steps)) {
                Ok(decided) => decided.map(|(holds, offset)| (holds, from + offset))?,
                Err(stop) => {
                    *self = Judge::Unsure { stop, trial: None };
                    return None;
                }
            },
            Judge::Negated(watch) => watch.follow(letter, steps).map(|(holds, at)| (!holds, at))?,
            Judge::Met(_) | Judge::Unsure { .. } => return None,
        };
        if holds && self.is_exact() {
            *self = Judge::Met(at);
        }
        (!holds).then_some(at)
    }

    /// Whether it has given each verdict as soon as the log allowed.
    pub fn is_exact(&self) -> bool {
        match self {
            Judge::Negated(watch) => watch.is_exact(),
            judge => !matches!(judge, Judge::Unsure { .. }),
        }
    }

    /// What can be said at the end of a log that has not been found to violate the conjuncts.
    pub fn conclusion(&self, parts: &[Part], steps: i64) -> Conclusion {
        match self {
            Judge::Scanned(_) | Judge::Agenda(_) | Judge::Referee(_) => Conclusion::Open,
            Judge::Met(at) => Conclusion::Decided { holds: true, at: Some(*at as u64) },
            Judge::Negated(inner) => match inner.conclusion() {
                Conclusion::Decided { holds, at } => Conclusion::Decided { holds: !holds, at },
                other => other,
            },
            Judge::Unsure { trial: Some(trial), .. } if trial.shows_open(parts, steps) => Conclusion::Open,
            Judge::Unsure { stop, .. } => Conclusion::Unknown(stop.clone()),
        }
    }
}
