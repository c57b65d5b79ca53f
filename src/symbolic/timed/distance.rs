//! The least or greatest number of steps from one condition to another, read off the zones.
//!
//! A counter of the question's own starts in some state of the first condition, and stops the path at the second.
//! The zones bound its values, and a path that attains the bound shows that it is exact.

use super::quest::{Extent, Reach};
use super::search::Timed;
use super::setting::Posed;
use crate::model::ExprId;
use crate::symbolic::encode::Encoder;
use crate::symbolic::register::Register;
use crate::symbolic::search::Constraints;
use crate::trace::Lasso;
use crate::tuning::Tuning;
use crate::zone::{Form, Span};

const COUNTER_BITS: usize = 50;

/// A number of steps, and a finite path from an initial state that ends with them.
pub struct TimedDistance {
    pub steps: u64,
    pub path: Lasso,
}

impl Timed<'_> {
    /// Every path must go on for ever, and be fair. `None` also if there is no such distance.
    pub fn distance(&mut self, is_greatest: bool, from: ExprId, to: ExprId) -> Option<TimedDistance> {
        let pose = |encoder: &mut Encoder, mut constraints: Constraints, roots: &[ExprId]| {
            let (from, to, manager) = (encoder.boolean(roots[0]), encoder.boolean(roots[1]), encoder.manager());
            let (flag, bits) = (manager.new_bit(), (0..COUNTER_BITS).map(|_| manager.new_bit()).collect::<Vec<_>>());
            let counter = Register::unsigned(bits.clone()).expect("the counter is narrow enough");
            let (runs, is_zero) = (manager.var(flag.now()), counter.within(manager, Span::only(0), false));
            let top = counter.within(manager, Span::only(counter.domain.high), false);
            let has_started = runs.and(&is_zero.implies(&from));
            let counts = has_started
                .and_not(&to)
                .and(&runs.primed())
                .and(&top.choose(&top.primed(), &counter.advances(manager, 1)));
            constraints.moves.push(counts.or(&is_zero.primed().and_not(&runs)));
            constraints.init.push(is_zero);
            constraints.state_bits.extend(bits.iter().chain([&flag]));
            Posed {
                constraints,
                target: if is_greatest { has_started } else { has_started.and(&to) },
                registers: vec![bits],
                latches: Vec::new(),
                idle: runs.not(),
            }
        };
        let subject = self.subject;
        subject.with_timers(&subject.cone(&[from, to]), &[from, to], pose, |mut setting| {
            let machine = setting
                .machine(Tuning { zone_leaning: subject.tuning.zone_leaning && is_greatest, ..subject.tuning }, 1)?;
            // The greatest value is sought, so only a larger one may stand for a smaller.
            machine.leanings.iter().all(|&(_, sign)| sign > 0).then_some(())?;
            let form = Form::of(1 + machine.dials.iter().position(|dial| dial.variable.is_none())?);
            let extent = self.pursue(&Extent(form), &machine)??;
            // The counter stops at its top, where nothing is known.
            let steps = Some(if is_greatest { extent.high } else { extent.low })
                .filter(|&steps| steps < machine.domains[form.timer()].high)?;
            let path = self.pursue(&Reach(Some((form, Span::only(steps)))), &machine)??;
            Some(TimedDistance { steps: steps.unsigned_abs(), path: setting.path(&machine, &path) })
        })
    }
}
