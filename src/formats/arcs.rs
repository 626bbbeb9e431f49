//! Plain arc files: `from,to,label,time[,slope][,start][,end]`.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::error::Fault;
use super::input_log::InputLog;
use super::table::value::TimeUnit;
use super::table::{Column, Row, Table, TextFile};
use crate::base::{Id, Letter, Time, Window};
use crate::network::{Function, Graph, Junction, NodeId, PlainArc, Point, Segment, Streets};

/// Rows that share this are pieces of one function.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ArcKey {
    from: NodeId,
    to: NodeId,
    letter: Letter,
}

struct SegmentRow {
    segment: Segment,
    line: u64,
}

/// In the order in which they are first named.
#[derive(Default)]
struct Nodes {
    junctions: Vec<Junction>,
    numbers: FxHashMap<Id, NodeId>,
}

impl Nodes {
    fn number(&mut self, id: Id) -> NodeId {
        *self.numbers.entry(id).or_insert_with_key(|id| {
            self.junctions.push(Junction { id: id.clone(), at: Point::default() });
            NodeId::new(self.junctions.len() - 1)
        })
    }
}

pub fn read(path: &Path, log: &InputLog) -> Result<Graph, Fault> {
    let (mut table, [from, to, label, time]) =
        Table::open(TextFile::file(path)?, [&["FROM"], &["TO"], &["LABEL"], &["TIME"]])?;
    let [slope, start, end] = [&["SLOPE"], &["START"], &["END"]].map(|names| table.column(names));
    let mut nodes = Nodes::default();
    let mut rows: BTreeMap<ArcKey, Vec<SegmentRow>> = BTreeMap::new();
    table.for_each(log, |row| {
        let letter = row.text(label).to_lowercase().parse().ok().and_then(Letter::from_char);
        let key = ArcKey {
            from: nodes.number(row.id(from)?),
            to: nodes.number(row.id(to)?),
            letter: letter.ok_or_else(|| row.expected(label, "one letter from a to z"))?,
        };
        let window = read_window(row, start, end)?;
        let slope = row.optional(slope, |row, slope| row.number_in(slope, -1e6..=1e6))?.unwrap_or(0.0);
        // With a slope, `time` is only where the line would cross midnight.
        let seconds = if slope == 0.0 { row.duration(time)?.fractional_seconds() } else { row.number(time)? };
        rows.entry(key).or_default().push(SegmentRow { segment: Segment { window, seconds, slope }, line: row.line });
        Ok(())
    });
    if rows.is_empty() && !log.has_faults() {
        return Err(Fault::in_file(table.name(), "there are no arcs"));
    }

    let mut arcs = Vec::new();
    for (ArcKey { from, to, letter }, mut rows) in rows {
        rows.sort_by_key(|row| (row.segment.window.start, row.line));
        for [earlier, later] in rows.array_windows() {
            if later.segment.window.start < earlier.segment.window.end {
                let cause =
                    format!("this row overlaps in time with line {}, which has the same ends and label", earlier.line);
                log.report(Fault::at(table.name(), later.line, cause));
            }
        }
        arcs.push(PlainArc { from, to, letter, function: Function(rows.iter().map(|row| row.segment).collect()) });
    }
    Ok(Graph::from_arcs(Streets { junctions: nodes.junctions, ..Streets::default() }, arcs))
}

fn read_window(row: &Row<'_>, start: Column, end: Column) -> Result<Window, Fault> {
    let time = |column| row.optional(column, |row, column| row.time(column, TimeUnit::Seconds));
    let window = Window { start: time(start)?.unwrap_or(Time::ZERO), end: time(end)?.unwrap_or(Time::NEVER) };
    if window.start >= window.end {
        return Err(row.fault_in(end, "the end is not after the start"));
    }
    Ok(window)
}
