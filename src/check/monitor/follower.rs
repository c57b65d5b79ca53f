//! One spec on its way along a log, and its outcome at the end.

use std::sync::Arc;

use itertools::Itertools;

use super::explain::Scene;
use super::pass::{Depth, Pass};
use crate::budget::{Budget, Stop};
use crate::check::checker::Event;
use crate::check::problem::Problem;
use crate::log::Timeline;
use crate::logic::{Atom, Dag, Direction, Formula, Ltl, Node, Rooted, Window, premise_probes};
use crate::model::{AtomDefinition, ExprId, Property, Spec};
use crate::monitor::{Conclusion, Listing, MAX_LISTED, Purpose, Setting, Watch};
use crate::outcome::{Breach, Failure, Observed, Outcome, Unanswered, Vacuity, Verdict, Witness};
use crate::syntax::{Diagnostic, Span};

/// This many of a spec's failures come with their reasons.
const MAX_EXPLAINED: usize = 1000;

/// A spec as a formula, and for each of its premises a formula that fails where the premise is true.
pub struct Linear<'a> {
    spec: &'a Spec,
    formula: Formula,
    probes: Vec<(Option<Span>, Formula)>,
}

impl<'a> Linear<'a> {
    /// An invariant is `G` of an atom, which is added to `atoms`.
    pub fn new(problem: &Problem, spec: &'a Spec, atoms: &mut Vec<AtomDefinition>) -> Option<Linear<'a>> {
        let mut globally = |expr: ExprId, span: Span| {
            atoms.push(AtomDefinition { expr, text: problem.sources.one_line(span) });
            let mut dag = Dag::default();
            let atom = dag.add_at(Node::Atom(Atom(atoms.len() as u32 - 1)), span);
            let root = dag.temporal(Ltl::Globally(Direction::Future, Window::UNBOUNDED, atom));
            Formula::Ltl(Rooted { dag, root })
        };
        let (formula, probes) = match &spec.property {
            Property::Temporal(formula) => {
                (formula.clone(), premise_probes(formula).map(|probe| (probe.span, probe.formula)).collect())
            }
            Property::Invariant(invariant) => {
                let probe =
                    spec.premise.map(|(expr, span)| (Some(span), globally(problem.negated_premises[&expr], span)));
                (globally(invariant.expr, spec.span), probe.into_iter().collect())
            }
            _ => return None,
        };
        Some(Linear { spec, formula, probes })
    }

    pub fn atoms(&self) -> Vec<Atom> {
        self.probes.iter().map(|(_, probe)| probe).chain([&self.formula]).flat_map(Formula::atoms).collect()
    }
}

pub struct Follower<'a> {
    pass: &'a Pass<'a>,
    linear: Linear<'a>,
    atoms: Vec<usize>,
    steps: u64,
    watch: Result<Watch, Stop>,
    /// The premises that have not been true yet.
    probes: Vec<(Option<Span>, Watch)>,
    /// The intervals that began failures, each with its part.
    explained: Vec<(usize, Breach)>,
    /// The steps around the first failure, or those that have decided the verdict, and the first of them.
    shown: Option<(Witness, u64)>,
}

impl<'a> Follower<'a> {
    pub fn new(pass: &'a Pass<'a>, linear: Linear<'a>, constants: &[Option<bool>], budget: &Budget) -> Follower<'a> {
        let setting = |purpose| Setting { purpose, constants, tuning: pass.tuning, budget };
        let watch = Watch::new(&linear.formula, setting(Purpose::Everything));
        let probes = linear.probes.iter().filter(|_| pass.depth == Depth::Everything);
        let probes =
            probes.filter_map(|(span, probe)| Some((*span, Watch::new(probe, setting(Purpose::Evidence)).ok()?)));
        let atoms = linear.atoms().into_iter().map(|atom| atom.0 as usize).unique().collect();
        Follower { pass, probes: probes.collect(), linear, atoms, steps: 0, watch, explained: Vec::new(), shown: None }
    }

    pub fn obey(&self, budget: &Budget) {
        self.watch.iter().chain(self.probes.iter().map(|(_, probe)| probe)).for_each(|watch| watch.obey(budget));
    }

    #[inline]
    pub fn tells_apart(&self, letter: &[bool], other: &[bool]) -> bool {
        self.atoms.iter().fold(false, |differs, &atom| differs | (letter[atom] != other[atom]))
    }

    /// Takes the steps up to `end`, which have this letter. True if there is news.
    #[inline]
    pub fn read(&mut self, letter: &[bool], end: u64) -> bool {
        let steps = end - std::mem::replace(&mut self.steps, end);
        if steps == 0 {
            return false;
        }
        if !self.probes.is_empty() {
            self.probes.retain_mut(|(_, probe)| !probe.read(letter, steps));
        }
        self.watch.as_mut().is_ok_and(|watch| watch.read(letter, steps))
    }

    /// Explains new failures while their steps are still at hand.
    pub fn take_news(&mut self, scene: &mut Scene, timeline: &Timeline) {
        let Ok(watch) = &mut self.watch else { return };
        let (formula, is_live) = (&self.linear.formula, self.pass.log.is_live());
        self.probes.clear();
        let fresh = watch.take_fresh(MAX_EXPLAINED - if is_live { 0 } else { self.explained.len() });
        let mut news = Vec::new();
        if fresh.is_empty() && self.shown.is_none() {
            self.shown = Some(scene.of_verdict(formula));
            news.push(Vec::new());
        }
        for (part, steps) in fresh {
            let always = watch.always(part);
            let mut breach = Breach { steps, is_row: false, bindings: always.bindings.clone(), reasons: Vec::new() };
            if self.explained.len() < MAX_EXPLAINED {
                let atoms = scene.explain(formula, always, &mut breach);
                if self.explained.is_empty() {
                    self.shown = Some(scene.of_breach(&breach, &atoms));
                }
                self.explained.push((part, breach.clone()));
            }
            news.push(vec![breach]);
        }
        for failures in news.into_iter().filter(|_| is_live) {
            let steps = failures.first().map_or((scene.steps - 1, scene.steps - 1), |breach| breach.steps);
            let timeline = Arc::new(timeline.of_steps(steps));
            let observed = Observed { steps: scene.steps, is_news: true, failures, timeline, ..Observed::default() };
            let outcome = Outcome::new(self.pass.problem.subject(self.linear.spec), Verdict::Violated, None);
            self.pass.checker.announce(Event::Failure(&Outcome { log: Some(observed.into()), ..outcome }));
        }
    }

    /// `cut` says why the log was not read to its end.
    pub fn outcome(mut self, scene: &Scene, timeline: &Arc<Timeline>, cut: Option<&Unanswered>) -> Outcome {
        let (problem, spec) = (self.pass.problem, self.linear.spec);
        let mut watch = match self.watch {
            Ok(watch) => watch,
            Err(stop) => return Outcome::unknown(problem.subject(spec), &stop.into()),
        };
        let is_whole = cut.is_none() && !(self.pass.depth == Depth::FirstFailure && watch.is_violated());
        let mut observed =
            Observed { steps: scene.steps, is_whole, timeline: Arc::clone(timeline), ..Observed::default() };
        let mut outcome = match (watch.conclusion(), cut) {
            (Conclusion::Decided { holds, at }, _) if scene.steps > 0 => {
                observed.decided_at = at;
                Outcome::new(problem.subject(spec), if holds { Verdict::Holds } else { Verdict::Violated }, None)
            }
            (_, Some(cut)) => {
                Outcome { unanswered: Some(cut.clone()), ..Outcome::new(problem.subject(spec), Verdict::Unknown, None) }
            }
            (Conclusion::Unknown(stop), _) => Outcome::unknown(problem.subject(spec), &Failure::Stopped(stop)),
            _ => Outcome::new(problem.subject(spec), Verdict::Open, None),
        };
        let listings = watch.listings();
        let mut warnings = Vec::new();
        if let Some(stop) = listings.iter().find_map(|listing| listing.stop.as_ref()) {
            (observed.is_whole, observed.is_unsearched) = (false, true);
            let warning = Diagnostic::warning("unlisted", spec.span, format!("not every failure is listed: {stop}"));
            warnings.extend(outcome.code().is_none().then_some(warning));
        }
        let all = |of: fn(&Listing) -> &Vec<(u64, u64)>| merged(listings.iter().map(of).kmerge().copied());
        let (violations, pending) = (all(|listing| &listing.violations), all(|listing| &listing.pending));
        (observed.unlisted, observed.may_count_twice) = unlisted(&listings, &violations);
        if observed.unlisted > 0 {
            warnings.push(Diagnostic::warning(
                "unlisted",
                spec.span,
                format!("only the first {MAX_LISTED} failures are listed"),
            ));
        }
        observed.failures = failures(&listings, self.explained, |part| watch.always(part).bindings.clone());
        observed.lists = (!listings.is_empty()).then_some([violations, pending]);

        let is_passed = matches!(outcome.verdict, Verdict::Holds | Verdict::Open) && is_whole;
        if let Some(span) =
            self.probes.iter_mut().find_map(|(span, probe)| (is_passed && probe.lacks_evidence()).then_some(*span))
        {
            let span = span.unwrap_or(spec.span);
            let text = problem.sources.one_line(span);
            let premise = if span == spec.span { "its premise".into() } else { format!("the premise `{text}`") };
            let warning = Diagnostic::warning(
                "vacuous",
                span,
                format!("the log does not test the spec: {premise} is never true"),
            );
            warnings.push(warning.with_note("check that the premise says what you mean, and that the test gets there"));
            outcome.vacuity = Some(Vacuity::Premise);
        }
        outcome.messages.extend(warnings.into_iter().map(|warning| problem.message(warning, Some(spec))));
        (outcome.witness, observed.first_shown) =
            self.shown.map_or((None, 0), |(witness, first)| (Some(witness), first));
        Outcome { log: Some(observed.into()), ..outcome }
    }
}

/// The first failures of all parts, each with the reasons of an interval in it.
fn failures(
    listings: &[Listing],
    explained: Vec<(usize, Breach)>,
    bindings: impl Fn(usize) -> Vec<(String, String)>,
) -> Vec<Breach> {
    let each = listings.iter().zip(0..).map(|(listing, part)| {
        listing
            .violations
            .chunk_by(Breach::is_next_step)
            .map(move |row| ((row[0].0, row[row.len() - 1].1), part, row.len() > 1))
    });
    let breach = |(steps @ (from, to), part, is_row): ((u64, u64), usize, bool)| {
        let is_inside =
            |(own, breach): &&(usize, Breach)| *own == part && from <= breach.steps.0 && breach.steps.1 <= to;
        match explained.iter().find(is_inside) {
            Some((_, breach)) => Breach { steps, is_row, ..breach.clone() },
            None => Breach { steps, is_row, bindings: bindings(part), reasons: Vec::new() },
        }
    };
    each.kmerge().take(MAX_EXPLAINED).map(breach).collect()
}

/// How many failures the list leaves out, and whether some of those may share a step with another part's.
fn unlisted(listings: &[Listing], listed: &[(u64, u64)]) -> (u64, bool) {
    let (mut count, mut may_overlap) = (0, false);
    for (part, listing) in listings.iter().enumerate() {
        let Some(&(_, end)) = listing.violations.last().filter(|&&(_, end)| end < listing.last_step) else { continue };
        if !listed.iter().any(|&(from, to)| from <= end + 1 && listing.last_step <= to) {
            count += listing.count - listing.violations.len() as u64;
            may_overlap |= listings.iter().enumerate().any(|(other, own)| other != part && own.last_step > end);
        }
    }
    (count, may_overlap)
}

/// Joins those of some sorted intervals that share a step.
fn merged(intervals: impl Iterator<Item = (u64, u64)>) -> Vec<(u64, u64)> {
    intervals.coalesce(|a, b| if b.0 <= a.1 { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }).collect()
}
