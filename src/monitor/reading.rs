//! All specs on their way along a log. A spec is given steps when its own atoms change.

use super::atoms::Atoms;
use super::follower::Follower;
use super::lapses::Lapse;
use super::recent::Recent;
use super::rivals::Rivals;
use super::symbols::Symbols;
use super::uses::Uses;
use super::watch::Watch;
use crate::log::{Halt, Reader, Run, Timeline};

/// No spec lags more runs behind the log, so that the steps of a failure are still at hand when it is found.
const MAX_HELD_RUNS: u64 = 32;

/// What is known of the log so far.
pub struct Course {
    pub atoms: Atoms,
    pub recent: Recent,
    pub steps: u64,
}

/// Is given the place and the watch of a spec that has news. It answers whether the reading goes on.
pub trait Listener: FnMut(usize, &mut Watch, &mut Course, &Timeline) -> bool {}
impl<F: FnMut(usize, &mut Watch, &mut Course, &Timeline) -> bool> Listener for F {}

pub struct Reading {
    pub course: Course,
    pub followers: Vec<Follower>,
    pub symbols: Symbols,
    rivals: Rivals,
    /// That of the last run, and room for that of the next.
    letter: Vec<bool>,
    next: Vec<bool>,
    runs: u64,
    /// The next row may be long in coming, so no spec waits for it.
    is_live: bool,
    /// A row since the last step has had other atoms.
    is_between: bool,
}

impl Reading {
    pub fn new(uses: &Uses, reader: &Reader, atoms: Atoms, followers: Vec<Follower>, is_live: bool) -> Reading {
        let (letter, next, rivals) = (atoms.letter(), atoms.letter(), Rivals::new(uses, reader));
        let course = Course { atoms, recent: Recent::new(uses.variables.len()), steps: 0 };
        let symbols = Symbols::new(uses, reader);
        Reading { course, followers, symbols, rivals, letter, next, runs: 0, is_live, is_between: false }
    }

    /// False if the listener has ended the reading.
    #[inline]
    pub fn take(&mut self, run: Run<'_>, listener: &mut impl Listener) -> Result<bool, Halt> {
        if run.is_new {
            self.symbols.observe(run.cells, &self.course.atoms).map_err(|flaw| flaw.at(run.line))?;
            let evaluated = self.course.atoms.evaluate(run.cells, &mut self.next);
            if run.steps == 0 {
                return Ok(evaluated.is_err() || self.pass_over(&run));
            }
            evaluated
                .and_then(|()| self.rivals.check(run.cells, &self.course.atoms, self.course.steps))
                .map_err(|flaw| flaw.at(run.line))?;
            if std::mem::take(&mut self.is_between) {
                self.followers.iter_mut().for_each(|follower| follower.lapses.step(&self.next));
            }
            self.runs += 1;
            if !self.release(self.runs.is_multiple_of(MAX_HELD_RUNS), run.timeline, listener) {
                return Ok(false);
            }
            std::mem::swap(&mut self.letter, &mut self.next);
            self.course.recent.push(self.course.steps, run.cells);
        }
        self.course.steps += run.steps;
        Ok(!self.is_live || self.release(true, run.timeline, listener))
    }

    fn pass_over(&mut self, run: &Run<'_>) -> bool {
        let (step, before) = (self.course.steps, Some(&self.letter[..]).filter(|_| self.course.steps > 0));
        self.is_between |= before != Some(&self.next);
        for follower in self.followers.iter_mut().filter(|_| self.is_between) {
            follower.lapses.pass_over(before, &self.next, Lapse { line: run.line, time: run.time, step, atom: None });
        }
        true
    }

    /// Brings up to date every follower, or those for which `next` is a change.
    #[inline]
    pub fn release(&mut self, takes_all: bool, timeline: &Timeline, listener: &mut impl Listener) -> bool {
        let mut goes_on = true;
        for (place, follower) in self.followers.iter_mut().enumerate() {
            if (takes_all | follower.tells_apart(&self.letter, &self.next))
                && follower.read(&self.letter, self.course.steps)
                && let Ok(watch) = &mut follower.watch
            {
                goes_on &= listener(place, watch, &mut self.course, timeline);
            }
        }
        goes_on
    }
}
