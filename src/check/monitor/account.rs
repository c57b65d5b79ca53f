//! What a log has shown of one spec: its failures as they come, and its outcome at the end.

use std::sync::Arc;

use itertools::Itertools;

use super::explain::Explainer;
use super::pass::{Depth, Pass};
use crate::check::checker::Event;
use crate::check::problem::Problem;
use crate::log::Timeline;
use crate::logic::{Atom, Dag, Direction, Formula, Ltl, Node, Rooted, Window, premise_probes};
use crate::model::{AtomDefinition, ExprId, Property, Spec};
use crate::monitor::{Conclusion, Course, Follower, Listing, Lists, MAX_LISTED, Uses, Watch};
use crate::outcome::{Breach, Error, Failure, Observed, Outcome, Unanswered, Vacuity, Verdict, Witness};
use crate::syntax::{Diagnostic, Span};

/// This many of a spec's failures come with their reasons.
const MAX_EXPLAINED: usize = 1000;

pub struct Account<'a> {
    pub spec: &'a Spec,
    pub formula: Formula,
    /// For each premise, a formula that fails where it is true.
    pub probes: Vec<(Option<Span>, Formula)>,
    /// The intervals that began failures, each with its part.
    explained: Vec<(usize, Breach)>,
    /// The steps around the first failure, or those that have decided the verdict, and the first of them.
    shown: Option<(Witness, u64)>,
}

impl<'a> Account<'a> {
    /// An invariant is `G` of an atom, which is added to `atoms`.
    pub fn new(problem: &Problem, spec: &'a Spec, atoms: &mut Vec<AtomDefinition>) -> Option<Account<'a>> {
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
        Some(Account { spec, formula, probes, explained: Vec::new(), shown: None })
    }

    pub fn atoms(&self) -> Vec<Atom> {
        self.probes.iter().map(|(_, probe)| probe).chain([&self.formula]).flat_map(Formula::atoms).collect()
    }

    /// Explains new failures while their steps are still at hand.
    pub fn take_news(
        &mut self,
        pass: &Pass,
        explainer: &mut Explainer,
        watch: &mut Watch,
        course: &mut Course,
        timeline: &Timeline,
    ) {
        let (formula, is_live) = (&self.formula, pass.log.is_live());
        let fresh = watch.take_fresh(MAX_EXPLAINED - if is_live { 0 } else { self.explained.len() });
        let mut news = Vec::new();
        if fresh.is_empty() && self.shown.is_none() {
            self.shown = Some(explainer.of_verdict(course, formula));
            news.push(Vec::new());
        }
        for (part, steps) in fresh {
            let always = watch.always(part);
            let mut breach = Breach { steps, is_row: false, bindings: always.bindings.clone(), reasons: Vec::new() };
            if self.explained.len() < MAX_EXPLAINED {
                let atoms = explainer.explain(course, formula, always, &mut breach);
                if self.explained.is_empty() {
                    self.shown = Some(explainer.of_breach(course, &breach, &atoms));
                }
                self.explained.push((part, breach.clone()));
            }
            news.push(vec![breach]);
        }
        for failures in news.into_iter().filter(|_| is_live) {
            let steps = failures.first().map_or((course.steps - 1, course.steps - 1), |breach| breach.steps);
            let timeline = Arc::new(timeline.of_steps(steps));
            let observed = Observed { steps: course.steps, is_news: true, failures, timeline, ..Observed::default() };
            let outcome = Outcome::new(pass.problem.subject(self.spec), Verdict::Violated, None);
            pass.checker.announce(Event::Failure(&Outcome { log: Some(observed.into()), ..outcome }));
        }
    }

    /// `cut` says why the log was not read to its end.
    pub fn outcome(
        self,
        pass: &Pass,
        follower: &mut Follower,
        course: &Course,
        timeline: &Arc<Timeline>,
        cut: Option<&Unanswered>,
    ) -> Outcome {
        let (problem, spec) = (pass.problem, self.spec);
        let watch = match &mut follower.watch {
            Ok(watch) => watch,
            Err(stop) => return Outcome::unknown(problem.subject(spec), &stop.clone().into()),
        };
        let is_whole = cut.is_none() && !(pass.depth == Depth::FirstFailure && watch.is_violated());
        let mut observed =
            Observed { steps: course.steps, is_whole, timeline: Arc::clone(timeline), ..Observed::default() };
        let mut outcome = match (watch.conclusion(), cut) {
            (Conclusion::Decided { holds, at }, _) if course.steps > 0 => {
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
        let Lists { violations, pending, unlisted, may_count_twice } = Lists::new(&listings);
        (observed.unlisted, observed.may_count_twice) = (unlisted, may_count_twice);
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
        if is_passed && let Some(premise) = follower.idle_premise() {
            let span = self.probes[premise].0.unwrap_or(spec.span);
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

/// What these specs read of a log.
pub fn uses_of(problem: &Problem, accounts: &[Account], definitions: &[AtomDefinition]) -> Result<Uses, Error> {
    let read = |own: &Account| {
        own.atoms().into_iter().map(|atom| (definitions[atom.0 as usize].expr, own.spec.span)).collect_vec()
    };
    Uses::new(&problem.model, &accounts.iter().flat_map(read).collect_vec()).map_err(|error| problem.error(error))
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
