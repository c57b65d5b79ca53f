//! What a command found, as plain data: verdicts, their traces, messages and the report that holds them all.

mod certification;
mod failure;
mod finding;
mod message;
mod monitor;
mod report;
mod result;
mod review;
mod verdict;
mod witness;

pub use message::{Error, Message};
pub use report::Report;
pub use result::Outcome;
pub use verdict::Verdict;

pub(crate) use crate::budget::{PhaseStats, shares};
pub(crate) use certification::INVALID_CERTIFICATE;
pub(crate) use failure::{Failure, Unanswered, guarded};
pub(crate) use finding::{Classified, Edge, Facts, Finding, Tightest};
pub(crate) use monitor::{Breach, Observed};
pub(crate) use result::{Subject, Vacuity};
pub(crate) use review::{Change, Fault, Remark, Review};
pub(crate) use verdict::Steps;
pub(crate) use witness::{Reason, Signal, Witness};
