//! A report as JSON. Scripts depend on it: fields may be added, and never changed or removed.
//!
//! Each struct here is one object of the format, or a group of fields that several objects have.

mod findings;
mod results;
mod review;

use serde::Serialize;

use self::findings::{BoundJson, FactsJson};
use self::results::{PhaseJson, ResultJson, WarningJson, phases};
use self::review::ReviewJson;
use super::style::Style;
use crate::outcome::{Finding, Report};
use crate::trace::JsonFormat;

#[derive(Serialize)]
struct ReportJson<'a> {
    format: u8,
    version: &'static str,
    step: Option<String>,
    inputs: Vec<InputJson<'a>>,
    model: Option<&'a str>,
    #[serde(serialize_with = "super::reasons_json::entries")]
    defines: &'a [(String, i64)],
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<usize>,
    warnings: Vec<WarningJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<WarningJson<'a>>,
    #[serde(flatten)]
    finding: FindingJson<'a>,
    #[serde(flatten)]
    certified: Option<results::CertifiedJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Vec<PhaseJson>>,
}

#[derive(Serialize)]
struct InputJson<'a> {
    file: &'a str,
    sha256: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum FindingJson<'a> {
    Verdicts { results: Vec<ResultJson<'a>> },
    Facts(FactsJson<'a>),
    Bound(Box<BoundJson<'a>>),
    Review(ReviewJson<'a>),
    Text(std::collections::BTreeMap<&'a str, &'a str>),
}

impl Report {
    /// One JSON object on one line, as `--json` prints it.
    ///
    /// ```
    /// use dhs_sym::{Checker, Source, Style};
    ///
    /// let report = Checker::new().sat(&Source::new("formula", "p & !p"))?;
    /// assert!(report.json(&Style::new()).contains(r#""verdict":"unsat""#));
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    pub fn json(&self, style: &Style) -> String {
        let format = self.json_format(style);
        let finding = match &self.finding {
            Finding::Verdicts => FindingJson::Verdicts {
                results: self.outcomes().iter().map(|outcome| ResultJson::new(outcome, format, style)).collect(),
            },
            Finding::Facts(facts) => FindingJson::Facts(facts.into()),
            Finding::Bound(tightest) => {
                FindingJson::Bound(BoundJson::new(tightest, self.outcomes().first(), format).into())
            }
            Finding::Review(review) => FindingJson::Review(ReviewJson::new(review, format)),
            Finding::Aiger(_) => FindingJson::Text([].into()),
            Finding::Text(key, text) => FindingJson::Text([(*key, text.as_str())].into()),
        };
        let report = ReportJson {
            format: format as u8,
            version: env!("CARGO_PKG_VERSION"),
            step: style.step_text(),
            inputs: self.inputs.iter().map(|(file, hash)| InputJson { file, sha256: hash.as_deref() }).collect(),
            model: self.model.as_deref(),
            defines: &self.defines,
            left_out: Some(self.left_out).filter(|&count| count > 0),
            warnings: self.warnings().iter().map(|warning| WarningJson::new(warning, format)).collect(),
            error: self.error.as_ref().map(|error| WarningJson::new(error, format)),
            finding,
            certified: self.bound_certification().map(Into::into),
            stats: phases(&self.stats, style),
        };
        serde_json::to_string(&report).expect("every key is a string")
    }

    /// The format that was asked for, unless a trace is too long for it.
    fn json_format(&self, style: &Style) -> JsonFormat {
        let of_outcomes =
            self.outcomes().iter().filter_map(|outcome| outcome.witness.as_ref().filter(|_| outcome.log.is_none()));
        let of_warnings = self.warnings().iter().filter_map(|warning| warning.witness.as_deref());
        of_outcomes
            .chain(of_warnings)
            .map(|witness| witness.lasso.least_format())
            .fold(style.json_format, JsonFormat::max)
    }
}
