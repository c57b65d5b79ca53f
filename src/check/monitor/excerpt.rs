//! The last steps of a log as a finite trace, so that they are drawn like a counterexample.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;

use crate::check::problem::Problem;
use crate::log::{Cell, Kind};
use crate::logic::Atom;
use crate::model::{AtomDefinition, Domain, Expr, Model, State, Symbol, Value, Variable};
use crate::monitor::{Course, Uses};
use crate::outcome::{Signal, Witness};
use crate::trace::{Block, Lasso};

/// The steps before a failure that are shown with it.
const CONTEXT: u64 = 2;
const MAX_RUNS: usize = 4096;
const MAX_COLUMNS: usize = 64;
/// This many atoms that are more than a column get a row of their own.
const MAX_CONDITIONS: usize = 4;
const MAX_TEXT: usize = 40;

/// What the specs read of a log.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub problem: &'a Problem,
    pub definitions: &'a [AtomDefinition],
    pub uses: &'a Uses,
    pub columns: &'a [Option<String>],
}

impl Scene<'_> {
    /// What some atoms read from about a step on, and the first step that is real. The trace pads those before it.
    pub fn excerpt(&self, course: &mut Course, from: u64, atoms: &[Atom]) -> (Witness, u64) {
        let (exprs, from) = (&self.problem.model.exprs, from.saturating_sub(CONTEXT));
        let expr = |atom: &Atom| self.definitions[atom.0 as usize].expr;
        let read = atoms.iter().flat_map(|atom| self.uses.read_by(&self.problem.model, [expr(atom)]));
        let name = |wanted: usize| self.uses.wanted[wanted].name.clone();
        let columns = read.filter(|&wanted| self.columns[wanted].is_some()).unique_by(|&wanted| name(wanted));
        let columns = columns.take(MAX_COLUMNS).collect_vec();
        let is_condition = |atom: &&Atom| {
            course.atoms.constants[atom.0 as usize].is_none() && !matches!(exprs[expr(atom)], Expr::Var(_))
        };
        let conditions =
            atoms.iter().filter(is_condition).take(MAX_CONDITIONS).map(|atom| atom.0 as usize).collect_vec();

        let runs = course.recent.since(from).rev().take(MAX_RUNS).rev().collect_vec();
        let whole =
            |cell: &Cell| if let Cell::Number(number) = cell { i64::try_from(number.as_whole()?).ok() } else { None };
        let mut symbols = IndexSet::new();
        let mut value = |wanted: usize, cell: &Cell| match whole(cell) {
            _ if self.uses.wanted[wanted].kind == Kind::Boolean => Value::Bool(cell.is_true()),
            Some(number) => Value::Int(number),
            None => Value::Symbol(Symbol(symbols.insert_full(printable(&cell.to_string())).0 as u32)),
        };
        let (first, mut letter) = (runs.first().map_or(0, |&(start, _)| start.max(from)), course.atoms.letter());
        let prefix = blocks(runs.into_iter(), course.steps, |cells| {
            course.atoms.evaluate(cells, &mut letter).ok();
            let own = columns.iter().map(|&wanted| value(wanted, &cells[wanted]));
            conditions.iter().map(|&atom| Value::Bool(letter[atom])).chain(own).collect()
        });

        let names =
            conditions.iter().map(|&atom| self.definitions[atom].text.clone()).chain(columns.into_iter().map(name));
        let variable = |(index, name): (usize, String)| {
            let values = prefix.iter().map(|block| block.states[0][index].clone()).unique().collect_vec();
            let domain = if matches!(values[..], [Value::Bool(_), ..]) { Domain::Bool } else { Domain::Enum(values) };
            Variable { name: printable(&name), domain, is_input: false }
        };
        let variables = names.enumerate().map(variable).collect();
        let model = Model { variables, symbols: symbols.into_iter().collect(), ..Model::default() };
        let relevant = model.variable_ids().map(Signal::Variable).collect();
        let witness = Witness::given(self.problem, Lasso { prefix, cycle: Vec::new() });
        (Witness { model: Arc::new(model), relevant, ..witness }, first)
    }
}

/// A log's control characters must not reach the terminal.
fn printable(text: &str) -> String {
    let shown: String = text.chars().take(MAX_TEXT).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(MAX_TEXT).is_some() { shown + "..." } else { shown }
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
