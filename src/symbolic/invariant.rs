//! Proofs by diagrams, as gates of the question's circuit: the reached states, and the order in which Emerson and
//! Lei's fixpoint removes them.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Engine;
use super::encode::Encoder;
use super::product::Product;
use super::search::{Rings, System};
use crate::bdd::{Bdd, Bit};
use crate::bits::codes;
use crate::budget::{Budget, Stop};
use crate::circuit::{Gates, Lit, ModelCircuit};
use crate::model::{ExprId, Invariant, Model};
use crate::proof::Ranking;
use crate::tester::Tester;
use crate::tuning::Tuning;

/// What the circuit has beside the model.
#[derive(Clone, Copy)]
pub enum Watcher<'a> {
    Tester(&'a Tester),
    Invariant(Invariant),
}

impl Watcher<'_> {
    pub fn roots(self, model: &Model) -> Vec<ExprId> {
        match self {
            Watcher::Tester(tester) => tester.atoms.iter().map(|&(_, atom)| model.atom(atom).expr).collect(),
            Watcher::Invariant(invariant) => vec![invariant.expr],
        }
    }
}

/// The model with its watcher, as diagrams that behave as the circuit does.
pub(super) struct Mirror {
    pub system: System,
    pub bad: Bdd,
    /// The watcher's states in which it may wait for ever, if it has any.
    pub idle: Option<Bdd>,
    /// The watcher's numbers, most significant bit first.
    pub registers: Vec<Vec<Bit>>,
    /// The watcher's bits, and what they are in the circuit.
    pub wires: FxHashMap<Bit, Lit>,
}

impl Mirror {
    /// `roots` are what the encoder's model has for those of the watcher.
    pub fn new(
        base: &System,
        encoder: &mut Encoder,
        watcher: Watcher,
        roots: &[ExprId],
        built: &ModelCircuit,
        tuning: Tuning,
    ) -> Mirror {
        let manager = encoder.manager().clone();
        let tester = match watcher {
            Watcher::Tester(tester) => tester,
            Watcher::Invariant(invariant) => {
                let (mut constraints, mut bad) = (base.constraints.clone(), encoder.boolean(roots[0]).not());
                let (mut idle, mut wires) = (manager.constant(true), FxHashMap::default());
                if invariant.over_steps {
                    let bit = manager.new_bit();
                    constraints.state_bits.push(bit);
                    constraints.moves.push(manager.var(bit.next()).iff(&bad));
                    (bad, idle) = (manager.var(bit.now()), manager.var(bit.now()).not());
                    constraints.init.push(idle.clone());
                    wires.insert(bit, built.circuit.bad);
                }
                let system = base.extended(constraints, tuning.cluster);
                return Mirror { system, bad, idle: Some(idle), registers: Vec::new(), wires };
            }
        };
        let product = Product::new(base, tester, encoder, tuning);
        let image =
            |bit: &Bit| product.import(&tester.goal.manager().var(bit.now())).support().first().map(|var| var.bit);
        let groups = tester.determined.bits.iter().chain(&tester.guessed.bits);
        let registers: Vec<Vec<_>> = groups.map(|group| group.iter().filter_map(image).collect()).collect();
        let latches = built.registers.iter().filter(|register| register.variable.is_none());
        let latches = latches.flat_map(|register| register.bits.iter().rev());
        let mut wires: FxHashMap<_, _> = registers.iter().flatten().copied().zip(latches.copied()).collect();
        wires.extend(product.stops.iter().copied().zip(built.stops.iter().copied()));
        // An atom that reads an input or the next state has a bit of its own.
        let added = &product.system.constraints.state_bits[base.constraints.state_bits.len()..];
        let atoms = tester.atoms.iter().zip(&built.asked).filter_map(|((bit, _), &wire)| Some((image(bit)?, wire)));
        wires.extend(atoms.filter(|(bit, _)| added.contains(bit)));
        Mirror { system: product.system, bad: product.goal, idle: product.idle, registers, wires }
    }
}

/// Adds what the bits of the model's variables are in the circuit, as far as it has those variables.
pub(super) fn add_variables(wires: &mut FxHashMap<Bit, Lit>, encoder: &Encoder, built: &mut ModelCircuit) {
    let layout = &encoder.layout;
    for (variable, code) in layout.model.variable_ids().zip(&built.codes) {
        let bits = layout.bits(variable).iter().copied();
        if !layout.is_one_hot(variable) {
            wires.extend(bits.zip(code.iter().rev().copied()));
            continue;
        }
        let first = codes(&layout.model.variable(variable).domain).map_or(0, |codes| *codes.start());
        for (bit, value) in bits.zip(first..) {
            let digits = code.iter().zip(0..).map(|(digit, place)| digit.is(value >> place & 1 == 1));
            wires.insert(bit, built.circuit.gates.all(digits));
        }
    }
}

/// A multiplexer for each node. `None` if it reads a bit that has no wire.
pub(super) fn as_gates(function: &Bdd, wires: &FxHashMap<Bit, Lit>, gates: &mut Gates) -> Option<Lit> {
    let mut nodes = vec![Lit::FALSE, Lit::TRUE];
    for node in function.decisions() {
        nodes.push(gates.choose(*wires.get(&node.var.bit)?, nodes[node.high], nodes[node.low]));
    }
    Some(nodes[function.size() - 1])
}

/// The bits of each state's rank, and the states of each label. `None` if there is a fair path.
///
/// States that cannot come to a step with some signal are removed together. Their successors are removed with them
/// or before, and no step among them has that signal.
fn ranks(system: &System, mut states: Bdd, signals: &[Bdd]) -> Option<(Vec<Bdd>, Vec<Bdd>)> {
    let nothing = system.manager.constant(false);
    let (mut bits, mut labels) = (Vec::<Bdd>::new(), vec![nothing.clone(); signals.len()]);
    let (mut rank, mut quiet) = (0_u64, 0);
    for (index, signal) in signals.iter().enumerate().rev().cycle() {
        if states.is_false() || quiet == signals.len() {
            break;
        }
        let kept = system.reaching(system.preimage(signal, &states).and(&states), &states);
        let removed = std::mem::replace(&mut states, kept).and_not(&states);
        quiet = if removed.is_false() { quiet + 1 } else { 0 };
        if quiet == 0 {
            bits.resize((u64::BITS - rank.leading_zeros()) as usize, nothing.clone());
            bits.iter_mut()
                .zip(0..)
                .filter(|(_, place)| rank >> place & 1 == 1)
                .for_each(|(bit, _)| *bit = bit.or(&removed));
            labels[index] = labels[index].or(&removed);
            rank += 1;
        }
    }
    states.is_false().then_some((bits, labels))
}

impl Engine<'_> {
    /// An invariant in the gates of `built` that excludes its bad states, or else with `ranks_states` one that has a
    /// ranking. `None` if there is a bad run, or a fair one.
    pub fn reached_invariant(
        &mut self,
        watcher: Watcher,
        built: &mut ModelCircuit,
        ranks_states: bool,
        budget: &Budget,
    ) -> Result<Option<(Lit, Option<Ranking>)>, Stop> {
        let (model, tuning, roots) = (self.model, self.tuning, watcher.roots(self.model));
        self.ask(budget, |session| {
            let (slice, encoder) = session.slice_reading(roots.iter().copied());
            let Mirror { system, bad, idle, mut wires, .. } =
                Mirror::new(&slice.system, encoder, watcher, &roots, built, tuning);
            let seeds = idle.map_or(system.init().clone(), |idle| system.states_in(slice.all_reachable().and(&idle)));
            let (mut rings, manager) = (Rings::new(seeds), &system.manager);
            manager.phase("exploring the product");
            if rings
                .explore(&system, |states| if ranks_states { manager.constant(false) } else { states.and(&bad) })
                .is_some()
            {
                return None;
            }
            let ranked = rings.reached.intersects(&bad).then(|| {
                // The circuit has the tester's signals first, then the model's, those for compassion, and `bad`.
                let (mut signals, of_model) = (system.constraints.fair.clone(), model.justice.len());
                let end = signals.len() - model.compassion.len();
                signals[..end].rotate_left(of_model);
                ranks(&system, rings.reached.clone(), &[signals, vec![bad.clone()]].concat())
            });
            add_variables(&mut wires, encoder, built);
            let mut wire =
                |function: &Bdd| as_gates(function, &wires, &mut built.circuit.gates).expect("each bit has a wire");
            let ranking = match ranked {
                Some(ranks) => Some(ranks.map(|(bits, labels)| Ranking {
                    bits: bits.iter().map(&mut wire).collect(),
                    labels: labels.iter().map(&mut wire).collect_vec(),
                })?),
                None => None,
            };
            Some((wire(&rings.reached), ranking))
        })
    }
}
