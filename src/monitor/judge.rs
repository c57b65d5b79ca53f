//! The verdict on conjuncts that share atoms with no others.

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

impl Judge {
    /// The judge of these clauses, if one future is the best for them all.
    pub fn scanning(clauses: &[Clause], alphabet: &Alphabet) -> Option<Judge> {
        if clauses.is_empty() {
            return Some(Judge::Met(0));
        }
        let (mut rescue, mut dooms) = (alphabet.manager().constant(true), Vec::new());
        for clause in clauses {
            let mut own = clause.rescue();
            if !own.intersects(&rescue) {
                let doom = clause.doom()?;
                if !doom.clause.is_false() {
                    dooms.push((Scanner::new(&doom.clause, alphabet), doom.until.unwrap_or(i64::MAX)));
                }
                own = doom.rescue;
            }
            rescue = rescue.and(&own);
        }
        (!rescue.is_false() && clauses.iter().any(Clause::is_threat)).then_some(Judge::Scanned(dooms))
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
            Judge::Scanned(_) | Judge::Referee(_) => Conclusion::Open,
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
