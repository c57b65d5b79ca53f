//! One case of a split formula on a model: its tester, their product, and the graph of its labelled intervals.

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

/// A formula with labels, and what is asked of the interval that they pick.
pub struct Case<'a> {
    pub formula: &'a Formula,
    pub measure: &'a Measure,
}

impl Session<'_> {
    /// A trace on which the formula is true, with labels that meet the measure.
    pub(super) fn find_case(&mut self, case: &Case) -> Option<Lasso> {
        let (measure, jumps) = (case.measure, self.tuning.weight_jumps);
        self.find_in_graphs(case, |graph, is_dormant, slice, encoder| {
            let (mut trail, rest) =
                if measure.is_exact { exactly(graph, measure) } else { heavy_enough(graph, measure, jumps) }?;
            graph.trace_waiting(&mut trail);
            if is_dormant {
                slice.reachable.trace_back(&slice.system, &mut trail);
            }
            let prefix = [trail.into_runs(), rest.prefix].concat();
            Some(Completion::lasso(encoder, &slice.cone, &prefix, &rest.cycle))
        })
    }

    /// The greatest weight of an interval that the labels can pick, among those of the measure's lengths.
    pub(super) fn weigh_case(&mut self, case: &Case) -> Greatest {
        let (lengths, mut most) = ((case.measure.shortest, case.measure.longest), Greatest::NoPath);
        self.find_in_graphs(case, |graph, _, _, _| {
            most = most.max(greatest(graph, &graph.starts, &graph.ends, lengths));
            None::<()>
        });
        most
    }

    /// The first thing that `find` finds in the graph of a disjunct. It is told whether the runs of the graph begin in
    /// any reachable state of the slice, and not only in an initial one.
    fn find_in_graphs<T>(
        &mut self,
        case: &Case,
        mut find: impl FnMut(&mut Graph, bool, &Slice, &mut Encoder) -> Option<T>,
    ) -> Option<T> {
        // Lengths in the formula must stay in the tester, since the graph is searched with no clock beside it.
        let (model, tuning) = (self.model, Tuning { outer_clock: false, ..self.tuning });
        let mut compiler = Compiler::new(tuning, &self.manager().budget());
        for disjunct in compiler.cases(case.formula, true) {
            let mut tester = compiler.tester(disjunct);
            let bits = free_labels(&mut tester, &compiler, case.measure);
            let (slice, encoder) = self.slice_reading(tester.atoms.iter().map(|&(_, atom)| model.atom(atom).expr));
            let product = Product::new(&slice.system, &tester, encoder, tuning);
            let seeds = match &product.idle {
                Some(idle) => product.system.states_in(slice.all_reachable().and(idle)),
                None => product.system.init().clone(),
            };
            let mut labels = bits.into_iter().map(|bit| product.import(&compiler.manager().var(bit.now())));
            let (first, last) = labels.next_tuple().expect("an interval has two ends");
            let labels = Labels { first, last, counts: labels.collect() };
            let mut graph = Graph::new(&product, seeds, &labels, case.measure, tuning.greedy_lasso);
            if let Some(found) = find(&mut graph, product.idle.is_some(), slice, encoder) {
                return Some(found);
            }
        }
        None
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
