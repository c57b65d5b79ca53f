//! A cycle of several moves, as one wait.
//!
//! A timer that the cycle loads is pinned to one value, to which the cycle must bring it back. Every other timer
//! gains a fixed amount in each lap, so each guard on the way is a guard on the point where the lap starts.

use super::{Effect, Form, Move, Point, Span, Wait, Zone};

/// One move, taken some times in a row.
pub struct Leg {
    pub step: Move,
    pub times: u64,
    /// What the lap has added to each timer before this leg.
    pub offset: Point,
    /// What each of its steps adds.
    pub gain: Point,
}

pub struct Lap {
    pub legs: Vec<Leg>,
    pub wait: Wait,
}

/// `point`, with `rates` added so many times.
pub fn moved(point: &[i64], rates: &[i64], times: i64) -> Point {
    point.iter().zip(rates).map(|(value, rate)| value + times * rate).collect()
}

impl Lap {
    /// The moves in order, from `zone`. One that is marked is repeated for as long as the pinned timers allow.
    /// `None` if they make no lap that adds anything.
    pub fn new(moves: &[(&Move, bool)], zone: &impl Zone) -> Option<Lap> {
        let (zero, mut guards, mut legs) = (vec![0; zone.dimension()], Vec::new(), Vec::new());
        let mut pins = vec![None; zone.dimension()];
        for clause in moves.iter().flat_map(|(step, _)| &step.0) {
            if matches!(clause.effect, Some(Effect::Load(_))) && pins[clause.form.plus].is_none() {
                let pin = Some(zone.range(clause.form)).filter(|range| range.is_single())?;
                pins[clause.form.plus] = Some(pin.low);
                guards.push((clause.form, pin));
            }
        }
        let mut offset = zero.clone();
        for &(step, repeats) in moves {
            let (mut gain, mut room) = (zero.clone(), None::<u64>);
            for clause in &step.0 {
                let timer = clause.form.plus;
                let value = pins[timer].map(|pin| pin + offset[timer]);
                match (clause.effect, value) {
                    (Some(Effect::Load(span)), Some(value)) if !span.contains(value) => gain[timer] = span.low - value,
                    (Some(Effect::Add(amount)), _) => gain[timer] = amount,
                    _ => continue,
                }
                let end = if gain[timer] > 0 { clause.guard.high } else { clause.guard.low };
                let steps = value.and_then(|value| value.abs_diff(end).checked_div(gain[timer].unsigned_abs()));
                let is_load = matches!(clause.effect, Some(Effect::Load(_)));
                room = room.into_iter().chain(if is_load { Some(0) } else { steps }).min();
            }
            let more = room.filter(|_| repeats).unwrap_or(0);
            let reach = |(offset, gain): (&i64, &i64)| {
                offset.unsigned_abs().saturating_add(gain.unsigned_abs().saturating_mul(more + 1))
            };
            if offset.iter().zip(&gain).map(reach).any(|reach| reach >= Span::ALL.high.unsigned_abs() / 2) {
                return None;
            }
            for before in [0, more as i64].map(|steps| moved(&offset, &gain, steps)) {
                let tested = step.tested(&before, &moved(&before, &gain, 1));
                guards.extend(
                    step.0.iter().zip(tested).map(|(clause, added)| (clause.form, clause.guard.shifted(-added))),
                );
            }
            let after = moved(&offset, &gain, more as i64 + 1);
            legs.push(Leg { step: step.clone(), times: more + 1, offset: std::mem::replace(&mut offset, after), gain });
        }
        let returns = pins.iter().zip(&offset).all(|(pin, &added)| pin.is_none() || added == 0);
        (returns && offset != zero).then_some(Lap { legs, wait: Wait { rates: offset, guards } })
    }

    /// About how many laps lie between `zone` and the far end of `after`.
    pub fn count(&self, zone: &impl Zone, after: &impl Zone) -> u64 {
        let running = self.wait.rates.iter().enumerate().filter(|&(_, &rate)| rate != 0);
        let laps = running.map(|(timer, rate)| {
            let (from, to) = (zone.range(Form::of(timer)), after.range(Form::of(timer)));
            from.low.abs_diff(to.low).max(from.high.abs_diff(to.high)) / rate.unsigned_abs()
        });
        laps.max().unwrap_or(0)
    }
}
