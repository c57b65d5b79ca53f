//! Expressions evaluated while only some variables have values.
//!
//! The unknowns are given values in order, at levels 1, 2, ..., and level 0 is the current state.
//! Invariant: a result is `Some` only if every way to go on gives that value.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stop, deep};
use crate::model::{Arithmetic, Evaluator, Expr, ExprId, Model, Value, VarId};

/// Reading this many terms takes about as long as what a tick of the budget stands for elsewhere.
const READS_PER_TICK: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(u32);

/// An expression, read on a step or else wholly in the step's target.
struct Term {
    expr: ExprId,
    in_target: bool,
    children: Vec<TermId>,
    /// The highest level that it reads.
    level: usize,
}

/// A result, good for as long as `level` keeps the value that it had at `stamp`.
#[derive(Clone, Default)]
struct Memo {
    value: Option<Value>,
    level: usize,
    stamp: u64,
}

pub struct Partial<'a> {
    model: &'a Model,
    /// By variable, the level of an input or of a next value.
    levels: Vec<usize>,
    terms: Vec<Term>,
    known: FxHashMap<(ExprId, bool), TermId>,
    memos: Vec<Memo>,
    now: Vec<Value>,
    next: Vec<Value>,
    /// The levels up to this one have values.
    depth: usize,
    stamps: Vec<u64>,
    clock: u64,
    /// The terms read and not yet charged to a budget.
    reads: usize,
}

impl<'a> Partial<'a> {
    /// `order` lists the unknowns. `filler` is any state, which stands in for values that are never read.
    pub fn new(model: &'a Model, order: &[VarId], filler: Vec<Value>) -> Partial<'a> {
        let mut levels = vec![0; model.variables.len()];
        for (index, variable) in order.iter().enumerate() {
            levels[variable.index()] = index + 1;
        }
        let (terms, known, memos) = Default::default();
        let stamps = vec![1; order.len() + 1];
        Partial {
            model,
            levels,
            terms,
            known,
            memos,
            now: filler.clone(),
            next: filler,
            depth: 0,
            stamps,
            clock: 1,
            reads: 0,
        }
    }

    pub fn term(&mut self, expr: ExprId, in_target: bool) -> TermId {
        if let Some(&term) = self.known.get(&(expr, in_target)) {
            return term;
        }
        let children = self.model.exprs[expr].children().into_iter();
        let children: Vec<_> = deep(|| children.map(|child| self.term(child, in_target)).collect());
        let level = match unknown(self.model, expr, in_target) {
            Some(variable) => self.levels[variable.index()],
            None => children.iter().map(|&child| self.level(child)).max().unwrap_or(0),
        };
        let term = TermId(self.terms.len() as u32);
        self.terms.push(Term { expr, in_target, children, level });
        self.memos.push(Memo::default());
        self.known.insert((expr, in_target), term);
        term
    }

    pub fn level(&self, term: TermId) -> usize {
        self.terms[term.0 as usize].level
    }

    pub fn expr(&self, term: TermId) -> &'a Expr {
        &self.model.exprs[self.terms[term.0 as usize].expr]
    }

    pub fn child(&self, term: TermId, index: usize) -> TermId {
        self.terms[term.0 as usize].children[index]
    }

    /// Sets a variable of the current state, and forgets every unknown.
    pub fn set_current(&mut self, variable: VarId, value: Value) {
        self.now[variable.index()] = value;
        self.renew(0);
    }

    /// Gives an unknown its value, and forgets those after it. All before it must have theirs.
    pub fn assign(&mut self, variable: VarId, value: Value) {
        let side = if self.model.variable(variable).is_input { &mut self.now } else { &mut self.next };
        side[variable.index()] = value;
        self.renew(self.levels[variable.index()]);
    }

    /// Forgets the unknowns after this level.
    pub fn retreat(&mut self, level: usize) {
        self.depth = level;
    }

    /// It changes whenever a value at or below this level does.
    pub fn stamp(&self, level: usize) -> u64 {
        self.stamps[level]
    }

    fn renew(&mut self, level: usize) {
        self.clock += 1;
        self.stamps[level] = self.clock;
        self.depth = level;
    }

    pub fn truth(&mut self, term: TermId) -> Option<bool> {
        self.value(term).map(|value| value == Value::Bool(true))
    }

    /// Ticks once, and again for the terms read, so that checks of the budget measure work on large expressions too.
    pub fn charge(&mut self, budget: &Budget) -> Result<(), Stop> {
        (0..=std::mem::take(&mut self.reads) / READS_PER_TICK).try_for_each(|_| budget.tick())
    }

    pub fn value(&mut self, term: TermId) -> Option<Value> {
        self.reads += 1;
        let Term { expr, in_target, level, .. } = self.terms[term.0 as usize];
        match self.model.exprs[expr] {
            Expr::Const(ref value) => return Some(value.clone()),
            Expr::Var(_) | Expr::Next(_) if level > self.depth => return None,
            Expr::Var(variable) if !in_target => return Some(self.now[variable.index()].clone()),
            Expr::Var(variable) | Expr::Next(variable) => return Some(self.next[variable.index()].clone()),
            _ => {}
        }
        let memo = &self.memos[term.0 as usize];
        let is_in_reach = if memo.value.is_some() { memo.level <= self.depth } else { memo.level == self.depth };
        if is_in_reach && self.stamps[memo.level] == memo.stamp {
            return memo.value.clone();
        }
        let value = deep(|| self.work_out(term));
        let level = level.min(self.depth);
        self.memos[term.0 as usize] = Memo { value: value.clone(), level, stamp: self.stamps[level] };
        value
    }

    /// The branch that a `Case` takes, if that is known.
    pub fn branch(&mut self, case: TermId) -> Option<TermId> {
        let last = self.terms[case.0 as usize].children.len() - 1;
        for index in (0..last).step_by(2) {
            if self.truth(self.child(case, index))? {
                return Some(self.child(case, index + 1));
            }
        }
        Some(self.child(case, last))
    }

    fn work_out(&mut self, term: TermId) -> Option<Value> {
        let expr = self.expr(term);
        match expr {
            Expr::Not(_) => return Some(Value::Bool(!self.truth(self.child(term, 0))?)),
            Expr::And(parts) | Expr::Or(parts) => {
                let decisive = matches!(expr, Expr::Or(_));
                let mut is_open = false;
                for index in 0..parts.len() {
                    match self.truth(self.child(term, index)) {
                        Some(value) if value == decisive => return Some(Value::Bool(decisive)),
                        value => is_open |= value.is_none(),
                    }
                }
                return (!is_open).then_some(Value::Bool(!decisive));
            }
            Expr::Case { .. } => return self.branch(term).and_then(|branch| self.value(branch)),
            _ => {}
        }
        let first = self.value(self.child(term, 0))?;
        let second = if matches!(expr, Expr::Convert(_)) { first.clone() } else { self.value(self.child(term, 1))? };
        Some(match (expr, first, second) {
            (Expr::Equal(..), a, b) => Value::Bool(a == b),
            (Expr::Less(..), a, b) => Value::Bool(a < b),
            (Expr::Arithmetic(Arithmetic::Add, ..), Value::Int(a), Value::Int(b)) => Value::Int(a + b),
            (Expr::Arithmetic(Arithmetic::Subtract, ..), Value::Int(a), Value::Int(b)) => Value::Int(a - b),
            // The operands are known, so stale values of other variables cannot change the result.
            _ => {
                let Term { expr, in_target, .. } = self.terms[term.0 as usize];
                Evaluator::new(self.model, if in_target { &self.next } else { &self.now }, &self.next).value(expr)
            }
        })
    }
}

/// The variable, if the expression is an input or a value of the target state.
pub fn unknown(model: &Model, expr: ExprId, in_target: bool) -> Option<VarId> {
    match model.exprs[expr] {
        Expr::Var(variable) if in_target || model.variable(variable).is_input => Some(variable),
        Expr::Next(variable) => Some(variable),
        _ => None,
    }
}
