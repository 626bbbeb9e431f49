//! `links.csv`: the volume and the time of each road in each period. It is written by an assignment, and read as
//! delays.

use rustc_hash::FxHashMap;

use crate::base::{Id, Rows, Window};
use crate::formats::error::{Error, Fault, quoted};
use crate::formats::input_log::InputLog;
use crate::formats::output::{Put, unguarded};
use crate::formats::table::{Column, Names, Row, Table, TextFile};
use crate::formats::table_file::TableFile;
use crate::network::{Congestion, Delays, LinkId, Load, Period, RoadId, Streets};

const HEADER: &str = "link,from,to,start,end,volume,seconds,capacity,part,direction\n";
/// A static problem's volumes and times are exact to more places than ticks are.
const DECIMALS: u32 = 6;

/// An editor gives the new ways and nodes of a map negative numbers, which a table's reader takes as text.
fn as_read(id: &Id) -> Id {
    if id.number().is_some_and(i64::is_negative) { id.to_string().as_str().into() } else { id.clone() }
}

/// The links with each id, in order. Only an OpenStreetMap way has several, which are its parts.
fn parts(streets: &Streets) -> FxHashMap<Id, Vec<LinkId>> {
    let mut parts = FxHashMap::<_, Vec<_>>::default();
    for (index, link) in streets.own_links().iter().enumerate() {
        parts.entry(as_read(&link.id)).or_default().push(LinkId::new(index));
    }
    parts
}

fn ends(streets: &Streets, road: RoadId) -> [&Id; 2] {
    [streets.tail(road), streets.head(road)].map(|end| &streets.junctions[end.index()].id)
}

pub fn write(
    streets: &Streets,
    congestion: &Congestion,
    loads: &[Load],
    sink: &mut dyn FnMut(&[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    sink(HEADER.as_bytes())?;
    let (parts, mut row) = (parts(streets), Vec::new());
    for &Load { slot, volume, seconds } in loads {
        let (id, [from, to]) = (&streets.link(slot.road).id, ends(streets, slot.road));
        let (window, capacity) = (congestion.window(slot.period), congestion.curve(slot).capacity);
        row.clear();
        row.id(id).comma().id(from).comma().id(to);
        row.comma().integer(window.start.seconds()).comma().integer(window.end.seconds());
        row.comma().decimal(volume, DECIMALS).comma().decimal(seconds, DECIMALS).comma();
        if capacity < 1e12 {
            row.decimal(capacity, DECIMALS);
        }
        row.comma().integer(parts[&as_read(id)].partition_point(|link| *link <= slot.road.link()));
        sink(row.comma().integer(slot.road.direction()).text("\n"))?;
    }
    Ok(())
}

/// A cell as [`Put::id`] wrote it.
pub fn read_id(row: &Row<'_>, column: Column) -> Result<Id, Fault> {
    row.filled(column).map(|_| unguarded(row.id_text(column)).into())
}

/// Without `part` and `direction`, a row holds for all the roads with its id and its ends.
pub fn read_delays(file: &TableFile, streets: &Streets, log: &InputLog) -> Result<Delays, Fault> {
    let required: [Names; 6] = [&["LINK"], &["FROM"], &["TO"], &["START"], &["END"], &["SECONDS"]];
    let (mut table, [link, from, to, start, end, seconds]) = Table::open(TextFile::of(file)?, required)?;
    let [part, direction] = [table.column(&["PART"]), table.column(&["DIRECTION"])];
    let (parts, mut periods) = (parts(streets), Vec::new());
    table.for_each(log, |row| {
        let unknown = || row.fault_in(link, format!("the network has no link {}", quoted(row.text(link))));
        let links = parts.get(&read_id(row, link)?).ok_or_else(unknown)?;
        let window = Window { start: row.clock_or_seconds(start)?, end: row.clock_or_seconds(end)? };
        if window.end <= window.start {
            return Err(row.fault_in(end, format!("the period ends at {}, which is not after its start", window.end)));
        }
        let period = Period::constant(window, row.duration(seconds)?);
        let (wanted, part, direction) =
            ([read_id(row, from)?, read_id(row, to)?], row.optional(part, Row::count)?, row.code(direction, 0..=1)?);
        let links = links.iter().zip(1..).filter(|(_, number)| part.is_none_or(|part| part == *number));
        let is_meant = |road: &RoadId| {
            ends(streets, *road).map(as_read) == wanted && direction.is_none_or(|way| way == road.direction() as i64)
        };
        let before = periods.len();
        periods.extend(links.flat_map(|(link, _)| link.roads()).filter(is_meant).map(|road| (road, period, row.line)));
        if periods.len() == before {
            let [link, from, to] = [link, from, to].map(|column| quoted(row.text(column)));
            return Err(row.fault(format!(
                "link {link} does not lead from {from} to {to}, in any part and direction that the row gives"
            )));
        }
        Ok(())
    });
    periods.sort_by_key(|(road, period, line)| (*road, period.window, *line));
    for [(road, earlier, first), (next, later, line)] in periods.array_windows() {
        if road == next && later.window.start < earlier.window.end {
            let cause = format!("this period overlaps the one on line {first} for the same link and direction");
            log.report(Fault::at(table.name(), *line, cause));
        }
    }
    if log.has_faults_in(table.name()) {
        return Err(Fault::KNOWN);
    }
    let by_road = periods.iter().map(|(road, period, _)| (road.index(), *period));
    Ok(Delays { by_road: Rows::group(2 * streets.own_links().len(), by_road), cycle: None })
}
