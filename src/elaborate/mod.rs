//! Gives syntax trees their meaning: instantiates modules, resolves names, checks types, and lowers
//! expressions and formulas to the flat model.
//!
//! An error is recorded where it is found and passed up as `Reported`. Work goes on with the next
//! declaration or operand, so that one run finds several.

mod arrays;
mod assign;
mod atom_text;
mod constraints;
mod cycles;
mod declare;
mod dhs;
mod faults;
mod formula;
mod functions;
mod hints;
mod items;
mod limits;
mod linear;
mod lint;
mod load;
mod modules;
mod names;
mod operators;
mod places;
mod request;
mod sets;
mod specs;
mod terms;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod words;

pub use load::load;
pub use request::{Branching, LoadError, Loaded, Request, Universe, is_named};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::items::{Compound, Reads};
use self::modules::Instance;
use self::names::{Binding, Override, Shared};
use self::places::Places;
use crate::budget::{Budget, Stop, deep};
use crate::model::{ExprId, Exprs, Model, Symbol, VarId};
use crate::syntax::ast::{self, Ast, SpecItem};
use crate::syntax::{Diagnostic, MAX_ERRORS, Sources, Span};

/// The parsed texts of a request.
#[derive(Default)]
pub struct Program<'a> {
    pub model: Vec<ast::Item<'a>>,
    /// The items of `--specs` files.
    pub appended: Vec<ast::Item<'a>>,
    pub formulas: Vec<SpecItem>,
}

/// An error that is already in `Flattener::errors`, or a stop.
#[derive(Clone, Copy, Debug)]
struct Reported;

type Lowered<T> = Result<T, Reported>;

struct Flattener<'a> {
    sources: &'a Sources,
    ast: &'a Ast<'a>,
    universe: &'a Universe,
    budget: &'a Budget,
    model: Model,
    places: Places<'a>,
    /// Parents before children. The first is `main`.
    instances: Vec<Instance<'a>>,
    /// The symbolic constants that can be named, with where each was first declared.
    symbols: FxHashMap<&'a str, (Symbol, Option<Span>)>,
    overrides: IndexMap<&'a str, Override>,
    /// `main` and the `process` instances, by name, and the input that picks one. Empty without processes.
    processes: Vec<Symbol>,
    selector: Option<VarId>,
    frozen: IndexSet<VarId, FxBuildHasher>,
    /// For each variable, its type and whether it is an enumeration of both symbols and integers.
    variable_types: Vec<(crate::model::Type, bool)>,
    bindings: IndexSet<Binding<'a>, FxBuildHasher>,
    shared: FxHashMap<names::Closure, Shared>,
    compounds: Vec<std::rc::Rc<Compound>>,
    /// The model's atoms. Constant ones are told apart by their text.
    atoms: IndexSet<(ExprId, Option<String>), FxBuildHasher>,
    /// What the text lowered so far reads.
    reads: Reads,
    depth: usize,
    steps: usize,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// A module's text is lowered once for each instance, but each remark on it is made once.
    remarked: FxHashSet<(Span, Option<&'static str>)>,
    has_lost_instance: bool,
    halted: bool,
    stopped: Option<Stop>,
}

fn flatten<'a>(
    sources: &'a Sources,
    ast: &'a Ast<'a>,
    program: &'a Program<'a>,
    request: &'a Request,
    budget: &'a Budget,
) -> Result<Loaded, LoadError> {
    let overrides =
        request.defines.iter().map(|(name, value)| (name.as_str(), Override { value: *value, is_used: false }));
    let mut flattener = Flattener {
        sources,
        ast,
        universe: &request.universe,
        budget,
        model: Model::default(),
        places: Places::default(),
        instances: Vec::new(),
        symbols: FxHashMap::default(),
        overrides: overrides.collect(),
        processes: Vec::new(),
        selector: None,
        frozen: IndexSet::default(),
        variable_types: Vec::new(),
        bindings: IndexSet::default(),
        shared: FxHashMap::default(),
        compounds: Vec::new(),
        atoms: IndexSet::default(),
        reads: Reads::default(),
        depth: 0,
        steps: 0,
        errors: Vec::new(),
        warnings: Vec::new(),
        remarked: FxHashSet::default(),
        has_lost_instance: false,
        halted: false,
        stopped: None,
    };
    let outcome = flattener.run(program);
    let Flattener { model, mut errors, mut warnings, stopped, .. } = flattener;
    errors.sort_by_key(|error| error.span);
    warnings.sort_by_key(|warning| warning.span);
    match (outcome, stopped) {
        (_, Some(stop)) if errors.is_empty() => Err(LoadError::Stopped(stop)),
        (Ok((formulas, constants)), _) if errors.is_empty() => Ok(Loaded { model, formulas, warnings, constants }),
        _ => Err(LoadError::Invalid(errors)),
    }
}

type Constants = Vec<(String, i64)>;

impl<'a> Flattener<'a> {
    fn run(&mut self, program: &'a Program<'a>) -> Lowered<(Vec<crate::model::Spec>, Constants)> {
        self.declare_program(program)?;
        self.check_definitions();
        self.lower_constraints();
        let formulas = self.lower_specs(&program.formulas);
        let constants = self.constants();
        self.check_overrides();
        Ok((formulas, constants))
    }

    fn exprs(&mut self) -> &mut Exprs {
        &mut self.model.exprs
    }

    fn is_new_remark(&mut self, remark: &Diagnostic) -> bool {
        remark.span.is_none_or(|span| self.remarked.insert((span, remark.warning)))
    }

    fn report(&mut self, error: Diagnostic) -> Reported {
        if !self.halted && self.is_new_remark(&error) {
            self.errors.push(error);
            self.halted = self.errors.len() >= MAX_ERRORS;
        }
        Reported
    }

    fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Lowered<T> {
        Err(self.report(Diagnostic::error(span, message)))
    }

    fn fail_with<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        notes: impl IntoIterator<Item = String>,
    ) -> Lowered<T> {
        Err(self.report(Diagnostic { notes: notes.into_iter().collect(), ..Diagnostic::error(span, message) }))
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < limits::MAX_WARNINGS && self.is_new_remark(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Refuses input that passes a limit. Nothing more is tried, since it would be slow for nothing.
    fn exceed<T>(&mut self, span: Span, message: String) -> Lowered<T> {
        let refusal = self.fail(span, message);
        self.halted = true;
        refusal
    }

    /// Counts one piece of work on the text at `span`.
    fn step(&mut self, span: Span) -> Lowered<()> {
        self.steps += 1;
        if self.halted {
            return Err(Reported);
        }
        if self.steps > limits::MAX_STEPS {
            let limit = limits::MAX_STEPS;
            return self.exceed(span, format!("the input passes the expansion limit of {limit} terms"));
        }
        self.budget.tick().map_err(|stop| {
            (self.stopped, self.halted) = (Some(stop), true);
            Reported
        })
    }

    /// Enters one more level of nesting. The caller leaves it.
    fn descend(&mut self, span: Span) -> Lowered<()> {
        self.step(span)?;
        if self.depth >= limits::MAX_NESTING {
            let limit = limits::MAX_NESTING;
            return self.exceed(span, format!("this passes the nesting limit of {limit} levels"));
        }
        self.depth += 1;
        Ok(())
    }

    /// Runs one level of a recursive walk.
    fn nested<T>(&mut self, span: Span, level: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        self.descend(span)?;
        let result = deep(|| level(self));
        self.depth -= 1;
        result
    }

    /// Lowers every input, even after one fails.
    fn each<I, T>(
        &mut self,
        inputs: impl IntoIterator<Item = I>,
        mut lower: impl FnMut(&mut Self, I) -> Lowered<T>,
    ) -> Lowered<Vec<T>> {
        let mut outputs = Ok(Vec::new());
        for input in inputs {
            match (lower(self, input), &mut outputs) {
                (Ok(output), Ok(outputs)) => outputs.push(output),
                _ if self.halted => return Err(Reported),
                _ => outputs = Err(Reported),
            }
        }
        outputs
    }

    /// Does a piece of work whose errors do not concern the caller.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Lowered<()>) {
        let outcome = work(self);
        debug_assert!(outcome.is_ok() || self.halted || !self.errors.is_empty(), "a failure was not reported");
    }

    fn quote(&self, term: ast::TermId) -> String {
        self.sources.brief(self.ast.span(term))
    }

    /// Lowers some text, and tells what it reads.
    fn reading<T>(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<(T, Reads)> {
        let outer = std::mem::take(&mut self.reads);
        let result = lower(self);
        let inner = std::mem::replace(&mut self.reads, outer);
        Ok((result?, inner))
    }
}
