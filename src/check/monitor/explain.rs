//! The reasons for a failure, from the lasso evaluator on the last runs of the log.
//!
//! A failure holds whatever follows, so any loop will do after the log. One is preferred on which the reasons
//! stay inside it.

use std::cell::LazyCell;
use std::sync::Arc;

use itertools::Itertools;

use super::excerpt::{Scene, blocks};
use crate::budget::Budget;
use crate::check::problem::Problem;
use crate::logic::{Atom, Formula};
use crate::model::{AtomDefinition, Domain, Expr, Model, State, Type, Value, VarId, Variable};
use crate::monitor::{Always, Course, reach_back, rerooted};
use crate::outcome::{Breach, Reason, Witness};
use crate::trace::{Block, Effort, Explanation, Lasso, Place, explain_at};

/// Each explanation may take this many values of atoms, and all larger ones together the second number.
const FREE_VALUES: usize = 1 << 10;
const SHARED_VALUES: usize = 1 << 21;
const NOT_KEPT: &str = "it rests on more of the log than is kept";

pub struct Explainer<'a> {
    scene: Scene<'a>,
    /// The problem on a model with one variable for each atom.
    letters: Problem,
    values_left: usize,
    /// Not that of the pass, which another spec may use up. Its time starts with the first explanation.
    budget: LazyCell<Budget, &'a dyn Fn() -> Budget>,
}

impl<'a> Explainer<'a> {
    pub fn new(scene: Scene<'a>, new_budget: &'a dyn Fn() -> Budget) -> Explainer<'a> {
        let mut model = Model::default();
        for (definition, id) in scene.definitions.iter().zip(0..) {
            model.variables.push(Variable { name: definition.text.clone(), domain: Domain::Bool, is_input: false });
            let expr = model.exprs.add(Expr::Var(VarId(id)), Type::Bool);
            model.atoms.push(AtomDefinition { expr, ..definition.clone() });
        }
        let letters = Problem { model: Arc::new(model), ..scene.problem.clone() };
        Explainer { scene, letters, values_left: SHARED_VALUES, budget: LazyCell::new(new_budget) }
    }

    /// Gives a failure its reasons, and returns the atoms that they rest on.
    pub fn explain(
        &mut self,
        course: &mut Course,
        formula: &Formula,
        always: &Always,
        breach: &mut Breach,
    ) -> Vec<Atom> {
        let body = rerooted(formula, always.body);
        let (reasons, explanation) = match self.reasons(course, &body, breach.steps, always.failing) {
            Ok(found) => found,
            Err(why) => {
                let text =
                    body.to_text(&|atom| self.scene.definitions[atom.0 as usize].text.clone()).unwrap_or("...".into());
                let note = Some(why);
                breach.reasons =
                    vec![Reason { depth: 0, formula: text, interval: breach.steps, holds: always.failing, note }];
                return body.atoms();
            }
        };
        breach.reasons = reasons;
        let others = if explanation.bindings.is_empty() { body.atoms() } else { Vec::new() };
        breach.bindings.extend(explanation.bindings);
        explanation.atoms.into_iter().chain(others).unique().collect()
    }

    /// The steps around a failure, and the first of them.
    pub fn of_breach(&self, course: &mut Course, breach: &Breach, atoms: &[Atom]) -> (Witness, u64) {
        let from = breach.reasons.iter().map(|reason| reason.interval.0).fold(breach.steps.0, u64::min);
        let (witness, first) = self.scene.excerpt(course, from, atoms);
        let Breach { steps, bindings, reasons, .. } = breach.clone();
        (Witness { interval: Some(steps), bindings, reasons, ..witness }, first)
    }

    /// The last steps, for a formula that they have violated though no interval of the log fails.
    pub fn of_verdict(&mut self, course: &mut Course, formula: &Formula) -> (Witness, u64) {
        let reasons = self.reasons(course, formula, (0, 0), false).map(|(reasons, _)| reasons).unwrap_or_default();
        let from = course.recent.since(0).rev().take(32).next_back().map_or(0, |(start, _)| start);
        let (witness, first) = self.scene.excerpt(course, from, &formula.atoms());
        (Witness { reasons, ..witness }, first)
    }

    /// The error is a note on why there are none.
    fn reasons(
        &mut self,
        course: &mut Course,
        formula: &Formula,
        at: (u64, u64),
        value: bool,
    ) -> Result<(Vec<Reason>, Explanation), String> {
        let from = at.0.saturating_sub(reach_back(formula));
        let cost = course.recent.since(from).len() * self.scene.definitions.len();
        self.values_left = self.values_left.checked_sub(cost.saturating_sub(FREE_VALUES)).ok_or(NOT_KEPT)?;
        course.recent.since(from).next().filter(|&(start, _)| start <= from).ok_or(NOT_KEPT)?;
        let mut letter = course.atoms.letter();
        let prefix = blocks(course.recent.since(from), course.steps, |cells| {
            course.atoms.evaluate(cells, &mut letter).ok();
            letter.iter().map(|&value| Value::Bool(value)).collect()
        });
        let each = |value: &dyn Fn(usize) -> bool| {
            course
                .atoms
                .constants
                .iter()
                .zip(0..)
                .map(|(constant, atom)| Value::Bool(constant.unwrap_or(value(atom))))
                .collect()
        };
        let futures: [State; 4] =
            [each(&|atom| letter[atom]), each(&|atom| !letter[atom]), each(&|_| false), each(&|_| true)];
        let mut lasso = Lasso { prefix, cycle: Vec::new() };
        let mut best = None;
        for future in futures {
            lasso.cycle = vec![Block::flat(1, vec![future])];
            let explanation = explain_at(&self.letters.model, formula, &lasso, at, Effort::Replay, &self.budget)
                .map_err(|stop| format!("its reasons were not worked out: {stop}"))?;
            assert!(explanation.holds == value, "a failure at {at:?} failed its replay");
            let is_inside = explanation.steps.iter().all(|step| {
                let (Place::Interval(_, last) | Place::Position(last, _)) = step.place;
                last < course.steps
            });
            if is_inside || best.is_none() {
                best = Some(explanation);
            }
            if is_inside {
                break;
            }
        }
        let (explanation, mut witness) =
            (best.expect("some future was tried"), Witness::given(&self.letters, Lasso::default()));
        witness.add_explanation(&self.letters, formula, &explanation);
        Ok((witness.reasons, explanation))
    }
}
