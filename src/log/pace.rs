//! Whether the rows of a log, or the edges of its clock, come as often as `--step` says.
//!
//! A gap *fits* if it is within half a step of a step. Most gaps must fit, and those that do must be a step on average.
//! So jitter passes. A clock may be gated, so only a quarter of its gaps need fit.

use super::Flaw;
use super::timeline::{Style, Time};

/// The mean gap may be off by one part in this many.
const TOLERANCE: Time = 20;

pub struct Pace {
    step: Time,
    fitting: u64,
    /// What those that fit add up to.
    total: Time,
    shorter: Misfits,
    longer: Misfits,
}

#[derive(Default)]
struct Misfits {
    count: u64,
    /// If most are one gap, it is this one, by Boyer and Moore's vote.
    usual: Time,
    lead: u64,
}

impl Pace {
    pub fn new(step: Time) -> Pace {
        Pace { step, fitting: 0, total: 0, shorter: Misfits::default(), longer: Misfits::default() }
    }

    #[inline]
    pub fn add(&mut self, gap: Time) {
        if (gap - self.step).abs() < self.step - self.step / 2 {
            (self.fitting, self.total) = (self.fitting + 1, self.total + gap);
            return;
        }
        let Misfits { count, usual, lead } = if gap < self.step { &mut self.shorter } else { &mut self.longer };
        *count += 1;
        (*usual, *lead) = if *lead == 0 || *usual == gap { (gap, *lead + 1) } else { (*usual, *lead - 1) };
    }

    /// `subject` is what has these gaps, such as "the rows of `time`".
    pub fn check(&self, subject: &str, may_pause: bool) -> Result<(), Flaw> {
        let (all, expected) =
            (self.fitting + self.shorter.count + self.longer.count, self.step * Time::from(self.fitting));
        let usual = if self.shorter.count > self.fitting || self.fitting * if may_pause { 4 } else { 2 } < all {
            if self.shorter.count > self.longer.count { self.shorter.usual } else { self.longer.usual }
        } else if (self.total - expected).abs() > self.step / 2 + expected / TOLERANCE {
            self.total / Time::from(self.fitting)
        } else {
            return Ok(());
        };
        let [usual, step] = [usual, self.step].map(|time| Style::Scaled.show(time).unwrap_or_default());
        Err(Flaw::new(format!("{subject} are usually {usual} apart, but `--step` is {step}")).voiding())
    }
}
