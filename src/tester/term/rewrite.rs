//! Constructors of the modalities. Lengths become the modality's own bound, and what depends on one
//! endpoint only moves out of the monitor: see "What makes it fast" in `docs/architecture.md`.

use itertools::Itertools;

use super::steps::Steps;
use super::terms::{Ends, FALSE, Move, TRUE, Term, TermId, Terms};
use crate::bdd::{MAX_BITS, halt};
use crate::budget::{Stop, deep};
use crate::logic::Direction;

/// An interval term as a conjunction of four parts.
struct Parts {
    span: Steps,
    left: TermId,
    right: TermId,
    rest: Vec<TermId>,
}

impl Parts {
    /// The point term on the endpoint that stays, when the other one lies in `direction`.
    fn anchor(&mut self, direction: Direction) -> &mut TermId {
        if direction == Direction::Future { &mut self.left } else { &mut self.right }
    }
}

impl Move {
    /// Where the moving endpoint lies, seen from the other.
    fn direction(self) -> Direction {
        if matches!(self, Move::B | Move::Bbar) { Direction::Future } else { Direction::Past }
    }

    fn grows(self) -> bool {
        matches!(self, Move::Bbar | Move::Ebar)
    }

    pub fn growing(direction: Direction) -> Move {
        if direction == Direction::Future { Move::Bbar } else { Move::Ebar }
    }
}

impl Terms {
    fn parts(&self, id: TermId) -> Parts {
        let (span, mut rest) = self.separate_span(self.conjuncts(id));
        let (mut left, mut right) = (TRUE, TRUE);
        rest.retain(|&part| {
            match self[part] {
                Term::Left(point) if left == TRUE => left = point,
                Term::Right(point) if right == TRUE => right = point,
                _ => return true,
            }
            false
        });
        Parts { span, left, right, rest }
    }

    fn assemble(&mut self, parts: Parts) -> TermId {
        let simple = [self.spans(parts.span), self.left(parts.left), self.right(parts.right)];
        self.and(simple.into_iter().chain(parts.rest))
    }

    /// The interval term that reads a point term at the endpoint that lies in `direction`.
    pub fn at_end(&mut self, direction: Direction, point: TermId) -> TermId {
        if direction == Direction::Future { self.right(point) } else { self.left(point) }
    }

    /// The point term `point` holds so many steps away.
    pub fn away(&mut self, direction: Direction, steps: Steps, point: TermId) -> TermId {
        let body = self.at_end(direction, point);
        self.look(direction, steps, body)
    }

    /// A diamond over a disjunction, as one over each disjunct, if one of those can then be simplified.
    fn distributed(
        &mut self,
        direction: Direction,
        body: TermId,
        diamond: impl Fn(&mut Terms, TermId) -> TermId,
    ) -> Option<TermId> {
        let disjuncts = self.disjuncts(body);
        let gains = |&disjunct: &TermId| {
            let mut parts = self.parts(disjunct);
            parts.span != Steps::ANY || *parts.anchor(direction) != TRUE
        };
        (disjuncts.len() > 1 && disjuncts.iter().any(gains)).then(|| {
            let diamonds = disjuncts.into_iter().map(|disjunct| deep(|| diamond(self, disjunct))).collect_vec();
            self.or(diamonds)
        })
    }

    pub fn look(&mut self, direction: Direction, steps: Steps, body: TermId) -> TermId {
        if steps.is_empty() || body == FALSE {
            return FALSE;
        }
        if !self.rewrite {
            return self.add(Term::Look(direction, steps, body));
        }
        let mut parts = self.parts(body);
        let here = std::mem::replace(parts.anchor(direction), TRUE);
        let span = std::mem::replace(&mut parts.span, Steps::ANY);
        let (steps, body) = (steps.and(span), self.assemble(parts));
        let look = match body {
            _ if steps.is_empty() => FALSE,
            _ if steps.most == Some(0) => self.at_point(body),
            TRUE if direction == Direction::Future || steps.least == 0 => TRUE,
            TRUE => self.add(Term::Look(direction, Steps::at_least(steps.least), TRUE)),
            _ => self
                .distributed(direction, body, |terms, disjunct| terms.look(direction, steps, disjunct))
                .unwrap_or_else(|| self.add(Term::Look(direction, steps, body))),
        };
        self.and([here, look])
    }

    pub fn moved(&mut self, way: Move, steps: Steps, body: TermId) -> TermId {
        let steps = steps.and(Steps::SOME);
        if steps.is_empty() || body == FALSE {
            return FALSE;
        }
        if !self.rewrite {
            return self.add(Term::Moved(way, steps, body));
        }
        let mut parts = self.parts(body);
        let fixed = std::mem::replace(parts.anchor(way.direction()), TRUE);
        let fixed = if way.direction() == Direction::Future { self.left(fixed) } else { self.right(fixed) };
        if way.grows() && parts.span.least <= steps.least {
            parts.span.least = 0;
        }
        let body = self.assemble(parts);
        let moved = self
            .moved_simply(way, steps, body)
            .or_else(|| self.distributed(way.direction(), body, |terms, disjunct| terms.moved(way, steps, disjunct)))
            .unwrap_or_else(|| self.add(Term::Moved(way, steps, body)));
        self.and([fixed, moved])
    }

    /// The modality without a monitor of its own, where the body reads only the moving end or all points.
    fn moved_simply(&mut self, way: Move, steps: Steps, body: TermId) -> Option<TermId> {
        let direction = way.direction();
        match self[body] {
            Term::Const(true) if !way.grows() => Some(self.spans(Steps::at_least(steps.least))),
            Term::Const(_) | Term::Left(_) | Term::Right(_) if way.grows() => {
                let beyond = self.look(direction, steps, body);
                Some(self.at_end(direction, beyond))
            }
            Term::Right(point) if steps == Steps::SOME => Some(self.some(Ends::FIRST, point)),
            Term::Left(point) if steps == Steps::SOME => Some(self.some(Ends::LAST, point)),
            Term::Every(Ends::BOTH, point) if way.grows() && steps.least == 1 => {
                let neighbour = self.away(direction, Steps::exactly(1), point);
                let neighbour = self.at_end(direction, neighbour);
                Some(self.and([body, neighbour]))
            }
            Term::Every(Ends::BOTH, point) if !way.grows() && steps.most.is_none() => {
                let kept = if way == Move::B { self.left(point) } else { self.right(point) };
                let long_enough = self.spans(steps);
                Some(self.and([kept, long_enough]))
            }
            _ => None,
        }
    }

    pub fn chop(&mut self, first: TermId, second: TermId) -> TermId {
        if first == FALSE || second == FALSE {
            return FALSE;
        }
        if self.rewrite {
            // Beside a part that is only a length, the other part is a prefix or a suffix.
            for (way, body, gap) in [(Move::B, first, second), (Move::E, second, first)] {
                let Parts { span, left, right, rest } = self.parts(gap);
                if rest.is_empty() {
                    let (seam, outer) = match way {
                        Move::B => (self.right(left), self.right(right)),
                        _ => (self.left(right), self.left(left)),
                    };
                    let body = self.and([body, seam]);
                    let proper = self.moved(way, span, body);
                    let some = self.or([proper, if span.least == 0 { body } else { FALSE }]);
                    return self.and([outer, some]);
                }
            }
        }
        self.add(Term::Chop(first, second))
    }

    /// A move of at least two steps, by moves that may take just one: only those have monitors.
    pub fn by_short_moves(&mut self, way: Move, steps: Steps, body: TermId) -> TermId {
        if steps.most.is_none() {
            // The paper's normal form: `<X> f & [X]{k < least} <X> f`.
            let further = self.moved(way, Steps::SOME, body);
            let stuck = self.not(further);
            let stuck_early = self.moved(way, Steps::between(1, steps.least - 1), stuck);
            let never_stuck = self.not(stuck_early);
            return self.and([further, never_stuck]);
        }
        if steps.least > MAX_BITS as u64 {
            halt(Stop::limit(format!(
                "an exact distance of {} steps that is needed at every position takes a bit for each step \
                 (the limit on BDD variables is {MAX_BITS} bits)",
                steps.least
            )));
        }
        let last = self.moved(way, steps.after(steps.least - 1), body);
        (1..steps.least).fold(last, |rest, _| self.moved(way, Steps::exactly(1), rest))
    }
}
