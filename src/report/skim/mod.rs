//! A skim as one page: the travel times from a chosen zone, on a map.
//!
//! The page holds each time as one byte, so a skim with more cells than its budget gives a sample of its origins.

use std::path::PathBuf;

use serde::Serialize;

use super::numbers::{counted, grouped};
use super::page::fill;
use crate::formats::Error;
use crate::lang::emit::escape;
use crate::network::{Point, Space};
use crate::run::folder::write_file;
use crate::run::skim::{Reach, StoredSkim};

const MAX_CELLS: usize = 24_000_000;
/// A time is kept in whole minutes, rounded up, so that what is within a number of them is exact. One byte is for all that
/// take longer than the one before it, and the last for no path.
const LONGER: u8 = 254;
const NO_PATH: u8 = 255;

/// What `page.js` draws. Places are whole metres east and north.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    ids: Vec<&'a str>,
    places: Vec<Option<[i64; 2]>>,
    streets: Vec<[[i64; 2]; 2]>,
    modes: &'a [String],
    periods: &'a [String],
    amounts: Vec<(&'a str, &'a [f64])>,
    limit_minutes: u32,
    origins: Vec<usize>,
    /// By mode, period, origin and destination, as Base64.
    minutes: String,
}

pub fn write_skim_report(skim: &StoredSkim, reach: &[Reach]) -> Result<PathBuf, Error> {
    let (record, path) = (&skim.record, skim.path_for("html")?);
    let (zones, matrices) = (record.zones.len(), skim.layout.matrices().count());
    let all: Vec<usize> = skim.origins().filter(|origin| record.zones[*origin].at.is_some()).collect();
    let origins: Vec<usize> =
        all.iter().copied().step_by((all.len() * zones * matrices).div_ceil(MAX_CELLS).max(1)).collect();
    let mut minutes = vec![NO_PATH; matrices * origins.len() * zones];
    let mut rows = skim.rows()?;
    for (index, row) in minutes.chunks_mut(zones).enumerate() {
        for cell in rows.row(index / origins.len(), origins[index % origins.len()])?.cells {
            row[cell.to] = cell.seconds().div_ceil(60).min(LONGER.into()) as u8;
        }
    }
    let [x, y] = record.zones.iter().find_map(|zone| zone.at).unwrap_or_default();
    let scale = if record.geographic { Space::Globe } else { Space::Plane }.metres_per_unit(Point { x, y });
    let place =
        |[east, north]: [f64; 2]| [(east - x) * scale[0], (north - y) * scale[1]].map(|metres| metres.round() as i64);
    let asked = reach.first().or(record.reach.first());
    let mut amounts: Vec<_> =
        record.amounts.iter().filter_map(|(name, values)| Some((name.as_str(), values.as_deref().ok()?))).collect();
    amounts.sort_by_key(|(name, _)| asked.is_none_or(|asked| !name.eq_ignore_ascii_case(&asked.column)));
    let note = match origins.len() < all.len() {
        true => format!(
            "A sample: {} of the {} origins can be chosen.",
            grouped(origins.len() as u64),
            grouped(all.len() as u64)
        ),
        false => String::new(),
    };
    let data = Data {
        ids: record.zones.iter().map(|zone| zone.id.as_str()).collect(),
        places: record.zones.iter().map(|zone| zone.at.map(place)).collect(),
        streets: record
            .streets
            .iter()
            .map(|ends| ends.map(f64::from))
            .map(|[a, b, c, d]| [[a, b], [c, d]].map(place))
            .collect(),
        modes: &record.modes,
        periods: &record.periods,
        amounts,
        limit_minutes: asked.map_or(45, |asked| asked.seconds.div_ceil(60)),
        origins,
        minutes: base64::Engine::encode(&base64::engine::general_purpose::STANDARD, minutes),
    };
    let window = record.settings.get("--window").zip(record.settings.get("--percentile"));
    let window =
        window.map(|(window, percentile)| format!(" Each is percentile {percentile} of the departures in {window}."));
    let counts = [(zones, "zone"), (record.modes.len(), "mode"), (record.periods.len(), "period")];
    let fields = [
        ("title", escape(&skim.path.file_name().unwrap_or_default().to_string_lossy())),
        ("style", [include_str!("../page.css"), include_str!("page.css")].concat()),
        ("counts", counts.map(|(count, noun)| counted(count as u64, noun)).join(", ")),
        ("window", escape(&window.unwrap_or_default())),
        ("sample", note),
        // No `<` is left to end the script element, or to open a comment in it.
        ("data", serde_json::to_string(&data).map_err(Error::new)?.replace('<', "\\u003c")),
        ("script", include_str!("page.js").to_owned()),
    ];
    write_file(path.clone(), fill(include_str!("page.html"), &fields).as_bytes()).map(|()| path)
}
