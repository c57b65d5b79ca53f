//! What the work is doing now, and what each phase has cost. Another thread may read it.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The totals of one phase, over all the times that it was entered.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PhaseStats {
    pub name: &'static str,
    pub time: Duration,
    /// The most BDD variables in use.
    pub variables: usize,
    pub iterations: u64,
    /// The most BDD nodes alive at once, or the states stored by the explicit engine.
    pub peak_nodes: usize,
}

#[derive(Debug, Default)]
pub struct Progress(Mutex<Record>);

#[derive(Debug, Default)]
struct Record {
    phases: Vec<PhaseStats>,
    running: Option<(usize, Instant)>,
}

impl Record {
    fn close(&mut self) {
        if let Some((index, since)) = self.running.take() {
            self.phases[index].time += since.elapsed();
        }
    }
}

impl Progress {
    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn enter(&self, name: &'static str) {
        let mut record = self.record();
        record.close();
        let known = record.phases.iter().position(|phase| phase.name == name);
        let index = known.unwrap_or_else(|| {
            record.phases.push(PhaseStats { name, ..PhaseStats::default() });
            record.phases.len() - 1
        });
        record.running = Some((index, Instant::now()));
    }

    /// Adds `iterations` to the running phase, and raises its peaks.
    pub fn advance(&self, iterations: u64, variables: usize, nodes: usize) {
        let mut record = self.record();
        if let Some((index, _)) = record.running {
            let phase = &mut record.phases[index];
            phase.iterations += iterations;
            phase.variables = phase.variables.max(variables);
            phase.peak_nodes = phase.peak_nodes.max(nodes);
        }
    }

    /// The running phase, for a progress line.
    pub fn current(&self) -> Option<PhaseStats> {
        let record = self.record();
        record.running.map(|(index, _)| record.phases[index].clone())
    }

    /// Ends the running phase and hands over all phases so far, in order of first entry.
    pub fn take(&self) -> Vec<PhaseStats> {
        let mut record = self.record();
        record.close();
        std::mem::take(&mut record.phases)
    }
}
