//! An assignment's part of the page: the gap by iteration, and each road's volume over its capacity by the time of day.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::charts;
use super::numbers::{grouped, percent};
use crate::base::Id;
use crate::formats::results::links::read_id;
use crate::formats::table::{Names, Row, Table, TextFile};
use crate::formats::{Fault, InputLog, Put};
use crate::run::folder::{Assignment, RunRecord, names};

/// Volume over capacity from which a road is in each class. Below the first it is not drawn.
const CLASSES: [f64; 5] = [0.25, 0.5, 0.75, 1.0, 1.5];
/// Where the day has more periods, each step of the map shows the worst of several.
const MAX_STEPS: u64 = 120;
const CONGESTION_BYTES: usize = 4_000_000;

/// A direction of one of the links with an id, which are counted from 1.
type RoadName = (Id, usize, i64);

#[derive(Default)]
pub struct Congestion {
    /// Of a step, in seconds.
    step: u64,
    /// By road, then by step: its class, from 1.
    roads: BTreeMap<RoadName, BTreeMap<u64, u8>>,
}

impl Congestion {
    pub fn read(folder: &Path, log: &InputLog) -> Result<Congestion, Fault> {
        let required: [Names; 7] =
            [&["LINK"], &["PART"], &["DIRECTION"], &["START"], &["END"], &["VOLUME"], &["CAPACITY"]];
        let (mut table, [link, part, direction, start, end, volume, capacity]) =
            Table::open(TextFile::file(&folder.join(names::LINKS))?, required)?;
        let (mut rows, mut period) = (Vec::new(), 1);
        table.for_each(log, |row| {
            let start = row.count(start)? as u64;
            period = period.max((row.count(end)? as u64).saturating_sub(start));
            let ratio = row.number(volume)? / row.optional(capacity, Row::number)?.unwrap_or(f64::INFINITY);
            // A road at its capacity is not over it.
            if let class @ 1.. = CLASSES.partition_point(|least| ratio > *least) as u8 {
                rows.push(((read_id(row, link)?, row.count(part)?, row.integer(direction)?), start, class));
            }
            Ok(())
        });
        let starts = rows.iter().map(|(_, start, _)| *start);
        let span = starts.clone().max().zip(starts.min()).map_or(0, |(last, first)| last - first);
        let mut congestion = Congestion { step: period * (span / period / MAX_STEPS + 1), ..Congestion::default() };
        for (road, start, class) in rows {
            let worst = congestion.roads.entry(road).or_default().entry(start / congestion.step).or_default();
            *worst = class.max(*worst);
        }
        Ok(congestion)
    }

    /// `drawn` gives the place among the map's links of each, by its id and its part. The fullest roads come first.
    pub fn write(&self, drawn: &FxHashMap<(&Id, usize), usize>, json: &mut Vec<u8>) {
        let mut roads: Vec<_> = self.roads.iter().collect();
        roads.sort_by_key(|(_, steps)| std::cmp::Reverse(steps.values().max()));
        json.format(format_args!("{{\"step\":{},\"classes\":{CLASSES:?},\"roads\":[", self.step));
        let start = json.len();
        for ((id, part, direction), steps) in roads {
            let (Some(link), Some(first), Some(last)) =
                (drawn.get(&(id, *part)), steps.keys().next(), steps.keys().next_back())
            else {
                continue;
            };
            if json.len() - start > CONGESTION_BYTES {
                break;
            }
            json.text(if json.len() == start { "[" } else { ",[" }).integer(*link).comma().integer(*direction);
            json.comma().integer(*first).text(",\"");
            json.extend((*first..=*last).map(|step| b'0' + steps.get(&step).unwrap_or(&0)));
            json.text("\"]");
        }
        json.text("]}");
    }
}

/// A whole section, or nothing.
pub fn section(record: &RunRecord) -> String {
    let Some(assignment) = &record.assignment else { return String::new() };
    let by_paths = record.files.iter().any(|file| file.name == names::PATHS).then_some(
        " The other charts and the loads count each path once, whatever its volume. paths.csv has the volumes.",
    );
    let Assignment { iterations, scale, roads, roads_over_capacity, .. } = assignment;
    let rerouted: u64 = iterations.iter().skip(1).map(|iteration| iteration.rerouted).sum();
    let figures = [
        ("Link directions over capacity in some period", percent(*roads_over_capacity, *roads)),
        ("Vehicles that a plan stands for", scale.to_string()),
        ("Changes of plan after the first iteration", grouped(rerouted)),
        (
            "Seconds for all iterations",
            format!("{:.1}", iterations.iter().map(|iteration| iteration.seconds).sum::<f64>()),
        ),
    ];
    let rows = figures.map(|(name, figure)| format!("<tr><th>{name}</th><td>{figure}</td></tr>")).concat();
    format!(
        "<section><h2>Gap by iteration</h2><p class=\"note\">How much more the plans cost than the cheapest, under the same times.</p>\
         <div class=\"beside\">{}<div><p>{}</p><table class=\"figures\">{rows}</table>\
         <p class=\"note\">Times come from volume-delay functions: no queue spills back, and transit is never crowded.{}</p></div></div></section>",
        charts::gaps(assignment),
        assignment.verdict(),
        by_paths.unwrap_or_default()
    )
}
