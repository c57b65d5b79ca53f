//! The steps out of one state, or the initial states, found one at a time by backtracking.
//!
//! The inputs and the next values are chosen in turn, each assigned variable after those that it reads.
//! After each choice the conditions that read it are tried, so a dead branch ends at once.

use itertools::Itertools;

use super::coding::Coding;
use super::partial::{Partial, TermId, unknown};
use super::seek::Seeker;
use crate::budget::{Budget, Stop, deep};
use crate::model::{Condition, Expr, ExprId, Model, VarId};

/// With so few values, trying each is cheaper than seeking.
const SMALL_DOMAIN: u64 = 4;
const SEEK_FUEL: usize = 1 << 16;

/// The conditions that read one unknown, or at level 0 those that read none.
#[derive(Clone, Default)]
struct Level {
    conditions: Vec<TermId>,
    /// The highest level below this one that they read.
    support: usize,
    /// As bits, the codes that they have allowed and refused since the support last changed, at `stamp`.
    /// So a component's choices are worked out once, not again for each choice of the components before it.
    allowed: u64,
    refused: u64,
    stamp: u64,
}

pub struct Steps<'a> {
    pub partial: Partial<'a>,
    codings: Vec<Coding<'a>>,
    /// The unknown of level 1, of level 2, and so on.
    order: Vec<VarId>,
    levels: Vec<Level>,
    /// By variable, the codes of the step just found.
    pub codes: Vec<u64>,
    is_fresh: bool,
}

impl<'a> Steps<'a> {
    pub fn initial(model: &'a Model, budget: &Budget) -> Result<Steps<'a>, Stop> {
        let conditions = model.init.iter().chain(&model.invar).map(|&condition| (condition, true));
        Steps::new(model, conditions.collect(), false, budget)
    }

    pub fn successors(model: &'a Model, budget: &Budget) -> Result<Steps<'a>, Stop> {
        let on_step = model.trans.iter().map(|&condition| (condition, false));
        let in_target = model.invar.iter().map(|&condition| (condition, true));
        Steps::new(model, on_step.chain(in_target).collect(), true, budget)
    }

    /// Each condition comes with whether it is read wholly in the target.
    fn new(model: &'a Model, given: Vec<(Condition, bool)>, inputs: bool, budget: &Budget) -> Result<Steps<'a>, Stop> {
        let mut parts = Vec::new();
        let mut needs = vec![Vec::new(); model.variables.len()];
        for (condition, in_target) in given {
            for part in conjuncts(model, condition.expr) {
                budget.tick()?;
                let reads = model.exprs.below([part]).into_iter().filter_map(|expr| unknown(model, expr, in_target));
                let reads = reads.collect_vec();
                if let Some(variable) = condition.assigns {
                    needs[variable.index()].extend(&reads);
                }
                parts.push((part, in_target, reads));
            }
        }
        let mut order = Vec::new();
        let mut level_of = vec![None; model.variables.len()];
        for variable in model.variable_ids().filter(|&id| inputs || !model.variable(id).is_input) {
            place(variable, &needs, &mut level_of, &mut order);
        }
        let codings = Coding::all(model)?;
        let mut partial = Partial::new(model, &order, codings.iter().map(|coding| coding.value(0)).collect());
        let mut levels = vec![Level::default(); order.len() + 1];
        for (part, in_target, reads) in parts {
            let term = partial.term(part, in_target);
            let read = reads.iter().filter_map(|read| level_of[read.index()]).chain(reads.is_empty().then_some(0));
            for (below, level) in [0].into_iter().chain(read.sorted()).tuple_windows() {
                levels[level].conditions.push(term);
                levels[level].support = levels[level].support.max(below);
            }
        }
        Ok(Steps { partial, codings, order, levels, codes: vec![0; model.variables.len()], is_fresh: true })
    }

    /// Starts on the steps out of `current`: at the first, or after the one whose codes are given.
    pub fn start(&mut self, current: impl Iterator<Item = (VarId, u64)>, after: Option<&[u64]>) {
        self.partial.retreat(0);
        for (variable, code) in current {
            self.partial.set_current(variable, self.codings[variable.index()].value(code));
        }
        self.is_fresh = after.is_none();
        if let Some(codes) = after {
            for level in 1..=self.order.len() {
                self.assign(level, codes[self.order[level - 1].index()]);
            }
        }
    }

    /// Goes to the next step, if there is one.
    pub fn advance(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let last = self.order.len();
        let (mut level, mut from) = match std::mem::take(&mut self.is_fresh) {
            true if !self.is_consistent(0) => return Ok(false),
            true => (1, Some(0)),
            false => (last, self.following(last)),
        };
        while (1..=last).contains(&level) {
            self.partial.charge(budget)?;
            let Some(code) = from.and_then(|from| self.candidate(level, from)) else {
                level -= 1;
                from = self.following(level);
                continue;
            };
            (level, from) =
                if self.try_code(level, code) { (level + 1, Some(0)) } else { (level, code.checked_add(1)) };
        }
        Ok(level > last)
    }

    fn following(&self, level: usize) -> Option<u64> {
        self.codes[self.order[level.checked_sub(1)?].index()].checked_add(1)
    }

    fn assign(&mut self, level: usize, code: u64) {
        let variable = self.order[level - 1];
        self.codes[variable.index()] = code;
        self.partial.assign(variable, self.codings[variable.index()].value(code));
    }

    /// Assigns the code, unless a condition refuses it.
    fn try_code(&mut self, level: usize, code: u64) -> bool {
        let own = &mut self.levels[level];
        let stamp = self.partial.stamp(own.support);
        if own.stamp != stamp {
            (own.allowed, own.refused, own.stamp) = (0, 0, stamp);
        }
        let bit = if code < u64::BITS.into() { 1 << code } else { 0 };
        if own.refused & bit != 0 {
            return false;
        }
        let is_known = own.allowed & bit != 0;
        self.assign(level, code);
        let is_allowed = is_known || self.is_consistent(level);
        let own = &mut self.levels[level];
        *(if is_allowed { &mut own.allowed } else { &mut own.refused }) |= bit;
        is_allowed
    }

    fn is_consistent(&mut self, level: usize) -> bool {
        self.levels[level].conditions.iter().all(|&condition| self.partial.truth(condition) != Some(false))
    }

    /// The next code that is worth trying.
    fn candidate(&mut self, level: usize, mut from: u64) -> Option<u64> {
        let coding = &self.codings[self.order[level - 1].index()];
        if coding.last >= SMALL_DOMAIN && from <= coding.last {
            self.partial.retreat(level - 1);
            let mut seeker = Seeker { partial: &mut self.partial, coding, level, fuel: SEEK_FUEL };
            from = self.levels[level]
                .conditions
                .iter()
                .try_fold(from, |from, &condition| seeker.seek(condition, true, from))?;
        }
        (from <= coding.last).then_some(from)
    }
}

fn conjuncts(model: &Model, expr: ExprId) -> Vec<ExprId> {
    let mut seen = rustc_hash::FxHashSet::default();
    let (mut pending, mut found) = (vec![expr], Vec::new());
    while let Some(expr) = pending.pop() {
        match &model.exprs[expr] {
            Expr::And(parts) => pending.extend(parts.iter().rev().filter(|&&part| seen.insert(part))),
            _ => found.push(expr),
        }
    }
    found
}

/// Gives a variable the next level, after those that it needs.
fn place(variable: VarId, needs: &[Vec<VarId>], levels: &mut [Option<usize>], order: &mut Vec<VarId>) {
    if levels[variable.index()].is_none() {
        levels[variable.index()] = Some(0);
        deep(|| needs[variable.index()].iter().for_each(|&needed| place(needed, needs, levels, order)));
        order.push(variable);
        levels[variable.index()] = Some(order.len());
    }
}
