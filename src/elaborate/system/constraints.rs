//! The conditions of the transition system, from every instance's constraints and assignments.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::assign::{Assigner, Assignment, READERS_OF_STEPS, Time};
use super::cycles::Dependencies;
use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::expressions::{Expressions, Reads};
use crate::elaborate::scopes::Scope;
use crate::elaborate::values::{Scalar, Sort};
use crate::model::{Condition, ExprId, Model, VarId};
use crate::syntax::Span;
use crate::syntax::ast::{Ast, Binary, Item, Restriction, TermId};

/// The fields of `Model` with the same names.
#[derive(Default)]
pub struct System {
    init: Vec<Condition>,
    invar: Vec<Condition>,
    trans: Vec<Condition>,
    justice: Vec<ExprId>,
    compassion: Vec<(ExprId, ExprId)>,
}

impl System {
    /// The model may have those of a design.
    pub fn install(self, mut model: Model) -> Model {
        model.init.extend(self.init);
        model.invar.extend(self.invar);
        model.trans.extend(self.trans);
        model.justice.extend(self.justice);
        Model { compassion: self.compassion, ..model }
    }
}

/// What is collected before it goes into the system.
#[derive(Default)]
struct Collected {
    assignments: Vec<Assignment>,
    /// NuSMV conjoins all conditions on initial states before it looks for errors, so one may guard
    /// another. The same goes for those on all states, but not for those on steps.
    init: Vec<Scalar>,
    invar: Vec<Scalar>,
}

pub struct SystemBuilder<'e, 'a> {
    diag: &'a Diagnostics<'a>,
    ast: &'a Ast<'a>,
    lower: &'e mut Expressions<'a>,
    system: System,
}

impl<'e, 'a> SystemBuilder<'e, 'a> {
    pub fn new(lower: &'e mut Expressions<'a>) -> Self {
        SystemBuilder { diag: lower.diag, ast: lower.ast, lower, system: System::default() }
    }

    pub fn build(mut self) -> System {
        let mut collected = Collected::default();
        for index in 0..self.lower.scopes.instances.len() {
            let scope = Scope::of(index);
            for &item in self.lower.scopes.instances[index].items.clone().iter() {
                self.diag.attempt(|| match *item {
                    Item::Assign { target, value } => Assigner::new(self.lower)
                        .assign(target, value, scope)
                        .map(|more| collected.assignments.extend(more)),
                    Item::Constraint { kind, body } => self.constraint(kind, body, scope, &mut collected),
                    Item::Compassion(p, q) => {
                        let pair = self.diag.each([p, q], |side| self.fairness(side, scope))?;
                        self.system.compassion.push((pair[0], pair[1]));
                        Ok(())
                    }
                    _ => Ok(()),
                });
            }
        }
        self.diag.attempt(|| self.add_assignments(collected));
        self.system
    }

    fn fairness(&mut self, body: TermId, scope: Scope) -> Lowered<ExprId> {
        let (condition, reads) = self.lower.reading(|lower| lower.boolean(body, scope))?;
        let reads = Reads { input: None, ..reads };
        self.lower.check_reads_only_state(reads, "a fairness constraint", READERS_OF_STEPS, self.ast.span(body))?;
        self.lower.values.add_hazard(condition.fault)?;
        Ok(condition.expr)
    }

    fn constraint(&mut self, kind: Restriction, body: TermId, scope: Scope, collected: &mut Collected) -> Lowered<()> {
        if kind == Restriction::Justice {
            return self.fairness(body, scope).map(|condition| self.system.justice.push(condition));
        }
        let span = self.ast.span(body);
        let terms = self.ast.operands(body, Binary::And, true);
        let (conjuncts, reads) =
            self.lower.reading(|lower| lower.diag.each(terms, |term| lower.boolean(term, scope)))?;
        let expr = self.lower.values.flat_conjunction(&conjuncts);
        let condition = Condition { expr, span: Some(span), assigns: None };
        match kind {
            Restriction::Init => {
                self.lower.check_reads_only_state(reads, "INIT", READERS_OF_STEPS, span)?;
                collected.init.extend(conjuncts);
                self.system.init.push(condition);
            }
            Restriction::Invar => {
                self.lower.check_reads_only_state(reads, "INVAR", READERS_OF_STEPS, span)?;
                collected.invar.extend(conjuncts);
                self.system.invar.push(condition);
            }
            _ => {
                self.diag.each(conjuncts, |conjunct| self.lower.values.add_hazard(conjunct.fault))?;
                self.system.trans.push(condition);
                if self.lower.scopes.instances[scope.instance].process != 0 && reads.input.is_none() {
                    let message = "TRANS in a process constrains every step, whether or not the process runs";
                    let note = "to constrain only its own steps, write `TRANS running -> (...)`";
                    self.diag.lint("process-trans", Some(span), message, note);
                }
            }
        }
        Ok(())
    }

    fn check_assigned_once(&mut self, assignments: &[Assignment]) -> Lowered<()> {
        let mut by_process = FxHashMap::default();
        let mut by_time: FxHashMap<(VarId, Time), &Assignment> = FxHashMap::default();
        let checked = self.diag.each(assignments, |own| {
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
            let name = &self.lower.values.model.variable(own.variable).name;
            let mut notes = vec![format!(
                "`{}` is also assigned at {}",
                rival.time.target(name),
                self.diag.sources.place(rival.span)
            )];
            if rival.time != own.time {
                notes.push(format!("`{name} := ...` gives the value in every state, so it excludes `init` and `next`"));
            }
            self.diag.fail_with(own.span, format!("`{name}` is assigned twice"), notes)
        });
        checked.map(drop)
    }

    fn add_assignments(&mut self, Collected { assignments, mut init, mut invar }: Collected) -> Lowered<()> {
        self.check_assigned_once(&assignments)?;
        let entangled = Dependencies { diag: self.diag, model: &self.lower.values.model }.check_cycles(&assignments)?;
        let mut steps: IndexMap<VarId, (Span, Vec<(ExprId, ExprId)>)> = IndexMap::new();
        for &Assignment { variable, time, process, span, condition, mut fault, .. } in &assignments {
            self.diag.step(span)?;
            if time == Time::Next {
                let running = self.lower.values.running(process);
                fault = fault.and_then(|fault| self.lower.values.guarded(fault, [running]));
                steps.entry(variable).or_insert((span, Vec::new())).1.push((running, condition.expr));
            } else {
                let mut expr = condition.expr;
                // Another condition may hide the expression's own fault. The assignment must stay satisfiable there.
                if let Some(own) = condition.fault {
                    let sound = self.lower.values.exprs().not(own.occurs);
                    fault = fault.and_then(|fault| self.lower.values.guarded(fault, [sound]));
                    expr = self.lower.values.exprs().or([expr, own.occurs]);
                }
                let (guards, list) = if time == Time::Init {
                    (&mut init, &mut self.system.init)
                } else {
                    (&mut invar, &mut self.system.invar)
                };
                guards.push(Scalar { expr, sort: Sort::Bool, ..condition });
                list.push(Condition { expr, span: Some(span), assigns: Some(variable) });
            }
            self.diag.attempt(|| self.lower.values.add_hazard(fault));
        }
        for (variable, (span, branches)) in steps {
            let unchanged = self.lower.values.unchanged(variable);
            let expr = self.lower.values.exprs().case(branches, unchanged);
            self.system.trans.push(Condition {
                expr,
                span: Some(span),
                assigns: Some(variable).filter(|v| !entangled.contains(v)),
            });
        }
        for variable in self.lower.values.frozen.clone() {
            let expr = self.lower.values.unchanged(variable);
            self.system.trans.push(Condition { expr, span: None, assigns: Some(variable) });
        }
        let checked = self.diag.each([init, invar], |conjuncts| {
            let fault = self.lower.values.junction(true, &conjuncts).fault;
            self.lower.values.add_hazard(fault)
        });
        checked.map(drop)
    }
}
