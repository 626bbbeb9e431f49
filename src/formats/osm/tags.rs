//! What tags mean for a walker, a cyclist and a driver.

use super::maxspeed;
use crate::network::Access::{self, No, Private, Yes};
use crate::network::Layer;

/// By layer.
pub type Passage = [Access; 3];

const ALL: Passage = [Yes; 3];
const CARS: Passage = [No, No, Yes];
const NO_CARS: Passage = [Yes, Yes, No];
const ON_FOOT: Passage = [Yes, No, No];

/// By layer, from the most specific. `access` comes after these.
const ACCESS_KEYS: [&[&str]; 3] = [&["foot"], &["bicycle", "vehicle"], &["motorcar", "motor_vehicle", "vehicle"]];
const DIRECTIONS: [&str; 2] = ["forward", "backward"];

#[derive(Clone, Copy)]
pub struct WayRules {
    /// By layer, then by direction.
    pub access: [[Access; 2]; 3],
    /// A car's, in km/h, by direction.
    pub speed: [f64; 2],
    pub has_kerb: bool,
}

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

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
        "busway" => ([No; 3], 30.0),
        _ => return None,
    })
}

/// Of a list, the most open. `None` for a value that says nothing.
fn meaning(values: &str) -> Option<Access> {
    let one = |value: &str| match value.trim() {
        "yes" | "designated" | "permissive" | "official" | "public" | "discouraged" | "optional_sidepath" => Some(Yes),
        "private" | "destination" | "customers" | "delivery" | "permit" | "residents" => Some(Private),
        "no" | "dismount" | "use_sidepath" | "agricultural" | "forestry" | "military" | "emergency" | "psv" | "bus" => {
            Some(No)
        }
        _ => None,
    };
    values.split(';').filter_map(one).max()
}

/// The directions that a value of `oneway` leaves open.
fn open_directions(value: &str) -> Option<[bool; 2]> {
    match value {
        "yes" | "true" | "1" => Some([true, false]),
        "-1" | "reverse" => Some([false, true]),
        "no" | "false" | "0" | "alternating" => Some([true, true]),
        "reversible" => Some([false, false]),
        _ => None,
    }
}

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(known, _)| *known == key).map(|(_, value)| *value)
    }

    /// The value of `first:second`.
    fn joined(self, first: &str, second: &str) -> Option<&'a str> {
        let is_it = |key: &str| key.strip_prefix(first).and_then(|rest| rest.strip_prefix(':')) == Some(second);
        self.0.iter().find(|(key, _)| is_it(key)).map(|(_, value)| *value)
    }

    fn is(self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }

    fn access(self, layer: Layer, direction: Option<usize>, usual: Access) -> Access {
        let stated = |key: &str| {
            let directed = direction.and_then(|direction| self.joined(key, DIRECTIONS[direction]));
            directed.and_then(meaning).or_else(|| meaning(self.get(key)?))
        };
        // `access` is for all who may use such a way at all: it does not open a footway to cars.
        let general = || stated("access").filter(|_| usual != No);
        ACCESS_KEYS[layer as usize].iter().find_map(|key| stated(key)).or_else(general).unwrap_or(usual)
    }

    fn directions(self, layer: Layer) -> [bool; 2] {
        let is_implied =
            self.is("junction", &["roundabout", "circular"]) || self.is("highway", &["motorway", "motorway_link"]);
        let general = self.get("oneway").and_then(open_directions).unwrap_or([true, !is_implied]);
        let own = ACCESS_KEYS[layer as usize].iter().find_map(|key| open_directions(self.joined("oneway", key)?));
        let has_contraflow = |key: &&str| {
            self.get(key).is_some_and(|value| value.starts_with("opposite"))
                || matches!(self.joined(key, "oneway"), Some("-1" | "no"))
        };
        let is_excepted = || {
            ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"].iter().any(has_contraflow)
                || self.joined("bicycle", DIRECTIONS[usize::from(general[0])]).and_then(meaning) == Some(Yes)
        };
        match (layer, own) {
            (Layer::Walk, _) => [true; 2],
            (_, Some(own)) => own,
            (Layer::Bicycle, None) if is_excepted() => [true; 2],
            _ => general,
        }
    }

    /// `None` for a way that nobody can travel.
    pub fn way_rules(self) -> Option<WayRules> {
        let is_platform = || self.is("railway", &["platform"]) || self.is("public_transport", &["platform"]);
        let (mut passage, speed) = usual(self.get("highway").or_else(|| is_platform().then_some("platform"))?)?;
        if self.is("motorroad", &["yes"]) {
            passage = CARS;
        }
        let access = Layer::ALL.map(|layer| {
            let open = self.directions(layer);
            [0, 1].map(|way| if open[way] { self.access(layer, Some(way), passage[layer as usize]) } else { No })
        });
        let posted = |way| self.joined("maxspeed", DIRECTIONS[way]).or(self.get("maxspeed")).and_then(maxspeed::parse);
        let rules = WayRules {
            access,
            speed: [0, 1].map(|way: usize| posted(way).unwrap_or(speed)),
            has_kerb: passage != CARS && !self.is("tunnel", &["yes"]),
        };
        (access != [[No; 2]; 3]).then_some(rules)
    }

    /// Who gets past a node. `None` where all do.
    pub fn barrier(self) -> Option<Passage> {
        let usual = match self.get("barrier")? {
            _ if self.is("locked", &["yes"]) => [Private; 3],
            "bollard" | "block" | "cycle_barrier" | "motorcycle_barrier" | "bus_trap" | "sump_buster" | "chain"
            | "planter" | "jersey_barrier" | "log" | "post" | "wicket_gate" => NO_CARS,
            "stile" | "horse_stile" | "turnstile" | "full-height_turnstile" | "kissing_gate" => ON_FOOT,
            "wall" | "fence" | "hedge" | "ditch" | "retaining_wall" | "debris" => [No; 3],
            _ => ALL,
        };
        Some(Layer::ALL.map(|layer| self.access(layer, None, usual[layer as usize]))).filter(|passage| *passage != ALL)
    }

    pub fn is_park_and_ride(self) -> bool {
        self.get("park_ride").is_some_and(|value| value != "no") && self.access(Layer::Street, None, Yes) != No
    }

    /// For a turn restriction that binds cars: its kind, unless it holds only under some condition.
    pub fn restriction(self) -> Option<Option<&'a str>> {
        let names_cars = |word: &str| ACCESS_KEYS[Layer::Street as usize].contains(&word.trim());
        let subtype = self.get("type")?.strip_prefix("restriction")?;
        let is_excepted = self.get("except").is_some_and(|list| list.split(';').any(names_cars));
        if is_excepted || subtype.strip_prefix(':').is_some_and(|vehicle| !names_cars(vehicle)) {
            return None;
        }
        let own = ACCESS_KEYS[Layer::Street as usize].iter().find_map(|key| self.joined("restriction", key));
        match own.or(self.get("restriction")) {
            Some(kind) => Some(Some(kind).filter(|_| self.get("hour_on").or(self.get("day_on")).is_none())),
            None => self.get("restriction:conditional").or(self.get("restriction:motorcar:conditional")).map(|_| None),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Walk, bicycle and car, each forward and backward: `Y` open, `p` private, `-` closed.
    fn spelt(tags: &str) -> String {
        let tags: Vec<_> = tags.split(' ').filter_map(|tag| tag.split_once('=')).collect();
        let access = Tags(&tags).way_rules().map_or([[No; 2]; 3], |rules| rules.access);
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
