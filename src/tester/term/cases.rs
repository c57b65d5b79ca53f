//! Shaping a term that is needed at one position only: its disjuncts become separate, smaller checks.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::steps::Steps;
use super::terms::{Ends, FALSE, TRUE, Term, TermId, Terms, Weight};
use crate::budget::deep;
use crate::logic::Direction::{Future, Past};

/// Lengths from here up count as large.
const LONG: u64 = 16;
/// Several disjunctions in one conjunction are multiplied out up to this many cases.
const MAX_PRODUCT: usize = 16;
const MAX_CASES: usize = 1 << 16;

impl Terms {
    pub fn weight(&mut self, id: TermId) -> Weight {
        if let Some(&known) = self.weights.get(&id) {
            return known;
        }
        let weight = deep(|| match self[id].clone() {
            Term::Const(_) | Term::Atom(_) => Weight::Free,
            Term::Not(inner) if matches!(self[inner], Term::Every(..)) => Weight::Heavy,
            Term::Not(inner) | Term::Left(inner) | Term::Right(inner) => self.weight(inner),
            Term::And(parts) => parts.into_iter().map(|part| self.weight(part)).max().unwrap_or(Weight::Free),
            Term::Iff(a, b) => self.weight(a).max(self.weight(b)),
            Term::Spans(steps) if steps < LONG => Weight::Light,
            Term::Every(_, inner) => self.weight(inner).max(Weight::Light),
            Term::Look(_, steps, inner) if steps.magnitude() <= 1 => self.weight(inner).max(Weight::Light),
            _ => Weight::Heavy,
        });
        self.weights.insert(id, weight);
        weight
    }

    /// A bounded box as a diamond, where a guessed position can stand for the bound.
    pub fn as_diamond(&mut self, id: TermId) -> TermId {
        let Term::Not(negated) = self[id] else { return id };
        let Term::Look(direction, steps, body) = self[negated] else { return id };
        let fails = self.not(body);
        let (edge, seen_from_edge) = match (direction, self[fails].clone(), steps.most) {
            (Future, ..) if steps.is_exact() && steps.least > 0 => return self.look(Future, steps, fails),
            (Past, ..) if steps.is_exact() && steps.least > 1 => (steps.least, fails),
            (Past, Term::Left(_), Some(_)) if steps.least > 1 => {
                let rest = self.look(Past, steps.after(steps.least), body);
                let rest = self.not(rest);
                (steps.least, self.left(rest))
            }
            (Past, Term::Left(point), Some(most)) if most >= LONG => {
                (most, self.every(Ends { first: true, last: steps.least == 0 }, point))
            }
            _ => return id,
        };
        // Near the start of the trace the edge does not exist, and the box covers what there is.
        let edge_exists = self.look(Past, Steps::at_least(edge), TRUE);
        let broken = if edge > steps.least { self.look(Past, Steps::at_least(steps.least), body) } else { FALSE };
        let not_early = self.or([edge_exists, broken]);
        let (early, late) = (self.not(not_early), self.look(Past, Steps::exactly(edge), seen_from_edge));
        self.or([early, late])
    }

    /// Terms whose disjunction is `id`.
    pub fn cases(&mut self, id: TermId) -> Vec<TermId> {
        self.cases_from(id, Weight::Light, &mut FxHashMap::default())
    }

    /// Only disjuncts of weight `worth` and above get a case of their own.
    fn cases_from(&mut self, id: TermId, worth: Weight, memo: &mut Memo) -> Vec<TermId> {
        if self.weight(id) < worth {
            return vec![id];
        }
        if let Some(known) = memo.get(&(id, worth)) {
            return known.clone();
        }
        let mut cases = deep(|| self.split(id, worth, memo));
        cases = cases.into_iter().filter(|&case| case != FALSE).unique().collect();
        if cases.len() > MAX_CASES {
            cases = vec![id];
        }
        memo.insert((id, worth), cases.clone());
        cases
    }

    fn split(&mut self, id: TermId, worth: Weight, memo: &mut Memo) -> Vec<TermId> {
        let id = self.as_diamond(id);
        let mut under = |terms: &mut Terms, body, wrap: &dyn Fn(&mut Terms, TermId) -> TermId| {
            terms.cases_from(body, worth, memo).into_iter().map(|case| wrap(terms, case)).collect_vec()
        };
        match self[id].clone() {
            Term::Left(point) => under(self, point, &Terms::left),
            Term::Right(point) => under(self, point, &Terms::right),
            Term::Look(direction, steps, body) => under(self, body, &|terms, case| terms.look(direction, steps, case)),
            Term::Moved(way, steps, body) => under(self, body, &|terms, case| terms.moved(way, steps, case)),
            Term::Not(inner) if matches!(self[inner], Term::And(_)) => {
                let (apart, together): (Vec<_>, Vec<_>) =
                    self.disjuncts(id).into_iter().partition(|&disjunct| self.weight(disjunct) >= worth);
                let together = self.or(together);
                [together]
                    .into_iter()
                    .chain(apart.into_iter().flat_map(|one| self.cases_from(one, worth, memo)))
                    .collect()
            }
            Term::And(parts) => {
                let options = parts.iter().map(|&part| self.cases_from(part, Weight::Heavy, memo)).collect_vec();
                let mut product = 1;
                let mut chosen = Vec::new();
                for (part, cases) in parts.into_iter().zip(options).sorted_by_key(|(_, cases)| usize::MAX - cases.len())
                {
                    let fits = product == 1 || cases.len() <= 1 || product * cases.len() <= MAX_PRODUCT;
                    product *= if fits { cases.len() } else { 1 };
                    chosen.push(if fits { cases } else { vec![part] });
                }
                chosen.into_iter().multi_cartesian_product().map(|case| self.and(case)).collect()
            }
            _ => vec![id],
        }
    }
}

type Memo = FxHashMap<(TermId, Weight), Vec<TermId>>;
