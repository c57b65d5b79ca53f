//! The errors and warnings of one run, and the limits on its work.
//!
//! An error is recorded where it is found and passed up as `Reported`. Work goes on with the next
//! declaration or operand, so that one run finds several. Every part shares one `Diagnostics`.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use super::limits::{MAX_NESTING, MAX_STEPS, MAX_WARNINGS};
use super::request::LoadError;
use super::vocabulary::arity;
use crate::budget::{Budget, Stop, deep};
use crate::syntax::ast::{Ast, TermId};
use crate::syntax::{Diagnostic, FileId, MAX_ERRORS, Sources, Span};

/// An error that is already recorded, or a stop.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

pub type Lowered<T> = Result<T, Reported>;

#[derive(Default)]
struct Remarks {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// A module's text is lowered once for each instance, but each remark on it is made once.
    made: FxHashSet<(Span, Option<&'static str>)>,
    stop: Option<Stop>,
}

pub struct Diagnostics<'a> {
    pub sources: &'a Sources,
    pub ast: &'a Ast<'a>,
    pub budget: &'a Budget,
    remarks: RefCell<Remarks>,
    depth: Cell<usize>,
    steps: Cell<usize>,
    is_halted: Cell<bool>,
    /// The call of the pattern that is being expanded.
    call: Cell<Option<Span>>,
}

impl<'a> Diagnostics<'a> {
    pub fn new(sources: &'a Sources, ast: &'a Ast<'a>, budget: &'a Budget) -> Diagnostics<'a> {
        let (remarks, depth, steps, is_halted, call) = Default::default();
        Diagnostics { sources, ast, budget, remarks, depth, steps, is_halted, call }
    }

    /// The outcome with the warnings, or the errors. Each list is in source order.
    pub fn finish<T>(&self, outcome: Lowered<T>) -> Result<(T, Vec<Diagnostic>), LoadError> {
        let Remarks { mut errors, mut warnings, stop, .. } = self.remarks.take();
        errors.sort_by_key(|error| error.span);
        warnings.sort_by_key(|warning| warning.span);
        match (outcome, stop) {
            (_, Some(stop)) if errors.is_empty() => Err(LoadError::Stopped(stop)),
            (Ok(outcome), _) if errors.is_empty() => Ok((outcome, warnings)),
            _ => Err(LoadError::Invalid(errors)),
        }
    }

    /// Whether nothing has failed so far.
    pub fn is_clean(&self) -> bool {
        !self.is_halted.get() && self.remarks.borrow().errors.is_empty()
    }

    /// The user cannot see the text of a built-in pattern, so its call stands for any place in it.
    pub fn visible(&self, span: Span) -> Span {
        self.call.get().filter(|_| span.file == FileId::PATTERNS).unwrap_or(span)
    }

    /// Expands the `FORMULA` or pattern that is used at `call`.
    pub fn calling<T>(&self, call: Span, expand: impl FnOnce() -> T) -> T {
        let outer = self.call.replace(Some(self.visible(call)));
        let result = expand();
        self.call.set(outer);
        result
    }

    fn record(&self, mut remark: Diagnostic) {
        remark.span = remark.span.map(|span| self.visible(span));
        let Remarks { errors, warnings, made, .. } = &mut *self.remarks.borrow_mut();
        if remark.span.is_none_or(|span| made.insert((span, remark.warning))) {
            if remark.warning.is_some() { warnings.push(remark) } else { errors.push(remark) }
        }
    }

    pub fn report(&self, error: Diagnostic) -> Reported {
        if !self.is_halted.get() {
            self.record(error);
            self.is_halted.set(self.remarks.borrow().errors.len() >= MAX_ERRORS);
        }
        Reported
    }

    pub fn fail<T>(&self, span: Span, message: impl Into<String>) -> Lowered<T> {
        Err(self.report(Diagnostic::error(span, message)))
    }

    pub fn fail_with<T>(
        &self,
        span: Span,
        message: impl Into<String>,
        notes: impl IntoIterator<Item = String>,
    ) -> Lowered<T> {
        Err(self.report(Diagnostic { notes: notes.into_iter().collect(), ..Diagnostic::error(span, message) }))
    }

    /// Looking for a near name is slow, and a module's slip recurs in each instance.
    pub fn check_unreported(&self, span: Span) -> Lowered<()> {
        if self.remarks.borrow().made.contains(&(span, None)) { Err(Reported) } else { Ok(()) }
    }

    /// A warning, with its likely fix.
    pub fn lint(&self, code: &'static str, span: Option<Span>, message: impl Into<String>, fix: impl Into<String>) {
        if self.remarks.borrow().warnings.len() < MAX_WARNINGS {
            self.record(Diagnostic::warning(code, span, message).with_note(fix));
        }
    }

    /// Refuses input that passes a limit. Nothing more is tried, since it would be slow for nothing.
    pub fn exceed<T>(&self, span: Span, message: String) -> Lowered<T> {
        let refusal = self.fail(span, message);
        self.is_halted.set(true);
        refusal
    }

    /// Refuses the text at `span` if the input has this many terms by then.
    pub fn check_terms(&self, terms: usize, span: Span) -> Lowered<()> {
        if terms > MAX_STEPS {
            return self.exceed(span, format!("the input passes the expansion limit of {MAX_STEPS} terms"));
        }
        Ok(())
    }

    /// Counts one piece of work on the text at `span`.
    pub fn step(&self, span: Span) -> Lowered<()> {
        if self.is_halted.get() {
            return Err(Reported);
        }
        self.steps.set(self.steps.get() + 1);
        self.check_terms(self.steps.get(), span)?;
        self.budget.tick().map_err(|stop| {
            self.remarks.borrow_mut().stop = Some(stop);
            self.is_halted.set(true);
            Reported
        })
    }

    /// Runs one level of a recursive walk.
    pub fn nested<T>(&self, span: Span, level: impl FnOnce() -> Lowered<T>) -> Lowered<T> {
        self.step(span)?;
        let depth = self.depth.get();
        if depth >= MAX_NESTING {
            return self.exceed(span, format!("this passes the nesting limit of {MAX_NESTING} levels"));
        }
        self.depth.set(depth + 1);
        let result = deep(level);
        self.depth.set(depth);
        result
    }

    /// Lowers every input, even after one fails.
    pub fn each<I, T>(
        &self,
        inputs: impl IntoIterator<Item = I>,
        mut lower: impl FnMut(I) -> Lowered<T>,
    ) -> Lowered<Vec<T>> {
        let mut outputs = Ok(Vec::new());
        for input in inputs {
            match (lower(input), &mut outputs) {
                (Ok(output), Ok(outputs)) => outputs.push(output),
                _ if self.is_halted.get() => return Err(Reported),
                _ => outputs = Err(Reported),
            }
        }
        outputs
    }

    /// Does a piece of work whose errors do not concern the caller.
    pub fn attempt(&self, work: impl FnOnce() -> Lowered<()>) {
        let outcome = work();
        assert!(outcome.is_ok() || !self.is_clean(), "a failure was not reported");
    }

    pub fn quote(&self, term: TermId) -> String {
        self.sources.brief(self.ast.span(term))
    }

    pub fn arguments<const N: usize>(&self, function: &str, given: &[TermId], span: Span) -> Lowered<[TermId; N]> {
        given.try_into().or_else(|_| self.fail(span, format!("`{function}` takes {}", arity(N, given.len()))))
    }

    /// Whether the name is the `p-` of `p->q`.
    pub fn swallows_arrow(&self, name: &str, span: Span) -> bool {
        name.ends_with('-') && self.sources.text(span.file)[span.end as usize..].starts_with('>')
    }
}
