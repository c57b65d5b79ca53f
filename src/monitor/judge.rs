//! The verdict on conjuncts that share atoms with no others.

use super::scan::{Hit, Scanner};
use super::shape::Clause;
use super::signal::{Alphabet, Letter};
use super::watch::{Conclusion, Watch};
use crate::bdd::catch;
use crate::budget::{Budget, Stop};
use crate::logic::Atom;
use crate::symbolic::Referee;

/// A future that repeats one step is tried for each value of up to this many atoms.
const MAX_TRIED_ATOMS: usize = 8;
/// No constant is near this many steps.
const FOR_EVER: i64 = 1 << 58;

pub enum Judge {
    /// They can always fail, and are violated once a part fails or one of these finds a doomed start, before the step given.
    Scanned(Vec<(Scanner, i64)>),
    Referee(Box<Referee>),
    /// A watch on their negation.
    Negated(Box<Watch>),
    /// They hold from this step on.
    Met(i64),
    /// Only a part that fails is sure. `trial` is there if all are scanned, and can always fail.
    Unsure {
        stop: Stop,
        trial: Option<Trial>,
    },
}

pub struct Trial {
    pub parts: Vec<usize>,
    pub atoms: Vec<Atom>,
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
            Judge::Negated(watch) => {
                watch.read(letter, steps as u64);
                watch.decided().map(|(holds, at)| (!holds, at))?
            }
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
    pub fn conclusion(&self, watch: &Watch) -> Conclusion {
        match self {
            Judge::Scanned(_) | Judge::Referee(_) => Conclusion::Open,
            Judge::Met(at) => Conclusion::Decided { holds: true, at: Some(*at as u64) },
            Judge::Negated(inner) => match inner.conclusion() {
                Conclusion::Decided { holds, at } => Conclusion::Decided { holds: !holds, at },
                other => other,
            },
            Judge::Unsure { trial: Some(trial), .. } if trial.finds_future(watch) => Conclusion::Open,
            Judge::Unsure { stop, .. } => Conclusion::Unknown(stop.clone()),
        }
    }
}

impl Trial {
    /// Whether nothing fails, or waits for ever, if some one step is repeated after the log.
    fn finds_future(&self, watch: &Watch) -> bool {
        let mut letter = vec![false; self.atoms.iter().map(|atom| atom.0 as usize + 1).max().unwrap_or(0)];
        (0..1_usize << self.atoms.len().min(MAX_TRIED_ATOMS)).any(|values| {
            for (index, atom) in self.atoms.iter().enumerate() {
                letter[atom.0 as usize] = values >> (index % MAX_TRIED_ATOMS) & 1 == 1;
            }
            self.parts.iter().flat_map(|&part| watch.parts[part].scanners()).all(|scanner| {
                let (mut scanner, mut hits) = (scanner.clone(), Vec::new());
                scanner.read(&letter, watch.steps, FOR_EVER, &mut hits);
                hits.is_empty() && scanner.pending().all(|waiting| waiting.to > watch.steps + FOR_EVER / 2)
            })
        })
    }
}
