//! The engine's questions, put to zones. Each answer is `None` if zones cannot tell.

use super::lasso::{FairLasso, Loop};
use super::machine::Machine;
use super::quest::{Extent, Reach};
use super::search::Timed;
use super::setting::{Posed, Setting, Subject};
use crate::bdd::{Bdd, Bit};
use crate::logic::{Dhs, Formula, Ltl, Node, Operator, Rooted};
use crate::model::{ExprId, Invariant, Model};
use crate::symbolic::encode::Encoder;
use crate::symbolic::product::Product;
use crate::symbolic::search::{Constraints, System};
use crate::symbolic::slice::Cone;
use crate::tester::term::TRUE;
use crate::tester::{Compiler, Tester};
use crate::trace::Lasso;
use crate::tuning::Tuning;
use crate::zone::Form;

/// A counter of the tester with so many bits holds a constant that stands for "no bound".
const BOUNDLESS_BITS: usize = 36;

const LONG_BOUND: u64 = 512;

/// A loop that needs more turns to bring back the timers outside its cone is looked for again, with them inside.
const FEW_TURNS: usize = 32;
/// That search is given up after this much work.
const SHORTER_LOOP_WORK: u64 = 64_000_000;

pub fn roots(model: &Model, formula: &Formula) -> Vec<ExprId> {
    formula.atoms().into_iter().map(|atom| model.atom(atom).expr).collect()
}

/// Whether a formula's own counters are a reason for zones. The plain search jumps over just one, and not always.
pub fn has_long_bounds(formula: &Formula) -> bool {
    fn constants<T: Operator>(formula: &Rooted<T>, of: impl Fn(&T) -> Option<u64>) -> Vec<u64> {
        let constant = |id| if let Node::Temporal(operator) = &formula.dag[id] { of(operator) } else { None };
        formula.dag.below(formula.root).into_iter().filter_map(constant).collect()
    }
    let constants = match formula {
        Formula::Dhs(formula) => constants(formula, |operator| match operator {
            Dhs::Len(bound) | Dhs::Dur(_, bound) => Some(bound.constant.unsigned_abs()),
            _ => None,
        }),
        Formula::Ltl(formula) => constants(formula, |operator| match operator {
            Ltl::Eventually(_, window, _) | Ltl::Globally(_, window, _) | Ltl::Until(_, window, ..) => window.to,
            _ => None,
        }),
        Formula::Hybrid(_) => Vec::new(),
    };
    constants.into_iter().any(|constant| constant >= LONG_BOUND)
}

impl Timed<'_> {
    /// Every counter of its testers is in bits, where it is found as a timer.
    fn compiler(&self) -> Compiler {
        Compiler::new(Tuning { outer_clock: false, ..self.subject.tuning }, self.subject.budget)
    }

    /// The cone of a case, unless that has no timers: then `whole`, the formula's.
    fn cone_of(&self, tester: &Tester, whole: &Cone) -> Cone {
        let own = self.subject.cone(&self.roots_of(tester));
        if self.subject.counters_in(&own).is_empty() { whole.clone() } else { own }
    }

    fn roots_of(&self, tester: &Tester) -> Vec<ExprId> {
        tester.atoms.iter().map(|&(_, atom)| self.subject.model.atom(atom).expr).collect()
    }

    fn with_product<T>(
        &mut self,
        tester: &Tester,
        cone: &Cone,
        work: impl FnOnce(&mut Self, Setting) -> Option<T>,
    ) -> Option<T> {
        let (subject, roots) = (self.subject, self.roots_of(tester));
        let pose = |encoder: &mut Encoder, constraints, _: &[ExprId]| {
            let base = System::new(encoder.manager(), constraints, false);
            let product = Product::new(&base, tester, encoder, Tuning { cluster: false, ..subject.tuning });
            let image = |bit: &Bit| product.import(&tester.goal.manager().var(bit.now())).support()[0].bit;
            let groups = tester.determined.bits.iter().chain(&tester.guessed.bits);
            let registers = groups.map(|group| group.iter().map(image).collect()).collect();
            let (constraints, target) = (product.system.constraints.clone(), product.goal.clone());
            let idle = product.idle.unwrap_or_else(|| encoder.manager().constant(true));
            Posed { constraints, target, registers, latches: product.stops, idle }
        };
        subject.with_timers(cone, &roots, pose, |setting| work(self, setting))
    }

    fn find_loop(&mut self, setting: &Setting) -> Option<Option<(Machine, Loop)>> {
        let (machine, found) = self.solve(&FairLasso, setting, |machine| Some(machine.target.clone()))?;
        Some(found.map(|found| (machine, found)))
    }

    /// A lasso of the whole model, whose waits can be timed so that free-running timers come back at once.
    fn whole_loop(&self, tester: &Tester) -> Option<Lasso> {
        let tuning = Tuning { cone_of_influence: false, ..self.subject.tuning };
        let mut timed = Timed { subject: Subject { tuning, ..self.subject }, patience: SHORTER_LOOP_WORK };
        timed.with_product(tester, &Cone::whole(self.subject.model), |timed, mut setting| {
            let (machine, Loop { stem, cycle }) = timed.find_loop(&setting)??;
            setting.trace_within(&machine, &stem, &cycle, FEW_TURNS)
        })
    }

    pub fn has_trace(&mut self) -> Option<bool> {
        let (tester, cone) = (self.compiler().tester(TRUE), self.subject.cone(&[]));
        self.with_product(&tester, &cone, |timed, setting| Some(timed.find_loop(&setting)?.is_some()))
    }

    pub fn find_trace(&mut self, formula: &Formula, wanted: bool) -> Option<Option<Lasso>> {
        let (mut compiler, cone) = (self.compiler(), self.subject.cone(&roots(self.subject.model, formula)));
        for case in compiler.cases(formula, wanted) {
            let tester = compiler.tester(case);
            let found = self.with_product(&tester, &self.cone_of(&tester, &cone), |timed, mut setting| {
                let Some((machine, Loop { stem, cycle })) = timed.find_loop(&setting)? else { return Some(None) };
                let short =
                    setting.trace_within(&machine, &stem, &cycle, FEW_TURNS).or_else(|| timed.whole_loop(&tester));
                Some(short.or_else(|| setting.trace_within(&machine, &stem, &cycle, usize::MAX)))
                    .filter(Option::is_some)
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
            let extent = self.with_product(&tester, &self.cone_of(&tester, &cone), |timed, setting| {
                let mut machine = setting.machine(timed.subject.tuning, 1)?;
                machine.target = machine.manager().constant(true);
                let own = machine.dials.iter().zip(1..).filter(|(dial, _)| dial.variable.is_none());
                let form = Form::of(own.max_by_key(|(dial, _)| dial.register.bits.len())?.1);
                timed.pursue(&Extent(form), &machine)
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
        subject.with_timers(&subject.cone(roots), roots, pose, |mut setting| {
            let (machine, path) = self.solve(&Reach(None), &setting, aim)?;
            Some(path.map(|path| setting.path(&machine, &path)))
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
            Posed { target, ..Posed::bare(encoder, constraints, roots) }
        };
        self.find_path(&[invariant.expr], pose, |machine| Some(machine.target.clone()))
    }
}
