//! Lemmas about whole registers: guessed on a few processes, and proved for all.
//!
//! Clauses over the bits of a timer grow with its constants, and those about many processes with their number. Here a
//! lemma is a `template`, such as `request(i) -> run - clock(i) <= -1`, which names two processes at most. All but
//! three processes are frozen. What is left is `explore`d for the tightest bounds, and a solver `select`s those that
//! are inductive and needed. They are then stated for every process and pair, and checked on the whole circuit.
//! This is the idea of invisible invariants (Pnueli, Ruah and Zuck). Only that last check has to be right.

mod cast;
mod echo;
mod explore;
mod select;
mod template;

use itertools::Itertools;

use super::proof::{Proof, Reduction};
use super::{Answer, Search};
use crate::bits::{Algebra, Boolean, codes};
use crate::budget::Stop;
use crate::circuit::{Circuit, Lit, Merges, ModelCircuit, Reduced, Wire, Wires};
use crate::model::Model;
use cast::{Cast, Kind};
use select::Candidate;

/// The processes that are not frozen: the two of a lemma, and one that interferes.
const ACTIVE: usize = 3;
/// Guards are tried with up to so many atoms, one after the other.
const GUARD_SIZES: [usize; 2] = [2, 3];

impl Search<'_> {
    /// It gives a proof, or gives up.
    pub(super) fn guess(self, model: &Model, built: &ModelCircuit) -> Result<Answer, Stop> {
        let no_proof = || Stop::limit("no lemmas about timers were found that prove it");
        self.budget.phase("guessing lemmas");
        let mut circuit = Circuit { justice: Vec::new(), ..built.circuit.clone() };
        let cast = Cast::new(model, built, self.tuning.eager);
        let active = cast.instances.len().min(ACTIVE);
        let unowned = circuit.extend(self.budget, |wires| owned_by_active(wires, &cast, active))?;
        let mut small = with_few_active(&circuit, &cast, &unowned, &[]);
        let seen = explore::explore(&small, &cast, active, self.budget)?.ok_or_else(no_proof)?;
        let echoes = echo::find(&mut circuit, &small, &cast, &seen.samples, self.budget)?;
        let domains = circuit.extend(self.budget, |wires| domains(wires, model, built))?;
        let equalities = echoes.iter().map(|echo| echo.equalities(&mut circuit.gates)).concat();
        let inside = circuit.cone();
        let read = domains.iter().filter(|(bits, _)| bits.iter().any(|bit| inside[bit.node()])).map(|&(_, lit)| lit);
        let assumed = read.chain(equalities).collect_vec();
        small = with_few_active(&circuit, &cast, &unowned, &assumed);
        let own = |small: &Reduced, lit| small.image.get(lit).expect("it was kept");
        let assumed = assumed.iter().map(|&lit| own(&small, lit)).collect_vec();
        for size in GUARD_SIZES {
            let templates = template::tightest(&cast, &seen, size, self.budget)?;
            let mut trial = small.circuit.clone();
            let candidates: Vec<Candidate> = trial.extend(self.budget, |wires| {
                let candidate = |template: &template::Template| Candidate {
                    cases: template.stated(wires, &cast, active, &|lit| own(&small, lit)),
                    // An echo is not tested here, so it cannot say what it needs.
                    is_wanted: !echoes.is_empty() && template.bound.is_none(),
                };
                templates.iter().map(candidate).collect()
            })?;
            let Some(needed) = select::needed(self, &trial, &assumed, &candidates)? else { continue };
            let lemmas = circuit.extend(self.budget, |wires| {
                let stated = |&index: &usize| templates[index].stated(wires, &cast, cast.instances.len(), &|lit| lit);
                domains.iter().map(|&(_, lit)| lit).chain(needed.iter().flat_map(stated)).unique().collect()
            })?;
            let (merges, reduction) = (Merges::default(), Reduction::None);
            let mut proof = Proof { circuit, reduction, merges, echoes, lemmas, depth: 1 };
            return match proof.is_valid(self.tuning, self.budget)? {
                true => Ok(Answer::Proof(Box::new(proof))),
                false => Err(no_proof()),
            };
        }
        Err(no_proof())
    }
}

/// The circuit in which all other processes stay as they start, under more constraints. It keeps the active parts, and `kept`.
fn with_few_active(circuit: &Circuit, cast: &Cast, constraints: &[Lit], kept: &[Lit]) -> Reduced {
    let (latches, active) = (circuit.latches_by_node(), cast.instances.len().min(ACTIVE));
    let frozen = cast.instances[active..].iter().flatten().flat_map(|part| &part.bits);
    let start = |bit: &Lit| Lit::constant(latches[bit.node()].is_some_and(|latch| latch.reset == Some(true)));
    let bits = cast.parts(active).flat_map(|part| &part.bits);
    let mut keeping = Circuit { justice: bits.chain(kept).copied().collect(), ..circuit.clone() };
    keeping.constraints.extend(constraints);
    keeping.reduced(&frozen.map(|bit| (*bit, start(bit))).collect())
}

/// The registers that have codes with no value, each with the lemma that it holds none of those.
fn domains<'m>(wires: Wires, model: &Model, built: &'m ModelCircuit) -> Vec<(&'m [Lit], Lit)> {
    let lemmas = built.registers.iter().filter_map(|register| {
        let (least, most) = codes(&model.variable(register.variable?).domain)?.into_inner();
        Some((&register.bits[..], wires.number(&register.bits).within(least.into(), most.into()).lit))
    });
    lemmas.collect()
}

/// No index names a frozen process.
fn owned_by_active(wires: Wires, cast: &Cast, active: usize) -> Vec<Lit> {
    let of_part = |part: &cast::Part| {
        let Kind::Index(ids) = &part.kind else { return None };
        Some(wires.any(ids[active..].iter().map(|&id| has_code(wires, &part.bits, id))).not().lit)
    };
    cast.shared.iter().filter_map(of_part).collect()
}

fn has_code<'c>(wires: Wires<'c>, bits: &[Lit], code: u64) -> Wire<'c> {
    wires.all(bits.iter().zip(0..).map(|(&bit, place)| wires.wire(bit.is(code >> place & 1 == 1))))
}
