//! CTL and `COMPUTE` by labelling the whole Kripke structure, after Clarke, Emerson and Sistla.
//!
//! It is the independent check of the symbolic engine: it takes no cone and no linear reading, finds fair cycles as
//! strongly connected components, and labels the universal bounded operators without negating them.

mod compute;
mod graph;
mod labels;
mod path;

pub use compute::compute;

use crate::budget::{Budget, Stop, StopCode};
use crate::logic::Rooted;
use crate::logic::ctl::Ctl;
use crate::model::Model;
use crate::trace::branching::{Demonstration, steer};
use graph::Graph;
use labels::Labels;
use path::Path;

/// Why the formula fails in a fair initial state, or `None` if it holds in all.
pub fn refute_ctl(model: &Model, formula: &Rooted<Ctl>, budget: &Budget) -> Result<Option<Demonstration>, Stop> {
    let graph = Graph::new(model, budget)?;
    let mut labels = Labels::new(&graph)?;
    let holds = labels.of(&formula.dag, formula.root)?;
    let Some(&start) = graph.initial.iter().find(|&&state| labels.fair[state] && !holds[state]) else {
        return Ok(None);
    };
    let mut demonstrate = |may_extend| {
        let mut path = Path::new(&mut labels, start);
        let claims = steer(formula, &mut path, may_extend)?;
        Ok(Some(Demonstration { path: path.lasso(), claims }))
    };
    match demonstrate(true) {
        Err(Stop { code: StopCode::Limit, .. }) => demonstrate(false),
        shown => shown,
    }
}
