//! A design while it is read: its variables, their assignments, and its names.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::design::{Claim, Design, Origin, Signal};
use super::error::{ImportError, MAX_EXPRESSIONS, MAX_VARIABLES, MAX_WIDTH, Read};
use super::names::HIDDEN;
use super::words::Words;
use crate::budget::Budget;
use crate::model::{Condition, Define, Domain, Expr, ExprId, Model, Type, VarId, Variable, WordType};
use crate::syntax::Diagnostic;

/// An assignment is split at this many choices, as the engines know it from SMV's `case`.
const MAX_SPLITS: usize = 64;

pub struct Builder<'a> {
    pub budget: &'a Budget,
    pub words: Words,
    /// Without its expressions.
    pub model: Model,
    pub claims: Vec<Claim>,
    pub warnings: Vec<Diagnostic>,
    signals: IndexMap<String, Signal, FxBuildHasher>,
    variable_names: FxHashSet<String>,
    /// How often a name was wanted again.
    clashes: FxHashMap<String, usize>,
}

pub fn checked_width(width: u64) -> Read<u32> {
    let too_wide = || ImportError::new(format!("this passes the width limit of {MAX_WIDTH} bits"));
    u32::try_from(width).ok().filter(|&width| width <= MAX_WIDTH).ok_or_else(too_wide)
}

impl<'a> Builder<'a> {
    pub fn new(budget: &'a Budget) -> Builder<'a> {
        let (words, model, claims, warnings, signals, variable_names, clashes) = Default::default();
        Builder { budget, words, model, claims, warnings, signals, variable_names, clashes }
    }

    /// To be called for each piece of work.
    pub fn tick(&self) -> Read<()> {
        if self.words.exprs.size() > MAX_EXPRESSIONS {
            return Err(ImportError::new(format!("the design passes the size limit of {MAX_EXPRESSIONS} operators")));
        }
        Ok(self.budget.tick()?)
    }

    /// A new variable, and its bits. If the name is taken, it gets a number.
    pub fn variable(&mut self, wanted: String, width: u32, signed: bool) -> Read<(VarId, ExprId)> {
        if self.model.variables.len() >= MAX_VARIABLES {
            return Err(ImportError::new(format!("the design passes the size limit of {MAX_VARIABLES} variables")));
        }
        let mut name = wanted.clone();
        while self.signals.contains_key(&name) || !self.variable_names.insert(name.clone()) {
            let number = self.clashes.entry(wanted.clone()).or_insert(1);
            *number += 1;
            name = format!("\"{} ({number})\"", wanted.replace('"', ""));
        }
        let domain = if width == 1 { Domain::Bool } else { Domain::Word(WordType { width, signed }) };
        self.model.variables.push(Variable { name, domain, is_input: false });
        let id = VarId(self.model.variables.len() as u32 - 1);
        let read = self.read(id, false);
        Ok((id, self.words.plain(read)))
    }

    /// A variable that the designer did not write. `what` says what it is for.
    pub fn hidden(&mut self, what: &str, width: u32) -> Read<(VarId, ExprId)> {
        self.variable(format!("{HIDDEN}{what}{}", self.model.variables.len()), width, false)
    }

    /// Any value, anew in each step.
    pub fn undefined(&mut self, width: u32) -> Read<ExprId> {
        Ok(self.hidden("undefined", width)?.1)
    }

    fn read(&mut self, variable: VarId, is_next: bool) -> ExprId {
        let of_type = self.model.variable(variable).domain.value_type();
        self.words.exprs.add(if is_next { Expr::Next(variable) } else { Expr::Var(variable) }, of_type)
    }

    /// The first signal of a name keeps it.
    pub fn name(&mut self, signal: Signal) {
        self.signals.entry(signal.name.clone()).or_insert(signal);
    }

    /// Unless it `is_acyclic`, the value may depend on the variable itself.
    pub fn assign_init(&mut self, variable: VarId, value: ExprId, is_acyclic: bool) {
        let expr = self.has_value(variable, false, value);
        self.model.init.push(Condition { expr, span: None, assigns: is_acyclic.then_some(variable) });
    }

    /// Unless the condition holds, the variable starts with any value.
    pub fn assign_init_if(&mut self, variable: VarId, condition: ExprId, value: ExprId) {
        let (equal, any) = (self.has_value(variable, false, value), self.words.exprs.truth(true));
        let expr = self.words.exprs.case([(condition, equal)], any);
        self.model.init.push(Condition { expr, span: None, assigns: Some(variable) });
    }

    pub fn assign_next(&mut self, variable: VarId, value: ExprId) {
        let expr = self.has_value(variable, true, value);
        self.model.trans.push(Condition { expr, span: None, assigns: Some(variable) });
    }

    /// Gives some bits of a variable their initial values: each run as its lowest position and a constant.
    pub fn assign_init_bits(&mut self, variable: VarId, runs: &[(u32, ExprId)]) {
        let whole = self.read(variable, false);
        match *runs {
            [] => {}
            [(_, value)] if self.words.width(value) == self.words.width(whole) => {
                self.assign_init(variable, value, true);
            }
            _ => {
                let parts = runs.iter().map(|&(low, value)| {
                    let bits = self.words.slice(whole, low, self.words.width(value));
                    self.words.exprs.equal(bits, value)
                });
                let parts: Vec<_> = parts.collect();
                let expr = self.words.exprs.and(parts);
                self.model.init.push(Condition { expr, span: None, assigns: Some(variable) });
            }
        }
    }

    fn has_value(&mut self, variable: VarId, is_next: bool, value: ExprId) -> ExprId {
        let (target, mut splits) = (self.read(variable, is_next), MAX_SPLITS);
        self.equal_by_cases(target, value, &mut splits)
    }

    fn equal_by_cases(&mut self, target: ExprId, value: ExprId, splits: &mut usize) -> ExprId {
        let Type::Word(WordType { signed, .. }) = self.words.exprs.type_of(target) else {
            return self.words.exprs.equal(target, value);
        };
        if let Expr::Case { ref branches, otherwise } = self.words.exprs[value]
            && let [(condition, taken)] = branches[..]
            && *splits > 0
        {
            *splits -= 1;
            let [taken, otherwise] = [taken, otherwise].map(|value| self.equal_by_cases(target, value, splits));
            return self.words.exprs.case([(condition, taken)], otherwise);
        }
        let value = self.words.typed(value, signed);
        self.words.exprs.equal(target, value)
    }

    /// Keeps only the paths on which `expr` is true in every state.
    pub fn assume(&mut self, expr: ExprId) {
        if self.words.exprs.as_truth(expr) != Some(true) {
            self.model.invar.push(Condition { expr, span: None, assigns: None });
        }
    }

    /// Makes `rst` or `!rst_n` true in step 0, and false after it.
    pub fn pulse(&mut self, reset: &str) -> Read<()> {
        let negated = reset.trim().strip_prefix(['!', '~']);
        let name = negated.unwrap_or(reset).trim();
        let is_free = |id: &VarId| !self.model.trans.iter().any(|condition| condition.assigns == Some(*id));
        let input = match self.signals.get(name).map(|signal| &self.words.exprs[signal.expr]) {
            Some(&Expr::Var(id)) => Some(id),
            _ => self.model.variable_ids().find(|&id| self.model.variable(id).name == name),
        };
        let Some(input) = input.filter(|id| self.model.variable(*id).domain == Domain::Bool && is_free(id)) else {
            let error =
                ImportError::new(format!("`--reset {reset}`: the design has no free input of one bit `{name}`"));
            return Err(error.with_note("give each reset once, as in `--reset rst` or `--reset '!rst_n'`"));
        };
        let [first, later] = [negated.is_none(), negated.is_some()].map(|level| self.registers_fixed_by(input, level));
        if later > first && 2 * later > self.model.trans.len() {
            let error = ImportError::new(format!("`--reset {reset}` would hold the design in reset from step 1 on"));
            let other = if negated.is_some() { name.into() } else { format!("'!{name}'") };
            return Err(error.with_note(format!("give the level at which it resets: `--reset {other}`")));
        }
        self.pulse_variable(input, negated.is_none());
        Ok(())
    }

    /// How many are assigned a constant while an input has this level.
    fn registers_fixed_by(&self, input: VarId, level: bool) -> usize {
        let mut model = Model { exprs: self.words.exprs.clone(), ..self.model.clone() };
        model.rewrite(&mut [], |exprs, id| (exprs[id] == Expr::Var(input)).then(|| exprs.truth(level)));
        let mut varying = FxHashSet::default();
        for id in model.exprs.below(model.trans.iter().map(|condition| condition.expr)) {
            let expr = &model.exprs[id];
            if matches!(expr, Expr::Var(_)) || expr.children().iter().any(|child| varying.contains(child)) {
                varying.insert(id);
            }
        }
        model.trans.iter().filter(|condition| !varying.contains(&condition.expr)).count()
    }

    /// Gives a Boolean this level in step 0, and the other one after it.
    pub fn pulse_variable(&mut self, variable: VarId, level: bool) {
        let [first, later] = [level, !level].map(|level| self.words.exprs.truth(level));
        self.assign_init(variable, first, true);
        self.assign_next(variable, later);
    }

    pub fn finish(mut self, origin: Origin) -> Design {
        for id in self.model.variable_ids() {
            let signal = Signal::new(self.model.variable(id).name.clone(), self.read(id, false));
            self.name(signal);
        }
        let Builder { words: Words { exprs, .. }, model, signals, variable_names, claims, warnings, .. } = self;
        let signals: Vec<_> = signals.into_values().collect();
        let is_define = |wire: &&Signal| !variable_names.contains(&wire.name) && exprs.as_constant(wire.expr).is_none();
        let defines = signals.iter().filter(is_define).map(|wire| Define { name: wire.name.clone(), expr: wire.expr });
        let defines = defines.collect();
        Design { model: Model { exprs, defines, ..model }, signals, claims, origin, warnings }
    }
}
