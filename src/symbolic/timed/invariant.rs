//! A proof by zones, as gates of the question's circuit. Each node of a complete search becomes its set of states and
//! its linear bounds on the timers. So the gates grow with the timers' widths, and not with their values.

use std::cell::RefCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::forks::Forks;
use super::graph::{Graph, Manner};
use super::machine::{Dial, Machine};
use super::quest::{Doubt, Quest};
use super::search::Timed;
use super::setting::Posed;
use crate::bdd::{Bdd, Bit, OrHalt};
use crate::bits::{Algebra, Boolean, Number, width_of};
use crate::circuit::{Lit, ModelCircuit, Wire, Wires};
use crate::model::ExprId;
use crate::symbolic::encode::Encoder;
use crate::symbolic::invariant::{Mirror, Watcher, add_variables, as_gates};
use crate::symbolic::search::System;
use crate::tuning::Tuning;
use crate::zone::Zone;

/// Sets of states with the rows of their zones. Together they are closed under steps, and miss the target.
struct Cover;

impl Quest for Cover {
    type Answer = Vec<(Bdd, Vec<Vec<i128>>)>;

    fn pursue<Z: Zone>(&self, forks: &mut Forks, manner: Manner) -> Result<Self::Answer, Doubt> {
        let (mut graph, mut examined) = (Graph::<Z>::from_initial(forks, manner), 0);
        loop {
            if graph.nodes[examined..].iter().any(|node| !forks.in_target(&node.zone, node.states).is_empty()) {
                return Err(Doubt::Coarse);
            }
            examined = graph.nodes.len();
            match (graph.is_complete(), graph.is_stalled()) {
                (true, _) => break,
                (_, true) => return Err(Doubt::Crowded),
                _ => graph.advance(forks),
            }
        }
        let listed = graph.nodes.iter().filter(|node| node.is_listed());
        Ok(listed.map(|node| (forks[node.states].clone(), node.zone.rows())).collect())
    }
}

/// A timer's coordinate in the zones: `sign * (number + offset)`.
struct Coordinate<'c> {
    number: Number<Wire<'c>>,
    sign: i128,
    offset: i128,
    /// It covers the number's magnitude.
    most: u128,
}

/// Also gives the bits of the dial's residue their wires, and tells where the timer has one of its residues.
fn coordinate<'c>(dial: &Dial, bits: &[Lit], wires: Wires<'c>, own: &mut FxHashMap<Bit, Lit>) -> (Coordinate<'c>, Lit) {
    let (register, unit, sign) = (&dial.register, dial.lattice.stride.abs(), dial.lattice.stride.signum().into());
    let (least, base) = (register.code_of(register.domain.low), -register.code_of(0));
    let code = wires.number(bits).wrapped(bits.len(), least < 0);
    if unit == 1 {
        return (Coordinate { number: code, sign, offset: base.into(), most: 1 << bits.len() }, Lit::TRUE);
    }
    // The value, less a multiple of the unit that leaves it positive.
    let laps = (base + least.min(0)).div_euclid(unit);
    let width = bits.len().max(width_of(unit as u64)) + usize::from(base != laps * unit);
    let rest = code.add(&Number::constant(&wires, (base - laps * unit).into()), width);
    let (number, remainder) = rest.divide(&Number::constant(&wires, unit.into()), width);
    let is = |&residue: &i64| remainder.equals(&Number::constant(&wires, residue.into()));
    let residues = dial.lattice.residues.iter().map(is).collect_vec();
    for (&bit, place) in dial.residue.0.iter().zip(0..) {
        own.insert(
            bit,
            wires.any((0..residues.len()).filter(|code| code >> place & 1 == 1).map(|code| residues[code])).lit,
        );
    }
    (Coordinate { number, sign, offset: laps.into(), most: 1 << width }, wires.any(residues).lit)
}

/// The fewest powers of two, each with a sign, that add up to a number. Each costs an adder.
fn signed_powers(mut rest: i128) -> impl Iterator<Item = i128> {
    std::iter::from_fn(move || {
        let lowest = (rest != 0).then_some(rest & -rest)?;
        let power = if rest & (2 * lowest) == 0 { lowest } else { -lowest };
        rest -= power;
        Some(power)
    })
}

/// Linear bounds on the timers. Those that differ only in their constant or their direction share one sum.
struct Bounds<'c> {
    wires: Wires<'c>,
    coordinates: Vec<Coordinate<'c>>,
    sums: FxHashMap<Vec<i128>, Number<Wire<'c>>>,
}

impl<'c> Bounds<'c> {
    /// That the row's constant plus its factors times the coordinates is at least 0.
    fn holds(&mut self, row: &[i128]) -> Wire<'c> {
        let mut factors = row[1..].iter().zip(&self.coordinates).map(|(factor, own)| factor * own.sign).collect_vec();
        let constant =
            row[0] + factors.iter().zip(&self.coordinates).map(|(factor, own)| factor * own.offset).sum::<i128>();
        let is_negated = factors.iter().find(|&&factor| factor != 0).is_some_and(|&first| first < 0);
        factors.iter_mut().filter(|_| is_negated).for_each(|factor| *factor = -*factor);
        let (wires, coordinates) = (self.wires, &self.coordinates);
        let sum = self.sums.entry(factors).or_insert_with_key(|factors| {
            let terms = factors.iter().zip(coordinates).filter(|(factor, _)| **factor != 0);
            let most: u128 = terms.clone().map(|(factor, own)| factor.unsigned_abs() * own.most).sum();
            let width = most.max(1).ilog2() as usize + 2;
            let terms = terms.flat_map(|(&factor, own)| signed_powers(factor).map(move |power| (power, own)));
            let sum = terms.fold(Number::constant(&wires, 0), |sum, (power, own)| {
                let term = own.number.multiply(&Number::constant(&wires, power.abs()), width);
                if power < 0 { sum.subtract(&term, width) } else { sum.add(&term, width) }
            });
            sum.wrapped(width, true)
        });
        if is_negated { sum.at_least(constant + 1).not() } else { sum.at_least(-constant) }
    }
}

/// `source` has the wires of the bits that the machine was made from.
fn lemmas(
    machine: &Machine,
    cover: &[(Bdd, Vec<Vec<i128>>)],
    source: &FxHashMap<Bit, Lit>,
    wires: Wires,
) -> Option<Vec<Lit>> {
    let discrete = machine.discrete.iter().filter_map(|(bit, own)| Some((*own, *source.get(bit)?)));
    let mut own: FxHashMap<_, _> = discrete.chain(machine.tour.stage.0.iter().map(|&bit| (bit, Lit::FALSE))).collect();
    let (mut bounds, mut lemmas) = (Bounds { wires, coordinates: Vec::new(), sums: FxHashMap::default() }, Vec::new());
    for dial in &machine.dials {
        let bits: Vec<_> =
            dial.register.bits.iter().rev().map(|bit| source.get(bit).copied()).collect::<Option<_>>()?;
        let (coordinate, has_residue) = coordinate(dial, &bits, wires, &mut own);
        bounds.coordinates.push(coordinate);
        lemmas.push(has_residue);
    }
    let nodes = cover.iter().map(|(states, rows)| {
        let states = wires.wire(wires.edit(|circuit| as_gates(states, &own, &mut circuit.gates))?);
        Some(states.and(&wires.all(rows.iter().map(|row| bounds.holds(row)).collect_vec())))
    });
    lemmas.push(wires.any(nodes.collect::<Option<Vec<_>>>()?).lit);
    Some(lemmas)
}

impl Timed<'_> {
    /// Lemmas in the gates of `built` that are inductive together, and exclude its bad states.
    pub fn invariant(&mut self, watcher: Watcher, built: &mut ModelCircuit) -> Option<Vec<Lit>> {
        // A zone that only stands for another does not hold its states.
        self.subject.tuning.zone_leaning = false;
        let (subject, roots) = (self.subject, watcher.roots(self.subject.model));
        let (built, source) = (RefCell::new(built), RefCell::default());
        let pose = |encoder: &mut Encoder, constraints, roots: &[ExprId]| {
            let (base, tuning) =
                (System::new(encoder.manager(), constraints, false), Tuning { cluster: false, ..subject.tuning });
            let Mirror { system, bad, registers, wires, .. } =
                Mirror::new(&base, encoder, watcher, roots, &built.borrow(), tuning);
            source.replace(wires);
            Posed { target: bad, registers, ..Posed::bare(encoder, system.constraints, roots) }
        };
        subject.with_timers(&subject.cone(&roots), &roots, pose, |setting| {
            let (machine, cover) = self.solve(&Cover, &setting, |machine| Some(machine.target.clone()))?;
            let (mut source, built) = (source.take(), &mut **built.borrow_mut());
            add_variables(&mut source, setting.encoder, built);
            built.circuit.extend(subject.budget, |wires| lemmas(&machine, &cover, &source, wires)).or_halt()
        })
    }
}
