//! Timers that are read or written together: a preset, a step that varies, a time stamp, a timeout that doubles.
//!
//! The model is written anew, with a Boolean input for each *link*. The zone then decides that input, and the BDDs
//! read each timer by itself alone. `pieces` takes an expression apart into `sum`s, from which the `linker` makes
//! links. Some variables first get `stand_ins`. The new model keeps the variables of the old, and has its paths.

mod linker;
mod pieces;
mod stand_ins;
mod sum;
mod syntax;

use itertools::{Itertools, iproduct};
use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use self::linker::Linker;
pub use self::stand_ins::StandIn;
use self::stand_ins::{Plan, plans};
pub use self::sum::Sum;
use self::syntax::{Operands, settings, substituted};
use super::counters::thresholds;
use crate::model::{Condition, Expr, ExprId, Model, VarId};
use crate::symbolic::register::values_of;
use crate::symbolic::slice::Cone;
use crate::tuning::Tuning;

/// Arithmetic on numbers with fewer values is left to the BDDs, but for a plain comparison or copy.
const WIDE: u64 = 512;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Link {
    /// The sum, which has no constant, is at least the number.
    AtLeast(Sum, i64),
    /// The step takes the variable's next value from the sum. It says so of at most one sum.
    Gives(VarId, Sum),
}

impl Link {
    pub fn sum(&self) -> &Sum {
        let (Link::AtLeast(sum, _) | Link::Gives(_, sum)) = self;
        sum
    }

    pub fn target(&self) -> Option<VarId> {
        if let &Link::Gives(variable, _) = self { Some(variable) } else { None }
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.sum().variables().chain(self.target())
    }
}

/// A question's model with links.
pub struct Linked {
    pub model: Model,
    pub cone: Cone,
    pub roots: Vec<ExprId>,
    /// Each with its input.
    pub links: Vec<(Link, VarId)>,
    /// A step changes a timer after those of a lower depth, so that each link can read what it needs.
    pub depths: FxHashMap<VarId, usize>,
    pub stand_ins: Vec<(VarId, StandIn)>,
}

/// `None` if no link joins one of `counters` to another number. No link reads one of `barred`.
pub fn linked(
    model: &Model,
    cone: &Cone,
    roots: &[ExprId],
    counters: &[VarId],
    barred: &[VarId],
    tuning: Tuning,
) -> Option<Linked> {
    let inside: FxHashSet<_> = cone.variables().collect();
    let is_inside = |condition: &Condition| condition.assigns.is_none_or(|variable| inside.contains(&variable));
    let read = |model: &Model| {
        let conditions = model.init.iter().chain(&model.invar).chain(&model.trans).filter(|part| is_inside(part));
        conditions.map(|condition| condition.expr).chain(model.fairness()).chain(roots.iter().copied()).collect_vec()
    };
    let (mut source, mut barred) = (model.clone(), barred.to_vec());
    let operands = Operands::new(&model.exprs, read(model));
    let mut plans = match tuning.stand_ins {
        true => plans(&mut source, &operands, &model.exprs.below(read(model)), counters, tuning.eager),
        false => Vec::new(),
    };
    // A link is an input, which only a step can read.
    let has_link = |&id: &ExprId| {
        operands.joined(model, id, tuning.eager).len() >= 2 && operands.of(id).iter().any(|own| counters.contains(own))
    };
    for condition in source
        .invar
        .extract_if(.., |part| is_inside(part) && model.exprs.below([part.expr]).iter().any(has_link))
        .collect_vec()
    {
        let primed = |expr: &Expr| if let &Expr::Var(variable) = expr { Some(Expr::Next(variable)) } else { None };
        source.init.push(condition);
        source.trans.push(Condition { expr: substituted(&mut source.exprs, condition.expr, primed), ..condition });
    }
    let operands = Operands::new(&source.exprs, read(&source).into_iter().chain(plans.iter().map(|plan| plan.next)));
    let is_least = tuning.cone_of_influence && *cone == Cone::of(model, roots.iter().copied());
    let mut kept = if is_least { Vec::new() } else { cone.variables().collect() };
    kept.retain(|&variable| plans.iter().all(|plan| plan.variable != variable));
    loop {
        let mut linker = Linker {
            source: &source,
            model: source.clone(),
            operands: &operands,
            numbers: numbers(&source, &operands, counters, &barred, tuning),
            stand_ins: FxHashMap::default(),
            links: Default::default(),
            settings: settings(model),
            is_eager: tuning.eager,
            images: FxHashMap::default(),
            known_pieces: FxHashMap::default(),
        };
        for plan in &plans {
            linker.declare_stand_in(plan);
        }
        let new = linker.model.variable_ids().skip(model.variables.len()).filter(|id| !barred.contains(id));
        linker.numbers.extend(new.filter(|&id| is_number(&linker.model, id, tuning)).collect_vec());
        match linker.finish(&plans, roots, &kept) {
            Ok(linked) => return (!linked.links.is_empty() || !plans.is_empty()).then_some(linked),
            Err(Obstacle::Plan(index)) => drop(plans.remove(index)),
            Err(Obstacle::Variable(variable)) => barred.push(variable),
        }
    }
}

fn is_number(model: &Model, variable: VarId, tuning: Tuning) -> bool {
    values_of(&model.variable(variable).domain).is_some_and(|values| values.size() >= thresholds(tuning).0)
}

/// The counters, and the numbers that comparisons and assignments join to them.
fn numbers(
    model: &Model,
    operands: &Operands,
    counters: &[VarId],
    barred: &[VarId],
    tuning: Tuning,
) -> FxHashSet<VarId> {
    let is_open = |id: &VarId| is_number(model, *id, tuning) && !barred.contains(id);
    let groups = operands.comparisons.iter().map(|&id| operands.joined(model, id, tuning.eager));
    let mut groups = groups.filter(|group| group.len() >= 2).unique().collect_vec();
    let mut numbers: FxHashSet<_> = counters.iter().copied().filter(is_open).collect();
    while let Some(index) = groups.iter().position(|group| group.iter().any(|id| numbers.contains(id))) {
        numbers.extend(groups.swap_remove(index).iter().copied().filter(is_open));
    }
    numbers
}

enum Obstacle {
    /// The plan with this index gains nothing.
    Plan(usize),
    /// No link can read this.
    Variable(VarId),
}

impl Linker<'_> {
    /// Writes anew just what `roots` and the variables `kept` still depend on. All else is completed from the source.
    fn finish(mut self, plans: &[Plan], roots: &[ExprId], kept: &[VarId]) -> Result<Linked, Obstacle> {
        let source = self.source;
        let (mut init, mut trans) = (Vec::new(), Vec::new());
        for (index, plan) in plans.iter().enumerate() {
            let (starts, moves) = self.stand_in_conditions(plan).ok_or(Obstacle::Plan(index))?;
            init.extend(starts);
            trans.extend(moves);
        }
        self.model.init.retain(|part| plans.iter().all(|plan| part.assigns != Some(plan.variable)));
        let (old_init, old_trans) = (self.model.init.len(), self.model.trans.len());
        self.model.init.extend(init);
        self.model.trans.extend(trans);
        for index in 0..source.atoms.len() {
            if roots.contains(&source.atoms[index].expr) {
                self.model.atoms[index].expr = self.image(source.atoms[index].expr);
            }
        }
        self.model.justice = source.justice.iter().map(|&expr| self.image(expr)).collect();
        self.model.compassion = source.compassion.iter().map(|&(a, b)| (self.image(a), self.image(b))).collect();
        let roots = roots.iter().map(|&root| self.image(root)).collect_vec();

        // Each condition is written anew once the variable that it assigns is seen to be needed.
        let lists = [&self.model.init, &self.model.invar, &self.model.trans];
        let places = lists
            .iter()
            .enumerate()
            .flat_map(|(list, all)| all.iter().enumerate().map(move |(at, part)| (part.assigns, (list, at))));
        let mut places = places.into_group_map();
        let new = self.stand_ins.values().flat_map(StandIn::variables).filter(|_| !kept.is_empty());
        let mut wanted = kept.iter().copied().chain(new).map(Some).chain([None]).collect_vec();
        let mut pending = roots.iter().copied().chain(self.model.fairness()).collect_vec();
        let (mut needed, mut seen) = (FxHashSet::default(), FxHashSet::default());
        while !wanted.is_empty() || !pending.is_empty() {
            for id in std::mem::take(&mut pending).into_iter().filter(|&id| seen.insert(id)).collect_vec() {
                match self.model.exprs[id] {
                    Expr::Var(variable) | Expr::Next(variable) => wanted.push(Some(variable)),
                    ref expr => pending.extend(expr.children()),
                }
            }
            for variable in std::mem::take(&mut wanted).into_iter().filter(|&variable| needed.insert(variable)) {
                let link = self.links.iter().find(|&(_, &input)| Some(input) == variable);
                wanted.extend(link.into_iter().flat_map(|(link, _)| link.variables()).map(Some));
                for (list, at) in places.remove(&variable).unwrap_or_default() {
                    let old = [&self.model.init, &self.model.invar, &self.model.trans][list][at].expr;
                    let image = match (list, variable) {
                        (0, _) if at < old_init => self.image(old),
                        (1, _) => self.unlinked(old)?,
                        (2, Some(variable)) if at < old_trans => self.assignment(variable, old),
                        (2, None) => self.image(old),
                        _ => old,
                    };
                    [&mut self.model.init, &mut self.model.invar, &mut self.model.trans][list][at].expr = image;
                    pending.push(image);
                }
            }
        }

        self.links.retain(|_, input| needed.contains(&Some(*input)));
        let follows_clock = |plan: &Plan| match self.stand_ins[&plan.variable] {
            StandIn::Age { clock, age } => {
                self.links.keys().any(|link| link.target() == Some(age) && link.sum().variables().contains(&clock))
            }
            StandIn::Digits(_) => false,
        };
        if let Some(index) = plans.iter().position(|plan| needed.contains(&Some(plan.variable)) || follows_clock(plan))
        {
            return Err(Obstacle::Plan(index));
        }
        // A new variable that nothing needs is no part of a trace, and its links are gone.
        let is_unused = |id: VarId| id.index() >= source.variables.len() && !needed.contains(&Some(id));
        self.model.trans.retain(|part| !part.assigns.is_some_and(is_unused));
        let links = self.links.into_iter().collect_vec();
        let (mut model, depths) = (self.model, depths(&links)?);
        // A state holds an input that a link reads, and may hold any value of it.
        links.iter().flat_map(|(link, _)| link.variables()).for_each(|id| model.variables[id.index()].is_input = false);
        let needed = needed.into_iter().flatten().sorted();
        let readings = needed.map(|id| model.exprs.add(Expr::Var(id), model.variables[id.index()].domain.value_type()));
        let readings = readings.collect_vec();
        let stand_ins = self.stand_ins.into_iter().sorted_by_key(|&(variable, _)| variable).collect();
        Ok(Linked { cone: Cone::of(&model, readings), model, roots, links, depths, stand_ins })
    }

    /// The image of a condition on states, which can have no link.
    fn unlinked(&mut self, condition: ExprId) -> Result<ExprId, Obstacle> {
        let image = self.image(condition);
        let read = self.model.exprs.below([image]);
        let is_read = |input| read.iter().any(|&id| self.model.exprs[id] == Expr::Var(input));
        let link = self.links.iter().find(|&(_, &input)| is_read(input));
        link.and_then(|(link, _)| link.variables().next())
            .map_or(Ok(image), |variable| Err(Obstacle::Variable(variable)))
    }
}

/// What a link reads in the next state changes before its target does, and that before what it reads now.
fn depths(links: &[(Link, VarId)]) -> Result<FxHashMap<VarId, usize>, Obstacle> {
    let orders = links.iter().flat_map(|(link, _)| {
        let read = |is_next| link.sum().terms.iter().filter(move |term| term.0.1 == is_next).map(|term| term.0.0);
        iproduct!(read(true).chain(link.target()), read(false).chain(link.target())).filter(|(a, b)| a != b)
    });
    let graph = DiGraph::<(), ()>::from_edges(orders.map(|(before, after)| (before.0, after.0)));
    let variable = |node: NodeIndex| VarId(node.index() as u32);
    let mut depths = FxHashMap::default();
    for node in toposort(&graph, None).map_err(|cycle| Obstacle::Variable(variable(cycle.node_id())))? {
        let later = depths.get(&variable(node)).map_or(1, |depth| depth + 1);
        for after in graph.neighbors(node) {
            let depth = depths.entry(variable(after)).or_insert(later);
            *depth = later.max(*depth);
        }
    }
    Ok(depths)
}
