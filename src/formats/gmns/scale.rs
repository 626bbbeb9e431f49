//! Where a network lies, and what its lengths are in. Its config is not taken at its word for either.

use super::links::{Links, ListedLink};
use super::nodes::Nodes;
use super::units::{Units, likely_length};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::network::{Point, Space};

/// Lengths that are typically so many times the straight line are in the short unit.
const TOO_LONG: f64 = 100.0;
/// On a plane whose unit is not known, they must also be typically more than this. A grid in kilometres has less.
const TOO_MANY_LONG_UNITS: f64 = 30.0;
/// Lengths that are typically no more than this share of the straight line are in doubt.
const TOO_SHORT: f64 = 0.1;
/// So are, on a plane, links of typically fewer metres than this.
const TOO_FEW_METRES: f64 = 2.0;
/// With no system named, coordinates are degrees if links typically span less than this.
const MOST_DEGREES: f64 = 0.5;

pub struct Scale<'a> {
    units: &'a Units,
    pub space: Space,
    /// In metres: a unit of a link's length, and one of the length of its course.
    length_unit: f64,
    course_unit: f64,
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite() && *value > 0.0).collect();
    let half = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(half, f64::total_cmp).1)
}

impl<'a> Scale<'a> {
    pub fn find(units: &'a Units, nodes: &Nodes, links: &Links, log: &InputLog) -> Scale<'a> {
        let ends = |link: &ListedLink| link.ends.map(|end| nodes.all[end.index()].at);
        let span = median(links.all.iter().map(ends).map(|[from, to]| Space::Plane.metres(from, to)));
        // Without any lengths, the straight lines of a plane so small would be no roads.
        let has_lengths = links.all.iter().any(|link| link.length.is_some());
        let is_grid = nodes.all.iter().all(|node| node.at.x.fract() == 0.0 && node.at.y.fract() == 0.0);
        let are_degrees = (span.is_some_and(|span| span < MOST_DEGREES) || !(has_lengths || is_grid))
            && nodes.all.iter().all(|node| node.at.x.abs() <= 180.0 && node.at.y.abs() <= 90.0);
        let space = if units.crs.is_some() || are_degrees { Space::Globe } else { Space::Plane };
        let course_unit = if space == Space::Globe { 1.0 } else { units.short.size };
        let mut scale = Scale { units, space, length_unit: units.long.size, course_unit };

        let by_straight_line = |link: &ListedLink| {
            let [from, to] = ends(link).map(|end| scale.place(end));
            Some(link.length? / (space.metres(from?, to?) * course_unit))
        };
        let Some(ratio) = median(links.all.iter().filter_map(by_straight_line)) else { return scale };
        let length = median(links.all.iter().filter_map(|link| link.length)).unwrap_or_default();
        let (times, long) = (ratio * units.long.size, units.long.name);
        let doubt = |finding: String| {
            let cause = format!("in {long}, {finding}; see to `long_length`, `speed` and `crs` in config.csv");
            log.warn(Fault::in_file(&links.file, cause));
        };
        if times > TOO_LONG
            && units.short.size < units.long.size
            && (space == Space::Globe || length > TOO_MANY_LONG_UNITS)
        {
            scale.length_unit = units.short.size;
            let cause = format!(
                "in {long}, its lengths would be {times:.0} times the straight lines, so they are taken as {}",
                units.short.name
            );
            log.warn(Fault::in_file(&links.file, cause));
        } else if space == Space::Globe && !(TOO_SHORT..=TOO_LONG).contains(&times) {
            let likely =
                likely_length(ratio).map(|unit| format!(", and would fit in {}", unit.name)).unwrap_or_default();
            doubt(format!("its lengths are {times:.4} times the straight lines{likely}"));
        } else if space == Space::Plane && length * units.long.size < TOO_FEW_METRES {
            doubt(format!("its links are typically {:.2} m long", length * units.long.size));
        }
        if space == Space::Plane {
            scale.course_unit *= ratio * scale.length_unit;
        }
        scale
    }

    /// A point of the files, in the network's space. `None` for one that is no place in their system.
    pub fn place(&self, point: Point) -> Option<Point> {
        self.units.crs.as_ref().map_or(Some(point), |crs| crs.to_degrees(point).ok())
    }

    /// A link with no length has that of its `course`.
    pub fn metres(&self, link: &ListedLink, course: &[Point]) -> f64 {
        link.length.map_or_else(|| self.space.length(course) * self.course_unit, |length| length * self.length_unit)
    }
}
