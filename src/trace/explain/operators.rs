//! The grounds of a temporal operator's value: its witness, or the range in which it has none.

use super::grounds::{Claim, Explainer, Grounds};
use super::step::Detail;
use crate::budget::{Stop, StopCode};
use crate::logic::NodeId;
use crate::trace::evaluate::Evaluation;
use crate::trace::semantics::{FIRST, LEFT, Lead, Meaning, Quantifier, RIGHT, SECOND, Semantics, Until, on_point};
use crate::trace::solver::{Call, Choice, Limits, ORIGIN, Side, Weights};

impl<T: Semantics> Explainer<'_, T> {
    /// Moves the choice's variable to the first position at which `body` holds, if there is one.
    fn choose(&mut self, choice: &Choice, body: Call, point: &mut [i64]) -> Result<Option<u64>, Stop> {
        let Evaluation { reader, solver, .. } = &mut self.evaluation;
        let found = solver.first(&mut reader.terms, choice, body, point)?;
        Ok(found.inspect(|&position| point[choice.var] = position).map(|position| position as u64))
    }

    fn duration(&mut self, body: NodeId, point: &[i64]) -> Result<u64, Stop> {
        let Evaluation { reader, solver, .. } = &mut self.evaluation;
        let weights = Weights::counting(reader.operand(&on_point(body, FIRST))?);
        Ok(solver.sum(&reader.terms, &weights, point[LEFT], point[RIGHT])? as u64)
    }

    pub(super) fn operator(&mut self, meaning: Meaning, lead: Lead, claim: &Claim) -> Result<Grounds, Stop> {
        let mut point = claim.point.clone();
        let (reader, length) = (&mut self.evaluation.reader, (point[RIGHT] - point[LEFT] + 1) as u64);
        let detail = match meaning {
            Meaning::Quantifier(quantifier) => return self.quantifier(&quantifier, lead, claim),
            Meaning::Until(until) => return self.until(&until, claim),
            Meaning::Maximal(body) if !claim.holds => return self.not_maximal(body, point),
            Meaning::Atom(atom, Some(positions)) if !claim.holds => {
                let fails = reader.terms.signal(atom, positions.var).negated();
                self.choose(&positions, fails, &mut point)?.map(Detail::FailsAt)
            }
            Meaning::Length(bound) => Some(Detail::Length { length, bound }),
            Meaning::Duration(body, bound) => Some(Detail::Duration { count: self.duration(body, &point)?, bound }),
            Meaning::Linear(sum) => {
                let counts = sum.durations.iter().map(|&(_, body)| Ok((body, self.duration(body, &point)?)));
                let counts = counts.collect::<Result<_, Stop>>()?;
                Some(Detail::Linear { length: (sum.length != 0).then_some(length), counts })
            }
            Meaning::Atom(..) | Meaning::At(_) | Meaning::Maximal(_) => None,
        };
        Ok(Grounds { detail, reasons: Vec::new() })
    }

    fn quantifier(&mut self, quantifier: &Quantifier, lead: Lead, claim: &Claim) -> Result<Grounds, Stop> {
        let mut point = claim.point.clone();
        let choices = &quantifier.choices;
        let has_witness = claim.holds != quantifier.universal;
        for (index, choice) in choices.iter().enumerate() {
            let open = &choices[index + 1..];
            let reader = &mut self.evaluation.reader;
            let body = if has_witness {
                reader.witness(quantifier, open)?
            } else {
                let anything = reader.terms.constant(true);
                open.iter().rev().fold(anything, |body, choice| reader.terms.exists(choice, body))
            };
            if self.choose(choice, body, &mut point)?.is_none() {
                return Ok(Grounds::default().with(Detail::NoCandidate));
            }
            if let (Lead::AllIntervals(body), true, 0) = (lead, has_witness, index) {
                point[FIRST] = self.earliest_ending(body, claim)?.unwrap_or(point[FIRST]);
            }
        }
        let reasons = quantifier.operands.iter().map(|operand| self.operand_claim(operand, &point));
        let grounds = Grounds::because(reasons.collect::<Result<Vec<_>, _>>()?);
        Ok(match choices.first().map(|choice| every_candidate(choice, &claim.point)) {
            Some(Detail::EveryCandidate { from, to }) if !has_witness && (to != Some(from) || choices.len() > 1) => {
                grounds.with(Detail::EveryCandidate { from, to })
            }
            _ => grounds,
        })
    }

    /// The left end of the shortest interval that ends first, among those from the right end on where
    /// `body` has the claim's value. There is one. `None` if finding it would take half of the work left.
    fn earliest_ending(&mut self, body: NodeId, claim: &Claim) -> Result<Option<i64>, Stop> {
        let from = Limits::at_least(0);
        let end = Choice::new(SECOND, Side::After, RIGHT, from);
        let start = Choice::new(FIRST, Side::Before, SECOND, from).and(Side::After, RIGHT, from);
        let reader = &mut self.evaluation.reader;
        let rename = |var| {
            if var == ORIGIN {
                ORIGIN
            } else if var == LEFT {
                FIRST
            } else {
                SECOND
            }
        };
        let wanted = reader.read(body, None)?.renamed(rename).negated_if(!claim.holds);
        let ends_here = reader.terms.exists(&start, wanted.clone());

        let half = self.evaluation.solver.steps_left() / 2;
        self.evaluation.solver.allow(half);
        let mut point = claim.point.clone();
        let found = self.choose(&end, ends_here, &mut point).and_then(|_| self.choose(&start, wanted, &mut point));
        self.evaluation.solver.allow(half + self.evaluation.solver.steps_left());
        match found {
            Err(stop) if !matches!(stop.code, StopCode::Limit | StopCode::Undecidable) => Err(stop),
            found => Ok(found.ok().flatten().map(|position| position as i64)),
        }
    }

    fn not_maximal(&mut self, body: NodeId, mut point: Vec<i64>) -> Result<Grounds, Stop> {
        let operand = on_point(body, FIRST);
        let holds = self.evaluation.reader.operand(&operand)?;
        let flaws = [
            (Choice::inside(0), true),
            (Choice::neighbour(Side::Before), false),
            (Choice::neighbour(Side::After), false),
        ];
        for (positions, is_inside) in flaws {
            if let Some(at) = self.choose(&positions, holds.clone().negated_if(is_inside), &mut point)? {
                let detail = if is_inside { Detail::FailsAt(at) } else { Detail::ExtendsTo(at) };
                return Ok(Grounds::because([self.operand_claim(&operand, &point)?]).with(detail));
            }
        }
        unreachable!("an interval that is not maximal has a flaw")
    }

    fn until(&mut self, until: &Until, claim: &Claim) -> Result<Grounds, Stop> {
        let mut point = claim.point.clone();
        let goals = until.goal_choice();
        let reader = &mut self.evaluation.reader;
        if claim.holds != until.is_release {
            let reached = reader.reaches_goal(until)?;
            self.choose(&goals, reached, &mut point)?;
            return Ok(Grounds::because([self.operand_claim(&until.goal, &point)?]));
        }
        let goal = reader.operand(&until.goal)?.negated_if(until.is_release);
        let fails = reader.operand(&until.hold)?.negated_if(!until.is_release);
        let anywhere = reader.terms.constant(true);
        // The way to the nearest goal is blocked, or there is no goal.
        if self.choose(&goals, goal, &mut point)?.is_some() {
            let blocked = self.choose(&until.on_the_way(), fails, &mut point)?;
            let detail = blocked.filter(|_| !until.is_release).map(Detail::FailsAt);
            return Ok(Grounds { detail, reasons: vec![self.operand_claim(&until.hold, &point)?] });
        }
        let example = self.choose(&goals, anywhere, &mut point)?.map(|_| self.operand_claim(&until.goal, &point));
        Ok(Grounds::because(example.transpose()?).with(every_candidate(&goals, &claim.point)))
    }
}

fn every_candidate(choice: &Choice, point: &[i64]) -> Detail {
    match choice.extent(point) {
        (from, Some(to)) if to < from => Detail::NoCandidate,
        (from, to) => Detail::EveryCandidate { from: from as u64, to: to.map(|to| to as u64) },
    }
}
