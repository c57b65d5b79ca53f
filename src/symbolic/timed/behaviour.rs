//! Whether a register is a timer, read off the BDDs that mention it, however the model spells them.
//!
//! Its values are cut into a few *regions*, and its next values into *targets*. A *cell* is a region with one
//! change: adding a fixed amount, or loading any value of a target. The register is a timer if every constraint
//! treats all steps of a cell alike. That is checked by an equivalence, so a poor guess of the cuts can only
//! leave the register in the BDD.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use crate::bdd::{Assignment, Bdd, Manager, Var, VarSet};
use crate::symbolic::register::Register;
use crate::zone::Span;

const MAX_CUTS: usize = 128;
const MAX_AMOUNTS: usize = 6;
/// How often a step that the cuts explain wrongly gets cuts of its own.
const MAX_REPAIRS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// What reads it tells too many of its values apart.
    Read,
    /// A step does more than add a constant, keep it or load it.
    Update,
    /// No step adds to it.
    NoCount,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Add(i64),
    /// The index of a target.
    Load(usize),
}

pub struct Cell {
    pub region: usize,
    pub change: Change,
    /// A value and a next value that stand for all of the cell.
    pub sample: (i64, i64),
}

pub struct Behaviour {
    pub regions: Vec<Span>,
    pub targets: Vec<Span>,
    /// What a step may add. 0 keeps the value.
    pub amounts: Vec<i64>,
    /// Those that a step may take.
    pub cells: Vec<Cell>,
}

/// The constraints that mention a register, by which of its values they read.
#[derive(Default)]
pub struct Readers {
    pub now: Vec<Bdd>,
    pub next: Vec<Bdd>,
    pub both: Vec<Bdd>,
}

impl Behaviour {
    pub fn of(register: &Register, readers: &Readers, manager: &Manager) -> Result<Behaviour, Flaw> {
        let probe = Probe::new(register, manager);
        let mut cuts = probe.cuts_of(&readers.now, false).ok_or(Flaw::Read)?;
        let mut next_cuts = probe.cuts_of(&readers.next, true).ok_or(Flaw::Read)?;
        let update = manager.all(readers.both.iter().cloned()).and(&probe.inside[0]).and(&probe.inside[1]);
        let [later, higher, both] = [[true, false], [false, true], [true, true]].map(|by| probe.shifted(&update, by));
        // On a diagonal, a step goes on to the next pair of values, but not to both of its neighbours.
        let amounts = probe.amounts(update.and(&both).and_not(&later.and(&higher))).ok_or(Flaw::Update)?;
        cuts.extend(iproduct!(&next_cuts, &amounts).map(|(cut, amount)| cut - amount));
        cuts.extend(
            amounts.iter().flat_map(|amount| [register.domain.low - amount, register.domain.high + 1 - amount]),
        );

        let diagonals = amounts.iter().map(|&amount| register.advances(manager, amount)).collect_vec();
        let adding = manager.any(diagonals.iter().cloned());
        let loading = |by| probe.steppable(by).and_not(&adding).and_not(&probe.shifted(&adding, by));
        let changes = |shifted: &Bdd, among: Bdd, is_next| probe.cuts(&update.xor(shifted).and(&among), is_next);
        next_cuts.extend(changes(&higher, loading([false, true]), true).ok_or(Flaw::Update)?);
        cuts.extend(changes(&later, loading([true, false]), false).ok_or(Flaw::Update)?);
        cuts.extend(changes(&both, adding.and(&probe.steppable([true, true])), false).ok_or(Flaw::Update)?);

        for _ in 0..MAX_REPAIRS {
            let (regions, targets) = (register.domain.cut(cuts.clone()), register.domain.cut(next_cuts.clone()));
            let mut behaviour = Behaviour { regions, targets, amounts: amounts.clone(), cells: Vec::new() };
            let wrong = behaviour.find_cells(&probe, &update, &diagonals).xor(&update);
            if wrong.is_false() {
                return Ok(behaviour);
            }
            let (value, next) = probe.sample(&wrong);
            cuts.extend([value, value + 1]);
            next_cuts.extend([next, next + 1]);
        }
        Err(Flaw::Update)
    }

    /// Keeps the cells whose sample `update` allows, and returns the update that they amount to.
    fn find_cells(&mut self, probe: &Probe, update: &Bdd, diagonals: &[Bdd]) -> Bdd {
        let Probe { register, manager, .. } = *probe;
        let targets = self.targets.iter().map(|&target| register.within(manager, target, true)).collect_vec();
        let mut rows = Vec::new();
        for (region, &span) in self.regions.iter().enumerate() {
            let adds = self
                .amounts
                .iter()
                .zip(diagonals)
                .map(|(&amount, diagonal)| (Change::Add(amount), Some((span.low, span.low + amount)), diagonal));
            let loads = self.targets.iter().zip(&targets).enumerate().map(|(index, (&target, within))| {
                // A cell with no other pair of values is covered by those that add.
                let first = |span: Span| (span.low..=span.high).take(MAX_AMOUNTS + 1);
                let sample =
                    iproduct!(first(span), first(target)).find(|(from, to)| !self.amounts.contains(&(to - from)));
                (Change::Load(index), sample, within)
            });
            let mut row = Vec::new();
            for (change, sample, steps) in adds.chain(loads) {
                let Some(sample) = sample.filter(|&(_, next)| register.domain.contains(next)) else { continue };
                let fixed: FxHashMap<_, _> =
                    register.literals(sample.0, false).chain(register.literals(sample.1, true)).collect();
                let allowed = update.restricted(|var| fixed.get(&var).copied());
                if !allowed.is_false() {
                    self.cells.push(Cell { region, change, sample });
                    row.push(allowed.and(steps));
                }
            }
            rows.push(manager.any(row).and(&register.within(manager, span, false)));
        }
        manager.any(rows)
    }

    pub fn counts(&self) -> bool {
        self.amounts.iter().any(|&amount| amount != 0)
    }
}

pub fn counts_down(amounts: &[i64]) -> bool {
    amounts.iter().any(|&amount| amount < 0) && amounts.iter().all(|&amount| amount <= 0)
}

/// Finds where a function changes from one value of a register to the next. Pairs are indexed by "is next".
pub struct Probe<'a> {
    register: &'a Register,
    manager: &'a Manager,
    inside: [Bdd; 2],
    /// The value plus one is inside too.
    below_top: [Bdd; 2],
    /// Each bit of the value plus one.
    incremented: FxHashMap<Var, Bdd>,
}

impl<'a> Probe<'a> {
    pub fn new(register: &'a Register, manager: &'a Manager) -> Probe<'a> {
        let inside = [false, true].map(|is_next| register.within(manager, register.domain, is_next));
        let top = |is_next| register.within(manager, Span::only(register.domain.high), is_next);
        let below_top = [inside[0].and_not(&top(false)), inside[1].and_not(&top(true))];
        let incremented = [false, true].into_iter().flat_map(|is_next| {
            let sum = register.code(manager, is_next).increment(&manager.constant(true), register.bits.len());
            register.vars(is_next).enumerate().map(move |(place, var)| (var, sum.bit(place).clone()))
        });
        Probe { register, manager, inside, below_top, incremented: incremented.collect() }
    }

    /// The pairs of values that stay inside when those that `by` names go up by one.
    pub fn steppable(&self, by: [bool; 2]) -> Bdd {
        self.manager.all([0, 1].map(|side| if by[side] { &self.below_top } else { &self.inside }[side].clone()))
    }

    /// The function, read where the values that `by` names are greater by one.
    pub fn shifted(&self, function: &Bdd, by: [bool; 2]) -> Bdd {
        function.compose(self.manager, |var| {
            let sum = self.incremented.get(&var).filter(|_| by[usize::from(var.is_next)]);
            sum.cloned().unwrap_or_else(|| self.manager.var(var))
        })
    }

    fn projected(&self, function: &Bdd, keeps: impl Fn(Var) -> bool) -> Bdd {
        let others = function.support().into_iter().filter(|&var| !(self.incremented.contains_key(&var) && keeps(var)));
        function.exists(&others.collect::<VarSet>())
    }

    fn sample(&self, function: &Bdd) -> (i64, i64) {
        let mut assignment = Assignment::default();
        function.adjust(&mut assignment);
        (self.register.read(&assignment, false), self.register.read(&assignment, true))
    }

    /// One above each value at which `edges` can hold, unless there are too many.
    fn cuts(&self, edges: &Bdd, is_next: bool) -> Option<Vec<i64>> {
        let (mut left, mut cuts) = (self.projected(edges, |var| var.is_next == is_next), Vec::new());
        while !left.is_false() {
            let (value, next) = self.sample(&left);
            let value = if is_next { next } else { value };
            left = left.and_not(&self.register.within(self.manager, Span::only(value), is_next));
            cuts.push(value + 1);
            if cuts.len() > MAX_CUTS {
                return None;
            }
        }
        Some(cuts)
    }

    /// Cuts between which each of `readers` is the same.
    fn cuts_of(&self, readers: &[Bdd], is_next: bool) -> Option<Vec<i64>> {
        let edges =
            readers.iter().map(|reader| self.projected(&reader.xor(&self.shifted(reader, [true; 2])), |_| true));
        self.cuts(&self.manager.any(edges).and(&self.below_top[usize::from(is_next)]), is_next)
    }

    /// The differences of the next value and the present one in `steps`. One that wraps around is a load.
    fn amounts(&self, steps: Bdd) -> Option<Vec<i64>> {
        let mut left = self.projected(&steps, |_| true).and(&self.steppable([true, true]));
        let mut amounts = Vec::new();
        while !left.is_false() {
            if amounts.len() == MAX_AMOUNTS {
                return None;
            }
            let (value, next) = self.sample(&left);
            left = left.and_not(&self.register.advances(self.manager, next - value));
            amounts.push(next - value);
        }
        amounts.retain(|amount| 2 * amount.unsigned_abs() < self.register.domain.size());
        Some(amounts.into_iter().sorted().collect())
    }
}
