//! The part of a model that a question depends on: its cone of influence.
//!
//! Only variables that are constrained by their own assignments alone are left out. Assignments
//! never block a step, so every path of the slice extends to one of the model, with the same
//! deadlocks and the same fairness. `INIT`, `INVAR`, `TRANS` and fairness are in every slice.

use itertools::Itertools;

use super::encode::{Encoder, clauses};
use super::search::{Constraints, Rings, Saturating, System};
use crate::bdd::{Bdd, halt};
use crate::budget::Stop;
use crate::model::{Condition, Expr, ExprId, Model, VarId};
use crate::tuning::Tuning;

/// The most bits in the cone of one question. The operations recurse through them all.
const MAX_CONE_BITS: usize = 1 << 20;
/// A one-hot encoding is meant to be linear. It is given up after this much work, and so much for each expression.
const ONE_HOT_WORK: (u64, u64) = (200_000, 400);

/// Whether each variable is inside.
#[derive(Clone, PartialEq, Eq)]
pub struct Cone(Vec<bool>);

impl Cone {
    pub fn whole(model: &Model) -> Cone {
        Cone(vec![true; model.variables.len()])
    }

    pub fn of(model: &Model, roots: impl IntoIterator<Item = ExprId>) -> Cone {
        let mut assignments = vec![Vec::new(); model.variables.len()];
        let mut pending = roots.into_iter().chain(model.fairness()).collect_vec();
        for condition in model.init.iter().chain(&model.invar).chain(&model.trans) {
            condition.assigns.map_or(&mut pending, |variable| &mut assignments[variable.index()]).push(condition.expr);
        }
        let (mut inside, mut seen) = (vec![false; model.variables.len()], vec![false; model.exprs.size()]);
        while let Some(id) = pending.pop() {
            match model.exprs[id] {
                _ if std::mem::replace(&mut seen[id.index()], true) => {}
                Expr::Var(variable) | Expr::Next(variable) => {
                    inside[variable.index()] = true;
                    pending.append(&mut assignments[variable.index()]);
                }
                ref other => pending.extend(other.children()),
            }
        }
        Cone(inside)
    }

    pub fn complement(&self) -> Cone {
        Cone(self.0.iter().map(|inside| !inside).collect())
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.0.iter().positions(|&inside| inside).map(|index| VarId(index as u32))
    }

    pub fn size(&self) -> usize {
        self.variables().count()
    }

    pub fn covers(&self, other: &Cone) -> bool {
        other.variables().all(|variable| self.0[variable.index()])
    }

    /// The domains and assignments of the variables inside, and with `shared` the conditions that assign nothing.
    pub fn constraints(&self, encoder: &mut Encoder, shared: bool) -> Constraints {
        let (model, manager) = (encoder.layout.model, encoder.manager().clone());
        let split = encoder.layout.tuning.least_split();
        let (state_bits, input_bits) = encoder.layout.state_and_input_bits(self.variables());
        let mut encode = |conditions: &[Condition]| -> Vec<Bdd> {
            let kept = conditions
                .iter()
                .filter(|condition| condition.assigns.map_or(shared, |variable| self.0[variable.index()]));
            let clauses = kept.flat_map(|condition| clauses(model, condition.expr, split));
            let mut literal = |(expr, value)| if value { encoder.boolean(expr) } else { encoder.boolean(expr).not() };
            clauses.map(|clause| manager.any(clause.into_iter().map(&mut literal))).collect()
        };
        let (init, mut invariants, mut moves) = (encode(&model.init), encode(&model.invar), encode(&model.trans));
        for variable in self.variables() {
            if model.variable(variable).is_input {
                moves.push(encoder.layout.in_domain(variable, false));
            } else {
                invariants.push(encoder.layout.in_domain(variable, false));
            }
        }
        Constraints { state_bits, input_bits, init, invariants, moves, ..Constraints::default() }
    }

    fn system(&self, encoder: &mut Encoder, tuning: Tuning) -> System {
        let mut constraints = self.constraints(encoder, true);
        constraints.fair = encoder.layout.model.justice.iter().map(|&expr| encoder.boolean(expr)).collect();
        constraints.saturating = match (tuning.saturation, tuning.eager) {
            (false, _) => Saturating::Never,
            (true, false) => Saturating::Beside,
            (true, true) => Saturating::First,
        };
        encoder.forget();
        System::new(encoder.manager(), constraints, tuning.cluster)
    }
}

pub struct Slice {
    pub cone: Cone,
    /// Compassion is not in it: a product adds that.
    pub system: System,
    /// As far as any question has needed them.
    pub reachable: Rings,
    /// The reachable states that start a fair path, once a question has needed them.
    pub fair: Option<Bdd>,
    /// The indices that have one bit for each value. The encoder must be set to them while the slice is used.
    pub one_hot: Vec<VarId>,
}

impl Slice {
    pub fn new(cone: Cone, encoder: &mut Encoder, tuning: Tuning) -> Slice {
        encoder.manager().phase("encoding the model");
        let manager = encoder.manager().clone();
        encoder.use_one_hot(&[]);
        let bits: usize = cone.variables().map(|variable| encoder.layout.bits(variable).len()).sum();
        if bits > MAX_CONE_BITS {
            halt(Stop::limit(format!(
                "the question depends on {bits} state bits (the limit on BDD variables is {MAX_CONE_BITS} bits)"
            )));
        }
        let indices = encoder.layout.indices_within(|variable| cone.0[variable.index()]);
        let allowance = ONE_HOT_WORK.0 + ONE_HOT_WORK.1 * encoder.layout.model.exprs.size() as u64;
        let mut encode = |one_hot: &[VarId]| {
            encoder.use_one_hot(one_hot);
            cone.system(encoder, tuning)
        };
        let with_indices = (!indices.is_empty()).then(|| manager.attempt(allowance, || encode(&indices)));
        let system = with_indices.flatten().unwrap_or_else(|| encode(&[]));
        let one_hot = encoder.layout.one_hot().to_vec();
        Slice { cone, reachable: Rings::new(system.init().clone()), system, fair: None, one_hot }
    }

    /// Explores until `hit` keeps some of the reachable states that it is given.
    pub fn explore(&mut self, hit: impl Fn(&System, &Bdd) -> Bdd) -> Option<Bdd> {
        self.system.manager.phase("exploring the model");
        let system = &self.system;
        self.reachable.explore(system, |states| hit(system, states))
    }

    pub fn all_reachable(&mut self) -> Bdd {
        self.explore(|system, _| system.manager.constant(false));
        self.reachable.reached.clone()
    }
}
