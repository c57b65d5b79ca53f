//! A report as one self-contained page: verdicts, waveforms, and the reasons as bars above them.
//!
//! Invariant: every name, formula and message passes through `escaped`, and the script reads only numbers.

use std::ops::Range;

use itertools::Itertools;

use super::columns::{Column, Table};
use super::reasons::{chosen, interval};
use super::rows::Rows;
use super::style::{Style, clipped, counted};
use super::summary::headline;
use super::text::{caveats, lead, title};
use crate::model::Value;
use crate::outcome::{Finding, Message, Outcome, Reason, Remark, Report, Review, Witness};

const MAX_ROWS: usize = 40;
const MAX_COLUMNS: usize = 120;
const MAX_REASONS: usize = 60;
const MAX_FORMULA_WIDTH: usize = 300;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Report {
    /// A page that needs no other file, as `--html` writes it.
    pub fn html(&self, style: &Style) -> String {
        let name = escaped(self.model.as_deref().unwrap_or("dhs-sym"));
        let defines = self.defines.iter().map(|(name, value)| format!("{name} = {value}"));
        let provenance =
            self.provenance(style).into_iter().map(|(name, value)| escaped(&format!("{name}: {value}"))).join("<br>");
        let findings = match &self.finding {
            Finding::Bound(tightest) => {
                let shown = tightest.together.broken_at.map(|value| format!("below, {} = {value}", tightest.parameter));
                [headline(tightest)].into_iter().chain(shown).collect()
            }
            Finding::Review(review) => vec![review.tally()],
            _ => self.tally().lines().map(str::to_owned).collect_vec(),
        };
        let about = escaped(&findings.into_iter().chain(defines).join(" · "));
        let warnings = self.error.iter().chain(self.warnings()).map(|message| warning(message, style)).join("");
        let outcomes = match &self.finding {
            Finding::Review(review) => review.remarks.iter().map(|remark| finding(review, remark, style)).join(""),
            _ => self.outcomes().iter().map(|outcome| section(outcome, style)).join(""),
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>{name}</title>\n\
             <style>\n{}</style></head>\n<body><h1>{name}</h1><p class=\"aside\">{about}</p>\n\
             {warnings}{outcomes}<p class=\"aside\">{provenance}</p><script>\n{}</script></body></html>\n",
            include_str!("page.css"),
            include_str!("page.js"),
        )
    }
}

fn warning(message: &Message, style: &Style) -> String {
    let trace = message.witness.as_ref().map(|witness| waveforms(witness, style)).unwrap_or_default();
    format!("<section class=\"unknown\"><pre>{}</pre>{trace}</section>\n", escaped(&message.located(false)))
}

fn finding(review: &Review, remark: &Remark, style: &Style) -> String {
    let timeline = review.timeline(remark, style);
    format!(
        "<section class=\"{}\"><h2><span class=\"verdict\">{}</span> {}</h2><pre>{}</pre>{}</section>\n",
        if remark.fault.is_failure() { "bad" } else { "unknown" },
        remark.fault.kind(),
        escaped(&review.headline(remark)),
        escaped(&review.details(remark, style).join("\n")),
        timeline
            .map(|(caption, witness, style)| format!("<p>{}.</p>{}", escaped(&caption), waveforms(witness, &style)))
            .unwrap_or_default(),
    )
}

fn section(outcome: &Outcome, style: &Style) -> String {
    let verdict = outcome.verdict();
    let class = match (verdict.refutes(), outcome.code().is_some() || outcome.is_vacuous()) {
        (true, _) => "bad",
        (_, true) => "unknown",
        _ => "good",
    };
    let (witness, style) = (outcome.witness.as_ref(), &style.for_trace_of(outcome));
    let failures = outcome.log.iter().flat_map(|log| log.list(outcome)).join("\n");
    let notes = caveats(outcome).chain(witness.and_then(|witness| lead(verdict, witness)).map(|lead| lead + "."));
    format!(
        "<section class=\"{class}\"><h2><span class=\"verdict\">{verdict}</span> {}</h2><pre>{}</pre>{}\n{}{}</section>\n",
        escaped(&title(&outcome.subject).unwrap_or_default()),
        escaped(&outcome.subject.formula),
        notes.map(|note| format!("<p>{}</p>", escaped(&note))).join(""),
        witness.map(|witness| waveforms(witness, style)).unwrap_or_default(),
        if failures.is_empty() { failures } else { format!("<pre>{}</pre>", escaped(failures.trim_start())) },
    )
}

fn waveforms(witness: &Witness, style: &Style) -> String {
    let rows = Rows::new(witness, style, MAX_ROWS);
    let (reasons, reasons_left_out) = chosen(witness, style.at_most(MAX_REASONS));
    let intervals = reasons.iter().map(|reason| reason.interval).chain(witness.interval).collect_vec();
    let table = match rows.table(&intervals, style, MAX_COLUMNS) {
        Ok(table) => table,
        Err(why) => return format!("<p class=\"aside\">{}</p>", escaped(&why)),
    };
    let picked = witness.interval.map(|steps| table.covering(steps)).unwrap_or_default();
    let step = |(at, column): (usize, &Column)| {
        format!("<td{}>{}</td>", if picked.contains(&at) { " class=\"on\"" } else { "" }, column.steps())
    };
    let steps = table.columns.iter().enumerate().map(step).join("");
    let top = reasons.first().map_or(0, |reason| reason.depth);
    let mut body = reasons.iter().map(|reason| reason_row(reason, top, &table, style)).join("");
    body += &format!("<tr class=\"steps\"><th>step</th>{steps}</tr>\n");
    let time = |column: &Column| Some(format!("<td>{}</td>", style.times((column.first, column.last))?));
    if let Some(cells) = table.columns.iter().map(time).collect::<Option<String>>() {
        body += &format!("<tr class=\"times\"><th>time</th>{cells}</tr>\n");
    }
    for (mark, steps) in [("interval", witness.interval), ("loop", rows.strip.loop_steps())] {
        if let Some(steps) = steps {
            let bar = bar(mark, &interval(steps), table.covering(steps), &table);
            body += &format!("<tr><th class=\"aside\">{mark}</th>{bar}</tr>\n");
        }
    }
    for (row, signal) in rows.shown.iter().enumerate() {
        body += &format!("<tr><th>{}</th>{}</tr>\n", escaped(signal.name), wave(&rows, &table, row));
    }
    let left_out = [(reasons_left_out, "deeper reason"), (rows.left_out, "changing variable")];
    let left_out = left_out.into_iter().filter(|&(count, _)| count > 0);
    let notes = left_out.map(|(count, noun)| format!("not shown: {}; --full-trace shows all", counted(count, noun)));
    let notes = rows.footnotes(&table, style).into_iter().chain(notes);
    let notes = notes.chain(rows.constants().map(|constants| format!("throughout: {constants}")));
    format!(
        "<div class=\"scroll\"><table>\n{body}</table></div>{}",
        notes.map(|note| format!("<p class=\"aside\">{}</p>", escaped(&note))).join(""),
    )
}

fn reason_row(reason: &Reason, top: usize, table: &Table, style: &Style) -> String {
    let columns = table.covering(reason.interval);
    let note = reason.note.as_ref().map(|note| format!(" <i>{}</i>", escaped(note))).unwrap_or_default();
    format!(
        "<tr class=\"reason\" data-from=\"{}\" data-to=\"{}\"><th><button style=\"padding-left:{}ch\">{}{note}</button></th>{}</tr>\n",
        columns.start,
        columns.end,
        2 * (reason.depth - top).min(16),
        escaped(&clipped(&reason.formula, style.at_most(MAX_FORMULA_WIDTH))),
        bar(
            &reason.holds.to_string(),
            &format!("{} on {}", reason.holds, interval(reason.interval)),
            columns.clone(),
            table
        ),
    )
}

/// Browsers cut a `colspan` down to 1,000, so a wider cell is several.
fn cells(columns: usize, attributes: &str, content: &str) -> String {
    let spans = (0..columns).step_by(1000).map(|start| (columns - start).min(1000));
    spans.map(|span| format!("<td colspan=\"{span}\"{attributes}>{content}</td>")).join("")
}

fn bar(class: &str, label: &str, columns: Range<usize>, table: &Table) -> String {
    let bar = cells(columns.len(), "", &format!("<div class=\"bar {class}\"><span>{label}</span></div>"));
    cells(columns.start, "", "") + &bar + &cells(table.columns.len() - columns.end, "", "")
}

fn wave(rows: &Rows, table: &Table, row: usize) -> String {
    let runs = table.columns.chunk_by(|a, b| a.cells[row].is_some() && a.cells[row] == b.cells[row]);
    let at = |step: u64| rows.strip.values(step).map(|mut values| values.swap_remove(row));
    let run = runs.map(|columns| {
        let class = match columns[0].cells[row] {
            Some(Value::Bool(true)) => "high",
            Some(Value::Bool(false)) => "low",
            Some(_) => "value",
            None if !columns[0].is_ramp(row) => "varies",
            None if at(columns[0].first) < at(columns[0].last) => "value rises",
            None => "value falls",
        };
        let text = rows.cell(&columns[0], row);
        cells(
            columns.len(),
            " class=\"wave\"",
            &format!("<div class=\"{class}\"><span>{}</span></div>", escaped(&text)),
        )
    });
    run.collect()
}
