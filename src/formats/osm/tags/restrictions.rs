//! The tags of a turn restriction.

use std::collections::BTreeMap;

use super::access::ACCESS_KEYS;
use super::list::Tags;
use super::opening_hours;
use super::schedule::{Reading, Schedule};
use crate::base::Window;
use crate::network::Layer;

/// One that binds cars.
pub struct RestrictionKind {
    /// Such as `no_left_turn`.
    pub name: String,
    /// Without them, it always holds.
    pub hours: Option<Vec<Window>>,
}

impl Tags<'_> {
    /// Several, where its kind changes with the hour.
    pub fn restrictions(self, reading: &mut Reading<'_>) -> Vec<RestrictionKind> {
        let names_cars = |word: &str| ACCESS_KEYS[Layer::Street as usize].contains(&word.trim());
        let Some(subtype) = self.get("type").and_then(|kind| kind.strip_prefix("restriction")) else {
            return Vec::new();
        };
        let is_excepted = self.get("except").is_some_and(|list| list.split(';').any(names_cars));
        if is_excepted || subtype.strip_prefix(':').is_some_and(|vehicle| !names_cars(vehicle)) {
            return Vec::new();
        }
        if let Some((name, times)) = self.restriction().zip(self.older_hours()) {
            let hours = opening_hours::windows(&times, reading.date).map_err(|cause| reading.skip(cause, "hour_on"));
            return Vec::from_iter(
                hours.ok().filter(|hours| !hours.is_empty()).map(|hours| RestrictionKind { name, hours: Some(hours) }),
            );
        }
        match self.schedule(false, reading, |tags| tags.restriction()) {
            Schedule::Always(name) => Vec::from_iter(name.map(|name| RestrictionKind { name, hours: None })),
            Schedule::Periods(periods) => {
                let mut by_name = BTreeMap::<String, Vec<Window>>::new();
                for (name, window) in periods.into_iter().filter_map(|(window, name)| Some((name?, window))) {
                    by_name.entry(name).or_default().push(window);
                }
                by_name.into_iter().map(|(name, hours)| RestrictionKind { name, hours: Some(hours) }).collect()
            }
        }
    }

    fn restriction(self) -> Option<String> {
        let own = ACCESS_KEYS[Layer::Street as usize].iter().find_map(|key| self.joined("restriction", key));
        own.or(self.get("restriction")).filter(|name| *name != "none").map(str::to_owned)
    }

    /// `day_on`, `day_off`, `hour_on` and `hour_off`, written as opening hours.
    fn older_hours(self) -> Option<String> {
        let ranges = |[on, off]: [&str; 2]| {
            let (starts, ends) = (self.get(on)?.split(';'), self.get(off).unwrap_or_default().split(';'));
            let range =
                |(start, end): (&str, &str)| if end.is_empty() { start.to_owned() } else { format!("{start}-{end}") };
            Some(starts.zip(ends.chain(std::iter::repeat(""))).map(range).collect::<Vec<_>>().join(","))
        };
        let parts: Vec<String> =
            [["day_on", "day_off"], ["hour_on", "hour_off"]].into_iter().filter_map(ranges).collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    }
}
