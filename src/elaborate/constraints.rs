//! The conditions of the transition system, from every instance's constraints and assignments.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assign::{Assignment, Time};
use super::items::{Reads, Scalar, Sort};
use super::names::Scope;
use super::{Flattener, Lowered};
use crate::model::{Condition, Expr, ExprId, VarId};
use crate::syntax::ast::{Binary, Item, Restriction, TermId};
use crate::syntax::{Diagnostic, Span};

/// What is collected before it goes into the model.
#[derive(Default)]
struct Collected {
    assignments: Vec<Assignment>,
    /// NuSMV conjoins all conditions on initial states before it looks for errors, so one may guard
    /// another. The same goes for those on all states, but not for those on steps.
    init: Vec<Scalar>,
    invar: Vec<Scalar>,
}

impl Flattener<'_> {
    pub(super) fn lower_constraints(&mut self) {
        let mut collected = Collected::default();
        for index in 0..self.instances.len() {
            let scope = Scope::of(index);
            for &item in self.instances[index].items.clone().iter() {
                self.attempt(|this| match *item {
                    Item::Assign { target, value } => {
                        this.assign(target, value, scope).map(|more| collected.assignments.extend(more))
                    }
                    Item::Constraint { kind, body } => this.constraint(kind, body, scope, &mut collected),
                    Item::Compassion(p, q) => {
                        let pair = this.each([p, q], |this, side| this.fairness(side, scope))?;
                        this.model.compassion.push((pair[0], pair[1]));
                        Ok(())
                    }
                    _ => Ok(()),
                });
            }
        }
        self.attempt(|this| this.add_assignments(collected));
    }

    pub(super) fn check_reads_only_state(&mut self, reads: Reads, what: &str, span: Span) -> Lowered<()> {
        let note = "only TRANS, a `next` assignment or a specification can".to_string();
        match reads.input {
            _ if reads.next => self.fail_with(span, format!("{what} cannot use `next`"), [note]),
            Some(input) => {
                self.fail_with(span, format!("{what} cannot read the input `{}`", self.places.full_name(input)), [note])
            }
            None => Ok(()),
        }
    }

    fn fairness(&mut self, body: TermId, scope: Scope) -> Lowered<ExprId> {
        let (condition, reads) = self.reading(|this| this.boolean(body, scope))?;
        self.check_reads_only_state(Reads { input: None, ..reads }, "a fairness constraint", self.ast.span(body))?;
        self.add_hazard(condition.fault)?;
        Ok(condition.expr)
    }

    fn constraint(&mut self, kind: Restriction, body: TermId, scope: Scope, collected: &mut Collected) -> Lowered<()> {
        if kind == Restriction::Justice {
            return self.fairness(body, scope).map(|condition| self.model.justice.push(condition));
        }
        let span = self.ast.span(body);
        let terms = self.ast.operands(body, Binary::And, true);
        let (conjuncts, reads) = self.reading(|this| this.each(terms, |this, term| this.boolean(term, scope)))?;
        let expr = self.flat_conjunction(&conjuncts);
        let condition = Condition { expr, span: Some(span), assigns: None };
        match kind {
            Restriction::Init => {
                self.check_reads_only_state(reads, "INIT", span)?;
                collected.init.extend(conjuncts);
                self.model.init.push(condition);
            }
            Restriction::Invar => {
                self.check_reads_only_state(reads, "INVAR", span)?;
                collected.invar.extend(conjuncts);
                self.model.invar.push(condition);
            }
            _ => {
                self.each(conjuncts, |this, conjunct| this.add_hazard(conjunct.fault))?;
                self.model.trans.push(condition);
                if self.instances[scope.instance].process != 0 && reads.input.is_none() {
                    let message = "TRANS in a process constrains every step, whether or not the process runs";
                    let note = "to constrain only its own steps, write `TRANS running -> (...)`";
                    self.warn(Diagnostic::warning("process-trans", span, message).with_note(note));
                }
            }
        }
        Ok(())
    }

    /// One `And` with no `And` directly below it, so that an engine sees every conjunct.
    fn flat_conjunction(&mut self, conjuncts: &[Scalar]) -> ExprId {
        let mut pending = conjuncts.iter().rev().map(|conjunct| conjunct.expr).collect_vec();
        let (mut flat, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(expr) = pending.pop() {
            match &self.model.exprs[expr] {
                _ if !seen.insert(expr) => {}
                Expr::And(inner) => pending.extend(inner.iter().rev()),
                _ => flat.push(expr),
            }
        }
        self.exprs().and(flat)
    }

    fn check_assigned_once(&mut self, assignments: &[Assignment]) -> Lowered<()> {
        let mut by_process = FxHashMap::default();
        let mut by_time: FxHashMap<(VarId, Time), &Assignment> = FxHashMap::default();
        let checked = self.each(assignments, |this, own| {
            let rivals: &[Time] = match own.time {
                Time::Init => &[Time::Init, Time::Always],
                Time::Always => &[Time::Init, Time::Always, Time::Next],
                Time::Next => &[Time::Always],
            };
            // Each process may give a variable a next value of its own.
            let same = by_process.insert((own.variable, own.time, own.process), own);
            let rival = same.or_else(|| rivals.iter().find_map(|&time| by_time.get(&(own.variable, time)).copied()));
            by_time.insert((own.variable, own.time), own);
            let Some(rival) = rival else { return Ok(()) };
            let name = &this.model.variable(own.variable).name;
            let mut notes =
                vec![format!("`{}` is also assigned at {}", rival.time.target(name), this.sources.place(rival.span))];
            if rival.time != own.time {
                notes.push(format!("`{name} := ...` gives the value in every state, so it excludes `init` and `next`"));
            }
            this.fail_with(own.span, format!("`{name}` is assigned twice"), notes)
        });
        checked.map(drop)
    }

    fn add_assignments(&mut self, Collected { assignments, mut init, mut invar }: Collected) -> Lowered<()> {
        self.check_assigned_once(&assignments)?;
        let entangled = self.check_cycles(&assignments)?;
        let mut steps: IndexMap<VarId, (Span, Vec<(ExprId, ExprId)>)> = IndexMap::new();
        for &Assignment { variable, time, process, span, condition, mut fault, .. } in &assignments {
            self.step(span)?;
            if time == Time::Next {
                let running = self.running(process);
                fault = fault.and_then(|fault| self.guarded(fault, [running]));
                steps.entry(variable).or_insert((span, Vec::new())).1.push((running, condition.expr));
            } else {
                let mut expr = condition.expr;
                // Another condition may hide the expression's own fault. The assignment must stay satisfiable there.
                if let Some(own) = condition.fault {
                    let sound = self.exprs().not(own.occurs);
                    fault = fault.and_then(|fault| self.guarded(fault, [sound]));
                    expr = self.exprs().or([expr, own.occurs]);
                }
                let (guards, list) = if time == Time::Init {
                    (&mut init, &mut self.model.init)
                } else {
                    (&mut invar, &mut self.model.invar)
                };
                guards.push(Scalar { expr, sort: Sort::Bool, ..condition });
                list.push(Condition { expr, span: Some(span), assigns: Some(variable) });
            }
            self.attempt(|this| this.add_hazard(fault));
        }
        for (variable, (span, branches)) in steps {
            let unchanged = self.unchanged(variable);
            let expr = self.exprs().case(branches, unchanged);
            self.model.trans.push(Condition {
                expr,
                span: Some(span),
                assigns: Some(variable).filter(|v| !entangled.contains(v)),
            });
        }
        for variable in self.frozen.clone() {
            let expr = self.unchanged(variable);
            self.model.trans.push(Condition { expr, span: None, assigns: Some(variable) });
        }
        let checked = self.each([init, invar], |this, conjuncts| {
            let fault = this.junction(true, &conjuncts).fault;
            this.add_hazard(fault)
        });
        checked.map(drop)
    }

    fn unchanged(&mut self, variable: VarId) -> ExprId {
        let [next, now] = [true, false].map(|next| self.variable(variable, next).expr);
        self.exprs().equal(next, now)
    }
}
