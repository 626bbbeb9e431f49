//! The courses in `routes.geojson` as well-known binary, which GeoArrow and GeoParquet hold.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use serde::Deserialize;

use crate::formats::error::Fault;

const LITTLE_ENDIAN: u8 = 1;
const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const MULTI_LINE_STRING: u32 = 5;

#[derive(Deserialize)]
struct Feature {
    geometry: Geometry,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point([f64; 2]),
    LineString(Vec<[f64; 2]>),
    MultiLineString(Vec<Vec<[f64; 2]>>),
}

/// One for each feature. Each of those has a line of the file.
pub fn from_routes(path: &Path) -> Result<Vec<Vec<u8>>, Fault> {
    let unreadable = |error| Fault::unreadable(path, error);
    let file = BufReader::new(File::open(path).map_err(unreadable)?);
    let mut all = Vec::new();
    for (line, number) in file.lines().zip(1..).skip(1) {
        let line = line.map_err(unreadable)?;
        if line.starts_with('{') {
            let damaged = |error| Fault::at(&path.display().to_string(), number, format!("it is damaged: {error}"));
            let Feature { geometry } = serde_json::from_str(line.trim_end_matches(',')).map_err(damaged)?;
            all.push(geometry.encoded());
        }
    }
    Ok(all)
}

fn put_header(kind: u32, count: Option<usize>, out: &mut Vec<u8>) {
    out.push(LITTLE_ENDIAN);
    out.extend(kind.to_le_bytes());
    out.extend(count.into_iter().flat_map(|count| (count as u32).to_le_bytes()));
}

fn put_points(points: &[[f64; 2]], out: &mut Vec<u8>) {
    out.extend(points.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
}

fn put_line(line: &[[f64; 2]], out: &mut Vec<u8>) {
    put_header(LINE_STRING, Some(line.len()), out);
    put_points(line, out);
}

impl Geometry {
    fn encoded(&self) -> Vec<u8> {
        let mut out = Vec::new();
        match self {
            Geometry::Point(point) => {
                put_header(POINT, None, &mut out);
                put_points(&[*point], &mut out);
            }
            Geometry::LineString(line) => put_line(line, &mut out),
            Geometry::MultiLineString(lines) => {
                put_header(MULTI_LINE_STRING, Some(lines.len()), &mut out);
                lines.iter().for_each(|line| put_line(line, &mut out));
            }
        }
        out
    }
}
