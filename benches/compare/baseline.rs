//! Each run of dhs-sym beside the same run of another build, such as the last release, which `DHS_SYM_BASELINE` names.

use std::sync::Mutex;

use crate::measure::{Cost, measure};

/// Our time over the other build's, and the command.
static RATIOS: Mutex<Vec<(f64, String)>> = Mutex::new(Vec::new());
const WORST_SHOWN: usize = 3;

/// A run that does not end counts as taking the whole limit.
pub fn compare(arguments: &[&str], ours: Option<Cost>, cpu_limit: f64) {
    let Ok(baseline) = std::env::var("DHS_SYM_BASELINE") else { return };
    let theirs = measure(&baseline, arguments, cpu_limit).map(|run| run.cost);
    let [ours, theirs] = [ours, theirs].map(|cost| cost.map_or(cpu_limit, |cost| cost.seconds));
    let command: String = arguments.join(" ").chars().take(120).collect();
    RATIOS.lock().expect("one thread").push((ours / theirs, format!("{ours:.3} s against {theirs:.3} s: {command}")));
}

/// Prints what has been compared since the last call.
pub fn summarise() {
    let mut ratios = std::mem::take(&mut *RATIOS.lock().expect("one thread"));
    if ratios.is_empty() {
        return;
    }
    let mean = (ratios.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("\nAgainst the baseline, over {} runs: geometric mean {mean:.2}. The worst:", ratios.len());
    ratios.sort_by(|a, b| b.0.total_cmp(&a.0));
    ratios.iter().take(WORST_SHOWN).for_each(|(ratio, run)| println!("- {ratio:.2}, {run}"));
}
