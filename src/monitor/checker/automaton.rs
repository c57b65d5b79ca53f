//! Any formula as the least automaton that rejects just the logs which violate it.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

use super::design::{Design, Sort};
use super::inputs::Inputs;
use crate::bdd::Bdd;
use crate::budget::Stop;
use crate::logic::{Atom, Formula};
use crate::monitor::futures::{Futures, Prospects};
use crate::monitor::setting::Setting;
use crate::monitor::signal::{Alphabet, letters};

const MAX_ATOMS: usize = 12;
const MAX_STATES: usize = 1 << 10;
/// Before it is made the least.
const MAX_MOVES: usize = 1 << 17;
const MAX_CHECKS: u64 = 300_000;

/// For each state and letter, the next state, or `None` for a violation. The first state is the start.
type Moves = Vec<Vec<Option<usize>>>;

fn too_large() -> Stop {
    Stop::limit(format!(
        "counters cannot check it, and its automaton passes the limit of {MAX_STATES} states or {MAX_ATOMS} atoms: \
         try its conjuncts as separate specs"
    ))
}

fn explore(formula: &Formula, letters: &[Vec<bool>], setting: Setting) -> Result<Moves, Stop> {
    let budget = setting.budget.within_checks(MAX_CHECKS);
    let explored = crate::bdd::catch(|| {
        let Some(mut prospects) = Prospects::new(formula, setting.constants, setting.tuning, &budget) else {
            return Some(vec![vec![Some(0); letters.len()]]);
        };
        let (mut states, mut moves) = (IndexMap::<Vec<u64>, Vec<Futures>>::from([Default::default()]), Moves::new());
        while let Some(state) = states.get_index(moves.len()).map(|(_, state)| state.clone()) {
            let each = letters.iter().map(|letter| {
                let next = Some(prospects.after(&state, letter)).filter(|next| !next.iter().all(Futures::is_empty))?;
                let entry = states.entry(next.iter().map(Futures::id).collect());
                Some((entry.index(), entry.or_insert(next)).0)
            });
            moves.push(each.collect());
            (states.len() * letters.len() <= MAX_MOVES).then_some(())?;
        }
        Some(moves)
    });
    setting.budget.check()?;
    explored.ok().flatten().ok_or_else(too_large)
}

/// Moore's method.
fn least(moves: &Moves) -> Result<Moves, Stop> {
    let (mut classes, mut count) = (vec![0; moves.len()], 1);
    loop {
        let mut rows = IndexSet::new();
        let row = |state: usize| {
            (classes[state], moves[state].iter().map(|next| next.map(|next| classes[next])).collect_vec())
        };
        classes = (0..moves.len()).map(|state| rows.insert_full(row(state)).0).collect();
        match std::mem::replace(&mut count, rows.len()) {
            _ if count > MAX_STATES => return Err(too_large()),
            before if before == count => return Ok(rows.into_iter().map(|(_, row)| row).collect()),
            _ => {}
        }
    }
}

/// A condition that is true in the step that violates the formula, if any step can.
pub fn fails(
    formula: &Formula,
    atoms: &[Atom],
    alphabet: &mut Alphabet,
    design: &mut Design,
    inputs: &mut Inputs,
    setting: Setting,
) -> Result<Option<String>, Stop> {
    if atoms.len() > MAX_ATOMS {
        return Err(too_large());
    }
    let letters = letters(atoms, setting.constants, MAX_ATOMS);
    let moves = least(&explore(formula, &letters, setting)?)?;
    if moves.iter().flatten().all(Option::is_some) {
        return Ok(None);
    }
    let (bits, manager) = (atoms.iter().map(|&atom| alphabet.atom(atom)).collect_vec(), alphabet.manager());
    let literal =
        |letter: &[bool], (atom, bit): (&Atom, &Bdd)| if letter[atom.0 as usize] { bit.clone() } else { bit.not() };
    let cubes = letters
        .iter()
        .map(|letter| manager.all(atoms.iter().zip(&bits).map(|pair| literal(letter, pair))))
        .collect_vec();
    let sort = Sort::Count(moves.len() as u64);
    let number = |design: &Design, state: Option<usize>| design.number(sort, state.unwrap_or(moves.len()) as i64);
    let mut rows = Vec::new();
    for row in &moves {
        let mut targets = row.iter().copied().unique().sorted();
        let mut text = number(design, targets.next().flatten());
        for target in targets {
            let guard =
                manager.any(row.iter().zip(&cubes).filter(|(own, _)| **own == target).map(|(_, cube)| cube.clone()));
            let guard = inputs.condition(&guard, alphabet, design)?;
            text = design.choose(&guard, &number(design, target), &text);
        }
        rows.push((number(design, Some(rows.len())), text));
    }
    let violated = number(design, None);
    let table = |was: &str| {
        rows.iter().map(|(state, next)| format!("\n        {was} == {state} ? {next} :")).join("") + " " + &violated
    };
    Ok(Some(format!("({} == {violated})", design.state("state", sort, table).now)))
}
