//! `NAME_node.tntp`. The coordinates serve only for drawing.

use std::f64::consts::TAU;

use super::files::ProblemFiles;
use crate::base::Id;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::value;
use crate::network::{Junction, Point, Space, Streets};

const RING_METRES: f64 = 5000.0;
/// Of a model in longitudes and latitudes, at most.
const WIDTH_IN_DEGREES: f64 = 5.0;

/// With no links. Without the file, the nodes lie on a ring.
pub fn read(files: &ProblemFiles, count: usize, log: &InputLog) -> Result<Streets, Fault> {
    let mut points: Vec<Option<Point>> = vec![None; count];
    if let Some(mut file) = files.open("node", log)? {
        let mut is_first = true;
        file.for_each(log, |line| {
            let words: Vec<&str> = line.text.split([';', ' ', '\t']).filter(|word| !word.is_empty()).collect();
            if std::mem::take(&mut is_first) && words.iter().all(|word| value::decimal(word).is_none()) {
                return Ok(());
            }
            let [node, x, y, ..] = words[..] else { return Err(line.fault("expected a node, its x and its y")) };
            let point = Point { x: line.number("x", x, -1e9..=1e9)?, y: line.number("y", y, -1e9..=1e9)? };
            points[line.ordinal("node", node, count)? - 1] = Some(point);
            Ok(())
        })?;
        if let Some(missing) = points.iter().position(Option::is_none) {
            log.warn(Fault::in_file(
                file.name(),
                format!("it lacks node {}, which is drawn in the wrong place", missing + 1),
            ));
        }
    }
    let first = points.iter().flatten().next().copied();
    let junction = |(point, number): (&Option<Point>, i64)| {
        let (y, x) = (TAU * number as f64 / count as f64).sin_cos();
        Junction {
            id: Id::Number(number),
            at: point.or(first).unwrap_or(Point { x: RING_METRES * x, y: RING_METRES * y }),
        }
    };
    let junctions: Vec<Junction> = points.iter().zip(1..).map(junction).collect();
    let origin = junctions[0].at;
    let is_in_degrees = |&Junction { at, .. }: &Junction| {
        at.x.abs() <= 180.0 && at.y.abs() <= 85.0 && (at.x - origin.x).hypot(at.y - origin.y) < WIDTH_IN_DEGREES
    };
    let space = if junctions.iter().all(is_in_degrees) { Space::Globe } else { Space::Plane };
    Ok(Streets { space, junctions, ..Streets::default() })
}
