//! The table of `--stats`.

use super::style::Style;
use crate::outcome::{PhaseStats, shares};

/// A table after an empty line, or nothing if it was not asked for.
pub fn stats(phases: &[PhaseStats], style: &Style) -> Vec<String> {
    if !style.stats || phases.is_empty() {
        return Vec::new();
    }
    let width = phases.iter().map(|phase| phase.name.len()).fold("phase".len(), usize::max);
    let row = |phase: &PhaseStats| {
        let PhaseStats { name, strategy, time, variables, iterations, peak_nodes } = phase;
        let (seconds, strategy) = (time.as_secs_f64(), strategy.unwrap_or_default());
        format!("{name:width$}  {seconds:9.3}  {variables:9}  {iterations:10}  {peak_nodes:10}  {strategy}")
            .trim_end()
            .into()
    };
    let header = format!("{:width$}    seconds  variables  iterations  peak nodes  strategy", "phase");
    let shares: Vec<_> = shares(phases).iter().map(|(name, percent)| format!("{name} {percent}%")).collect();
    let shares = (!shares.is_empty()).then(|| format!("shares of the time: {}", shares.join(", ")));
    [String::new(), header].into_iter().chain(phases.iter().map(row)).chain(shares).collect()
}
