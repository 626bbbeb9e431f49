//! The tags of `route=ferry`.

use super::access::{ALL, NO_CARS, Passage};
use super::list::Tags;
use super::schedule::Reading;
use crate::base::Duration;
use crate::formats::table::value::{self, TimeUnit};

/// In km/h, where no duration is stated.
pub const FERRY_SPEED: f64 = 10.0;
const USUAL_INTERVAL: Duration = Duration::from_seconds(600);
/// A shorter duration or interval is taken as this.
const SHORTEST_SECONDS: f64 = 60.0;
const LONGEST_SECONDS: f64 = 7.0 * 86_400.0;

#[derive(Clone, Copy)]
pub struct Ferry {
    /// From one end of its way to the other.
    pub duration: Option<Duration>,
    pub interval: Duration,
}

impl Tags<'_> {
    pub fn is_ferry(self) -> bool {
        self.is("route", &["ferry"])
    }

    /// One whose tags name walkers or cyclists, and no cars, takes none.
    pub fn usual_ferry_users(self) -> Passage {
        let is_road = self.is("ferry", &["trunk", "primary", "secondary", "tertiary", "unclassified"]);
        if is_road || self.get("foot").or(self.get("bicycle")).is_none() { ALL } else { NO_CARS }
    }

    pub fn ferry(self, reading: &mut Reading<'_>) -> Ferry {
        let mut time = |key| {
            let time = duration(self.get(key)?);
            if time.is_none() {
                reading.skip("a ferry's time that cannot be read", key);
            }
            time
        };
        Ferry { duration: time("duration"), interval: time("interval").unwrap_or(USUAL_INTERVAL) }
    }
}

/// `mm`, `hh:mm`, `hh:mm:ss`, or as ISO 8601 has it.
fn duration(text: &str) -> Option<Duration> {
    let text = text.trim();
    let seconds = match value::decimal(text) {
        Some(minutes) => minutes * 60.0,
        None if text.contains(':') => value::seconds(text, TimeUnit::Seconds)?,
        None => text.parse::<jiff::SignedDuration>().ok()?.as_secs_f64(),
    };
    (seconds > 0.0 && seconds <= LONGEST_SECONDS)
        .then(|| Duration::from_fractional_seconds(seconds.max(SHORTEST_SECONDS)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_spellings_of_a_duration() {
        for text in ["20", "00:20", "0:20:00", "PT20M", "20 min"] {
            assert_eq!(super::duration(text).map(|time| time.seconds()), Some(1200), "{text}");
        }
        for text in ["", "0", "-5", "soon", "1e12"] {
            assert_eq!(super::duration(text), None, "{text}");
        }
    }
}
