//! Access tags and one-way streets.

use super::list::Tags;
use crate::network::Access::{self, No, Private, Yes};
use crate::network::Layer;

/// By layer.
pub type Passage = [Access; 3];

pub const ALL: Passage = [Yes; 3];
pub const NOBODY: Passage = [No; 3];
pub const CARS: Passage = [No, No, Yes];
pub const NO_CARS: Passage = [Yes, Yes, No];
pub const ON_FOOT: Passage = [Yes, No, No];

/// By layer, from the most specific. `access` comes after these.
pub const ACCESS_KEYS: [&[&str]; 3] = [&["foot"], &["bicycle", "vehicle"], &["motorcar", "motor_vehicle", "vehicle"]];
pub const DIRECTIONS: [&str; 2] = ["forward", "backward"];

/// Of a list, the most open. `None` for a value that says nothing.
pub fn meaning(values: &str) -> Option<Access> {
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

impl Tags<'_> {
    /// If not, [`Tags::access`] is the usual one, and both [`Tags::directions`] are open.
    pub fn may_restrict(self) -> bool {
        self.0.iter().any(|(key, value)| match key.split(':').next().unwrap_or(key) {
            "highway" => value.starts_with("motorway"),
            "access" | "oneway" | "junction" => true,
            key => ACCESS_KEYS.iter().any(|keys| keys.contains(&key)),
        })
    }

    pub fn access(self, layer: Layer, direction: Option<usize>, usual: Access) -> Access {
        let stated = |key: &str| {
            let directed = direction.and_then(|direction| self.joined(key, DIRECTIONS[direction]));
            directed.and_then(meaning).or_else(|| meaning(self.get(key)?))
        };
        // `access` is for all who may use such a way at all: it does not open a footway to cars.
        let general = || stated("access").filter(|_| usual != No);
        ACCESS_KEYS[layer as usize].iter().find_map(|key| stated(key)).or_else(general).unwrap_or(usual)
    }

    pub fn directions(self, layer: Layer) -> [bool; 2] {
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
}
