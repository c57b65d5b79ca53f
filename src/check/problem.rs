//! A loaded model, with the specs that the settings select.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::checker::logic_name;
use crate::budget::Stop;
use crate::logic::{Dhs, Direction, Formula, Hybrid, Ltl, Node, Operator, Relation, Rooted};
use crate::model::{ExprId, Model, Property, Spec};
use crate::outcome::{Error, Failure, Message, Subject};
use crate::symbolic::VariableOrder;
use crate::syntax::{Diagnostic, FileId, Sources, Span};
use crate::trace::reads_next;

/// Why a command ends before its first question.
pub(super) enum Refusal {
    Invalid(Error),
    Failed(Failure),
}

impl Refusal {
    /// Bad input on the outside, and on the inside what becomes an `unknown`.
    pub fn sort<T>(result: Result<T, Refusal>) -> Result<Result<T, Failure>, Error> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Refusal::Failed(failure)) => Ok(Err(failure)),
            Err(Refusal::Invalid(error)) => Err(error),
        }
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Failed(stop.into())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Invalid(error)
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        Refusal::Failed(failure)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        match refusal {
            Refusal::Invalid(error) => error,
            Refusal::Failed(failure) => failure.into_error(),
        }
    }
}

#[derive(Clone)]
pub(super) struct Problem {
    pub sources: Arc<Sources>,
    pub model: Arc<Model>,
    /// What the model was made of, if that is no SMV.
    pub design: Option<Arc<crate::import::Design>>,
    pub specs: Vec<Spec>,
    /// How many specs of the files are not selected.
    pub left_out: usize,
    /// Those of loading, but for any about a spec that is not selected.
    pub warnings: Vec<Message>,
    /// The integer constants of `main`.
    pub constants: Vec<(String, i64)>,
    /// Where the parameter of `bound` shapes the model.
    pub shaped_at: Option<Span>,
    /// For the premise of each invariant.
    pub negated_premises: FxHashMap<ExprId, ExprId>,
    pub order: VariableOrder,
    /// The texts that hold one formula each.
    pub formula_files: Vec<FileId>,
}

impl Problem {
    pub fn message(&self, diagnostic: Diagnostic, about: Option<&Spec>) -> Message {
        let mut message = Message::new(&self.sources, diagnostic);
        message.spec = about.and_then(|spec| spec.name.clone());
        message
    }

    pub fn error(&self, error: Diagnostic) -> Error {
        Error::invalid(&self.sources, [error])
    }

    pub fn subject(&self, spec: &Spec) -> Subject {
        let place = || (self.sources.name(spec.span.file).to_owned(), self.sources.line_and_column(spec.keyword).0);
        Subject {
            name: spec.name.clone(),
            instance: spec.instance.clone(),
            place: (!self.formula_files.contains(&spec.span.file)).then(place),
            logic: logic_name(spec.kind),
            formula: self.sources.one_line(spec.span),
            reads_only_step_0: self.reads_only_step_0(&spec.property),
        }
    }

    /// For a command that gives no spec a result in which to say it.
    pub fn step_0_warnings(&self) -> impl Iterator<Item = Message> {
        self.specs.iter().filter(|spec| self.reads_only_step_0(&spec.property)).map(|spec| {
            let warning = Diagnostic::warning("only-step-0", spec.span, "this spec reads only step 0");
            self.message(warning.with_note("for every step, write `always(all(...))`, or in LTL `G (...)`"), Some(spec))
        })
    }

    fn reads_only_step_0(&self, property: &Property) -> bool {
        use Relation::*;
        match property {
            Property::Temporal(Formula::Dhs(formula)) => self.stays(formula, |operator| match operator {
                Dhs::Modal(modality, _) => matches!(modality.relation, A | L | O | Bbar | Dbar),
                _ => matches!(operator, Dhs::Always(_) | Dhs::Sometime(_) | Dhs::RightNext(_) | Dhs::Maximal(_)),
            }),
            Property::Temporal(Formula::Hybrid(formula)) => {
                self.stays(formula, |operator| matches!(operator, Hybrid::Modal { direction: Direction::Future, .. }))
            }
            Property::Temporal(Formula::Ltl(formula)) => self.stays(formula, |operator| match *operator {
                Ltl::Step(direction, _)
                | Ltl::Eventually(direction, ..)
                | Ltl::Globally(direction, ..)
                | Ltl::Until(direction, ..)
                | Ltl::Release(direction, ..) => direction == Direction::Future,
                Ltl::WeakPrevious(_) => false,
            }),
            Property::Branching(formula) => self.stays(formula, |_| true),
            _ => false,
        }
    }

    /// Whether the formula reads something, and nothing in it moves on to a later step.
    fn stays<T: Operator>(&self, formula: &Rooted<T>, moves_on: fn(&T) -> bool) -> bool {
        let stays = |id| match &formula.dag[id] {
            Node::Temporal(operator) => !moves_on(operator),
            &Node::Atom(atom) => !reads_next(&self.model, self.model.atom(atom).expr),
            _ => true,
        };
        formula.dag.below(formula.root).into_iter().rev().all(stays) && !formula.atoms().is_empty()
    }

    /// `file:line:column`.
    pub fn place(&self, span: Span) -> String {
        let (line, column) = self.sources.line_and_column(span);
        format!("{}:{line}:{column}", self.sources.name(span.file))
    }
}
