//! Points and lines, on a plane or on the globe.

/// Metres east and north, or degrees of longitude and latitude.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn towards(self, other: Point, share: f64) -> Point {
        Point { x: self.x + (other.x - self.x) * share, y: self.y + (other.y - self.y) * share }
    }
}

/// What a network's coordinates mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Space {
    #[default]
    Plane,
    Globe,
}

const EARTH_RADIUS: f64 = 6_371_008.8;

impl Space {
    pub fn metres(self, a: Point, b: Point) -> f64 {
        match self {
            Space::Plane => ((a.x - b.x).powi(2) + (a.y - b.y).powi(2)).sqrt(),
            Space::Globe => {
                let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let h = haversine(b.y - a.y) + a.y.to_radians().cos() * b.y.to_radians().cos() * haversine(b.x - a.x);
                2.0 * EARTH_RADIUS * h.sqrt().min(1.0).asin()
            }
        }
    }

    /// East and north, near a point.
    pub fn metres_per_unit(self, near: Point) -> [f64; 2] {
        let degree = EARTH_RADIUS.to_radians();
        if self == Space::Globe { [degree * near.y.to_radians().cos().max(0.01), degree] } else { [1.0; 2] }
    }

    pub fn length(self, line: &[Point]) -> f64 {
        line.windows(2).map(|pair| self.metres(pair[0], pair[1])).sum()
    }

    /// A line with fewer points, which strays at most about `tolerance` metres from it: Douglas and Peucker's method.
    pub fn simplify(self, line: &[Point], tolerance: f64) -> Vec<Point> {
        let (Some(first), last) = (line.first(), line.len().saturating_sub(1)) else { return Vec::new() };
        let [east, north] = self.metres_per_unit(*first);
        let mut kept = vec![*first];
        let mut spans = vec![(0, last)];
        while let Some((from, to)) = spans.pop() {
            let offset = |at: usize| ((line[at].x - line[from].x) * east, (line[at].y - line[from].y) * north);
            let (dx, dy) = offset(to);
            let stray = |at: usize| {
                let (x, y) = offset(at);
                let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
                ((x - along * dx).powi(2) + (y - along * dy).powi(2), at)
            };
            match (from + 1..to).map(stray).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((squared, at)) if squared > tolerance * tolerance => spans.extend([(at, to), (from, at)]),
                _ => kept.push(line[to]),
            }
        }
        kept
    }

    /// The stretch of a line between two shares of its length. It has at least two points.
    pub fn cut(self, line: &[Point], from: f64, to: f64) -> Vec<Point> {
        let total = self.length(line);
        let (from, to) = (from * total, to * total);
        let mut stretch = Vec::new();
        let mut start = 0.0;
        for (index, pair) in line.windows(2).enumerate() {
            let length = self.metres(pair[0], pair[1]);
            let at = |metres: f64| pair[0].towards(pair[1], if length > 0.0 { (metres - start) / length } else { 0.0 });
            let reaches = |metres: f64| metres <= start + length || index + 2 == line.len();
            if stretch.is_empty() && reaches(from) {
                stretch.push(at(from));
            }
            if reaches(to) {
                stretch.push(at(to));
                break;
            }
            if !stretch.is_empty() {
                stretch.push(pair[1]);
            }
            start += length;
        }
        stretch
    }
}
