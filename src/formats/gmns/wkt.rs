//! Lines and polygons as well-known text.

use crate::formats::table::value;
use crate::network::Point;

/// The lists of points of a shape of one `kind`, or of several such. Heights are left out.
pub fn parts(text: &str, kind: &str) -> Option<Vec<Vec<Point>>> {
    let text = text.rsplit(';').next()?.trim();
    let (name, lists) = text.split_at(text.find('(').unwrap_or(text.len()));
    let name = name.to_uppercase();
    if !name.trim_start_matches("MULTI").starts_with(kind) || lists.matches('(').count() != lists.matches(')').count() {
        return None;
    }
    let point = |text: &str| {
        let mut numbers = text.split_whitespace().map(value::decimal);
        Some(Point { x: numbers.next()??, y: numbers.next()?? })
    };
    let lists = lists.split(['(', ')']).filter(|list| !matches!(list.trim(), "" | ","));
    lists.map(|list| list.split(',').map(point).collect()).collect()
}

/// By the rule of odd crossings, so that holes are outside.
pub fn contains(rings: &[Vec<Point>], at: Point) -> bool {
    let crosses =
        |[a, b]: &&[Point; 2]| (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x);
    rings.iter().flat_map(|ring| ring.array_windows()).filter(crosses).count() % 2 == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_are_read_with_or_without_heights_and_holes_are_outside() {
        let line = Some(vec![vec![Point { x: 1.0, y: 2.0 }, Point { x: -3.5, y: 4.0 }]]);
        for text in ["LINESTRING(1 2,-3.5 4)", "SRID=4326;MultiLineString Z ((1 2 9, -3.5 4 9))"] {
            assert_eq!(parts(text, "LINESTRING"), line);
        }
        for text in ["POINT (1 2)", "LINESTRING (1 2, 3", "LINESTRING (1 2, 3)", "1 2, 3 4"] {
            assert_eq!(parts(text, "LINESTRING"), None, "{text}");
        }
        let rings = parts("POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (3 3, 6 3, 6 6, 3 6, 3 3))", "POLYGON").unwrap();
        assert_eq!([1.0, 4.0, 7.0, 10.0].map(|x| contains(&rings, Point { x, y: 5.0 })), [true, false, true, false]);
    }
}
