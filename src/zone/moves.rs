//! What one step does to the timers, and the same step taken again and again.

use super::{Form, Point, Span, Zone};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Add(i64),
    /// Any value of the span.
    Load(Span),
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
        let mut zone = zone.clone().restricted(self.form, self.guard)?;
        match self.effect {
            None | Some(Effect::Add(0)) => {}
            Some(Effect::Add(amount)) => zone.shift(self.form.plus, amount),
            Some(Effect::Load(span)) => zone.load(self.form.plus, span),
        }
        Some(zone)
    }
}

/// Clauses in order, with one effect for each timer. None tests a form whose `minus` has already changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move(pub Box<[Clause]>);

impl Move {
    /// Each clause, and whether it tests the new value of its form's `plus`.
    pub fn clauses(&self) -> impl Iterator<Item = (&Clause, bool)> {
        self.0.iter().enumerate().map(|(index, clause)| {
            let changes_it = |earlier: &Clause| earlier.effect.is_some() && earlier.form.plus == clause.form.plus;
            (clause, clause.effect.is_none() && self.0[..index].iter().any(changes_it))
        })
    }

    /// What each clause tests on the step from `before` to `after`.
    pub fn tested(&self, before: &[i64], after: &[i64]) -> Vec<i64> {
        let value = |(clause, is_new): (&Clause, bool)| {
            (if is_new { after } else { before })[clause.form.plus] - before[clause.form.minus]
        };
        self.clauses().map(value).collect()
    }

    /// A point of `zone` from which this move can lead to `after`.
    pub fn source<Z: Zone>(&self, zone: &Z, after: &[i64]) -> Option<Point> {
        let narrow = |zone: Z, (&Clause { form, guard, effect }, is_new): (&Clause, bool)| match effect {
            None if is_new => zone.restricted(Form::of(form.minus), guard.negated().shifted(after[form.plus])),
            Some(Effect::Add(amount)) => zone.restricted(form, guard.and(Span::only(after[form.plus] - amount))?),
            Some(Effect::Load(span)) if !span.contains(after[form.plus]) => None,
            _ => zone.restricted(form, guard),
        };
        self.clauses().try_fold(zone.clone(), narrow)?.pick()
    }

    /// The move as one that repeats, each load giving its timer the value that it has. `None` if no timer runs.
    pub fn as_wait(&self, dimension: usize) -> Option<Wait> {
        let (mut rates, mut guards) = (vec![0; dimension], Vec::new());
        for (&Clause { form, guard, effect }, is_new) in self.clauses() {
            guards.push(match effect {
                None => (form, if is_new { guard.shifted(-rates[form.plus]) } else { guard }),
                Some(Effect::Load(span)) => (form, guard.and(span)?),
                Some(Effect::Add(amount)) => {
                    rates[form.plus] = amount;
                    (form, guard)
                }
            });
        }
        rates.iter().any(|&rate| rate != 0).then_some(Wait { rates, guards })
    }
}

/// A step that adds `rates` to each point that meets the guards.
pub struct Wait {
    pub rates: Point,
    pub(super) guards: Vec<(Form, Span)>,
}

impl Wait {
    fn enabled<Z: Zone>(&self, zone: Z) -> Option<Z> {
        self.guards.iter().try_fold(zone, |zone, &(form, span)| zone.restricted(form, span))
    }

    /// The points after one or more steps. The guards are convex, so they hold between the first and the last.
    pub fn after<Z: Zone>(&self, zone: &Z) -> Option<Z> {
        let mut zone = self.enabled(zone.clone())?;
        zone.elapse(&self.rates);
        let mut zone = self.enabled(zone)?;
        self.rates
            .iter()
            .enumerate()
            .filter(|&(_, &rate)| rate != 0)
            .for_each(|(timer, &rate)| zone.shift(timer, rate));
        Some(zone)
    }

    /// Whether differences say exactly what `after` is: each timer runs at rate 1, or has one value.
    pub fn is_even(&self, after: &impl Zone) -> bool {
        let is_even = |(timer, &rate)| rate == 1 || rate == 0 && after.range(Form::of(timer)).is_single();
        self.rates.iter().enumerate().all(is_even)
    }

    /// The most steps, at least one, that lead from `zone` to a point of `after(zone)`.
    pub fn length<Z: Zone>(&self, zone: &Z, end: &[i64]) -> Option<u64> {
        let steps = self.enabled(zone.clone())?.steps_back(end, &self.rates)?;
        (steps.high >= 1).then_some(steps.high as u64)
    }
}
