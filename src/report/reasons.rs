//! Why a formula has its value: the subformulas that decide it, each with its interval.

use unicode_width::UnicodeWidthStr;

use super::style::{Ink, Style, clipped, counted, padded};
use crate::outcome::{Reason, Witness};

const MAX_REASONS: usize = 16;

pub fn interval((first, last): (u64, u64)) -> String {
    format!("[{first},{last}]")
}

/// `on the interval [1,9], for i = 2`.
pub fn where_it_happens(witness: &Witness) -> Option<String> {
    let place = witness.interval.map(|(first, last)| match first == last {
        true => format!("at step {first}"),
        false => format!("on the interval {}", interval((first, last))),
    });
    let bindings = witness.bindings.iter().map(|(variable, value)| format!("for {variable} = {value}"));
    place.into_iter().chain(bindings).reduce(|first, second| format!("{first}, {second}"))
}

/// At most `most` reasons, the deepest going first. Those that only lead to the interval are left out too.
pub fn chosen(witness: &Witness, most: usize) -> (Vec<&Reason>, usize) {
    let all = &witness.reasons[..];
    let leads_on = |(index, pair): &(usize, &[Reason])| {
        let is_only_child = pair[1].depth == index + 1 && all[index + 2..].iter().all(|later| later.depth > index + 1);
        is_only_child && witness.interval.is_some_and(|interval| interval != pair[0].interval)
    };
    let lead_in = all.windows(2).enumerate().take_while(leads_on).count();
    let all = if all.get(lead_in).map(|reason| reason.interval) == witness.interval { &all[lead_in..] } else { all };
    let mut by_depth: Vec<_> = (0..all.len()).collect();
    by_depth.sort_by_key(|&index| all[index].depth);
    by_depth.truncate(most);
    by_depth.sort_unstable();
    (by_depth.iter().map(|&index| &all[index]).collect(), all.len() - by_depth.len())
}

pub fn lines(witness: &Witness, style: &Style) -> Vec<String> {
    let (reasons, left_out) = chosen(witness, style.at_most(MAX_REASONS));
    let top = reasons.first().map_or(0, |reason| reason.depth);
    let width = reasons.iter().map(|reason| interval(reason.interval).len()).max().unwrap_or(0);
    let line = |reason: &Reason| {
        let value = if reason.holds { style.paint(Ink::Green, "true ") } else { style.paint(Ink::Red, "false") };
        let indent = "  ".repeat(reason.depth - top);
        let note = reason.note.as_ref().map(|note| format!("  -- {note}")).unwrap_or_default();
        let room = style.width.saturating_sub("    ".len() + width + "  false  ".len() + indent.len() + note.width());
        let formula = clipped(&reason.formula, style.at_most(room.max(40)));
        format!("  {}  {value}  {indent}{formula}{note}", padded(&interval(reason.interval), width))
    };
    let more = (left_out > 0).then(|| format!("  and {}; --full-trace shows all", counted(left_out, "deeper reason")));
    reasons.into_iter().map(line).chain(more).collect()
}
