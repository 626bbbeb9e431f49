//! Plain arc files: `from,to,label,time[,slope][,start][,end]`.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::error::Fault;
use super::input_log::Intake;
use super::table::value::TimeUnit;
use super::table::{Row, Source, Table};
use crate::base::{Letter, Time, Window};
use crate::network::{Function, Graph, Junction, NodeId, Point, Segment, Streets};

pub fn read(path: &Path, intake: &Intake) -> Result<Graph, Fault> {
    let (mut table, [from, to, label, time]) =
        Table::open(Source::file(path)?, [&["FROM"], &["TO"], &["LABEL"], &["TIME"]])?;
    let [slope, start, end] = [&["SLOPE"], &["START"], &["END"]].map(|names| table.column(names));
    let (mut junctions, mut nodes) = (Vec::new(), FxHashMap::default());
    let mut arcs: BTreeMap<(NodeId, NodeId, Letter), Vec<(Segment, u64)>> = BTreeMap::new();
    table.for_each(intake, |row| {
        let mut node = |column| -> Result<NodeId, Fault> {
            Ok(*nodes.entry(row.id(column)?).or_insert_with_key(|id| {
                junctions.push(Junction { id: id.clone(), at: Point::default() });
                NodeId::new(junctions.len() - 1)
            }))
        };
        let letter = row.text(label).to_lowercase().parse().ok().and_then(Letter::from_char);
        let key = (node(from)?, node(to)?, letter.ok_or_else(|| row.expected(label, "one letter from a to z"))?);
        let [from, until] =
            [start, end].map(|column| row.optional(column, |row, column| row.time(column, TimeUnit::Seconds)));
        let window = Window { start: from?.unwrap_or(Time::ZERO), end: until?.unwrap_or(Time::NEVER) };
        if window.start >= window.end {
            return Err(row.fault_in(end, "the end is not after the start"));
        }
        let slope = row.optional(slope, |row, slope| row.number_in(slope, -1e6..=1e6))?.unwrap_or(0.0);
        // With a slope, `time` is only where the line would cross midnight.
        let seconds = if slope == 0.0 { row.duration(time)?.fractional_seconds() } else { Row::number(row, time)? };
        arcs.entry(key).or_default().push((Segment { window, seconds, slope }, row.line));
        Ok(())
    });
    for pieces in arcs.values_mut() {
        pieces.sort_by_key(|(segment, line)| (segment.window.start, *line));
        for pair in pieces.windows(2).filter(|pair| pair[1].0.window.start < pair[0].0.window.end) {
            let cause = format!("this row overlaps in time with line {}, which has the same ends and label", pair[0].1);
            intake.report(Fault::at(table.name(), pair[1].1, cause));
        }
    }
    if arcs.is_empty() && !intake.has_faults() {
        return Err(Fault::in_file(table.name(), "there are no arcs"));
    }
    let function = |pieces: Vec<(Segment, u64)>| Function(pieces.into_iter().map(|(segment, _)| segment).collect());
    let arcs = arcs.into_iter().map(|((from, to, letter), pieces)| (from, to, letter, function(pieces)));
    Ok(Graph::from_arcs(Streets { junctions, ..Streets::default() }, arcs.collect()))
}
