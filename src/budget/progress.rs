//! What the work is doing now, what it knows so far, and what each phase has cost. Another thread may read it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use itertools::Itertools;

/// About what a node, a state or a clause takes. It only ranks the users of memory.
const BYTES_PER_NODE: u64 = 16;

/// The totals of one phase, over all the times that it was entered.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PhaseStats {
    pub name: &'static str,
    /// `None` for work around the strategies, such as loading and replay.
    pub strategy: Option<&'static str>,
    /// Without the time spent waiting for a core.
    pub time: Duration,
    /// The most BDD or SAT variables in use.
    pub variables: usize,
    pub iterations: u64,
    /// The most BDD nodes alive at once, or the states or clauses stored.
    pub peak_nodes: usize,
}

/// Each strategy's percentage of the time that all took, the largest first.
pub fn shares(phases: &[PhaseStats]) -> Vec<(&'static str, u32)> {
    let times = phases.iter().filter_map(|phase| Some((phase.strategy?, phase.time))).into_grouping_map().sum();
    let total = times.values().sum::<Duration>().max(Duration::from_nanos(1));
    let ranked = times.into_iter().sorted_by_key(|&(name, time)| (std::cmp::Reverse(time), name));
    ranked.map(|(name, time)| (name, (100.0 * time.div_duration_f64(total)).round() as u32)).collect()
}

#[derive(Debug, Default)]
pub struct Progress {
    record: Mutex<Record>,
    strategy: Option<&'static str>,
    /// The most bytes that this work is known to have held.
    size: AtomicU64,
    /// The limit in megabytes for whose sake it must stop, or 0.
    eviction: AtomicU64,
    has_found: AtomicBool,
    clear_steps: AtomicU64,
}

#[derive(Debug, Default)]
struct Record {
    phases: Vec<PhaseStats>,
    running: Option<usize>,
    /// From when the running phase's time is not yet counted. `None` while it waits.
    since: Option<Instant>,
    /// The records of the strategies that are at work on it.
    parts: Vec<Arc<Progress>>,
}

impl Record {
    fn settle(&mut self) {
        if let (Some(index), Some(since)) = (self.running, &mut self.since) {
            let now = Instant::now();
            self.phases[index].time += now - std::mem::replace(since, now);
        }
    }

    fn index_of(&mut self, name: &'static str, strategy: Option<&'static str>) -> usize {
        let known = self.phases.iter().position(|phase| (phase.name, phase.strategy) == (name, strategy));
        known.unwrap_or_else(|| {
            self.phases.push(PhaseStats { name, strategy, ..PhaseStats::default() });
            self.phases.len() - 1
        })
    }
}

impl Progress {
    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn enter(&self, name: &'static str) {
        let mut record = self.record();
        record.settle();
        (record.running, record.since) = (Some(record.index_of(name, self.strategy)), Some(Instant::now()));
    }

    /// Adds `iterations` to the running phase, and raises its peaks.
    pub fn advance(&self, iterations: u64, variables: usize, nodes: usize) {
        self.grow_to(nodes as u64 * BYTES_PER_NODE);
        let mut record = self.record();
        if let Some(index) = record.running {
            let phase = &mut record.phases[index];
            phase.iterations += iterations;
            phase.variables = phase.variables.max(variables);
            phase.peak_nodes = phase.peak_nodes.max(nodes);
        }
    }

    /// Runs `wait` without charging its time to the running phase, nor to that of any part.
    pub fn idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        let parts = self.record().parts.clone();
        let pause = |own: &&Progress| {
            let mut record = own.record();
            record.settle();
            record.since.take().is_some()
        };
        let paused = parts.iter().map(Arc::as_ref).chain([self]).filter(pause).collect_vec();
        let result = wait();
        paused.iter().for_each(|own| own.record().since = Some(Instant::now()));
        result
    }

    /// A record for one strategy's work, which is part of this one from now until `gather`.
    pub(super) fn part(&self, strategy: &'static str) -> Arc<Progress> {
        let part = Arc::new(Progress { strategy: self.strategy.or(Some(strategy)), ..Progress::default() });
        self.record().parts.push(Arc::clone(&part));
        part
    }

    /// Takes in the phases of the parts.
    pub fn gather(&self) {
        let mut record = self.record();
        for own in std::mem::take(&mut record.parts).iter().flat_map(|part| part.take()) {
            let index = record.index_of(own.name, own.strategy);
            let total = &mut record.phases[index];
            (total.time, total.iterations) = (total.time + own.time, total.iterations + own.iterations);
            total.variables = total.variables.max(own.variables);
            total.peak_nodes = total.peak_nodes.max(own.peak_nodes);
        }
    }

    /// The running phase.
    pub fn current(&self) -> Option<PhaseStats> {
        let record = self.record();
        record.running.map(|index| record.phases[index].clone())
    }

    /// One line on what is running: each strategy's share, and the phase of the one that has the largest.
    pub fn status(&self) -> Option<String> {
        let parts = self.record().parts.clone();
        let so_far = |part: &Arc<Progress>| {
            let mut record = part.record();
            record.settle();
            record.phases.clone()
        };
        let shares = shares(&parts.iter().flat_map(so_far).collect_vec());
        let leader = parts.iter().find(|part| part.strategy == shares.first().map(|&(name, _)| name));
        let phase = leader.map_or(self, |leader| leader).current()?;
        let doing = match (phase.iterations, phase.peak_nodes) {
            (0, 0) => phase.name.to_owned(),
            (iteration, nodes) => format!("{}: iteration {iteration}, {nodes} nodes", phase.name),
        };
        let listed = shares.iter().map(|(name, percent)| format!("{name} {percent}%")).join(", ");
        Some(if shares.len() > 1 { format!("{doing} ({listed})") } else { doing })
    }

    /// Ends the running phase and hands over all phases so far, in order of first entry.
    pub fn take(&self) -> Vec<PhaseStats> {
        let mut record = self.record();
        record.settle();
        record.running = None;
        std::mem::take(&mut record.phases)
    }

    /// Says that the first `steps` steps of every path are free of what is looked for.
    pub fn clear(&self, steps: u64) {
        self.clear_steps.fetch_max(steps, Relaxed);
    }

    pub fn clear_steps(&self) -> u64 {
        self.clear_steps.load(Relaxed)
    }

    pub(super) fn note_find(&self) {
        self.has_found.store(true, Relaxed);
    }

    /// Whether what is looked for is proved to exist, so that only its trace is missing.
    pub fn has_found(&self) -> bool {
        self.has_found.load(Relaxed)
    }

    pub(super) fn grow_to(&self, bytes: u64) {
        self.size.fetch_max(bytes, Relaxed);
    }

    pub(super) fn size(&self) -> u64 {
        self.size.load(Relaxed)
    }

    /// Says that this work has ended, and freed its memory.
    pub fn finish(&self) {
        let mut record = self.record();
        record.settle();
        record.since = None;
        self.size.store(0, Relaxed);
    }

    pub(super) fn evict(&self, megabytes: u64) {
        self.eviction.store(megabytes.max(1), Relaxed);
    }

    /// Whether it, or a part that is still at work, has to give up its memory.
    pub fn must_leave(&self) -> bool {
        self.eviction().is_some() && self.size() > 0 || self.record().parts.iter().any(|part| part.must_leave())
    }

    pub(super) fn eviction(&self) -> Option<u64> {
        Some(self.eviction.load(Relaxed)).filter(|&megabytes| megabytes > 0)
    }
}
