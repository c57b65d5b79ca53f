//! One reading of a log. Whatever ends it early, the verdicts and failures found so far are kept.

use std::cell::{LazyCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::account::{Account, uses_of};
use super::excerpt::Scene;
use super::explain::Explainer;
use super::pass::{Depth, Pass};
use crate::budget::{Budget, PhaseStats, Stop};
use crate::check::problem::Refusal;
use crate::log::{Flaw, Halt, Options, Summary, Timeline};
use crate::model::Spec;
use crate::monitor::{Atoms, Course, Follower, Purpose, Reading, Setting, Watch};
use crate::outcome::{Failure, Message, Outcome, Unanswered, guarded};

#[derive(Default)]
pub struct Results {
    pub outcomes: Vec<Outcome>,
    /// The fault of a row that ended the pass.
    pub error: Option<Message>,
    pub stats: Vec<PhaseStats>,
}

impl Pass<'_> {
    /// Without a budget, each spec gets one to build its monitors, and the reading gets another.
    pub fn run(&self, specs: &[Spec], budget: Option<&Budget>) -> Result<Results, Refusal> {
        guarded(|| Ok(self.read(specs, &|| budget.cloned().unwrap_or_else(|| self.checker.budget()))))?
    }

    fn read(&self, specs: &[Spec], new_budget: &dyn Fn() -> Budget) -> Result<Results, Refusal> {
        let (problem, mut definitions) = (self.problem, self.problem.model.atoms.clone());
        let mut accounts = specs.iter().filter_map(|spec| Account::new(problem, spec, &mut definitions)).collect_vec();
        let uses = uses_of(problem, &accounts, &definitions)?;
        let options = Options { texts: uses.texts.clone(), ..self.options() };
        let patience = Rc::new(RefCell::new(new_budget()));
        let reader = match self.open(&uses, &options, &patience) {
            Err(Halt::Stop(stop)) if self.depth == Depth::Everything => {
                let outcomes = specs.iter().map(|spec| self.unknown(spec, stopped(&stop))).collect();
                return Ok(Results { outcomes, ..Results::default() });
            }
            opened => opened.map_err(|halt| self.refusal(halt, Some(&uses)))?,
        };
        if let Some(flaw) = reader.missing(&uses.stranded(&reader.columns)) {
            return Err(self.refusal(flaw.into(), Some(&uses)));
        }
        let columns = reader.columns.clone();
        let scene = Scene { problem, definitions: &definitions, uses: &uses, columns: &columns };
        let atoms = Atoms::new(&problem.model, &definitions, &uses, &columns);
        accounts.retain(|_| self.depth != Depth::Rows);
        let follow = |account: &Account| {
            let probes = account.probes.iter().map(|(_, probe)| probe).filter(|_| self.depth == Depth::Everything);
            let (constants, budget) = (&atoms.constants, &new_budget());
            let setting = Setting { purpose: Purpose::Everything, constants, tuning: self.tuning, budget };
            Follower::new(&account.formula, &probes.collect_vec(), setting)
        };
        let followers = accounts.iter().map(follow).collect();
        let mut reading = Reading::new(&uses, &reader, atoms, followers, self.log.is_live());

        // Its time starts here, since a spec may have spent all of its own on building monitors.
        let budget = new_budget();
        patience.replace(budget.clone());
        reading.followers.iter().for_each(|follower| follower.obey(&budget));
        budget.phase("reading the log");
        let mut explainer = Explainer::new(scene, new_budget);
        let mut listener = |place: usize, watch: &mut Watch, course: &mut Course, timeline: &Timeline| {
            accounts[place].take_news(self, &mut explainer, watch, course, timeline);
            self.depth != Depth::FirstFailure
        };
        let summary = reader.read(&budget, |run| reading.take(run, &mut listener));
        reading.release(true, &summary.timeline, &mut listener);
        let results = self.conclude(specs, accounts, reading, scene, summary, &budget)?;
        let stats = if self.depth == Depth::Everything { budget.progress().take() } else { Vec::new() };
        Ok(Results { stats, ..results })
    }

    fn conclude(
        &self,
        specs: &[Spec],
        accounts: Vec<Account>,
        mut reading: Reading,
        scene: Scene,
        summary: Summary,
        budget: &Budget,
    ) -> Result<Results, Refusal> {
        let Summary { timeline, cut, lossless_step, mut halt } = summary;
        let (steps, timeline, mut flaws) = (reading.course.steps, Arc::new(timeline), Vec::new());
        if steps > 0 && self.depth != Depth::FirstFailure {
            match reading.symbols.slips(budget) {
                Ok(slips) => flaws = slips,
                Err(stop) => halt = halt.or(Some(stop.into())),
            }
        }
        let unread = match halt {
            Some(Halt::Stop(stop)) if self.depth == Depth::Rows => return Err(stop.into()),
            Some(Halt::Stop(stop)) => Some(stopped(&stop)),
            Some(Halt::Flaw(flaw)) => {
                flaws.insert(0, *flaw);
                Some(bad_log("the rest of the log cannot be read"))
            }
            None => None,
        };
        if let Some(flaw) =
            flaws.first().filter(|flaw| self.depth != Depth::Everything || flaw.line.is_none() && steps == 0)
        {
            return Err(self.refusal(flaw.clone().into(), Some(scene.uses)));
        }
        let mut followed = accounts.into_iter().zip(&mut reading.followers).peekable();
        let outcome = |spec: &Spec| {
            let Some((account, follower)) = followed.next_if(|(account, _)| std::ptr::eq(account.spec, spec)) else {
                return self.skipped(spec);
            };
            let exprs = account.atoms().into_iter().map(|atom| scene.definitions[atom.0 as usize].expr);
            let reads = LazyCell::new(|| scene.uses.read_by(&self.problem.model, exprs));
            if flaws
                .iter()
                .any(|flaw: &Flaw| flaw.is_voiding && flaw.wanted.is_none_or(|wanted| reads.contains(&wanted)))
            {
                return self.unknown(spec, bad_log("the log can be read in two ways"));
            }
            let mut outcome = account.outcome(self, follower, &reading.course, &timeline, unread.as_ref());
            if let Some(lapse) = follower.lapses.first() {
                self.doubt_lapse(&mut outcome, spec, lapse, scene, &timeline, lossless_step.as_deref());
            }
            cut.iter().for_each(|cut| self.doubt_cut(&mut outcome, spec, cut, &reads, steps));
            outcome
        };
        let outcomes = specs.iter().map(outcome).collect();
        let error = flaws.into_iter().next().map(|flaw| self.message(flaw, Some(scene.uses)));
        Ok(Results { outcomes, error, stats: Vec::new() })
    }
}

fn stopped(stop: &Stop) -> Unanswered {
    Unanswered::from(&Failure::Stopped(stop.clone()))
}

fn bad_log(reason: &str) -> Unanswered {
    Unanswered { code: "bad-log", reason: reason.into() }
}
