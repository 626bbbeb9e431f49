//! The data that the page draws: the network with its loads, and the sampled travellers. Each has a budget of bytes.

use std::cmp::Reverse;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::congestion::Congestion;
use super::numbers::grouped;
use crate::base::Id;
use crate::formats::results::links::read_id;
use crate::formats::table::{Names, Table, TextFile, value};
use crate::formats::{Fault, InputLog, Put};
use crate::network::{Point, Space};
use crate::run::folder::{RunRecord, names};

const NETWORK_BYTES: usize = 6_000_000;
const TRAVELLER_BYTES: usize = 6_000_000;
const TOLERANCE_METRES: f64 = 3.0;

pub struct Map {
    pub json: String,
    pub network_note: String,
    pub traveller_note: String,
}

struct Link {
    loads: [usize; 4],
    /// Of a street: its id, and which of those with that id it is, from 1.
    name: Option<(Id, usize)>,
    course: Vec<Point>,
}

pub fn read(folder: &Path, record: &RunRecord, log: &InputLog) -> Result<Map, Fault> {
    let space = if record.geographic { Space::Globe } else { Space::Plane };
    let mut links = read_links(folder, space, log)?;
    links.sort_by_key(|link| Reverse(link.loads.iter().sum::<usize>()));
    let origin = links.first().map(|link| link.course[0]).unwrap_or_default();
    let scale = space.metres_per_unit(origin);
    let mut json = Vec::new();
    json.format(format_args!("{{\"origin\":[{},{}],\"scale\":{scale:?},\"links\":[", origin.x, origin.y));
    let mut drawn = 0;
    while let Some(link) = links.get(drawn).filter(|_| json.len() < NETWORK_BYTES) {
        json.text(if drawn == 0 { "[" } else { ",[" }).integer(u8::from(link.name.is_some()));
        for load in &link.loads {
            json.comma().integer(*load);
        }
        // Whole metres, each point from the one before.
        let mut last = [0, 0];
        for point in &link.course {
            let here = [(point.x - origin.x) * scale[0], (point.y - origin.y) * scale[1]]
                .map(|metres| metres.round() as i32 as i64);
            json.comma().integer(here[0] - last[0]).comma().integer(here[1] - last[1]);
            last = here;
        }
        json.text("]");
        drawn += 1;
    }
    let network_note = match links.len() {
        all if drawn < all => {
            format!("A sample: the {} busiest of {} links are drawn.", grouped(drawn as u64), grouped(all as u64))
        }
        _ => "Every link is drawn, with the load of all trips.".to_owned(),
    };
    let travellers = read_travellers(folder)?;
    let traveller_note = match (travellers.len() as u64, record.counts.travellers) {
        (shown, all) if shown < all => {
            format!(
                "A sample of {} of the {} travellers, evenly spaced. legs.csv has them all.",
                grouped(shown),
                grouped(all)
            )
        }
        (_, all) => format!("All {} travellers.", grouped(all)),
    };
    json.text("],\"travellers\":[").text(&travellers.join(",")).text("]");
    if record.assignment.is_some() {
        let names = links[..drawn]
            .iter()
            .enumerate()
            .filter_map(|(at, link)| link.name.as_ref().map(|(id, part)| ((id, *part), at)));
        Congestion::read(folder, log)?.write(&names.collect(), json.text(",\"congestion\":"));
    }
    json.text("}");
    Ok(Map { json: String::from_utf8_lossy(&json).into_owned(), network_note, traveller_note })
}

fn read_links(folder: &Path, space: Space, log: &InputLog) -> Result<Vec<Link>, Fault> {
    let required: [Names; 7] = [&["KIND"], &["ID"], &["WKT"], &["WALK"], &["BICYCLE"], &["CAR"], &["TRANSIT"]];
    let (mut table, [kind, id, shape, counts @ ..]) =
        Table::open(TextFile::file(&folder.join(names::LOADS))?, required)?;
    let (mut links, mut parts) = (Vec::new(), FxHashMap::<Id, usize>::default());
    let point = |pair: &str| {
        pair.trim().split_once(' ').and_then(|(x, y)| Some(Point { x: value::decimal(x)?, y: value::decimal(y)? }))
    };
    table.for_each(log, |row| {
        let pairs = row.text(shape).strip_prefix("LINESTRING(").and_then(|rest| rest.strip_suffix(')'));
        let course: Option<Vec<Point>> = pairs.and_then(|pairs| pairs.split(',').map(point).collect());
        let course = space.simplify(&course.ok_or_else(|| row.expected(shape, "a LINESTRING"))?, TOLERANCE_METRES);
        let [walk, bicycle, car, transit] = counts.map(|column| row.count(column));
        let name = (row.text(kind) == "street").then(|| {
            let id = read_id(row, id).unwrap_or(Id::from(""));
            let part = *parts.entry(id.clone()).and_modify(|part| *part += 1).or_insert(1);
            (id, part)
        });
        links.push(Link { loads: [walk?, bicycle?, car?, transit?], name, course });
        Ok(())
    });
    Ok(links)
}

/// Lines of JSON, thinned evenly until they fit.
fn read_travellers(folder: &Path) -> Result<Vec<String>, Fault> {
    let path = folder.join(names::TRACKS);
    let name = path.display().to_string();
    let text = std::fs::read_to_string(&path).map_err(|error| Fault::unreadable(&path, error))?;
    let lines = text.lines().zip(1..).step_by(text.len().div_ceil(TRAVELLER_BYTES).max(1));
    let checked = |(line, number): (&str, u64)| match serde_json::from_str::<serde::de::IgnoredAny>(line) {
        Ok(_) => Ok(line.to_owned()),
        Err(error) => Err(Fault::at(&name, number, format!("it is damaged: {error}"))),
    };
    lines.map(checked).collect()
}
