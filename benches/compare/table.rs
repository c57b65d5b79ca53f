//! Reading the suite's tables, and printing Markdown ones.

use std::path::Path;

use crate::measure::Cost;

pub fn text(path: &Path) -> &str {
    path.to_str().expect("paths are UTF-8")
}

pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Two cells: seconds and megabytes.
pub fn cells(cost: Option<Cost>) -> String {
    cost.map_or("- | -".into(), |cost| format!("{:.3} | {:.0}", cost.seconds, cost.megabytes))
}

/// The rows of a tab-separated file, without its header.
pub fn rows(table: &Path) -> Vec<Vec<String>> {
    let table = std::fs::read_to_string(table).expect("the suite has this table");
    table.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

/// The costs of a job and of one ten times as large, and their ratio. Less than 0.1 s counts as 0.1 s.
pub fn growth_row(name: &str, [small, large]: [Option<Cost>; 2]) {
    let growth = small.zip(large).map(|(small, large)| large.seconds.max(0.1) / small.seconds.max(0.1));
    println!("| {name} | {} | {} | {} |", cells(small), cells(large), growth.map_or("-".into(), |g| format!("{g:.1}")));
}
