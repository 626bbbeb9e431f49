//! The links by where they lie.
//!
//! `rstar` is not used here: with a leaf for each straight piece, it took half the time and a third of the memory of
//! loading a large map.

use static_aabb2d_index::{Control, StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::geometry::Point;
use super::streets::{LinkId, Position, Streets};

/// The distances to boxes are in single precision, and right to this share.
const BOX_ERROR: f64 = 1e-5;

/// A spot on a link, and how far it is from some point.
#[derive(Clone, Copy, Debug)]
pub struct Snap {
    pub position: Position,
    pub at: Point,
    pub metres: f64,
}

#[derive(Clone, Debug)]
pub struct LinkIndex {
    /// Metres to a unit of each coordinate, near the network's middle.
    scale: [f64; 2],
    /// By link.
    boxes: StaticAABB2DIndex<f32>,
}

/// The nearest spot of one straight piece of a link.
#[derive(Clone, Copy)]
struct Foot {
    squared_metres: f64,
    link: LinkId,
    piece: usize,
    along: f64,
}

impl LinkIndex {
    pub fn new(streets: &Streets, scale: [f64; 2]) -> LinkIndex {
        let mut boxes = StaticAABB2DIndexBuilder::new(streets.links.len());
        for link in (0..streets.links.len()).map(LinkId::new) {
            let corners = streets.points(link).map(|point| [(point.x * scale[0]) as f32, (point.y * scale[1]) as f32]);
            let widen = |[west, south, east, north]: [f32; 4], [x, y]: [f32; 2]| {
                [west.min(x), south.min(y), east.max(x), north.max(y)]
            };
            let [west, south, east, north] = corners.fold([f32::MAX, f32::MAX, f32::MIN, f32::MIN], widen);
            boxes.add(west.next_down(), south.next_down(), east.next_up(), north.next_up());
        }
        LinkIndex { scale, boxes: boxes.build().expect("there is a box for each link") }
    }

    pub fn flat(&self, point: Point) -> [f64; 2] {
        [point.x * self.scale[0], point.y * self.scale[1]]
    }

    /// Of equally near links, the first.
    pub fn nearest(
        &self,
        streets: &Streets,
        point: Point,
        reach: f64,
        accepts: impl Fn(LinkId) -> bool,
    ) -> Option<Snap> {
        let flat = self.flat(point);
        let rounded = flat.map(|value| value as f32);
        let rounding = (flat[0] - f64::from(rounded[0])).hypot(flat[1] - f64::from(rounded[1]));
        let mut best: Option<Foot> = None;
        let mut limit = reach;
        self.boxes.visit_neighbors(rounded[0], rounded[1], &mut |link, squared: f32| {
            if f64::from(squared.sqrt()) * (1.0 - BOX_ERROR) - rounding > limit {
                return Control::Break(());
            }
            let foot = accepts(LinkId::new(link)).then(|| self.foot(streets, LinkId::new(link), flat)).flatten();
            let is_nearer = |foot: &Foot| {
                best.is_none_or(|best| (foot.squared_metres, foot.link) < (best.squared_metres, best.link))
            };
            if let Some(foot) = foot.filter(|foot| foot.squared_metres <= reach * reach && is_nearer(foot)) {
                (best, limit) = (Some(foot), foot.squared_metres.sqrt());
            }
            Control::Continue
        });
        let Foot { link, piece, along, .. } = best?;
        let course: Vec<Point> = streets.points(link).collect();
        let space = streets.space;
        let passed = space.length(&course[..=piece]) + along * space.metres(course[piece], course[piece + 1]);
        let share = (passed / space.length(&course).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0) as f32;
        let at = course[piece].towards(course[piece + 1], along);
        Some(Snap { position: Position { link, share }, at, metres: space.metres(point, at) })
    }

    fn foot(&self, streets: &Streets, link: LinkId, [x, y]: [f64; 2]) -> Option<Foot> {
        let points = streets.points(link).map(|point| self.flat(point));
        let on_piece = |(piece, (from, to)): (usize, ([f64; 2], [f64; 2]))| {
            let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
            let along = ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy);
            let along = if along.is_finite() { along.clamp(0.0, 1.0) } else { 0.0 };
            let [east, north] = if along == 1.0 { to } else { [from[0] + dx * along, from[1] + dy * along] };
            Foot { squared_metres: (x - east).powi(2) + (y - north).powi(2), link, piece, along }
        };
        points
            .clone()
            .zip(points.skip(1))
            .enumerate()
            .map(on_piece)
            .min_by(|a, b| a.squared_metres.total_cmp(&b.squared_metres))
    }
}
