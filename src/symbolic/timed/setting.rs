//! One question's cone, encoded in a manager of its own and surveyed for timers.

use itertools::Itertools;

use super::counters::{Suspect, thresholds};
use super::links::{Linked, linked};
use super::survey::Survey;
use crate::bdd::{Bdd, Bit, Manager, Reordering};
use crate::budget::Budget;
use crate::model::{ExprId, Model, VarId};
use crate::symbolic::encode::{Encoder, Layout};
use crate::symbolic::register::Register;
use crate::symbolic::search::Constraints;
use crate::symbolic::slice::Cone;
use crate::tuning::Tuning;

/// Beside more counters than this, the small ones stay in the BDD: each timer can double the moves from a zone.
const FEW_COUNTERS: usize = 12;

/// A zone's size is the square of the number of timers.
const MAX_COUNTERS: usize = 64;

/// The model's constraints with what a question adds to them.
pub struct Posed {
    pub constraints: Constraints,
    pub target: Bdd,
    /// Bits of the question's own that may be counters, most significant first.
    pub registers: Vec<Vec<Bit>>,
    /// Bits that never fall, and so have one value all round a cycle.
    pub latches: Vec<Bit>,
    /// The states in which the question has not begun to watch the path.
    pub idle: Bdd,
}

impl Posed {
    /// The model alone.
    pub fn bare(encoder: &mut Encoder, constraints: Constraints, _: &[ExprId]) -> Posed {
        let all = encoder.manager().constant(true);
        Posed { constraints, target: all.clone(), registers: Vec::new(), latches: Vec::new(), idle: all }
    }
}

pub struct Setting<'s, 'model> {
    /// Of the model with an input for each link, which has so many variables of its own.
    pub variables: usize,
    pub encoder: &'s mut Encoder<'model>,
    pub cone: &'s Cone,
    pub survey: Survey,
    pub linked: Option<&'s Linked>,
}

#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub model: &'a Model,
    pub tuning: Tuning,
    pub counters: &'a [Suspect],
    pub budget: &'a Budget,
}

impl Subject<'_> {
    pub fn cone(&self, roots: &[ExprId]) -> Cone {
        if self.tuning.cone_of_influence {
            Cone::of(self.model, roots.iter().copied())
        } else {
            Cone::whole(self.model)
        }
    }

    /// Those of a cone that may be timers. Empty unless one is large.
    pub fn counters_in(&self, cone: &Cone) -> Vec<VarId> {
        let (inside, large) = (cone.variables().collect_vec(), thresholds(self.tuning).1);
        let mut counters = self.counters.to_vec();
        counters.retain(|counter| {
            !counter.is_index && counter.size < u64::MAX && inside.binary_search(&counter.variable).is_ok()
        });
        let keeps_small = counters.len() <= FEW_COUNTERS && counters.iter().any(|counter| counter.size >= large);
        counters.iter().filter(|counter| keeps_small || counter.size >= large).map(|counter| counter.variable).collect()
    }

    /// As `survey`, for a search. `None` if the cone has too many counters for zones.
    pub fn with_timers<T>(
        &self,
        cone: &Cone,
        roots: &[ExprId],
        pose: impl Fn(&mut Encoder, Constraints, &[ExprId]) -> Posed,
        work: impl FnOnce(Setting) -> Option<T>,
    ) -> Option<T> {
        (self.counters_in(cone).len() <= MAX_COUNTERS).then(|| self.survey(cone, roots, pose, work))?
    }

    /// Hands `work` the cone as `pose` extends it. `pose` is given what stands for `roots`, which the cone covers.
    pub fn survey<T>(
        &self,
        cone: &Cone,
        roots: &[ExprId],
        pose: impl Fn(&mut Encoder, Constraints, &[ExprId]) -> Posed,
        work: impl FnOnce(Setting) -> T,
    ) -> T {
        let (counters, least) = (self.counters_in(cone), thresholds(self.tuning).0);
        let mut barred = Vec::new();
        loop {
            let linked = linked(self.model, cone, roots, &counters, &barred, self.tuning);
            let (model, cone, roots) =
                linked.as_ref().map_or((self.model, cone, roots), |own| (&own.model, &own.cone, &own.roots));
            let (links, stand_ins) = linked.as_ref().map_or((&[][..], &[][..]), |own| (&own.links, &own.stand_ins));

            // A register's bits must stay together, and in binary.
            let manager = Manager::with_limit(Reordering::Never, 2 * Layout::MAX_BITS);
            manager.obey(self.budget);
            manager.phase("encoding the model");
            let mut encoder = Encoder::new(Layout::new(model, manager, Tuning { eager: false, ..self.tuning }));
            let mut constraints = cone.constraints(&mut encoder, true);
            constraints.fair = model.justice.iter().map(|&expr| encoder.boolean(expr)).collect();
            let Posed { constraints, target, registers, latches, idle } = pose(&mut encoder, constraints, roots);
            encoder.forget();

            let in_links = links.iter().flat_map(|(link, _)| link.variables()).unique().collect_vec();
            let new = stand_ins.iter().flat_map(|(_, stand_in)| stand_in.variables());
            let inside = cone.variables().collect_vec();
            let variables = counters.iter().copied().chain(new).chain(in_links.iter().copied()).unique();
            let variables = variables.filter(|id| inside.binary_search(id).is_ok());
            let of_model = variables.filter_map(|id| Some((Register::of_variable(&encoder.layout, id)?, Some(id))));
            let own = registers.into_iter().filter_map(Register::unsigned).map(|register| (register, None));
            let candidates = of_model.chain(own).filter(|(register, _)| register.domain.size() >= least).collect();
            let links = links.iter().map(|(link, input)| (link.clone(), encoder.layout.bits(*input)[0])).collect();
            let survey = Survey {
                latches,
                idle,
                depths: linked.as_ref().map(|own| own.depths.clone()).unwrap_or_default(),
                holds_inputs: in_links
                    .iter()
                    .any(|id| self.model.variables.get(id.index()).is_some_and(|own| own.is_input)),
                ..Survey::new(constraints, target, candidates, links)
            };
            if in_links.iter().all(|&id| survey.is_timer(id)) {
                let variables = self.model.variables.len();
                return work(Setting { variables, encoder: &mut encoder, cone, survey, linked: linked.as_ref() });
            }
            barred.extend(in_links.into_iter().filter(|&id| !survey.is_timer(id)));
        }
    }
}
