//! `COMPUTE` between two conditions on timers, in time that hardly grows with their constants.
//!
//! The zones often give the distance at once. Where they cannot, as under fairness, it is the least k at which a
//! bounded LTL formula changes its verdict, and that is found by bisection.

use crate::bisection::edge;
use crate::budget::{Budget, Stop, StopCode};
use crate::logic::ctl::{Compute, Extreme};
use crate::logic::{Atom, Dag, Direction::Future, Formula, Ltl, MAX_CONSTANT, Node, Rooted, Window};
use crate::model::Model;
use crate::symbolic::{Engine, TimedDistance};
use crate::trace::branching::{Distance, Measurement};
use crate::trace::{Effort, Lasso, explain};

/// A trace, and a step of it at which the start holds.
type Found = Option<(Lasso, u64)>;

impl Engine<'_> {
    /// The start and the end, if both are conditions and they depend on timers.
    pub fn conditions_on_timers(&self, compute: &Compute) -> Option<[Atom; 2]> {
        let (&Node::Atom(start), &Node::Atom(end)) = (&compute.dag[compute.start], &compute.dag[compute.end]) else {
            return None;
        };
        self.has_timers(&[start, end].map(|atom| self.model.atom(atom).expr)).then_some([start, end])
    }

    /// `None` leaves the question to the layers of BDDs.
    pub fn compute_on_timers(&mut self, compute: &Compute, budget: &Budget) -> Result<Option<Measurement>, Stop> {
        let Some([start, end]) = self.conditions_on_timers(compute) else { return Ok(None) };
        let ([from, to], is_max) =
            ([start, end].map(|atom| self.model.atom(atom).expr), compute.extreme == Extreme::Max);
        if let Some(TimedDistance { steps, path }) = self.timed_distance(is_max, from, to, budget)? {
            return Ok(Some(Measurement::attained(compute, steps, path)));
        }
        let mut search = Search { engine: self, compute, budget };
        match if is_max { search.most(start, end) } else { search.fewest(start, end) } {
            Err(stop) if stop.code == StopCode::Limit => Ok(None),
            measured => measured,
        }
    }
}

struct Search<'s, 'a> {
    engine: &'s mut Engine<'a>,
    compute: &'s Compute,
    budget: &'s Budget,
}

impl Search<'_, '_> {
    fn fewest(&mut self, start: Atom, end: Atom) -> Result<Option<Measurement>, Stop> {
        if self.find(start, (end, true), None)?.is_none() {
            return Ok(Some(Measurement::bare(Distance::Infinite)));
        }
        let edge = self.edge(start, (end, true))?;
        Ok(edge
            .and_then(|(steps, found)| found.map(|(path, first)| Measurement::along(self.compute, first, steps, path))))
    }

    fn most(&mut self, start: Atom, end: Atom) -> Result<Option<Measurement>, Stop> {
        let Some((some_path, some_start)) = self.find(start, (start, true), Some(0))? else {
            // Without any trace, NuSMV's answer depends on the reachable states.
            return Ok(self.engine.has_trace(self.budget)?.then(|| Measurement::bare(Distance::Undefined)));
        };
        if self.find(end, (end, true), Some(0))?.is_none() {
            return Ok(Some(Measurement::bare(Distance::Undefined)));
        }
        if let Some((path, first)) = self.find(start, (end, false), None)? {
            return Ok(Some(Measurement::endless(self.compute, first, path)));
        }
        let (model, tuning) = (self.engine.model, self.engine.tuning);
        if !model.justice.is_empty() || !model.compassion.is_empty() {
            // An unfair loop that waits leaves no bound either, if a fair path can go on from it.
            let unfair = Model { justice: Vec::new(), compassion: Vec::new(), ..model.clone() };
            let mut search = Search { engine: &mut Engine::new(&unfair, tuning), ..*self };
            if let Some((path, _)) = search.find(start, (end, false), None)? {
                let from_loop = model.starting_in(path.cycle[0].first());
                let is_fair = Engine::new(&from_loop, tuning).has_trace(self.budget)?;
                return Ok(is_fair.then(|| Measurement::bare(Distance::Infinite)));
            }
        }
        Ok(self.edge(start, (end, false))?.map(|(steps, found)| {
            let (path, first) = found.unwrap_or((some_path, some_start));
            Measurement::along(self.compute, first, steps, path)
        }))
    }

    /// The least k such that the end can come within k steps, or must. With it comes the tightest trace that was found.
    fn edge(&mut self, start: Atom, (end, comes): (Atom, bool)) -> Result<Option<(u64, Found)>, Stop> {
        let mut tightest = None;
        let (_, least) = edge(0, MAX_CONSTANT, |bound| {
            let Ok(bound) = bound.try_into() else { return Ok::<_, Stop>(false) };
            let found = self.find(start, (end, comes), Some(bound))?;
            let is_past = found.is_some() == comes;
            tightest = found.or(tightest.take());
            Ok(is_past)
        })?;
        Ok(least.map(|least| (least.unsigned_abs(), tightest)))
    }

    /// A trace on which, within so many steps of a start, the end comes, or does not.
    fn find(&mut self, start: Atom, (end, comes): (Atom, bool), within: Option<u64>) -> Result<Found, Stop> {
        let mut dag = Dag::default();
        let [start, end] = [start, end].map(|atom| dag.add(Node::Atom(atom)));
        let soon = dag.temporal(Ltl::Eventually(Future, Window { from: 0, to: within }, end));
        let otherwise = if comes { dag.add(Node::Not(soon)) } else { soon };
        let demand = dag.add(Node::Implies(start, otherwise));
        let never = Formula::Ltl(Rooted { root: dag.temporal(Ltl::Globally(Future, Window::UNBOUNDED, demand)), dag });
        let Some(path) = self.engine.find_trace(&never, false, self.budget)? else { return Ok(None) };
        let place = explain(self.engine.model, &never, &path, Effort::Replay, self.budget)?.interval;
        let (first, _) = place.ok_or_else(|| Stop::limit("the start of a wait was not found in its trace"))?;
        Ok(Some((path, first)))
    }
}
