//! Models that lack some variables' assignments, and have a free variable for each comparison that reads those.
//!
//! All have the same variables, so a trace of one can be tried on another. Each has every path of the whole model,
//! with the free variables set to the values of their comparisons.

use itertools::{Itertools, izip};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Arithmetic, Domain, Evaluator, Expr, ExprId, Model, State, Type, VarId, Variable};
use crate::symbolic::Cone;
use crate::trace::variables_read;
use crate::tuning::Tuning;

/// A number with fewer values costs the diagrams little.
const WIDE: u64 = 32;

/// How many there are in the cone of `roots`.
pub fn wide_variables(model: &Model, roots: &[ExprId], tuning: Tuning) -> usize {
    Cone::of(model, roots.iter().copied()).variables().filter(|&id| is_wide(model.variable(id), tuning)).count()
}

/// For each variable that a coarser model has beyond those of the whole, the comparison that it stands for.
pub fn comparisons_cut(model: &Model, roots: &[ExprId], tuning: Tuning) -> Vec<ExprId> {
    Cuts::new(model, roots, tuning).switches.into_keys().sorted().collect()
}

pub fn is_wide(variable: &Variable, tuning: Tuning) -> bool {
    let least = if tuning.eager { 3 } else { WIDE };
    match variable.domain {
        Domain::Range { low, high } => high.abs_diff(low) >= least - 1,
        Domain::Word(word) => word.width > (least - 1).ilog2(),
        Domain::Bool | Domain::Enum(_) => false,
    }
}

/// A comparison of wide variables, and the free variable that may stand for it.
struct Switch {
    reads: Vec<VarId>,
    free: ExprId,
}

pub struct Cuts<'a> {
    whole: &'a Model,
    roots: &'a [ExprId],
    /// The cone, with the free variables.
    base: Model,
    switches: FxHashMap<ExprId, Switch>,
    /// Those of the cone.
    pub wide: FxHashSet<VarId>,
    data: FxHashSet<VarId>,
    pub outside: FxHashSet<VarId>,
}

/// The numbers that an expression computes with, but for those in the conditions of a `case`.
fn numbers_below(model: &Model, id: ExprId) -> Vec<ExprId> {
    let (mut found, mut seen, mut next) = (vec![id], FxHashSet::default(), 0);
    while let Some(&id) = found.get(next) {
        let children = model.exprs[id].children().into_iter();
        found.extend(children.filter(|&child| model.exprs.type_of(child) != Type::Bool && seen.insert(child)));
        next += 1;
    }
    found
}

/// Whether an assignment does more to its values than zones can follow.
fn is_awkward(model: &Model, assignment: ExprId) -> bool {
    let is_constant = |id| model.exprs.as_constant(id).is_some();
    let is_linear = |id: ExprId| match model.exprs[id] {
        Expr::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, ..) => true,
        Expr::Arithmetic(_, a, b) => is_constant(a) || is_constant(b),
        Expr::Bitwise(..) | Expr::Shift(..) | Expr::Concat(..) => false,
        _ => true,
    };
    match &model.exprs[assignment] {
        Expr::Case { branches, otherwise } => {
            branches.iter().map(|&(_, value)| value).chain([*otherwise]).any(|value| is_awkward(model, value))
        }
        Expr::Or(options) => options.iter().any(|&option| is_awkward(model, option)),
        _ => !numbers_below(model, assignment).into_iter().all(is_linear),
    }
}

impl<'a> Cuts<'a> {
    pub fn new(whole: &'a Model, roots: &'a [ExprId], tuning: Tuning) -> Cuts<'a> {
        let outside: FxHashSet<_> = Cone::of(whole, roots.iter().copied()).complement().variables().collect();
        let mut base = Model { hazards: Vec::new(), ..whole.clone() };
        base.drop_assignments(|id| outside.contains(&id));
        let is_kept = |id: &VarId| !outside.contains(id) && is_wide(whole.variable(*id), tuning);
        let wide: FxHashSet<_> = whole.variable_ids().filter(is_kept).collect();
        let awkward = base.conditions().filter(|own| own.assigns.is_some() && is_awkward(whole, own.expr));
        let data = awkward.filter_map(|condition| condition.assigns).collect();

        let of_states = base.init.iter().chain(&base.invar).map(|condition| condition.expr);
        let of_states = of_states.chain(roots.iter().copied()).chain(whole.fairness()).collect_vec();
        let read =
            whole.exprs.below(base.trans.iter().map(|condition| condition.expr).chain(of_states.iter().copied()));
        let (of_states, mut switches) = (whole.exprs.below(of_states), FxHashMap::default());
        for id in read.into_iter().filter(|&id| matches!(whole.exprs[id], Expr::Equal(..) | Expr::Less(..))) {
            let leaves = numbers_below(whole, id).into_iter().filter_map(|leaf| whole.exprs[leaf].as_variable());
            let reads: Option<Vec<_>> =
                leaves.map(|(variable, is_next)| (!is_next && wide.contains(&variable)).then_some(variable)).collect();
            if let Some(reads) = reads.filter(|reads| !reads.is_empty()) {
                let variable = Expr::Var(VarId(base.variables.len() as u32));
                let is_input = of_states.binary_search(&id).is_err();
                base.variables.push(Variable { name: String::new(), domain: Domain::Bool, is_input });
                switches.insert(id, Switch { reads, free: base.exprs.add(variable, Type::Bool) });
            }
        }
        Cuts { whole, roots, base, switches, wide, data, outside }
    }

    pub fn is_data(&self, variable: VarId) -> bool {
        self.data.contains(&variable)
    }

    /// The whole model with the free variables, which nothing reads, and its roots.
    pub fn whole(&self) -> (Model, Vec<ExprId>) {
        let (variables, exprs) = (self.base.variables.clone(), self.base.exprs.clone());
        (Model { variables, exprs, ..self.whole.clone() }, self.roots.to_vec())
    }

    /// The cone without these variables, and what stands for the roots in it.
    pub fn without(&self, hidden: &FxHashSet<VarId>) -> (Model, Vec<ExprId>) {
        let (mut model, mut roots) = (self.base.clone(), self.roots.to_vec());
        model.drop_assignments(|id| hidden.contains(&id));
        let before = [model.init.clone(), model.invar.clone(), model.trans.clone()];
        model.rewrite(&mut roots, |_, id| {
            let switch = self.switches.get(&id)?;
            switch.reads.iter().any(|variable| hidden.contains(variable)).then_some(switch.free)
        });
        let Model { init, invar, trans, variables, .. } = &mut model;
        let takes_any_value = |id: &VarId| matches!(variables[id.index()].domain, Domain::Bool | Domain::Word(_));
        for (conditions, before, is_of_steps) in izip!([init, invar, trans], before, [false, false, true]) {
            for (condition, _) in conditions.iter_mut().zip(before).filter(|(now, before)| now.expr != before.expr) {
                // With its guard cut, an assignment may offer no value in range, and so is a constraint like any other.
                condition.assigns = condition.assigns.filter(|id| is_of_steps && takes_any_value(id));
            }
        }
        (model, roots)
    }

    /// For a condition of `finer` that fails on a step once `added` have their values: the variables of the
    /// wrong guesses that make it fail, or else all that it reads.
    pub fn blamed(
        &self,
        finer: &Model,
        condition: ExprId,
        now: &State,
        next: &State,
        added: &FxHashSet<VarId>,
    ) -> Vec<VarId> {
        let mut step = Evaluator::new(finer, now, next);
        // For each expression, the wrong guesses that its value rests on. One operand may decide it.
        let mut wrong: FxHashMap<ExprId, Vec<VarId>> = FxHashMap::default();
        for id in finer.exprs.below([condition]) {
            let mut deciding = finer.exprs[id].children();
            match &finer.exprs[id] {
                Expr::And(parts) | Expr::Or(parts) => {
                    let decisive = matches!(finer.exprs[id], Expr::Or(_));
                    let alone = parts.iter().filter(|&&part| step.holds(part) == decisive);
                    deciding = alone.min_by_key(|part| wrong[part].len()).map_or(deciding, |&part| vec![part]);
                }
                Expr::Case { branches, otherwise } => {
                    let taken = branches.iter().position(|&(guard, _)| step.holds(guard));
                    let guards = branches.iter().take(taken.map_or(branches.len(), |at| at + 1)).map(|own| own.0);
                    deciding = guards.chain([taken.map_or(*otherwise, |at| branches[at].1)]).collect();
                }
                _ => {}
            }
            let switch = self.switches.get(&id).filter(|switch| step.holds(id) != step.holds(switch.free));
            let own = switch.into_iter().flat_map(|switch| &switch.reads).filter(|id| added.contains(id));
            let all = own.chain(deciding.iter().flat_map(|part| &wrong[part])).copied().unique().collect();
            wrong.insert(id, all);
        }
        let blamed = wrong.remove(&condition).unwrap_or_default();
        if blamed.is_empty() { variables_read(finer, [condition]).collect() } else { blamed }
    }
}
