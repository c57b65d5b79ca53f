//! One case of a split formula on a model: its tester, their product, and the graph of its labelled intervals.

use std::cell::Cell;

use itertools::Itertools;

use super::exact::exactly;
use super::graph::{Graph, Labels};
use super::heaviest::{Greatest, greatest, heavy_enough};
use crate::bdd::Bit;
use crate::budget::{Stop, StopCode};
use crate::logic::weighted::{Label, Measure};
use crate::logic::{Formula, NodeId};
use crate::symbolic::completion::Completion;
use crate::symbolic::encode::Encoder;
use crate::symbolic::product::Product;
use crate::symbolic::session::Session;
use crate::symbolic::slice::Slice;
use crate::tester::{Compiler, Tester};
use crate::trace::Lasso;
use crate::tuning::Tuning;

/// The search has stopped, since another one will do better.
#[derive(Debug)]
pub struct GaveWay;

/// A formula with labels, and what is asked of the interval that they pick.
pub struct Case<'a> {
    pub formula: &'a Formula,
    pub measure: &'a Measure,
    /// Whether another search can take the question.
    pub is_optional: bool,
}

/// However small the window is, a model may be this deep.
const SHALLOW: u64 = 64;
/// A step of the plain search, with its counter, costs at least this many images of the graph.
const IMAGES_PER_PLAIN_STEP: u64 = 4;
/// Work that the weights may always take: a few milliseconds.
const FREE_WORK: u64 = 200_000;

impl Case<'_> {
    /// The plain search takes a step for each point of the window, and it finds a violation without exploring all.
    /// So it is the better one for a model that is deeper than that.
    fn deepest(&self) -> usize {
        if self.is_optional { self.measure.window().max(SHALLOW) as usize } else { usize::MAX }
    }

    /// Runs `search` for as long as the plain search would take. A step here costs an image for each weight, and
    /// a model that counts has many weights before they repeat.
    fn within_patience<T>(&self, graph: &mut Graph, search: impl FnOnce(&mut Graph) -> T) -> Result<T, GaveWay> {
        if !self.is_optional {
            return Ok(search(graph));
        }
        let manager = graph.system.manager.clone();
        let before = manager.work();
        graph.successors(&graph.states);
        let plain = self.measure.window().saturating_mul(IMAGES_PER_PLAIN_STEP * (manager.work() - before));
        manager.attempt(plain.max(FREE_WORK), || search(graph)).ok_or(GaveWay)
    }
}

impl Session<'_> {
    /// A trace on which the formula is true, with labels that meet the measure.
    pub(super) fn find_case(&mut self, case: &Case) -> Result<Option<Lasso>, GaveWay> {
        let (measure, jumps) = (case.measure, self.tuning.weight_jumps);
        self.find_in_graphs(case, |graph, is_dormant, slice, encoder| {
            let found = case.within_patience(graph, |graph| {
                if measure.is_exact { exactly(graph, measure) } else { heavy_enough(graph, measure, jumps) }
            });
            let Some((mut trail, rest)) = found? else { return Ok(None) };
            // What is found is kept, whatever its trace costs.
            encoder.manager().lift_work_limit();
            graph.trace_waiting(&mut trail);
            if is_dormant {
                slice.reachable.trace_back(&slice.system, &mut trail);
            }
            let prefix = [trail.into_runs(), rest.prefix].concat();
            Ok(Some(Completion::lasso(encoder, &slice.cone, &prefix, &rest.cycle)))
        })
    }

    /// The greatest weight of an interval that the labels can pick, among those of the measure's lengths.
    pub(super) fn weigh_case(&mut self, case: &Case) -> Result<Greatest, GaveWay> {
        let (lengths, mut most) = ((case.measure.shortest, case.measure.longest), Greatest::NoPath);
        self.find_in_graphs(case, |graph, _, _, _| {
            most = most.max(case.within_patience(graph, |graph| greatest(graph, &graph.starts, &graph.ends, lengths))?);
            Ok(None::<()>)
        })?;
        Ok(most)
    }

    /// The first thing that `find` finds in the graph of a disjunct. It is told whether the runs of the graph begin in
    /// any reachable state of the slice, and not only in an initial one.
    fn find_in_graphs<T>(
        &mut self,
        case: &Case,
        mut find: impl FnMut(&mut Graph, bool, &Slice, &mut Encoder) -> Result<Option<T>, GaveWay>,
    ) -> Result<Option<T>, GaveWay> {
        // Lengths in the formula must stay in the tester, since the graph is searched with no clock beside it.
        let (model, tuning) = (self.model, Tuning { outer_clock: false, ..self.tuning });
        let mut compiler = Compiler::new(tuning, &self.manager().budget());
        for disjunct in compiler.cases(case.formula, true) {
            let mut tester = compiler.tester(disjunct);
            let bits = free_labels(&mut tester, &compiler, case.measure);
            let (slice, encoder) = self.slice_reading(tester.atoms.iter().map(|&(_, atom)| model.atom(atom).expr));
            let product = Product::new(&slice.system, &tester, encoder, tuning);
            let seeds = match &product.idle {
                Some(idle) => product.system.states_in(explore(slice, case.deepest())?.reachable.reached.and(idle)),
                None => product.system.init().clone(),
            };
            let mut labels = bits.into_iter().map(|bit| product.import(&compiler.manager().var(bit.now())));
            let (first, last) = labels.next_tuple().expect("an interval has two ends");
            let labels = Labels { first, last, counts: labels.collect() };
            let graph = Graph::new(&product, seeds, &labels, case.measure, case.deepest(), tuning.greedy_lasso);
            if let Some(found) = find(&mut graph.ok_or(GaveWay)?, product.idle.is_some(), slice, encoder)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// The DHS formula with another node of its DAG as its root.
pub fn reroot(formula: &mut Formula, root: NodeId) -> &Formula {
    if let Formula::Dhs(rooted) = formula {
        rooted.root = root;
    }
    formula
}

/// A stage that passes a limit proves nothing, and the next one gets its turn.
pub fn within_limits<T>(stage: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match stage {
        Err(Stop { code: StopCode::Limit, .. }) => Ok(None),
        other => other.map(Some),
    }
}

/// Makes the labels bits of the tester's own, which it never sets. Returns those of `First`, `Last` and each `Counts`.
fn free_labels(tester: &mut Tester, compiler: &Compiler, measure: &Measure) -> Vec<Bit> {
    let labels = [Label::First, Label::Last].into_iter().chain((0..measure.coefficients.len()).map(Label::Counts));
    let bit = |label: Label| match tester.atoms.iter().position(|&(_, atom)| atom == label.atom()) {
        Some(index) => tester.atoms.remove(index).0,
        None => compiler.manager().new_bit(),
    };
    let bits = labels.map(bit).collect_vec();
    tester.guessed.bits.extend(bits.iter().map(|&bit| vec![bit]));
    bits
}

fn explore(slice: &mut Slice, deepest: usize) -> Result<&Slice, GaveWay> {
    let depth = Cell::new(0);
    let too_deep = slice.explore(|system, _| system.manager.constant(depth.replace(depth.get() + 1) > deepest));
    too_deep.map_or(Ok(slice), |_| Err(GaveWay))
}
