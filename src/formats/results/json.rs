//! JSON that is appended to a buffer piece by piece.

use serde::Serialize;

use super::itinerary::decimals;
use crate::formats::output::Put;
use crate::network::{Point, Space};

pub fn write_json(value: &impl Serialize, out: &mut Vec<u8>) {
    serde_json::to_writer(out, value).expect("plain data serialises");
}

pub fn write_array<T>(items: impl IntoIterator<Item = T>, out: &mut Vec<u8>, mut write: impl FnMut(T, &mut Vec<u8>)) {
    out.text("[");
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.comma();
        }
        write(item, out);
    }
    out.text("]");
}

pub fn write_points(course: &[Point], space: Space, out: &mut Vec<u8>) {
    write_array(course, out, |point, out| write_point(*point, space, out));
}

pub fn write_point(point: Point, space: Space, out: &mut Vec<u8>) {
    out.text("[").decimal(point.x, decimals(space)).comma().decimal(point.y, decimals(space)).text("]");
}
