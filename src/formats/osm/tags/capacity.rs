//! How many cars a way carries. No tag says, so it is assumed from the kind of way and its lanes.

use super::access::DIRECTIONS;
use super::list::Tags;

const MAX_LANES: f32 = 16.0;

/// Cars an hour in one lane.
fn per_lane(highway: &str) -> f32 {
    match highway {
        "motorway" | "trunk" => 2000.0,
        "motorway_link" | "trunk_link" | "primary" | "primary_link" => 1500.0,
        "secondary" | "secondary_link" => 1000.0,
        "tertiary" | "tertiary_link" | "residential" | "unclassified" | "road" => 600.0,
        _ => 300.0,
    }
}

impl Tags<'_> {
    /// In cars an hour, by direction.
    pub(super) fn capacity(self, is_one_way: bool) -> [u16; 2] {
        let highway = self.get("highway").unwrap_or_default();
        let count = |text: Option<&str>| text?.trim().parse().ok().filter(|lanes| (1.0..=MAX_LANES).contains(lanes));
        let all: Option<f32> = count(self.get("lanes"));
        let own = DIRECTIONS.map(|direction| count(self.joined("lanes", direction)));
        [0, 1].map(|way| {
            let left =
                all.map(|all| if is_one_way { all } else { own[1 - way].map_or(all / 2.0, |other| all - other) });
            let lanes = own[way].or(left).unwrap_or(if highway == "motorway" { 2.0 } else { 1.0 });
            (lanes.max(1.0) * per_lane(highway)) as u16
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_are_shared_between_the_directions_that_are_open() {
        for (tags, is_one_way, wanted) in [
            ("highway=motorway", true, [4000, 4000]),
            ("highway=primary lanes=3", true, [4500, 4500]),
            ("highway=primary lanes=4", false, [3000, 3000]),
            ("highway=secondary lanes=3 lanes:forward=2", false, [2000, 1000]),
            ("highway=residential lanes=1", false, [600, 600]),
            ("highway=service lanes=two", false, [300, 300]),
        ] {
            let pairs: Vec<_> = tags.split(' ').filter_map(|tag| tag.split_once('=')).collect();
            assert_eq!(Tags(&pairs).capacity(is_one_way), wanted, "{tags}");
        }
    }
}
