//! What became of a proof under `--certify`.

use std::sync::Arc;

use itertools::Itertools;

use super::{Outcome, Report};
use crate::proof::Certificate;

/// A file's name has at most this many characters of a spec's name.
const MAX_STEM: usize = 80;
/// The code of a certificate that `verify` rejects.
pub(crate) const INVALID_CERTIFICATE: &str = "invalid-certificate";

/// A certificate that has passed its check, or why there is none.
pub(crate) type Certification = Result<Arc<Certificate>, String>;

impl Outcome {
    /// Under [`Checker::certify`](crate::Checker::certify), for a verdict that rests on a proof: whether a
    /// certificate has passed its check.
    pub fn is_certified(&self) -> Option<bool> {
        self.certification.as_ref().map(Result::is_ok)
    }

    /// The model with the spec, and the witness circuit, both in binary AIGER.
    pub fn certificate(&self) -> Option<(&[u8], &[u8])> {
        let certificate = self.certification.as_ref()?.as_ref().ok()?;
        Some((&certificate.model, &certificate.witness))
    }

    /// What stands for the spec in the name of a file: the `patience` of `3-patience.vcd`.
    pub fn file_stem(&self) -> String {
        let instance = Some(self.instance()).filter(|&instance| instance != "main");
        let parts = instance.into_iter().chain([self.name().unwrap_or("spec")]);
        let words = parts.flat_map(|part| part.split(|symbol: char| !symbol.is_ascii_alphanumeric()));
        format!("{:.MAX_STEM$}", words.filter(|word| !word.is_empty()).join("_"))
    }

    /// As `is_certified`, with the reason why not.
    pub(crate) fn certified(&self) -> Option<Result<(), &str>> {
        Some(self.certification.as_ref()?.as_ref().map(drop).map_err(String::as_str))
    }
}

impl Report {
    /// The outcomes that may have certificates. For `bound`, they are those of its specs at the value found.
    pub fn proved(&self) -> &[Outcome] {
        if self.at_bound.is_empty() { self.outcomes() } else { &self.at_bound }
    }

    /// For `bound` under `--certify`: whether the value is certified, or why not.
    pub(crate) fn bound_certification(&self) -> Option<Result<(), &str>> {
        self.at_bound.iter().filter_map(Outcome::certified).reduce(Result::and)
    }
}
