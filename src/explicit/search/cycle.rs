//! The search for an accepting cycle: Couvreur's algorithm, which merges strongly connected components
//! depth first and stops as soon as one accepts. A finished component that fails only on compassion is
//! searched again, without the edges that make the unanswered requests.

use super::acceptance::{Judgement, Missed};
use super::product::{Cursor, NodeId, Product};
use crate::budget::{Stop, deep};

/// How many arcs are followed breadth first before the search goes deep. A cycle among those nodes is
/// near the initial states, where a depth-first search may find only a distant one.
const NEARBY_ARCS: usize = 20_000;

/// Nodes that are strongly connected by the arcs that miss all of `missed`. Together, those arcs accept.
pub struct Component {
    pub nodes: Vec<NodeId>,
    pub missed: Missed,
}

pub fn find_accepting(product: &mut Product) -> Result<Option<Component>, Stop> {
    let (mut expanded, mut arcs) = (0, 0);
    'nearby: while expanded < product.size() {
        let mut cursor = Cursor::exploring(NodeId(expanded as u32));
        while product.next_arc(&mut cursor)?.is_some() {
            arcs += 1;
            if arcs > NEARBY_ARCS {
                break 'nearby;
            }
        }
        expanded += 1;
        if expanded.is_power_of_two() || expanded == product.size() {
            let mut search = Search { product, status: vec![Status::Unseen; expanded], beyond: Status::Done };
            let found = search.from(NodeId::ROOT, Missed::NONE)?;
            if found.is_some() || expanded == product.size() {
                return Ok(found);
            }
        }
    }
    Search { product, status: Vec::new(), beyond: Status::Unseen }.from(NodeId::ROOT, Missed::NONE)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Unseen,
    /// Its place on the stack of nodes whose component is not finished.
    Active(u32),
    Done,
}

/// A component under construction.
struct Root {
    /// The place of its first node on the stack of active nodes.
    place: usize,
    /// What the arc into that node misses.
    entering: Missed,
    /// What all its inner arcs miss, if it has any.
    inside: Option<Missed>,
}

struct Search<'s, 'a> {
    product: &'s mut Product<'a>,
    status: Vec<Status>,
    /// The status of the nodes past the end of that list.
    beyond: Status,
}

impl Search<'_, '_> {
    fn status(&self, node: NodeId) -> Status {
        self.status.get(node.index()).copied().unwrap_or(self.beyond)
    }

    fn set(&mut self, node: NodeId, status: Status) {
        if self.status.len() <= node.index() {
            self.status.resize(node.index() + 1, self.beyond);
        }
        self.status[node.index()] = status;
    }

    /// Searches from an unseen node, along the arcs that miss all of `avoided`.
    fn from(&mut self, start: NodeId, avoided: Missed) -> Result<Option<Component>, Stop> {
        self.set(start, Status::Active(0));
        let mut active = vec![start];
        let mut roots = vec![Root { place: 0, entering: Missed::NONE, inside: None }];
        let mut path = vec![Cursor::exploring(start)];
        while let Some(cursor) = path.last_mut() {
            let Some(arc) = self.product.next_arc(cursor)? else {
                let finished = roots.pop_if(|root| active[root.place] == cursor.node);
                path.pop();
                if let Some(root) = finished
                    && let Some(found) = self.finish(&active.split_off(root.place), root.inside)?
                {
                    return Ok(Some(found));
                }
                continue;
            };
            if !self.product.acceptance.includes(arc.missed, avoided) {
                continue;
            }
            match self.status(arc.target) {
                Status::Done => {}
                Status::Unseen => {
                    self.set(arc.target, Status::Active(active.len() as u32));
                    roots.push(Root { place: active.len(), entering: arc.missed, inside: None });
                    active.push(arc.target);
                    path.push(Cursor::exploring(arc.target));
                }
                Status::Active(place) => {
                    if let Some((place, missed)) = self.merge(&mut roots, place as usize, arc.missed) {
                        return Ok(Some(Component { nodes: active.split_off(place), missed }));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Joins the components that an arc back to `place` ties together. If they accept, gives their
    /// first place and what they miss.
    fn merge(&mut self, roots: &mut Vec<Root>, place: usize, mut missed: Missed) -> Option<(usize, Missed)> {
        let acceptance = &mut self.product.acceptance;
        while let Some(root) = roots.pop_if(|root| root.place > place) {
            missed = root.inside.into_iter().chain([root.entering]).fold(missed, |a, b| acceptance.meet(a, b));
        }
        let root = roots.last_mut().expect("the first root is at place 0");
        missed = root.inside.map_or(missed, |inside| acceptance.meet(inside, missed));
        let is_news = root.inside.replace(missed) != Some(missed);
        (is_news && matches!(acceptance.judge(missed), Judgement::Accepting)).then_some((root.place, missed))
    }

    fn finish(&mut self, nodes: &[NodeId], inside: Option<Missed>) -> Result<Option<Component>, Stop> {
        let Some(Judgement::UnlessAvoiding(avoided)) = inside.map(|missed| self.product.acceptance.judge(missed))
        else {
            nodes.iter().for_each(|&node| self.set(node, Status::Done));
            return Ok(None);
        };
        // A pair that was unanswered before still is, so the arcs that were left out stay out.
        nodes.iter().for_each(|&node| self.set(node, Status::Unseen));
        for &node in nodes {
            if self.status(node) == Status::Unseen
                && let Some(found) = deep(|| self.from(node, avoided))?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
