//! The travel-time functions of a plain arc file. They are taken as written, FIFO or not.

use crate::base::{Duration, Time, Window};

/// Entered at `t` seconds within `window`, the arc takes `seconds + slope * t`, never below 0.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub window: Window,
    pub seconds: f64,
    pub slope: f64,
}

impl Segment {
    fn arrival(&self, entry: Time) -> Time {
        entry + Duration::from_fractional_seconds(self.seconds + self.slope * entry.fractional_seconds())
    }

    fn last_entry(&self) -> Time {
        self.window.end.earlier_by(Duration::from_ticks(1))
    }
}

/// Segments in order, without overlap. Between them the arc cannot be entered.
#[derive(Clone, Debug)]
pub struct Function(pub Vec<Segment>);

impl Function {
    pub fn arrival(&self, entry: Time) -> Option<Time> {
        let segment = self.0.get(self.0.partition_point(|segment| segment.window.end <= entry))?;
        segment.window.contains(entry).then(|| segment.arrival(entry))
    }

    pub fn least_time(&self) -> Duration {
        let ends = self.0.iter().flat_map(|s| [s.window.start, s.last_entry()].map(|entry| s.arrival(entry) - entry));
        // At the end of time the sum saturates, and so does not give the duration.
        let starts = self.0.iter().map(|s| s.arrival(s.window.start) - s.window.start);
        let never_falls = self.0.iter().all(|segment| segment.slope >= 0.0);
        if never_falls { starts.min() } else { ends.min() }.unwrap_or(Duration::ZERO)
    }

    /// The moment from which entering later never helps.
    pub fn fifo_from(&self) -> Time {
        let mut from = Time::ZERO;
        let mut previous: Option<&Segment> = None;
        for segment in &self.0 {
            let start = segment.window.start;
            let follows_on =
                previous.is_some_and(|p| p.window.end == start && p.arrival(p.last_entry()) <= segment.arrival(start));
            if !follows_on {
                from = start;
            }
            if segment.slope < -1.0 {
                let reaches_zero =
                    Time::from_fractional_seconds(-segment.seconds / segment.slope) + Duration::from_ticks(1);
                from = from.max(reaches_zero.min(segment.window.end));
            }
            previous = Some(segment);
        }
        from
    }
}
