//! The search for a trace of a formula, case by case. Cases that differ only in their atoms share one search.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::state::Session;
use crate::logic::{Atom, Formula};
use crate::symbolic::completion::Completion;
use crate::symbolic::product::Product;
use crate::tester::Compiler;
use crate::tester::term::{Splitter, TermId};
use crate::trace::Lasso;

/// So many cases of one shape are checked alone. The first pays for what all share, and the last tells what one costs.
const SAMPLES: usize = 2;
const LEAST_JOINED: usize = 6;
/// One search for all is given up once it has cost this share of what they would cost alone.
const JOINT_SHARE: (u64, u64) = (1, 2);

/// A case, and the atoms that fill its shape.
type Instance = (TermId, Vec<Atom>);

impl Session<'_> {
    pub fn find_trace(&mut self, formula: &Formula, wanted: bool) -> Option<Lasso> {
        let mut compiler = Compiler::new(self.tuning, &self.manager().budget());
        let cases = compiler.cases(formula, wanted);
        let mut families: IndexMap<_, Vec<Instance>> = IndexMap::new();
        for case in cases {
            let (shape, atoms) = compiler.terms().shape(case);
            families.entry(shape).or_default().push((case, atoms));
        }
        families.values().find_map(|family| self.find_in_family(family, &mut compiler))
    }

    fn find_in_family(&mut self, family: &[Instance], compiler: &mut Compiler) -> Option<Lasso> {
        let (samples, least) = if self.tuning.eager { (0, 2) } else { (SAMPLES, LEAST_JOINED) };
        let mut cost = u64::MAX;
        for (done, case) in family.iter().enumerate() {
            let rest = &family[done..];
            if self.tuning.join_cases && done == samples && rest.len() >= least {
                let allowance = cost.saturating_mul(rest.len() as u64 * JOINT_SHARE.0) / JOINT_SHARE.1;
                if let Some(found) = self.manager().clone().attempt(allowance, || self.find_among(rest, compiler)) {
                    return found;
                }
                self.tidy();
            }
            let before = self.manager().work();
            let found = self.find_among(std::slice::from_ref(case), compiler);
            cost = self.manager().work() - before;
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// A trace on which one of `instances`, which have one shape, holds.
    fn find_among(&mut self, instances: &[Instance], compiler: &mut Compiler) -> Option<Lasso> {
        let (model, tuning, (first, own_atoms)) = (self.model, self.tuning, &instances[0]);
        let tester = compiler.tester(*first);
        let slots: FxHashMap<Atom, usize> = own_atoms.iter().copied().zip(0..).collect();
        let options = |(_, atom): &(_, Atom)| {
            instances.iter().map(|(_, atoms)| model.atom(atoms[slots[atom]]).expr).collect_vec()
        };
        let atoms = tester.atoms.iter().map(options).collect_vec();
        let (slice, encoder) = self.slice_reading(atoms.iter().flatten().copied());
        let witness = Product::of_instances(&slice.system, &tester, &atoms, encoder, tuning).search(slice, tuning)?;
        encoder.manager().lift_work_limit();
        Some(Completion::lasso(encoder, &slice.cone, &witness.prefix, &witness.cycle))
    }
}
