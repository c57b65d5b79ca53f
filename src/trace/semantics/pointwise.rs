//! The logics that are read at one position: LTL as in NuSMV, and the paper's CHL and SCHL.

use itertools::Itertools;

use super::meaning::{FIRST, HERE, Lead, Meaning, Operand, Place, Quantifier, SECOND, Scope, Semantics, Until};
use crate::logic::{Dag, Direction, Hybrid, Ltl, NodeId, PositionVar, Window};
use crate::trace::solver::{Choice, Limits, Side, Var};

fn side(direction: Direction) -> Side {
    if direction == Direction::Future { Side::After } else { Side::Before }
}

fn moved(node: NodeId, moves: Vec<(Var, Var)>) -> Operand {
    Operand { node, moves, scope: None }
}

fn somewhere(universal: bool, choice: Choice, body: NodeId) -> Meaning {
    Meaning::Quantifier(Quantifier::new(universal, vec![choice], moved(body, vec![(HERE, FIRST)])))
}

fn until(is_release: bool, direction: Direction, window: Window, hold: NodeId, goal: NodeId) -> Meaning {
    let (hold, goal) = (moved(hold, vec![(HERE, SECOND)]), moved(goal, vec![(HERE, FIRST)]));
    Meaning::Until(Until { is_release, side: side(direction), distances: window.into(), hold, goal })
}

impl Until {
    pub fn goal_choice(&self) -> Choice {
        Choice::new(FIRST, self.side, HERE, self.distances)
    }

    /// The positions from here on, towards the goal.
    pub fn onward(&self) -> Choice {
        Choice::new(SECOND, self.side, HERE, Limits::at_least(0))
    }

    /// Those of them before the goal.
    pub fn on_the_way(&self) -> Choice {
        self.onward().and(self.side, FIRST, Limits::at_least(1).negated())
    }
}

impl Semantics for Ltl {
    fn meaning(&self, _scope: Scope) -> Meaning {
        let within = |direction: Direction, distances: Limits| Choice::new(FIRST, side(direction), HERE, distances);
        match *self {
            Ltl::Step(direction, body) => somewhere(false, within(direction, Limits::exactly(1)), body),
            Ltl::WeakPrevious(body) => somewhere(true, within(Direction::Past, Limits::exactly(1)), body),
            Ltl::Eventually(direction, window, body) => somewhere(false, within(direction, window.into()), body),
            Ltl::Globally(direction, window, body) => somewhere(true, within(direction, window.into()), body),
            Ltl::Until(direction, window, hold, goal) => until(false, direction, window, hold, goal),
            Ltl::Release(direction, hold, goal) => until(true, direction, Window::UNBOUNDED, hold, goal),
        }
    }

    fn place(point: &[i64], _reads: impl Iterator<Item = Var>) -> Place {
        Place::Position(point[HERE] as u64, Vec::new())
    }

    fn lead(&self, _dag: &Dag<Ltl>) -> Lead {
        if matches!(self, Ltl::Eventually(..) | Ltl::Globally(..)) { Lead::Modality } else { Lead::None }
    }
}

fn variable(PositionVar(number): PositionVar) -> Var {
    HERE + 1 + number as usize
}

impl Semantics for Hybrid {
    fn meaning(&self, _scope: Scope) -> Meaning {
        let elsewhere = |body, moves| Meaning::Quantifier(Quantifier::new(false, Vec::new(), moved(body, moves)));
        match *self {
            Hybrid::At(x) => Meaning::At(variable(x)),
            Hybrid::Bind(x, body) => elsewhere(body, vec![(variable(x), HERE)]),
            Hybrid::Swap(x, body) => elsewhere(body, vec![(variable(x), HERE), (HERE, variable(x))]),
            Hybrid::Modal { universal, direction, bound, body } => {
                let strict = Choice::new(FIRST, side(direction), HERE, Limits::at_least(1));
                let choice =
                    bound.into_iter().fold(strict, |choice, bound| choice.and(side(direction), HERE, bound.into()));
                somewhere(universal, choice, body)
            }
        }
    }

    fn place(point: &[i64], reads: impl Iterator<Item = Var>) -> Place {
        let variables = reads.filter(|&var| var > HERE).sorted_unstable().dedup();
        let positions = variables.map(|var| (PositionVar((var - HERE - 1) as u32), point[var] as u64));
        Place::Position(point[HERE] as u64, positions.collect())
    }

    fn lead(&self, _dag: &Dag<Hybrid>) -> Lead {
        if matches!(self, Hybrid::Modal { .. }) { Lead::Modality } else { Lead::None }
    }

    fn width(&self) -> usize {
        match *self {
            Hybrid::At(x) | Hybrid::Bind(x, _) | Hybrid::Swap(x, _) => variable(x) + 1,
            Hybrid::Modal { .. } => HERE + 1,
        }
    }
}
