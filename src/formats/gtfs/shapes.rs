//! `shapes.txt`: the course between one stop and the next.

use rustc_hash::{FxHashMap, FxHashSet};

use super::archive::Archive;
use super::ids::other_spellings;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Skipped;
use crate::formats::table::{Names, Row};
use crate::network::{Point, Space};

/// A shape that passes a stop at a greater distance is not used beside that stop.
const MAX_GAP_METRES: f64 = 300.0;
/// The most pairs of a stop and a piece of shape that are weighed for one line.
const MAX_PAIRS: usize = 20_000_000;

pub type Shapes = FxHashMap<Box<str>, Vec<Point>>;

/// Those that are `wanted`. No time depends on a shape, so a faulty row is only skipped.
pub fn read(archive: &mut Archive, wanted: FxHashSet<&str>, log: &InputLog) -> Result<Shapes, Fault> {
    let required: [Names; 4] = [&["SHAPE_ID"], &["SHAPE_PT_LAT"], &["SHAPE_PT_LON"], &["SHAPE_PT_SEQUENCE"]];

    let spellings = |id: &str| [id.to_owned()].into_iter().chain(other_spellings(id)).collect::<Vec<_>>();
    let mut listed: FxHashMap<String, Vec<(i64, Point)>> =
        wanted.iter().flat_map(|id| spellings(id)).map(|id| (id, Vec::new())).collect();
    if wanted.is_empty() {
        return Ok(Shapes::default());
    }
    let Some((mut table, [id, lat, lon, sequence])) = archive.optional("shapes.txt", required)? else {
        return Ok(Shapes::default());
    };
    let point = |row: &Row<'_>| -> Result<_, Fault> {
        Ok((
            row.integer(sequence)?,
            Point { x: row.number_in(lon, -180.0..=180.0)?, y: row.number_in(lat, -90.0..=90.0)? },
        ))
    };
    let mut skipped = Skipped::default();
    table.for_each(log, |row| {
        match listed.get_mut(row.text(id)).map(|points| (points, point(row))) {
            Some((points, Ok(point))) => points.push(point),
            Some(_) => skipped.add("a number that cannot be read", || format!("line {}", row.line)),
            None => {}
        }
        Ok(())
    });
    skipped.warn(log, table.name(), "row");
    let in_order = |id: &str| {
        let mut points = spellings(id).iter().map(|id| &listed[id]).find(|points| !points.is_empty())?.clone();
        points.sort_by_key(|(sequence, _)| *sequence);
        Some((id.into(), points.into_iter().map(|(_, point)| point).collect()))
    };
    Ok(wanted.into_iter().filter_map(in_order).collect())
}

/// For each stop but the last, the points of the shape between it and the next.
///
/// Stops are matched to the shape in order with the least total gap, which also places a loop's two calls at one stop.
pub fn bends(shape: &[Point], stops: &[Point]) -> Vec<Vec<Point>> {
    let pieces = shape.len().saturating_sub(1);
    if pieces == 0 || pieces * stops.len() > MAX_PAIRS {
        return Vec::new();
    }
    let east = shape[0].y.to_radians().cos();
    let nearest = |stop: Point, piece: usize| {
        let (from, to) = (shape[piece], shape[piece + 1]);
        let [dx, dy, x, y] = [(to.x - from.x) * east, to.y - from.y, (stop.x - from.x) * east, stop.y - from.y];
        let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        (from.towards(to, along), ((x - along * dx).powi(2) + (y - along * dy).powi(2)).sqrt())
    };
    // By piece: the least total gap with the stops so far on it or before, and whether the newest is on it.
    let mut totals = vec![0.0; pieces];
    let mut is_here = Vec::with_capacity(pieces * stops.len());
    for stop in stops {
        let mut least = f64::MAX;
        for (piece, total) in totals.iter_mut().enumerate() {
            let here = *total + nearest(*stop, piece).1;
            is_here.push(here < least);
            least = least.min(here);
            *total = least;
        }
    }
    let mut matched = vec![None; stops.len()];
    let mut piece = pieces - 1;
    for (index, stop) in stops.iter().enumerate().rev() {
        piece = is_here[index * pieces..][..=piece].iter().rposition(|is_here| *is_here).unwrap_or(0);
        matched[index] =
            Some((piece, nearest(*stop, piece).0)).filter(|(_, at)| Space::Globe.metres(*stop, *at) <= MAX_GAP_METRES);
    }
    let between = |pair: &[Option<(usize, Point)>]| {
        let ((from, start), (to, end)) = pair[0].zip(pair[1])?;
        Some([&[start], &shape[from + 1..to + 1], &[end]].concat())
    };
    matched.windows(2).map(|pair| between(pair).unwrap_or_default()).collect()
}
