//! The reasons for a failure, from the lasso evaluator on the last runs of the log.
//!
//! A failure holds whatever follows, so any loop will do after the log. One is preferred on which the reasons
//! stay inside it.

use std::cell::LazyCell;
use std::sync::Arc;

use itertools::Itertools;

use crate::budget::Budget;
use crate::check::problem::Problem;
use crate::logic::{Atom, Dhs, Direction, Formula, Ltl, Node, NodeId, Operator, Relation, Rooted};
use crate::model::{AtomDefinition, Domain, Expr, Model, State, Type, Value, VarId, Variable};
use crate::monitor::{Always, Atoms, Recent, Uses, rerooted};
use crate::outcome::{Breach, Reason, Witness};
use crate::trace::{Block, Effort, Explanation, Lasso, Place, explain_at};

/// Each explanation may take this many values of atoms, and all larger ones together the second number.
const FREE_VALUES: usize = 1 << 10;
const SHARED_VALUES: usize = 1 << 21;
const NOT_KEPT: &str = "it rests on more of the log than is kept";

/// What is known of the log so far.
pub struct Scene<'a> {
    pub problem: &'a Problem,
    pub definitions: &'a [AtomDefinition],
    pub uses: &'a Uses,
    pub columns: &'a [Option<String>],
    pub atoms: Atoms,
    pub recent: Recent,
    pub steps: u64,
    /// The problem on a model with one variable for each atom.
    letters: Problem,
    values_left: usize,
    /// Not that of the pass, which another spec may use up. Its time starts with the first explanation.
    budget: LazyCell<Budget, &'a dyn Fn() -> Budget>,
}

impl<'a> Scene<'a> {
    pub fn new(
        problem: &'a Problem,
        definitions: &'a [AtomDefinition],
        uses: &'a Uses,
        columns: &'a [Option<String>],
        atoms: Atoms,
        recent: Recent,
        new_budget: &'a dyn Fn() -> Budget,
    ) -> Scene<'a> {
        let mut model = Model::default();
        for (definition, id) in definitions.iter().zip(0..) {
            model.variables.push(Variable { name: definition.text.clone(), domain: Domain::Bool, is_input: false });
            let expr = model.exprs.add(Expr::Var(VarId(id)), Type::Bool);
            model.atoms.push(AtomDefinition { expr, ..definition.clone() });
        }
        let letters = Problem { model: Arc::new(model), ..problem.clone() };
        Scene {
            problem,
            definitions,
            uses,
            columns,
            atoms,
            recent,
            steps: 0,
            letters,
            values_left: SHARED_VALUES,
            budget: LazyCell::new(new_budget),
        }
    }

    /// Gives a failure its reasons, and returns the atoms that they rest on.
    pub fn explain(&mut self, formula: &Formula, always: &Always, breach: &mut Breach) -> Vec<Atom> {
        let body = rerooted(formula, always.body);
        let (reasons, explanation) = match self.reasons(&body, breach.steps, always.failing) {
            Ok(found) => found,
            Err(why) => {
                let text = body.to_text(&|atom| self.definitions[atom.0 as usize].text.clone()).unwrap_or("...".into());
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
    pub fn of_breach(&mut self, breach: &Breach, atoms: &[Atom]) -> (Witness, u64) {
        let from = breach.reasons.iter().map(|reason| reason.interval.0).fold(breach.steps.0, u64::min);
        let (witness, first) = self.excerpt(from, atoms);
        let Breach { steps, bindings, reasons, .. } = breach.clone();
        (Witness { interval: Some(steps), bindings, reasons, ..witness }, first)
    }

    /// The last steps, for a formula that they have violated though no interval of the log fails.
    pub fn of_verdict(&mut self, formula: &Formula) -> (Witness, u64) {
        let reasons = self.reasons(formula, (0, 0), false).map(|(reasons, _)| reasons).unwrap_or_default();
        let from = self.recent.since(0).rev().take(32).next_back().map_or(0, |(start, _)| start);
        let (witness, first) = self.excerpt(from, &formula.atoms());
        (Witness { reasons, ..witness }, first)
    }

    /// The error is a note on why there are none.
    fn reasons(
        &mut self,
        formula: &Formula,
        at: (u64, u64),
        value: bool,
    ) -> Result<(Vec<Reason>, Explanation), String> {
        let from = at.0.saturating_sub(reach_back(formula));
        let cost = self.recent.since(from).len() * self.definitions.len();
        self.values_left = self.values_left.checked_sub(cost.saturating_sub(FREE_VALUES)).ok_or(NOT_KEPT)?;
        self.recent.since(from).next().filter(|&(start, _)| start <= from).ok_or(NOT_KEPT)?;
        let mut letter = self.atoms.letter();
        let prefix = blocks(self.recent.since(from), self.steps, |cells| {
            self.atoms.evaluate(cells, &mut letter).ok();
            letter.iter().map(|&value| Value::Bool(value)).collect()
        });
        let each = |value: &dyn Fn(usize) -> bool| {
            self.atoms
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
                last < self.steps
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

/// Some runs as blocks, up to a step. The first block also stands for all steps before its run.
pub fn blocks<T>(runs: impl Iterator<Item = (u64, T)>, end: u64, mut state: impl FnMut(T) -> State) -> Vec<Block> {
    let (mut blocks, mut runs, mut start) = (Vec::<Block>::new(), runs.peekable(), 0);
    while let Some((_, run)) = runs.next() {
        let (next, state) = (runs.peek().map_or(end, |&(next, _)| next), state(run));
        match blocks.last_mut() {
            Some(last) if last.states[0] == state => last.repeat += next - start,
            _ => blocks.push(Block::flat(next - start, vec![state])),
        }
        start = next;
    }
    blocks
}

/// At least as many steps as a formula can look before its interval.
fn reach_back(formula: &Formula) -> u64 {
    fn total<T: Operator>(formula: &Rooted<T>, own: impl Fn(&T) -> u64) -> u64 {
        let each = formula.dag.below(formula.root).into_iter();
        each.map(|id| if let Node::Temporal(operator) = &formula.dag[id] { own(operator) } else { 0 })
            .fold(0, u64::saturating_add)
    }
    match formula {
        Formula::Dhs(rooted) => total(rooted, |operator| match *operator {
            Dhs::Maximal(_) => 1,
            Dhs::Modal(modality, body) => match modality.relation {
                Relation::A | Relation::L | Relation::B | Relation::E | Relation::D | Relation::O | Relation::Bbar => 0,
                Relation::Lbar => u64::MAX,
                _ => longest(rooted, body, modality.universal).unwrap_or(u64::MAX),
            },
            _ => 0,
        }),
        Formula::Ltl(rooted) => total(rooted, |operator| match *operator {
            Ltl::Step(Direction::Past, _) | Ltl::WeakPrevious(_) => 1,
            Ltl::Eventually(Direction::Past, window, _)
            | Ltl::Globally(Direction::Past, window, _)
            | Ltl::Until(Direction::Past, window, ..) => window.to.unwrap_or(u64::MAX),
            Ltl::Release(Direction::Past, ..) => u64::MAX,
            _ => 0,
        }),
        Formula::Hybrid(_) => u64::MAX,
    }
}

/// The bound on the length in `len <= c & f` under a diamond, or in `len <= c -> f` under a box.
fn longest(formula: &Rooted<Dhs>, body: NodeId, is_box: bool) -> Option<u64> {
    match (&formula.dag[body], is_box) {
        (Node::Implies(premise, _), true) => longest(formula, *premise, false),
        (Node::And(parts), false) => parts.iter().find_map(|&part| longest(formula, part, false)),
        (Node::Temporal(Dhs::Len(bound)), false) => bound.largest().map(|most| most.max(0) as u64),
        _ => None,
    }
}
