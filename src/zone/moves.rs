//! What one step does to the timers.

use super::{Affine, Form, Point, Span, Zone};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Add(i64),
    /// Any value of the span.
    Load(Span),
    /// A sum of the timers as earlier clauses left them, which must lie in the span.
    Assign(Affine, Span),
}

impl Effect {
    /// Where the new value lies, unless that is left to the guard.
    pub fn target(self) -> Option<Span> {
        match self {
            Effect::Add(_) => None,
            Effect::Load(span) | Effect::Assign(_, span) => Some(span),
        }
    }

    pub fn with_target(self, span: Span) -> Effect {
        match self {
            Effect::Add(_) => self,
            Effect::Load(_) => Effect::Load(span),
            Effect::Assign(sum, _) => Effect::Assign(sum, span),
        }
    }

    /// Whether they differ at most in their targets.
    pub fn is_like(self, other: Effect) -> bool {
        self.with_target(Span::ALL) == other.with_target(Span::ALL)
    }
}

/// A test of the timers as earlier clauses left them. With an effect, the form is one timer, which it then changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clause {
    pub form: Form,
    pub guard: Span,
    pub effect: Option<Effect>,
}

impl Clause {
    pub fn apply<Z: Zone>(&self, zone: &Z) -> Option<Z> {
        zone.range(self.form).and(self.guard)?;
        let (mut zone, timer) = (zone.clone().restricted(self.form, self.guard)?, self.form.timer());
        match self.effect {
            None | Some(Effect::Add(0)) => {}
            Some(Effect::Add(amount)) => zone.shift(timer, amount),
            Some(Effect::Load(span)) => zone.load(timer, span),
            Some(Effect::Assign(sum, span)) => {
                zone.assign(timer, sum);
                return zone.restricted(self.form, span);
            }
        }
        Some(zone)
    }
}

/// Clauses in order, with one effect for each timer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move(pub Box<[Clause]>);

impl Move {
    /// What each clause tests on the step from `before` to `after`. `None` if the effects do not lead there.
    pub fn tested(&self, before: &[i64], after: &[i64]) -> Option<Vec<i64>> {
        let mut point = before.to_vec();
        let test = |&Clause { form, effect, .. }: &Clause| {
            let (value, timer) = (form.at(&point), form.timer());
            let leads_there = match effect {
                None => return Some(value),
                Some(Effect::Add(amount)) => value + amount == after[timer],
                Some(Effect::Load(span)) => span.contains(after[timer]),
                Some(Effect::Assign(sum, span)) => span.contains(after[timer]) && sum.at(&point) == after[timer],
            };
            point[timer] = after[timer];
            leads_there.then_some(value)
        };
        self.0.iter().map(test).collect()
    }

    /// A point of `zone` from which this move can lead to `after`.
    pub fn source<Z: Zone>(&self, zone: &Z, after: &[i64]) -> Option<Point> {
        let (mut zone, mut changed) = (zone.clone(), vec![false; after.len()]);
        for &Clause { form, guard, effect } in &self.0 {
            let narrow = |zone: Z, form: Form, span: Span| {
                let rest = Form::new(form.terms().filter(|&(timer, _)| !changed[timer]))?;
                zone.restricted(rest, span.shifted(rest.at(after) - form.at(after)))
            };
            let value = after[form.timer()];
            zone = narrow(zone, form, guard)?;
            zone = match effect {
                None => continue,
                Some(effect) if effect.target().is_some_and(|span| !span.contains(value)) => return None,
                Some(Effect::Add(amount)) => narrow(zone, form, Span::only(value - amount))?,
                Some(Effect::Assign(sum, _)) => narrow(zone, sum.form, Span::only(value - sum.constant))?,
                Some(Effect::Load(_)) => zone,
            };
            changed[form.timer()] = true;
        }
        zone.pick()
    }
}
