//! The engine's questions, put to zones. Each answer is `None` if zones cannot tell, or the plain search was faster.

use itertools::Itertools;

use super::attempts::{Rival, pursue};
use super::forks::Forks;
use super::lasso::{FairLasso, Loop};
use super::machine::Machine;
use super::path::Stretch;
use super::quest::{Extent, Quest, Reach};
use super::setting::{Posed, Setting, Subject};
use crate::bdd::Bdd;
use crate::logic::Formula;
use crate::model::{ExprId, Invariant, Model};
use crate::symbolic::Tuning;
use crate::symbolic::completion::Completion;
use crate::symbolic::encode::Encoder;
use crate::symbolic::product::Product;
use crate::symbolic::search::{Constraints, System};
use crate::symbolic::slice::Cone;
use crate::symbolic::term::TRUE;
use crate::symbolic::tester::{Compiler, Tester};
use crate::trace::Lasso;
use crate::zone::Form;

/// A counter of the tester with so many bits holds a constant that stands for "no bound".
const BOUNDLESS_BITS: usize = 36;

/// From so many cases on, the plain search gets work for each.
const MANY_CASES: u64 = 8;
const WORK_PER_CASE: u64 = 100_000;

pub struct Timed<'a> {
    pub subject: Subject<'a>,
    pub rival: Rival<'a>,
}

pub fn roots(model: &Model, formula: &Formula) -> Vec<ExprId> {
    formula.atoms().into_iter().map(|atom| model.atom(atom).expr).collect()
}

impl Setting<'_, '_> {
    /// `None` if no variable of the model is a timer after all.
    pub fn machine(&self, tuning: Tuning) -> Option<Machine> {
        self.survey.timers.iter().any(|timer| timer.variable.is_some()).then(|| Machine::new(&self.survey, tuning))
    }

    pub fn trace(&mut self, machine: &Machine, stem: &[Stretch], cycle: &[Stretch]) -> Lasso {
        let [stem, cycle] = [stem, cycle].map(|path| path.iter().map(|part| part.in_source(machine)).collect_vec());
        let mut lasso = Completion::of_ramps(self.encoder, self.cone, &stem, &cycle);
        let variables = self.encoder.layout.model.variables.len() - self.survey.links.len();
        let blocks = lasso.prefix.iter_mut().chain(&mut lasso.cycle);
        blocks.flat_map(|block| &mut block.states).for_each(|state| state.truncate(variables));
        lasso
    }
}

impl Timed<'_> {
    pub fn pursue<Q: Quest>(&mut self, quest: &Q, machine: &Machine) -> Option<Q::Answer> {
        pursue(quest, &mut Forks::new(machine, machine.manager().constant(false)), self.rival)
    }

    /// Every counter of its testers is in bits, where it is found as a timer.
    fn compiler(&self) -> Compiler {
        Compiler::new(Tuning { outer_clock: false, ..self.subject.tuning }, self.subject.budget)
    }

    /// `whole` is the cone of the formula, which serves a case that has no timers of its own.
    fn with_product<T>(&mut self, tester: &Tester, whole: &Cone, work: impl FnOnce(&mut Self, Setting) -> T) -> T {
        let subject = self.subject;
        let roots = tester.atoms.iter().map(|&(_, atom)| subject.model.atom(atom).expr).collect_vec();
        let own = Some(subject.cone(&roots)).filter(|own| !subject.counters_in(own).is_empty());
        let pose = |encoder: &mut Encoder, constraints, _: &[ExprId]| {
            let base = System::new(encoder.manager(), constraints, false);
            let product = Product::new(&base, tester, encoder, Tuning { cluster: false, ..subject.tuning });
            let image = |bit: &crate::bdd::Bit| product.import(&tester.goal.manager().var(bit.now())).support()[0].bit;
            let groups = tester.determined.bits.iter().chain(&tester.guessed.bits);
            let registers = groups.map(|group| group.iter().map(image).collect()).collect();
            Posed { constraints: product.system.constraints.clone(), target: product.goal.clone(), registers }
        };
        subject.survey(own.as_ref().unwrap_or(whole), &roots, pose, |setting| work(self, setting))
    }

    fn find_loop(&mut self, setting: &Setting) -> Option<Option<(Machine, Loop)>> {
        let machine = setting.machine(self.subject.tuning)?;
        let found = pursue(&FairLasso, &mut Forks::new(&machine, machine.target.clone()), self.rival)?;
        Some(found.map(|found| (machine, found)))
    }

    pub fn has_trace(&mut self) -> Option<bool> {
        let (tester, cone) = (self.compiler().tester(TRUE), self.subject.cone(&[]));
        self.with_product(&tester, &cone, |timed, setting| Some(timed.find_loop(&setting)?.is_some()))
    }

    pub fn find_trace(&mut self, formula: &Formula, wanted: bool) -> Option<Option<Lasso>> {
        let (mut compiler, cone) = (self.compiler(), self.subject.cone(&roots(self.subject.model, formula)));
        for (case, done) in compiler.cases(formula, wanted).into_iter().zip(0u64..) {
            // The plain search may take many like cases at once.
            if done >= MANY_CASES && done.is_power_of_two() && (self.rival)(done * WORK_PER_CASE) {
                return None;
            }
            let found = self.with_product(&compiler.tester(case), &cone, |timed, mut setting| {
                let found = timed.find_loop(&setting)?;
                Some(found.map(|(machine, found)| setting.trace(&machine, &found.stem, &found.cycle)))
            })?;
            if found.is_some() {
                return Some(found);
            }
        }
        Some(None)
    }

    /// How far the tester's boundless counter gets on runs that try to violate the formula.
    pub fn bound_hint(&mut self, formula: &Formula) -> Option<u64> {
        let (mut compiler, cone) = (self.compiler(), self.subject.cone(&roots(self.subject.model, formula)));
        let mut greatest = None;
        for case in compiler.cases(formula, false) {
            let tester = compiler.tester(case);
            if tester.guessed.bits.iter().all(|group| group.len() < BOUNDLESS_BITS) {
                continue;
            }
            let extent = self.with_product(&tester, &cone, |timed, setting| {
                let mut machine = setting.machine(timed.subject.tuning)?;
                machine.target = machine.manager().constant(true);
                let own = machine.dials.iter().zip(1..).filter(|(dial, _)| dial.variable.is_none());
                let form = Form::of(own.max_by_key(|(dial, _)| dial.register.bits.len())?.1);
                timed.pursue(&Extent { form, doubts_differences: machine.has_stopwatch() }, &machine)
            })?;
            greatest = greatest.max(extent.map(|extent| extent.high.unsigned_abs()));
        }
        greatest.filter(|greatest| greatest >> BOUNDLESS_BITS == 0)
    }

    /// A path to the states that `pose` names, or that `aim` then finds in the machine.
    fn find_path(
        &mut self,
        roots: &[ExprId],
        pose: impl Fn(&mut Encoder, Constraints, &[ExprId]) -> Posed,
        aim: impl Fn(&Machine) -> Option<Bdd>,
    ) -> Option<Option<Lasso>> {
        let subject = self.subject;
        subject.survey(&subject.cone(roots), roots, pose, |mut setting| {
            let mut machine = setting.machine(subject.tuning)?;
            machine.target = aim(&machine)?;
            let path = self.pursue(&Reach(None), &machine)?;
            Some(path.map(|path| setting.trace(&machine, &path, &[])))
        })
    }

    pub fn find_deadlock(&mut self) -> Option<Option<Lasso>> {
        self.find_path(&[], Posed::bare, Machine::stuck)
    }

    pub fn find_violation(&mut self, invariant: Invariant) -> Option<Option<Lasso>> {
        let pose = |encoder: &mut Encoder, mut constraints: Constraints, roots: &[ExprId]| {
            let (mut target, manager) = (encoder.boolean(roots[0]).not(), encoder.manager());
            if invariant.over_steps {
                // One more bit says that the last step broke it.
                let bit = manager.new_bit();
                constraints.state_bits.push(bit);
                constraints.moves.push(manager.var(bit.next()).iff(&target));
                target = manager.var(bit.now());
                constraints.init.push(target.not());
            }
            Posed { constraints, target, registers: Vec::new() }
        };
        self.find_path(&[invariant.expr], pose, |machine| Some(machine.target.clone()))
    }
}
