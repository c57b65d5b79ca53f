//! From a surveyed cone to an answer: the machines that are tried for it, and their paths as traces of the model.

use itertools::Itertools;

use super::attempts::{Failure, pursue};
use super::forks::Forks;
use super::machine::Machine;
use super::quest::Quest;
use super::setting::{Setting, Subject};
use super::survey::Survey;
use super::trail::Stretch;
use crate::bdd::Bdd;
use crate::symbolic::completion::Completion;
use crate::trace::Lasso;
use crate::tuning::Tuning;

/// The longest lap to whose length the strides are stretched.
const MAX_PERIOD: u64 = 16;
const BRIEF_WORK: u64 = 200_000_000;

pub struct Timed<'a> {
    pub subject: Subject<'a>,
    /// The most work for one search.
    pub patience: u64,
}

impl Setting<'_, '_> {
    /// `None` if none of the model's counters is a timer after all.
    pub fn machine(&self, tuning: Tuning, period: i64) -> Option<Machine> {
        let Survey { timers, flaws, .. } = &self.survey;
        let is_timed = timers.iter().any(|timer| timer.variable.is_some() || flaws.is_empty());
        is_timed.then(|| Machine::new(&self.survey, tuning, period))
    }

    pub fn path(&mut self, machine: &Machine, path: &[Stretch]) -> Lasso {
        self.trace_within(machine, path, &[], 0).expect("a path has no turns")
    }

    /// `None` if the variables outside the cone need more turns of the cycle to come back.
    pub fn trace_within(
        &mut self,
        machine: &Machine,
        stem: &[Stretch],
        cycle: &[Stretch],
        turns: usize,
    ) -> Option<Lasso> {
        self.encoder.manager().found();
        let [stem, cycle] = [stem, cycle].map(|path| path.iter().map(|part| part.in_source(machine)).collect_vec());
        let mut lasso = Completion::within_turns(self.encoder, self.cone, &stem, &cycle, turns)?;
        lasso.prefix.iter_mut().chain(&mut lasso.cycle).for_each(|block| block.truncate(self.variables));
        Some(lasso)
    }
}

impl<'a> Timed<'a> {
    /// For a question that something else can answer too.
    pub fn briefly(&self) -> Timed<'a> {
        Timed { patience: BRIEF_WORK, ..*self }
    }

    /// For a quest that names coordinates, and so needs this very machine.
    pub fn pursue<Q: Quest>(&mut self, quest: &Q, machine: &Machine) -> Option<Q::Answer> {
        pursue(quest, &mut Forks::new(machine, Q::DIVIDES), machine.tuning.zone_laps, self.patience).ok()
    }

    /// Where jumps over laps were too coarse, it tries strides that fit the laps, and then takes no such jump.
    /// `aim` gives a machine's target.
    pub fn solve<Q: Quest>(
        &mut self,
        quest: &Q,
        setting: &Setting,
        aim: impl Fn(&Machine) -> Option<Bdd>,
    ) -> Option<(Machine, Q::Answer)> {
        let (mut period, mut takes_laps) = (1, self.subject.tuning.zone_laps);
        loop {
            let mut machine = setting.machine(self.subject.tuning, period as i64)?;
            machine.target = aim(&machine)?;
            let mut forks = Forks::new(&machine, Q::DIVIDES);
            let ending = pursue(quest, &mut forks, takes_laps, self.patience);
            let Forks { lap_periods, .. } = forks;
            match ending {
                Ok(answer) => return Some((machine, answer)),
                Err(Failure::Coarse) if !lap_periods.is_empty() => {
                    let can_stretch = period == 1 && setting.survey.links.is_empty();
                    let fits = |longer: &u64| can_stretch && lap_periods.iter().all(|own| longer.is_multiple_of(*own));
                    period = (1..=MAX_PERIOD).find(fits).unwrap_or(1);
                    takes_laps = period > 1;
                }
                Err(_) => return None,
            }
        }
    }
}
