//! The report's text and tables.

use std::cmp::Reverse;
use std::path::Path;

use super::numbers::{counted, grouped, percent};
use super::summary::{ModeUse, ProblemCounts, Summary};
use crate::formats::Error;
use crate::lang::emit::{self, escape};
use crate::lang::{Language, Modes};
use crate::planner::Doubt;
use crate::run::folder::RunRecord;

const REASONS_SHOWN: usize = 3;
const LANGUAGES_SHOWN: usize = 30;
const STATES_DRAWN: usize = 60;

/// The name of the control file's folder, or of the extract, or of a feed.
pub fn title(record: &RunRecord) -> String {
    let path = |role: &str| record.inputs.iter().find(|input| input.role == role).map(|input| Path::new(&input.path));
    let folder = path("control file").and_then(|control| control.parent()?.file_name().or(control.file_name()));
    let name = folder.or_else(|| path("--osm")?.file_prefix()).map(|name| name.to_string_lossy().into_owned());
    let problem = || Some(path("--tntp net")?.file_prefix()?.to_string_lossy().trim_end_matches("_net").to_owned());
    let name = name.or_else(problem);
    let parts = [name.as_ref().or(record.settings.get("--gtfs")), record.settings.get("--date")];
    parts.into_iter().flatten().filter(|part| !part.is_empty()).map(String::as_str).collect::<Vec<_>>().join(", ")
}

pub fn headline(record: &RunRecord, summary: &Summary) -> String {
    let counts = &record.counts;
    let households =
        record.shard.map_or_else(|| "households".to_owned(), |shard| format!("households in shard {shard}"));
    let figures = [
        (grouped(counts.households), households.as_str()),
        (grouped(counts.travellers), "travellers"),
        (grouped(counts.trips), "trips"),
        (percent(counts.planned, counts.trips), "have a plan"),
        (format!("{} min", summary.quantile(None, 0.5)), "median trip"),
    ];
    figures.map(|(figure, caption)| format!("<div><b>{figure}</b>{caption}</div>")).concat()
}

pub fn problems(summary: &Summary) -> String {
    let mut causes: Vec<_> = summary.problems.iter().collect();
    causes.sort_by_key(|(_, problems)| Reverse(problems.count));
    let rows = causes.into_iter().map(|(status, ProblemCounts { count, reasons })| {
        let mut reasons: Vec<_> = reasons.iter().collect();
        reasons.sort_by_key(|(_, count)| Reverse(**count));
        let shown = &reasons[..reasons.len().min(REASONS_SHOWN)];
        let mut items: String =
            shown.iter().map(|(reason, count)| format!("<li>{} ({})</li>", escape(reason), grouped(**count))).collect();
        let others = count - shown.iter().map(|(_, count)| **count).sum::<u64>();
        if others > 0 {
            items += &format!("<li>and {} more, in the table of trips</li>", grouped(others));
        }
        format!(
            "<tr><th>{}</th><td>{}</td><td class=\"text\"><ul>{items}</ul></td></tr>",
            escape(&status.replace('_', " ")),
            grouped(*count)
        )
    });
    match rows.collect::<String>() {
        rows if rows.is_empty() => "<p>Every trip has a plan.</p>".to_owned(),
        rows => format!("<table class=\"figures\">{rows}</table>"),
    }
}

/// A whole section, or nothing.
pub fn doubts(record: &RunRecord) -> String {
    let row = |(doubt, count): (Doubt, u64)| {
        let (description, limit) = (doubt.description(), doubt.limit());
        let remedy = if doubt.has_term() { format!("<code>{limit}</code>") } else { format!("a {limit}") };
        let plans = counted(count, "plan");
        format!("<tr><th>{plans} with {description}</th><td class=\"text\">{remedy} would rule that out</td></tr>")
    };
    match record.counts.doubts().map(row).collect::<String>() {
        rows if rows.is_empty() => rows,
        rows => format!(
            "<section><h2>Plans that a person would doubt</h2><table class=\"figures\">{rows}</table></section>"
        ),
    }
}

/// The automata are compiled again, from the text that the run recorded.
pub fn languages(record: &RunRecord, summary: &Summary) -> Result<String, Error> {
    let modes = Modes::standard().extend("modes_text of run.json", &record.modes_text)?;
    let mut cards = String::new();
    let mut asked: Vec<_> =
        summary.modes.iter().filter_map(|(mode, counts)| Some((mode, record.modes.get(mode)?, counts))).collect();
    asked.sort_by_key(|(.., used)| Reverse(used.trips));
    for (mode, text, ModeUse { trips, by_alternative }) in asked.iter().take(LANGUAGES_SHOWN) {
        let language = modes.compile("modes of run.json", text)?.language;
        let planned = |index: usize| grouped(by_alternative.get(&(index + 1)).copied().unwrap_or(0));
        let counts: Vec<String> = (0..language.alternatives.len()).map(planned).collect();
        let order = if counts.len() > 1 { ", by alternative" } else { "" };
        let caption = format!("{}; {} planned{order}", counted(*trips, "trip"), counts.join(" + "));
        cards += &format!(
            "<figure><figcaption><b>Mode {}</b> {caption}</figcaption>{}</figure>",
            escape(mode),
            picture(&language)
        );
    }
    let left_out = asked.len().saturating_sub(LANGUAGES_SHOWN);
    cards
        .extend((left_out > 0).then(|| format!("<p class=\"note\">The {left_out} least used modes are left out.</p>")));
    Ok(cards)
}

fn picture(language: &Language) -> String {
    match language.alternatives.iter().map(|alternative| alternative.dfa.state_count()).sum() {
        ..=STATES_DRAWN => emit::svg(&[language]),
        states => format!(
            "<p class=\"note\">With {states} states it is too large to draw here; <code>modec compile</code> shows it.</p>"
        ),
    }
}

pub fn inputs(record: &RunRecord) -> String {
    let mut rows = String::new();
    let mut add_row = |key: &str, value: &str| {
        rows += &format!("<tr><th>{}</th><td class=\"text\">{}</td></tr>", escape(key), escape(value));
    };
    add_row("modec", &record.version);
    add_row("seed", &record.seed.to_string());
    add_row("seconds", &format!("{:.1}", record.timings.total));
    for input in &record.inputs {
        let name = Path::new(&input.path).file_name().unwrap_or_default().to_string_lossy();
        add_row(&input.role, &format!("{name}, SHA-256 {}", input.sha256.chars().take(12).collect::<String>()));
    }
    for (key, value) in &record.settings {
        add_row(key, value);
    }
    let has_map = record.inputs.iter().any(|input| input.role == "--osm");
    let credit = if has_map { "<p class=\"note\">Map data © OpenStreetMap contributors, ODbL.</p>" } else { "" };
    format!("{credit}<details><summary>Inputs and settings</summary><table class=\"figures\">{rows}</table></details>")
}
