//! The steps at which a dump looks at the trace. The format can fold neither repeats nor ramps.

use std::io;
use std::ops::Range;

use itertools::Itertools;

use crate::report::columns::Strip;
use crate::trace::Piece;

/// A dump that would visit more steps than this is refused.
const MAX_VISITS: u64 = 10_000_000;
/// If a trace's ramps have more steps than this in all, its long ramps are sampled.
const MAX_RAMP_STEPS: u64 = 1_000_000;
const SAMPLES: u64 = 256;

/// The part of a piece that is dumped.
pub struct Part<'a> {
    pub piece: &'a Piece,
    /// Where the whole piece starts.
    pub start: u64,
    pub steps: Range<u64>,
}

impl Part<'_> {
    fn is_ramp(&self) -> bool {
        self.piece.steps.len() <= 1 && !Piece::are_still(std::slice::from_ref(self.piece))
    }

    fn length(&self) -> u64 {
        self.steps.end - self.steps.start
    }
}

pub struct Schedule<'a> {
    strip: &'a Strip,
    window: Range<u64>,
    pub samples_ramps: bool,
}

impl<'a> Schedule<'a> {
    /// An `exact` schedule samples no ramp.
    pub fn new(strip: &'a Strip, window: Range<u64>, exact: bool) -> io::Result<Schedule<'a>> {
        let mut schedule = Schedule { strip, window, samples_ramps: false };
        let ramp_steps = schedule.total(MAX_RAMP_STEPS, |part| if part.is_ramp() { part.length() } else { 0 });
        schedule.samples_ramps = !exact && ramp_steps.is_none();
        match schedule.total(MAX_VISITS, |part| part.length().div_ceil(schedule.stride(part))) {
            Some(_) => Ok(schedule),
            None => Err(io::Error::other(format!(
                "the trace changes at more than {MAX_VISITS} steps; choose fewer with --from and --to, or with --show"
            ))),
        }
    }

    /// `None` if it passes `most`, or if there are too many parts to dump.
    fn total(&self, most: u64, count: impl Fn(&Part) -> u64) -> Option<u64> {
        let add = |sum: u64, (part, number)| Some(sum + count(&part)).filter(|&sum| sum <= most && number < MAX_VISITS);
        self.parts().zip(0..).try_fold(0, add)
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<'a>> + use<'a> {
        let (strip, Range { start: from, end }) = (self.strip, self.window.clone());
        let placed = |pieces: &'a [Piece], first: u64| {
            pieces.iter().scan(first, |next, piece| Some((piece, std::mem::replace(next, *next + piece.length()))))
        };
        let rounds = strip.loop_steps().into_iter().flat_map(move |(first, last)| {
            let period = last - first + 1;
            let needed = if Piece::are_still(&strip.cycle) { 1 } else { usize::MAX };
            (from.saturating_sub(first) / period..).take(needed).map(move |round| first + round * period)
        });
        let pieces = placed(&strip.prefix, 0).chain(rounds.flat_map(move |first| placed(&strip.cycle, first)));
        let parts = pieces.take_while(move |&(_, start)| start < end).map(move |(piece, start)| Part {
            piece,
            start,
            steps: start.max(from)..end.min(start + piece.length()),
        });
        parts.filter(|part| !part.steps.is_empty())
    }

    fn stride(&self, part: &Part) -> u64 {
        if Piece::are_still(std::slice::from_ref(part.piece)) {
            part.length()
        } else if self.samples_ramps && part.is_ramp() {
            part.length().div_ceil(SAMPLES)
        } else {
            1
        }
    }

    /// The steps of a part to look at, each with whether the steps after it, up to the next, differ from it.
    pub fn visits(&self, part: &Part) -> impl Iterator<Item = (u64, bool)> + use<> {
        let (stride, last) = (self.stride(part), part.steps.end - 1);
        let is_sampled = stride > 1 && part.is_ramp();
        let steps = (part.steps.start..=last).step_by(stride as usize).chain(is_sampled.then_some(last));
        steps.dedup().map(move |step| (step, is_sampled && step < last))
    }
}
