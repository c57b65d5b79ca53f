//! One formula, followed along a log.

use itertools::Itertools;

use super::demands::{Always, Demand, conjunction, free_atoms, groups};
use super::events::is_threat;
use super::futures::Referee;
use super::judge::{Followed, Judge};
use super::parts::{Listing, Part, clauses};
use super::scan::Scanner;
use super::setting::{Conclusion, Purpose, Setting};
use super::shape::Clause;
use super::signal::{Alphabet, Letter};
use super::trial::Trial;
use crate::bdd::catch;
use crate::budget::{Budget, Stop, deep};
use crate::logic::Formula;

/// Where counting finds the failures, a referee only makes the verdict exact. It gets this many checks of the budget.
const REFEREE_CHECKS: u64 = 30_000;
/// It is not tried on a longer window over events, which is too much for it.
const MAX_REFEREED: i64 = 256;

pub struct Watch {
    parts: Vec<Part>,
    judges: Vec<Judge>,
    steps: i64,
    violated_at: Option<i64>,
    purpose: Purpose,
}

impl Watch {
    pub fn new(formula: &Formula, setting: Setting) -> Result<Watch, Stop> {
        setting.budget.phase("building monitors");
        catch(|| {
            Watch::of(formula, Demand::whole(formula), &mut Alphabet::new(setting.constants, setting.budget), setting)
        })
    }

    fn of(formula: &Formula, whole: Demand, alphabet: &mut Alphabet, setting: Setting) -> Watch {
        let demands = whole.split(formula, setting.constants);
        let mut watch =
            Watch { parts: Vec::new(), judges: Vec::new(), steps: 0, violated_at: None, purpose: setting.purpose };
        for group in groups(formula, &demands, setting.constants) {
            let group = group.into_iter().map(|index| demands[index].clone()).collect_vec();
            let (first_part, mut scanned) = (watch.parts.len(), Some(Vec::new()));
            for always in group.iter().filter_map(|demand| demand.as_always(formula)) {
                let own = setting.tuning.scan_logs.then(|| clauses(formula, &always, alphabet)).flatten();
                let scanners =
                    own.as_ref().map(|own| own.iter().map(|clause| Scanner::new(clause, alphabet)).collect());
                scanned = scanned.zip(own).map(|(mut all, own)| (all.extend(own), all).1);
                watch.parts.push(Part::new(formula, always, scanners, alphabet, setting));
            }
            let parts = (first_part..watch.parts.len()).collect_vec();
            if parts.len() < group.len() {
                watch.judges.push(deep(|| judge_of_any(formula, &group, alphabet, setting)));
            } else if setting.purpose != Purpose::Evidence {
                watch.judges.push(match scanned {
                    Some(clauses) => judge_of_scanned(formula, &group, &clauses, parts, alphabet, setting),
                    None => match (referee(formula, &group, setting), &parts[..]) {
                        (Judge::Unsure { .. }, &[only]) if watch.parts[only].sums().is_some() => {
                            unsure(formula, &group, Some(parts), setting)
                        }
                        (judge, _) => judge,
                    },
                });
            }
        }
        watch
    }

    /// Reading obeys this budget from now on.
    pub fn obey(&self, budget: &Budget) {
        self.parts.iter().for_each(|part| part.obey(budget));
        self.judges.iter().for_each(|judge| judge.obey(budget));
    }

    /// Takes some steps with one letter. True if they have violated the formula, or brought a new failure.
    #[inline]
    pub fn read(&mut self, letter: &Letter, steps: u64) -> bool {
        let (from, steps, was_violated) = (self.steps, steps as i64, self.is_violated());
        self.steps += steps;
        if was_violated && self.purpose != Purpose::Everything {
            return false;
        }
        let (mut first, mut has_fresh) = (i64::MAX, false);
        for part in &mut self.parts {
            first = part.read(letter, from, steps).map_or(first, |at| at.min(first));
            has_fresh |= !part.failures.fresh.is_empty();
        }
        if !was_violated {
            first = self.judges.iter_mut().filter_map(|judge| judge.read(letter, from, steps)).fold(first, i64::min);
            self.violated_at = Some(first).filter(|&at| at < i64::MAX);
        }
        has_fresh || self.is_violated() != was_violated
    }

    pub fn is_violated(&self) -> bool {
        self.violated_at.is_some()
    }

    pub fn conclusion(&self) -> Conclusion {
        if let Some(at) = self.violated_at {
            return Conclusion::Decided { holds: false, at: self.is_exact().then_some(at as u64) };
        }
        let each = self.judges.iter().map(|judge| judge.conclusion(&self.parts, self.steps));
        each.fold(Conclusion::Decided { holds: true, at: Some(0) }, |all, one| match (all, one) {
            (Conclusion::Decided { holds: false, .. }, _) | (_, Conclusion::Decided { holds: false, .. }) => {
                Conclusion::Decided { holds: false, at: None }
            }
            (Conclusion::Decided { at, .. }, Conclusion::Decided { at: other, .. }) => {
                Conclusion::Decided { holds: true, at: at.zip(other).map(|(at, other)| at.max(other)) }
            }
            (Conclusion::Unknown(stop), _) | (_, Conclusion::Unknown(stop)) => Conclusion::Unknown(stop),
            _ => Conclusion::Open,
        })
    }

    /// Whether nothing in the log tells against the formula, or still may.
    pub fn lacks_evidence(&mut self) -> bool {
        let is_blank = |listing: Listing| listing.count == 0 && listing.pending.is_empty() && listing.stop.is_none();
        matches!(self.conclusion(), Conclusion::Decided { holds: true, .. })
            && self.listings().into_iter().all(is_blank)
    }

    pub fn always(&self, part: usize) -> &Always {
        &self.parts[part].always
    }

    /// Takes the intervals that have begun a failure, and gives the first `most`, each with its part.
    pub fn take_fresh(&mut self, most: usize) -> Vec<(usize, (u64, u64))> {
        let mut found = Vec::new();
        for (index, part) in self.parts.iter_mut().enumerate() {
            let fresh = part.failures.fresh.drain(..).take(most);
            found.extend(fresh.map(|fresh| (index, (fresh.from as u64, fresh.to as u64))));
        }
        found.sort_by_key(|&(_, (from, to))| (to, from));
        found.truncate(most);
        found
    }

    /// One for each part. It ends the reading.
    pub fn listings(&mut self) -> Vec<Listing> {
        self.parts.iter_mut().map(Part::listing).collect()
    }
}

impl Followed for Watch {
    fn obey(&self, budget: &Budget) {
        Watch::obey(self, budget);
    }

    fn follow(&mut self, letter: &Letter, steps: i64) -> Option<(bool, i64)> {
        self.read(letter, steps as u64);
        let met = |latest: i64, judge: &Judge| if let Judge::Met(at) = judge { Some(latest.max(*at)) } else { None };
        self.violated_at.map(|at| (false, at)).or_else(|| Some((true, self.judges.iter().try_fold(0, met)?)))
    }

    fn is_exact(&self) -> bool {
        self.judges.iter().all(Judge::is_exact)
    }

    fn conclusion(&self) -> Conclusion {
        Watch::conclusion(self)
    }
}

fn referee(formula: &Formula, group: &[Demand], Setting { constants, tuning, budget, .. }: Setting) -> Judge {
    let referee = catch(|| Referee::new(&conjunction(formula, group), constants, tuning, budget));
    referee.map_or_else(|stop| Judge::Unsure { stop, trial: None }, |referee| Judge::Referee(referee.into()))
}

/// A disjunction or a `sometime` is the negation of something that can be split further.
fn judge_of_any(formula: &Formula, group: &[Demand], alphabet: &mut Alphabet, setting: Setting) -> Judge {
    if let ([only], true) = (group, setting.tuning.scan_logs) {
        let negation = only.negated();
        let is_whole = matches!(&negation.split(formula, setting.constants)[..], [part] if part.node == only.node);
        if !is_whole || negation.as_always(formula).is_some() {
            let setting = Setting { purpose: Purpose::Verdict, ..setting };
            return Judge::Negated(Box::new(Watch::of(formula, negation, alphabet, setting)));
        }
    }
    referee(formula, group, setting)
}

fn judge_of_scanned(
    formula: &Formula,
    group: &[Demand],
    clauses: &[Clause],
    parts: Vec<usize>,
    alphabet: &Alphabet,
    setting: Setting,
) -> Judge {
    let is_long =
        |clause: &Clause| clause.has_echo(alphabet) && clause.length.most.is_some_and(|most| most > MAX_REFEREED);
    let budget = setting.budget.within_checks(if clauses.iter().any(is_long) { 0 } else { REFEREE_CHECKS });
    match Judge::scanning(clauses, alphabet)
        .unwrap_or_else(|| referee(formula, group, Setting { budget: &budget, ..setting }))
    {
        Judge::Unsure { .. } if setting.budget.check().is_ok() => {
            unsure(formula, group, clauses.iter().any(|clause| is_threat(clause, alphabet)).then_some(parts), setting)
        }
        judge => judge,
    }
}

/// For conjuncts whose failures are all found, though not whether one is bound to come.
fn unsure(formula: &Formula, group: &[Demand], tried: Option<Vec<usize>>, setting: Setting) -> Judge {
    let atoms = group.iter().flat_map(|demand| free_atoms(formula, demand.node, setting.constants)).unique();
    let advice = if group.len() > 1 { ": give its conjuncts as separate specs" } else { "" };
    let reason = format!("nothing in the log fails, but it is not known what the future can still do{advice}");
    Judge::Unsure {
        stop: Stop::limit(reason),
        trial: tried.map(|parts| Trial::new(parts, atoms.collect(), setting.constants)),
    }
}
