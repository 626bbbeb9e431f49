//! Who may travel a way, and how fast.

use super::access::{ALL, CARS, DIRECTIONS, NO_CARS, NOBODY, ON_FOOT, Passage};
use super::ferries::{FERRY_SPEED, Ferry};
use super::list::Tags;
use super::maxspeed;
use super::schedule::{Closures, Reading, Schedule, most_and_closures};
use crate::network::Access::{self, No, Private, Yes};
use crate::network::Layer;

/// By layer, then by direction.
pub type WayAccess = [[Access; 2]; 3];

#[derive(Clone)]
pub struct WayRules {
    /// The most that it allows at any hour. A cyclist's is for riding.
    pub access: WayAccess,
    /// By layer, then by direction, where it allows less at some.
    pub closures: Option<Box<[[Closures; 2]; 3]>>,
    /// Whether a bicycle can be pushed wherever a walker may go.
    pub takes_bicycles: bool,
    /// A car's, in km/h, by direction.
    pub speed: [f64; 2],
    /// Cars an hour, by direction. It is 0 where it is not limited, or no car goes.
    pub capacity: [u16; 2],
    pub has_kerb: bool,
    pub ferry: Option<Box<Ferry>>,
}

/// These may name the kind of road whose limit holds, where `maxspeed` gives none.
const IMPLICIT_LIMIT_KEYS: [&str; 4] = ["maxspeed:type", "zone:maxspeed", "source:maxspeed", "zone:traffic"];
/// Nobody drives at the general limit on a kind of way that is slower than this.
const SLOWEST_WITH_IMPLICIT_LIMIT: f64 = 30.0;

/// Who may use a kind of way, and a car's speed on it in km/h, where no other tag says.
fn usual(highway: &str) -> Option<(Passage, f64)> {
    Some(match highway {
        "motorway" => (CARS, 100.0),
        "motorway_link" => (CARS, 60.0),
        "trunk" => (ALL, 80.0),
        "primary" | "secondary" | "trunk_link" => (ALL, 50.0),
        "tertiary" | "primary_link" | "secondary_link" => (ALL, 40.0),
        "residential" | "unclassified" | "road" | "tertiary_link" => (ALL, 30.0),
        "service" => (ALL, 15.0),
        "living_street" => (ALL, 10.0),
        "track" => ([Yes, Yes, Private], 15.0),
        "cycleway" | "path" => (NO_CARS, 10.0),
        "footway" | "pedestrian" | "steps" | "corridor" | "platform" | "elevator" | "bridleway" => (ON_FOOT, 10.0),
        "busway" => (NOBODY, 30.0),
        _ => return None,
    })
}

impl Tags<'_> {
    /// As [`usual`], for any kind of way.
    fn usual(self) -> Option<(Passage, f64)> {
        let is_for_waiting = || {
            self.is("railway", &["platform"])
                || self.is("public_transport", &["platform"])
                || self.is("man_made", &["pier"])
        };
        let (passage, speed) = match self.get("highway") {
            _ if self.is_ferry() => (self.usual_ferry_users(), FERRY_SPEED),
            Some(highway) => usual(highway)?,
            None => usual(is_for_waiting().then_some("platform")?)?,
        };
        Some(match passage {
            _ if self.is("motorroad", &["yes"]) => (CARS, speed),
            ALL if self.is("service", &["emergency_access"]) => (NO_CARS, speed),
            _ => (passage, speed),
        })
    }

    fn way_access(self, usual: Passage) -> WayAccess {
        // Most ways have none of the many tags that would be looked for.
        if !self.may_restrict() {
            return usual.map(|access| [access; 2]);
        }
        Layer::ALL.map(|layer| {
            let open = self.directions(layer);
            [0, 1].map(|way| if open[way] { self.access(layer, Some(way), usual[layer as usize]) } else { No })
        })
    }

    fn speed(self, direction: usize, usual: f64) -> f64 {
        let posted = self.joined("maxspeed", DIRECTIONS[direction]).or(self.get("maxspeed")).and_then(maxspeed::parse);
        let implicit = || {
            let limit = IMPLICIT_LIMIT_KEYS.iter().find_map(|key| maxspeed::of_zone(self.get(key)?))?;
            Some(if usual < SLOWEST_WITH_IMPLICIT_LIMIT && limit > SLOWEST_WITH_IMPLICIT_LIMIT { usual } else { limit })
        };
        posted.or_else(implicit).unwrap_or(usual)
    }

    /// `None` for a way that nobody can travel.
    pub fn way_rules(self, reading: &mut Reading<'_>) -> Option<WayRules> {
        let (passage, speed) = self.usual()?;
        let is_ferry = self.is_ferry();
        let (access, closures) = match self.schedule(is_ferry, reading, |tags| tags.way_access(passage)) {
            Schedule::Always(access) => (access, None),
            Schedule::Periods(periods) => {
                let of = |layer: usize| [0, 1].map(|way| most_and_closures(&periods, |access| access[layer][way]));
                let all = [0, 1, 2].map(of);
                let access = all.each_ref().map(|ways| ways.each_ref().map(|(most, _)| *most));
                (access, Some(Box::new(all.map(|ways| ways.map(|(_, closures)| closures)))))
            }
        };
        let is_escalator = self.is("highway", &["steps"]) && self.get("conveying").is_some_and(|value| value != "no");
        (access != [[No; 2]; 3]).then(|| WayRules {
            access,
            closures,
            takes_bicycles: if is_ferry { self.is("bicycle", &["dismount"]) } else { !is_escalator },
            speed: [0, 1].map(|way| self.speed(way, speed)),
            capacity: match access[Layer::Street as usize] {
                by_car if is_ferry || by_car == [No; 2] => [0; 2],
                by_car => self.capacity(by_car.contains(&No)),
            },
            has_kerb: passage != CARS && !is_ferry && !self.is("tunnel", &["yes"]),
            ferry: is_ferry.then(|| Box::new(self.ferry(reading))),
        })
    }

    pub fn is_park_and_ride(self) -> bool {
        self.get("park_ride").is_some_and(|value| value != "no") && self.access(Layer::Street, None, Yes) != No
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Skipped;

    /// Walk, bicycle and car, each forward and backward: `Y` open, `p` private, `-` closed.
    fn spelt(tags: &str) -> String {
        let tags: Vec<_> = tags.split(' ').filter_map(|tag| tag.split_once('=')).collect();
        let access = Tags(&tags)
            .way_rules(&mut Reading::new(None, &mut Skipped::default(), "way", 1))
            .map_or([[No; 2]; 3], |rules| rules.access);
        access.map(|ways| ways.iter().map(|access| ['-', 'p', 'Y'][*access as usize]).collect::<String>()).join(" ")
    }

    #[test]
    fn the_most_specific_tag_wins() {
        for (tags, wanted) in [
            ("highway=residential access=no foot=yes", "YY -- --"),
            ("highway=residential vehicle=no bicycle=yes", "YY YY --"),
            ("highway=residential motor_vehicle=no motorcar=yes access=no", "-- -- YY"),
            ("highway=service access=private foot=permissive", "YY pp pp"),
            ("highway=service motor_vehicle=agricultural;destination", "YY YY pp"),
            ("highway=primary motor_vehicle:backward=no", "YY YY Y-"),
            ("highway=footway access=yes", "YY -- --"),
            ("highway=footway bicycle=designated", "YY YY --"),
            ("highway=trunk motorroad=yes", "-- -- YY"),
            ("highway=construction foot=yes", "-- -- --"),
            ("railway=platform", "YY -- --"),
            ("highway=service service=emergency_access", "YY YY --"),
            ("highway=service service=emergency_access motor_vehicle=yes", "YY YY YY"),
            ("route=ferry", "YY YY YY"),
            ("route=ferry foot=yes", "YY YY --"),
            ("route=ferry foot=no motor_vehicle=yes", "-- YY YY"),
        ] {
            assert_eq!(spelt(tags), wanted, "{tags}");
        }
    }

    #[test]
    fn one_way_binds_cars_and_bicycles_unless_excepted_and_never_walkers() {
        for (tags, wanted) in [
            ("highway=residential oneway=yes", "YY Y- Y-"),
            ("highway=residential oneway=-1", "YY -Y -Y"),
            ("highway=residential oneway=yes oneway:bicycle=no", "YY YY Y-"),
            ("highway=residential oneway=-1 cycleway:left=opposite_lane", "YY YY -Y"),
            ("highway=residential oneway=yes bicycle:backward=yes", "YY YY Y-"),
            ("highway=residential oneway:bicycle=yes", "YY Y- YY"),
            ("highway=primary junction=roundabout", "YY Y- Y-"),
            ("highway=motorway", "-- -- Y-"),
            ("highway=motorway_link oneway=no", "-- -- YY"),
        ] {
            assert_eq!(spelt(tags), wanted, "{tags}");
        }
    }
}
