//! One spec on its way along a log: its watch, those of its premises, and the values that it has missed.

use itertools::Itertools;

use super::lapses::Lapses;
use super::setting::{Purpose, Setting};
use super::signal::Letter;
use super::watch::Watch;
use crate::budget::{Budget, Stop};
use crate::logic::Formula;

pub struct Follower {
    atoms: Vec<usize>,
    steps: u64,
    pub watch: Result<Watch, Stop>,
    /// The premises that have not been true yet, each with its place among those given.
    probes: Vec<(usize, Watch)>,
    pub lapses: Lapses,
}

impl Follower {
    /// A probe is a formula that fails where a premise is true.
    pub fn new(formula: &Formula, probes: &[&Formula], setting: Setting) -> Follower {
        let watch = Watch::new(formula, setting);
        let atoms =
            probes.iter().chain([&formula]).flat_map(|own| own.atoms()).map(|atom| atom.0 as usize).unique().collect();
        let probes = probes.iter().map(|probe| Watch::new(probe, Setting { purpose: Purpose::Evidence, ..setting }));
        let probes = probes.enumerate().filter_map(|(place, watch)| Some((place, watch.ok()?))).collect();
        Follower { atoms, steps: 0, watch, probes, lapses: Lapses::new(formula) }
    }

    pub fn obey(&self, budget: &Budget) {
        self.watch.iter().chain(self.probes.iter().map(|(_, probe)| probe)).for_each(|watch| watch.obey(budget));
    }

    #[inline]
    pub(super) fn tells_apart(&self, letter: &Letter, other: &Letter) -> bool {
        self.atoms.iter().fold(false, |differs, &atom| differs | (letter[atom] != other[atom]))
    }

    /// Takes the steps up to `end`, which have this letter. True if they bring a failure, or the verdict `violated`.
    #[inline]
    pub(super) fn read(&mut self, letter: &Letter, end: u64) -> bool {
        let steps = end - std::mem::replace(&mut self.steps, end);
        if steps == 0 {
            return false;
        }
        if !self.probes.is_empty() {
            self.probes.retain_mut(|(_, probe)| !probe.read(letter, steps));
        }
        let has_news = self.watch.as_mut().is_ok_and(|watch| watch.read(letter, steps));
        if has_news {
            self.probes.clear();
        }
        has_news
    }

    /// The first premise that is never true in the log. It ends the reading.
    pub fn idle_premise(&mut self) -> Option<usize> {
        self.probes.iter_mut().find_map(|(place, probe)| probe.lacks_evidence().then_some(*place))
    }
}
