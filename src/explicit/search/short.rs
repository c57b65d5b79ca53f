//! The model's fair lassos, by iterative deepening on their number of states.

use super::acceptance::{Acceptance, Judgement, fairness};
use crate::budget::{Budget, Stop};
use crate::explicit::kripke::{Edge, Kripke, StateId};
use crate::model::Model;
use crate::trace::Lasso;

/// How many edges may be followed for each lasso that the caller allows.
const EFFORT_PER_LASSO: usize = 200;

/// Offers the model's fair lassos to `accept`, shortest first, and gives the first that it takes.
/// It tries at most `max_lassos`, with bounded effort for each, so `None` proves nothing.
pub fn find_short_lasso(
    model: &Model,
    max_lassos: usize,
    budget: &Budget,
    accept: &mut dyn FnMut(&Lasso) -> Result<bool, Stop>,
) -> Result<Option<Lasso>, Stop> {
    let fairness = fairness(model);
    // Watching the atoms keeps apart the inputs that a formula can tell apart.
    let watched = fairness.iter().copied().chain(model.atoms.iter().map(|atom| atom.expr));
    let mut paths = Paths { kripke: Kripke::new(model, watched, budget)?, length: 1, edges: Vec::new(), next: vec![0] };
    let mut acceptance = Acceptance::new(model);
    let mut lassos_left = max_lassos;
    for _ in 0..max_lassos.saturating_mul(EFFORT_PER_LASSO) {
        budget.tick()?;
        if !paths.step()? {
            continue;
        }
        // The cycle is the edges after `start`, so it grows as `start` falls.
        let (kripke, path) = (&paths.kripke, &paths.edges);
        let mut missed = None;
        for start in (0..paths.length).rev() {
            let own = acceptance.missed(&kripke.values(kripke.observation(path[start + 1]))[..fairness.len()], &[]);
            let so_far = *missed.insert(missed.map_or(own, |missed| acceptance.meet(missed, own)));
            if !is_new_lasso(path, start) || !matches!(acceptance.judge(so_far), Judgement::Accepting) {
                continue;
            }
            let mut prefix = kripke.states_along(path);
            let cycle = prefix.split_off(start);
            let lasso = Lasso::from_states(prefix, cycle);
            if accept(&lasso)? {
                return Ok(Some(lasso));
            }
            lassos_left -= 1;
            if lassos_left == 0 {
                return Ok(None);
            }
        }
    }
    Ok(None)
}

/// Whether the path closes a cycle at `start`, and no shorter lasso is the same trace.
fn is_new_lasso(path: &[Edge], start: usize) -> bool {
    let last = path.len() - 1;
    if path[start].target != path[last].target {
        return false;
    }
    let could_start_sooner = start > 0 && path[start] == path[last] && path[start - 1].target == path[last - 1].target;
    let cycle = &path[start + 1..];
    let has_period =
        |period: usize| cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period];
    !could_start_sooner && !(1..cycle.len()).any(has_period)
}

/// A depth-first walk over the paths of `length` steps, and then over those of one more.
struct Paths<'a> {
    kripke: Kripke<'a>,
    length: usize,
    /// From the root, so the first is not a step.
    edges: Vec<Edge>,
    /// For the root and each edge's target, the index of the edge to try next.
    next: Vec<usize>,
}

impl Paths<'_> {
    /// Follows one edge, or goes back one. True if the path now has its full length.
    fn step(&mut self) -> Result<bool, Stop> {
        let depth = self.edges.len();
        let source = self.edges.last().map_or(StateId::ROOT, |edge| edge.target);
        let edge = if depth > self.length { None } else { self.kripke.edge(source, self.next[depth])? };
        match edge {
            Some(edge) => {
                self.next[depth] += 1;
                self.edges.push(edge);
                self.next.push(0);
            }
            None if depth == 0 => (self.length, self.next[0]) = (self.length + 1, 0),
            None => {
                self.edges.pop();
                self.next.pop();
            }
        }
        Ok(self.edges.len() > self.length)
    }
}
