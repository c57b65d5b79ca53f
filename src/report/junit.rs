//! A report as JUnit XML, for a CI server: one test case for each result.

use itertools::Itertools;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use rustc_hash::FxHashMap;

use super::style::{Style, clipped};
use super::summary::headline;
use super::text::{caveats, lead};
use crate::outcome::{Fault, Finding, Outcome, Remark, Report, Review, Subject, Tightest, Verdict};

/// An unnamed spec is known by this much of its text, which unlike its line survives edits elsewhere.
const MAX_NAME_WIDTH: usize = 200;

impl Report {
    /// The XML that `--junit` writes. A refuted spec is a failure, and one that is `unknown` an error.
    /// It has one of the two unless [`Report::exit_code`] is 0.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Style};
    ///
    /// let report = Checker::new().valid(&Source::new("formula", "<A> p"))?;
    /// assert!(report.junit(&Style::new()).contains("<failure "));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn junit(&self, style: &Style) -> String {
        let style = &style.clone().colour(false);
        let name = self.model.as_deref().unwrap_or("dhs-sym");
        let mut suite = TestSuite::new(name);
        suite.add_properties(self.provenance(style));
        let mut cases = match &self.finding {
            Finding::Bound(tightest) => vec![bound_case(tightest, &self.summary(style))],
            Finding::Review(review) => {
                (0..review.specs.len()).map(|spec| review_case(review, spec, name, style)).collect()
            }
            _ => self.outcomes().iter().map(|outcome| case(outcome, name, style)).collect(),
        };
        let is_green = !cases.iter().any(|case| matches!(case.status, TestCaseStatus::NonSuccess { .. }));
        let mut add_error = |name: &str, message: String| {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(message);
            cases.push(TestCase::new(name, status));
        };
        match (&self.error, self.exit_code()) {
            (Some(error), _) => add_error("the command runs to its end", error.to_string()),
            _ if self.is_inconclusive => add_error("the run is conclusive", "the model has no trace".into()),
            (_, 4) => add_error("the command runs to its end", "there was an internal error".into()),
            (_, 1..) if is_green => add_error(
                "the run is conclusive",
                "a spec is skipped, not certified or has no trace, or a warning is denied".into(),
            ),
            _ => {}
        }
        suite.add_test_cases(told_apart(cases));
        if !self.warnings().is_empty() {
            suite.set_system_err(self.warnings().iter().map(|warning| warning.text(style)).join("\n"));
        }
        let mut document = quick_junit::Report::new("dhs-sym");
        document.add_test_suite(suite);
        // The writer drops control characters, but lets through the other two that XML forbids.
        document.to_string().expect("writing to a string cannot fail").replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
    }
}

/// A CI server may keep only one of several cases with the same class and name, so repeats are numbered.
fn told_apart(mut cases: Vec<TestCase>) -> Vec<TestCase> {
    let mut seen = FxHashMap::default();
    for case in &mut cases {
        let key = (case.classname.as_deref().map(str::to_owned), case.name.as_str().to_owned());
        let count = seen.entry(key).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            case.name = format!("{} #{count}", case.name.as_str()).into();
        }
    }
    cases
}

fn case(outcome: &Outcome, suite: &str, style: &Style) -> TestCase {
    let (verdict, subject) = (outcome.verdict(), &outcome.subject);
    let mut status = match verdict {
        _ if verdict.refutes() => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Verdict::Unknown => TestCaseStatus::non_success(NonSuccessKind::Error),
        Verdict::Skipped => TestCaseStatus::skipped(),
        _ => TestCaseStatus::success(),
    };
    let place = outcome.witness.as_ref().and_then(|witness| lead(verdict, witness));
    let message = [verdict.to_string()].into_iter().chain(place).chain(caveats(outcome)).join(": ");
    let is_success = matches!(status, TestCaseStatus::Success { .. });
    status.set_message(message).set_type(outcome.code().map_or(verdict.to_string(), str::to_owned));
    status.set_description(outcome.text(style));
    let mut case = about(subject, suite, status);
    case.set_time(outcome.stats.iter().map(|phase| phase.time).sum());
    if is_success {
        case.set_system_out(outcome.text(style));
    }
    case
}

fn about(subject: &Subject, suite: &str, status: TestCaseStatus) -> TestCase {
    let mut case =
        TestCase::new(subject.name.clone().unwrap_or_else(|| clipped(&subject.formula, MAX_NAME_WIDTH)), status);
    case.set_classname(format!("{suite}.{}", subject.instance));
    if let Some((file, line)) = &subject.place {
        case.extra.extend([("file".into(), file.into()), ("line".into(), line.to_string().into())]);
    }
    case
}

/// A spec fails with each finding that is about it, or about no single spec and names it.
fn review_case(review: &Review, spec: usize, suite: &str, style: &Style) -> TestCase {
    let concerns = |remark: &&Remark| remark.spec.map_or(remark.specs.contains(&spec), |own| own == spec);
    let remarks = review.remarks.iter().filter(concerns).collect_vec();
    let failure =
        remarks.iter().find(|remark| remark.fault.is_failure()).map(|remark| (remark, NonSuccessKind::Failure));
    let unknown = remarks.iter().find(|remark| matches!(remark.fault, Fault::Unknown { .. }));
    let text = remarks.iter().map(|remark| review.remark_text(remark, style)).join("\n");
    let Some((remark, kind)) = failure.or(unknown.map(|remark| (remark, NonSuccessKind::Error))) else {
        let mut case = about(&review.specs[spec], suite, TestCaseStatus::success());
        case.set_system_out(text);
        return case;
    };
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(review.headline(remark)).set_type(remark.fault.kind()).set_description(text);
    about(&review.specs[spec], suite, status)
}

fn bound_case(tightest: &Tightest, text: &str) -> TestCase {
    let mut status = match &tightest.together.unanswered {
        None => TestCaseStatus::success(),
        Some(why) if why.code == "no-value" => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Some(_) => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    status.set_message(headline(tightest));
    let mut case = TestCase::new(format!("bound for {}", tightest.parameter), status);
    case.set_system_out(text);
    case
}
